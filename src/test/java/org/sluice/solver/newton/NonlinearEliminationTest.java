package org.sluice.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.backend.TruncatedKernel;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.geometry.Geometries;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Instance;
import org.sluice.transport.Cost;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

class NonlinearEliminationTest {
  private static final int SIZE = 16_000;
  private static final double TRUNCATION = 20;

  /** Equal points on a line, one apart, so that the dual is near its maximum at no shift. */
  private static KernelDual line(CpuBackend cpu, int size) {
    double[][] x =
        IntStream.range(0, size).mapToObj(i -> new double[] {i}).toArray(double[][]::new);
    Cost cost = Problem.between(Measure.uniform(x), Measure.uniform(x)).cost();
    double[] weights = Vectors.filled(size, 1.0 / size);
    Instance instance = Instance.balanced(weights, weights, Geometries.of(cost), 1);
    TruncatedKernel kernel =
        cpu.gibbsOperator(instance)
            .truncate(new double[size], 1, TRUNCATION, Long.MAX_VALUE)
            .orElseThrow();
    var source = SourceTerm.fixed(weights);
    var target = new TargetTerm.Fixed(weights, 1);
    var dual = new KernelDual(() -> kernel, source, target, new double[size]);
    dual.restart(source, target, sums -> 1);
    return dual;
  }

  private static double value(KernelDual dual) {
    return Vectors.dot(dual.target().wanted(), dual.shift)
        - Vectors.dot(dual.target().wanted(), dual.logSums);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void balancesAFewColumnsAndMovesNoOthers(int threads) {
    try (var cpu = new CpuBackend(threads)) {
      KernelDual dual = line(cpu, SIZE);
      dual.shift[2000] = 8;
      dual.shift[4000] = -8;
      dual.evaluate();
      double error = dual.error();
      double value = value(dual);
      NonlinearElimination.apply(dual, TRUNCATION);
      assertThat(dual.error()).isLessThan(error / 10);
      assertThat(value(dual)).isGreaterThan(value);
      assertThat(Arrays.copyOfRange(dual.shift, 2020, 3980)).containsOnly(0);
    }
  }

  /**
   * The error is spread over all columns, or their neighbours are too many, or the problem is
   * small.
   */
  @ParameterizedTest
  @CsvSource({"16000, 2", "16000, 30", "1000, 500"})
  void leavesOtherErrorsToNewtonsSteps(int size, int spacing) {
    try (var cpu = new CpuBackend(1)) {
      KernelDual dual = line(cpu, size);
      Arrays.setAll(dual.shift, j -> j % spacing == 1 ? 2 : 0);
      dual.evaluate();
      double[] before = dual.shift.clone();
      NonlinearElimination.apply(dual, TRUNCATION);
      assertThat(dual.shift).isEqualTo(before);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aPartMovesAsTheWholePlanDoes(long seed) {
    var random = new Random(seed);
    try (var cpu = new CpuBackend(2)) {
      KernelDual dual = line(cpu, SIZE);
      Arrays.setAll(dual.shift, j -> random.nextGaussian());
      dual.evaluate();
      boolean[] seeds = new boolean[SIZE];
      random.ints(20, 0, SIZE).forEach(j -> seeds[j] = true);
      TruncatedKernel.Part part = dual.kernel().around(seeds, SIZE).orElseThrow();
      int[] columns = part.columns();
      assertThat(columns).contains(IntStream.range(0, SIZE).filter(j -> seeds[j]).toArray());
      double[] shift = new double[columns.length + 1];
      for (int k = 0; k < columns.length; k++) {
        shift[k + 1] = random.nextGaussian();
        dual.shift[columns[k]] += shift[k + 1];
      }
      double[] sums = new double[shift.length];
      part.kernel().evaluate(shift, new double[part.rowSums().length], sums);
      dual.evaluate();
      for (int k = 0; k < columns.length; k++) {
        assertThat(sums[k + 1])
            .isCloseTo(
                dual.target().wanted()[columns[k]] - dual.gradient[columns[k]], within(1e-16));
      }
    }
  }

  /** The map from a ring to a normal cloud jumps at the hole, and the cloud's tails are sparse. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void solvesAcrossAJumpAndSparseTails(boolean reversed) {
    var random = new Random(1);
    double[][] ring = new double[SIZE][];
    double[][] cloud = new double[SIZE][];
    for (int i = 0; i < SIZE; i++) {
      double angle = 2 * Math.PI * random.nextDouble();
      double radius = 0.3 + 0.1 * random.nextDouble();
      ring[i] = new double[] {radius * Math.cos(angle), radius * Math.sin(angle)};
      cloud[i] = new double[] {0.05 * random.nextGaussian(), 0.15 * random.nextGaussian()};
    }
    Problem problem =
        Problem.between(
            Measure.uniform(reversed ? cloud : ring), Measure.uniform(reversed ? ring : cloud));
    double epsilon = 0.1 / SIZE;
    Result result = Sluice.solve(problem.epsilon(epsilon));
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(Textbook.marginalError(problem, result.plan())).isLessThan(1e-6);
    double exact = Sluice.solve(problem).transportCost();
    assertThat(result.transportCost()).isBetween(exact - 1e-6, exact + 2 * epsilon);
  }
}
