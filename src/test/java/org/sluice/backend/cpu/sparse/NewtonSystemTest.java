package org.sluice.backend.cpu.sparse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.backend.HeldColumns;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

class NewtonSystemTest {
  private static final int SIDE = 100;
  private static final double TOLERANCE = 1e-6;

  /** The Hessian of a plan with equally many entries in each row, in chunks of 64 rows. */
  private static Hessian hessian(int[] column, double[] mass, int width, int m, Workers workers) {
    double[] a = new double[mass.length / width];
    double[] columnSums = new double[m];
    for (int k = 0; k < mass.length; k++) {
      a[k / width] += mass[k];
      columnSums[column[k]] += mass[k];
    }
    CsrChunk[] chunks = new CsrChunk[(a.length + 63) / 64];
    for (int c = 0; c < chunks.length; c++) {
      int from = 64 * c * width;
      int to = Math.min(mass.length, from + 64 * width);
      int[] start = new int[(to - from) / width + 1];
      Arrays.setAll(start, r -> r * width);
      chunks[c] =
          new CsrChunk(
              64 * c,
              start,
              Arrays.copyOfRange(column, from, to),
              Arrays.copyOfRange(mass, from, to));
    }
    return new Hessian(new ChunkedCsrPlan(RowSums.fixed(a), m, chunks, workers), columnSums);
  }

  /** A row with mass 2w in each of two columns adds an edge of weight w to the Hessian. */
  private static int solve(NewtonSystem system, Laplacian graph, Workers workers) {
    double[] mass = new double[graph.ends().length];
    Arrays.setAll(mass, half -> 2 * graph.weight()[half / 2]);
    double[] right = Graphs.right(graph.excess().length);
    double[] d = new double[right.length];
    Hessian hessian = hessian(graph.ends(), mass, 2, d.length, workers);
    int steps = system.solve(hessian, graph.excess(), HeldColumns.NONE, right, TOLERANCE, d);
    assertThat(Graphs.relativeResidual(Graphs.operator(graph), d, right)).isLessThan(2 * TOLERANCE);
    return steps;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void refactorsWhenItsPreconditionerFallsBehind(int threads) {
    try (var workers = new Workers(threads)) {
      var system = new NewtonSystem(SIDE * SIDE, workers);
      // Jacobi's preconditioner falls behind on the first grid, and its factor on the second.
      for (int seed = 1; seed <= 2; seed++) {
        Laplacian graph = Graphs.grid(SIDE, seed);
        int first = solve(system, graph, workers);
        int again = solve(system, graph, workers);
        assertThat(again).isLessThan(40);
        // The old preconditioner is tried, and given up well before its limit.
        assertThat(first).isBetween(again + 1, 3 * again);
      }
    }
  }

  /** The second grid is solved twice, and only the first time is an old factor tried on it. */
  @Test
  void stopsTryingOldFactorsOnALargeSystemThatKeepsChanging() {
    var workers = new Workers(1);
    var system = new NewtonSystem(200 * 200, workers);
    solve(system, Graphs.grid(200, 1), workers);
    int withTrial = solve(system, Graphs.grid(200, 2), workers);
    solve(system, Graphs.grid(200, 3), workers);
    assertThat(solve(system, Graphs.grid(200, 2), workers)).isLessThan(withTrial - 5);
  }

  @Test
  void filtersAgainAsIfForTheFirstTime() {
    int size = 40;
    int[] column = new int[size * size];
    Arrays.setAll(column, k -> k % size);
    double[] mass = new Random(1).doubles(column.length).toArray();
    double[] ones = Vectors.filled(size, 1);
    CsrChunk[] chunks = {
      new CsrChunk(0, IntStream.rangeClosed(0, size).map(r -> r * size).toArray(), column, mass)
    };
    var plan = new ChunkedCsrPlan(RowSums.fixed(ones), size, chunks, new Workers(1));
    for (double share : new double[] {0.5, 0.8, 0.1}) {
      assertThat(plan.filtered(share, 0, ones, new double[size]).toCoupling().mass())
          .isEqualTo(Arrays.stream(mass).filter(entry -> entry > share).toArray());
    }
  }

  /** Rows 0 to 9 hold one column each, but for the small entries that tie it to the others. */
  @Test
  void keepsTheWeakLinksOfNarrowRows() {
    int size = 60;
    int[] column = new int[size * size];
    Arrays.setAll(column, k -> k % size);
    double[] mass = new double[column.length];
    Arrays.setAll(mass, k -> k / size == k % size || (k / size >= 10 && k % size >= 10) ? 1 : 1e-6);
    Hessian hessian = hessian(column, mass, size, size, new Workers(1));
    assertThat(hessian.sparsified().orElseThrow().width())
        .isEqualTo((10.0 * size + 50 * 50) / size);
  }

  /** Most entries are tiny, so the sparsified Hessian solves the system to its own accuracy. */
  @Test
  void agreesWithADenseSolveOnAWidePlan() {
    int size = 60;
    int[] column = new int[size * size];
    Arrays.setAll(column, k -> k % size);
    double[] mass = new Random(1).doubles(column.length).map(u -> Math.exp(-20 * u)).toArray();
    double[] damping = Vectors.filled(size, 0.01);
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      double[] row = Arrays.copyOfRange(mass, i * size, (i + 1) * size);
      double sum = Arrays.stream(row).sum();
      for (int j = 0; j < size; j++) {
        Vectors.addScaled(matrix[j], -row[j] / sum, row, matrix[j]);
        matrix[j][j] += row[j] + (i == j ? damping[j] : 0);
      }
    }
    double[] right = Graphs.right(size);
    double[] expected = Graphs.denseSolve(matrix, right);
    var workers = new Workers(1);
    Hessian hessian = hessian(column, mass, size, size, workers);
    assertThat(hessian.sparsified().orElseThrow().width()).isLessThan(hessian.width() / 2);
    double[] d = new double[size];
    new NewtonSystem(size, workers).solve(hessian, damping, HeldColumns.NONE, right, TOLERANCE, d);
    assertThat(d).containsExactly(expected, within(0.01 * Vectors.maxNorm(expected)));
  }
}
