package org.sluice.solver;

import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.sluice.transport.Cost;
import org.sluice.transport.ListedPairs;
import org.sluice.transport.Problem;

/** Sparse costs for tests, each with the same costs as a matrix that has +∞ elsewhere. */
enum SparsePatterns {
  /** The diagonal, and a few random pairs in each row. */
  RANDOM,
  BAND,
  /** An upper band. With equal weights on the two sides, only its diagonal can carry mass. */
  TRIANGLE,
  /** Blocks that no pair joins. */
  BLOCKS,
  /** The diagonal, and each point's nearest neighbours on a noisy line. */
  NEIGHBOURS;

  private static final int PER_ROW = 4;
  private static final int BLOCK = 6;

  /** A square cost of this size, whose diagonal is always listed. */
  Cost cost(int n, SplittableRandom random) {
    double[] places = IntStream.range(0, n).mapToDouble(i -> i + 6 * random.nextDouble()).toArray();
    IntStream.Builder sources = IntStream.builder();
    IntStream.Builder targets = IntStream.builder();
    for (int i = 0; i < n; i++) {
      int row = i;
      IntStream.concat(IntStream.of(i), columns(i, places, random))
          .filter(j -> j >= 0 && j < n)
          .distinct()
          .forEach(
              j -> {
                sources.add(row);
                targets.add(j);
              });
    }
    int[] rows = sources.build().toArray();
    return Cost.sparse(
        n, n, rows, targets.build().toArray(), random.doubles(rows.length).toArray());
  }

  private IntStream columns(int i, double[] places, SplittableRandom random) {
    return switch (this) {
      case RANDOM -> random.ints(PER_ROW, 0, places.length);
      case BAND -> IntStream.rangeClosed(i - PER_ROW / 2, i + PER_ROW / 2);
      case TRIANGLE -> IntStream.rangeClosed(i, i + PER_ROW);
      case BLOCKS -> random.ints(PER_ROW, 0, BLOCK).map(k -> i / BLOCK * BLOCK + k);
      case NEIGHBOURS ->
          IntStream.range(Math.max(0, i - 3 * PER_ROW), Math.min(places.length, i + 3 * PER_ROW))
              .boxed()
              .sorted(Comparator.comparingDouble(j -> Math.abs(places[j] - places[i])))
              .limit(PER_ROW)
              .mapToInt(j -> j);
    };
  }

  /** A feasible problem whose weights are the sums of a random plan of whole numbers. */
  static Problem planted(Cost cost, SplittableRandom random) {
    ListedPairs pairs = cost.listedPairs().orElseThrow();
    double[] a = new double[cost.rows()];
    double[] b = new double[cost.columns()];
    for (int i = 0; i < a.length; i++) {
      for (int k = pairs.start(i); k < pairs.start(i + 1); k++) {
        int mass = 1 + random.nextInt(20);
        a[i] += mass;
        b[pairs.column(k)] += mass;
      }
    }
    return Problem.of(cost, a, b).normalized();
  }

  static Cost dense(Cost cost) {
    double[][] matrix = new double[cost.rows()][cost.columns()];
    for (int i = 0; i < matrix.length; i++) {
      int row = i;
      Arrays.setAll(matrix[i], j -> cost.at(row, j));
    }
    return Cost.dense(matrix);
  }
}
