package org.sluice.composite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sluice.Sluice;
import org.sluice.numeric.Vectors;
import org.sluice.solver.Options;
import org.sluice.solver.PiPgd;
import org.sluice.transport.Cost;
import org.sluice.transport.Problem;

/** The general solver and the fused transport kernel share no code, yet take the same steps. */
class TransportTrajectoryTest {
  private static final int N = 7;
  private static final int M = 11;

  private static final double LOG_FLOOR = 1e-10;
  private static final double STEP = 0.01;

  private final Random random = new Random(3);

  /** A fifth of the pairs are dear enough for the projection to hold them at 0. */
  private final double[] cost = random.doubles(N * M).map(c -> c > 0.8 ? 50 : c).toArray();

  private final double[] a = weights(N);
  private final double[] b = weights(M);

  private double[] weights(int count) {
    double[] raw = random.doubles(count, 0.5, 2).toArray();
    return VectorAlgebra.times(1 / Arrays.stream(raw).sum(), raw);
  }

  private static double[][] byRows(double[] flat) {
    double[][] rows = new double[N][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(flat, i * M, (i + 1) * M));
    return rows;
  }

  /** Ã gives the row sums, and all column sums but the last. */
  private CompositeProblem composite(double epsilon) {
    double[][] sums = new double[N + M][N * M];
    for (int k = 0; k < N * M; k++) {
      sums[k / M][k] = 1;
      sums[N + k % M][k] = 1;
    }
    var f =
        SmoothFunction.of(
            N * M,
            p -> Vectors.dot(cost, p) + epsilon * Arrays.stream(p).map(x -> x * log(x)).sum(),
            p -> Vectors.plus(cost, epsilon, Arrays.stream(p).map(x -> log(x) + 1).toArray()));
    return CompositeProblem.minimize(f, Prox.nonNegative())
        .subjectTo(
            Constraints.affine(
                Arrays.copyOf(sums, N + M - 1),
                VectorAlgebra.head(VectorAlgebra.concat(a, b), N + M - 1)));
  }

  private static double log(double mass) {
    return Math.log(Math.max(mass, LOG_FLOOR));
  }

  /** At small ε, Euler chatters near 0 and amplifies rounding, so that case takes fewer steps. */
  @ParameterizedTest
  @CsvSource({"0.5, 100, 100, 2000", "0.5, 60, 25, 2000", "0.001, 100, 100, 300"})
  void followsPiPgd(double epsilon, double kp, double ki, int last) {
    double[] start = random.doubles(N * M, 0.005, 0.02).toArray();
    List<State> states = new ArrayList<>();
    Composite.solve(
        composite(epsilon),
        CompositeOptions.defaults()
            .gamma(0.01)
            .gains(kp, ki)
            .integrator(Integrator.euler(STEP))
            .start(State.of(start))
            .maxSteps(last)
            .observer(states::add));
    Problem problem = Problem.of(Cost.dense(byRows(cost)), a, b).epsilon(epsilon);
    PiPgd fused =
        PiPgd.paper().kp(kp).ki(ki).startingAt(byRows(start), new double[N], new double[M]);
    for (int steps : new int[] {1, 10, 100, last}) {
      var result = Sluice.solve(problem, Options.defaults().solver(fused).maxIterations(steps));
      double[] plan =
          Arrays.stream(result.plan().toDense()).flatMapToDouble(Arrays::stream).toArray();
      assertThat(result.iterations()).isEqualTo(steps);
      assertThat(states.get(steps).x()).containsExactly(plan, within(1e-11));
      double[] g = result.potentials().g();
      double[] v = Arrays.stream(g, 0, M - 1).map(potential -> g[M - 1] - potential).toArray();
      assertThat(VectorAlgebra.tail(states.get(steps).lambda(), N))
          .containsExactly(v, within(1e-9));
    }
    assertThat(Vectors.maxNorm(Vectors.difference(states.get(last).x(), start)))
        .isGreaterThan(0.01);
  }
}
