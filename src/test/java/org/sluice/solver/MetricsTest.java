package org.sluice.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.geometry.Geometries;
import org.sluice.metric.GroundCost;
import org.sluice.metric.HardPlaces;
import org.sluice.solver.newton.Textbook;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** Every metric gives the answer that its own matrix does. */
class MetricsTest {
  /** Asymmetric, of either sign, and with forbidden pairs. It fails between the given points. */
  private static final PointMetric AWKWARD =
      PointMetric.custom(
          (x, y) -> {
            if (x[0] != Math.rint(x[0]) || y[0] != Math.rint(y[0])) {
              throw new IllegalStateException("not a given point");
            }
            double cost =
                (x[0] + 2 * y[0]) % 7 == 0
                    ? Double.POSITIVE_INFINITY
                    : Math.abs(x[1] - 2 * y[1]) - 0.7;
            x[1] = Double.NaN;
            return cost;
          });

  private static Measure points(Random random, int size, int dimension, boolean places) {
    double[][] points = new double[size][];
    Arrays.setAll(
        points,
        i ->
            places
                ? new double[] {
                  Math.toDegrees(Math.asin(random.nextDouble(-1, 1))), random.nextDouble(-180, 180)
                }
                : random.doubles(dimension).toArray());
    return Measure.of(points, random.doubles(size, 0.5, 1).toArray());
  }

  private static Problem asMatrix(Problem problem) {
    return Problem.of(
            Cost.dense(Textbook.costs(problem)), problem.sourceWeights(), problem.targetWeights())
        .normalized()
        .epsilon(problem.epsilon());
  }

  private static void assertSameAsMatrix(Result result) {
    Result expected = Sluice.solve(asMatrix(result.problem()), Options.defaults().tolerance(1e-9));
    assertThat(expected.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.status()).as("%s", result).isEqualTo(Status.CONVERGED);
    double scale = Textbook.scale(expected.problem(), expected.plan());
    assertThat(result.objective()).isCloseTo(expected.objective(), within(2e-6 * scale));
    assertThat(result.certificate().lowerBound())
        .isLessThanOrEqualTo(expected.certificate().upperBound() + 1e-13 * scale);
    assertThat(result.certificate().upperBound())
        .isGreaterThanOrEqualTo(expected.certificate().lowerBound() - 1e-13 * scale);
  }

  @ParameterizedTest
  @CsvSource({
    "euclidean, 0.5, 1, 450, exact, 0",
    "cityblock, 0.99, 1, 450, exact, 0",
    "sqeuclidean, 0.4, 1, 60, exact, 0",
    "euclidean, 1.5, 1, 450, exact, 0",
    "chebyshev, 1, 1, 450, exact, 0",
    "chebyshev, 1, 2, 900, exact, 0",
    "chebyshev, 1, 4, 500, exact, 0",
    "chebyshev, 2, 3, 500, exact, 0",
    "cityblock, 2, 2, 500, exact, 0",
    "euclidean, 0.01, 2, 500, exact, 0",
    "euclidean, 6.3, 2, 500, exact, 0",
    "euclidean, 3, 30, 300, exact, 0",
    "cosine, 0.3, 3, 500, exact, 0",
    "cosine, 0.5, 30, 100, exact, 0",
    "haversine, 1, 2, 900, exact, 0",
    "haversine, 2, 2, 900, exact, 0",
    "haversine, 0.2, 2, 500, exact, 0",
    "haversine, 1, 2, 1600, pipgd-newton, 20",
    "haversine, 2, 2, 1600, pipgd-newton, 30000",
    "haversine, 0.5, 2, 1600, pipgd-newton, 0.3",
    "chebyshev, 1, 2, 1600, pipgd-newton, 0.003",
    "euclidean, 2.6, 2, 1600, pipgd-newton, 0.0001",
    "euclidean, 0.5, 1, 1600, pipgd-newton, 0.003",
    "euclidean, 1.3, 30, 300, pipgd-newton, 0.05",
    "haversine, 1, 2, 90, sinkhorn, 2000",
    "chebyshev, 1.5, 3, 90, sinkhorn-log, 0.05",
    "cityblock, 0.5, 2, 90, sinkhorn-scaling, 0.02",
    "cosine, 2, 3, 90, sinkhorn-relaxed, 0.02",
    "euclidean, 3, 2, 12, pipgd, 0.1"
  })
  void pointsGiveWhatTheirMatrixGives(
      String name, double power, int dimension, int m, String solver, double epsilon) {
    var random = new Random(m);
    boolean places = name.equals("haversine");
    Problem problem =
        Problem.between(
                points(random, m / 4, dimension, places), points(random, m, dimension, places))
            .normalized()
            .metric(PointMetric.named(name).power(power))
            .epsilon(epsilon);
    assertSameAsMatrix(Sluice.solve(problem, Options.defaults().solver(Solver.named(solver))));
  }

  @ParameterizedTest
  @CsvSource({
    "chebyshev, 1, 0", "cityblock, 2, 0", "cityblock, 0.5, 0", "haversine, 1, 0",
    "chebyshev, 1, 0.5", "cityblock, 2, 2", "sqeuclidean, 2, 20", "euclidean, 2, 2"
  })
  void gridsGiveWhatTheirMatrixGives(String name, double power, double epsilon) {
    var random = new Random(1);
    double[][][] grids = new double[2][16][];
    for (double[][] grid : grids) {
      Arrays.setAll(grid, row -> random.doubles(32).map(u -> u * u).toArray());
    }
    Problem problem =
        Problem.betweenGrids(grids[0], grids[1]).metric(PointMetric.named(name).power(power));
    assertSameAsMatrix(Sluice.solve(problem.epsilon(epsilon)));
  }

  @Test
  void polesAntipodesAndNearlyEqualPlacesAreSolved() {
    for (int seed = 0; seed < 40; seed++) {
      double[][] places = HardPlaces.places(new Random(seed), seed % 10 == 0 ? 900 : 60);
      int half = places.length / 2;
      double power = new double[] {1, 2, 0.5}[seed % 3];
      Problem problem =
          Problem.between(
                  Measure.uniform(Arrays.copyOfRange(places, 0, half)),
                  Measure.uniform(Arrays.copyOfRange(places, half, places.length)))
              .metric(PointMetric.haversine().power(power));
      assertSameAsMatrix(Sluice.solve(problem.epsilon(seed % 4 == 3 ? Math.pow(100, power) : 0)));
    }
  }

  /**
   * Their rounding as unit vectors is small beside their distances, and must stay so in a power.
   */
  @ParameterizedTest
  @CsvSource({"haversine, 0.1", "haversine, 0.5", "haversine, 5", "cosine, 0.2", "cosine, 2"})
  void closePointsConvergeUnderAnyPower(String name, double power) {
    var random = new Random(1);
    double[][] points = new double[80][];
    Arrays.setAll(points, i -> random.doubles(2, 40, 40.01).toArray());
    Problem problem =
        Problem.between(
                Measure.uniform(Arrays.copyOf(points, 45)),
                Measure.uniform(Arrays.copyOfRange(points, 35, 80)))
            .metric(PointMetric.named(name).power(power));
    double typical = problem.cost().at(0, 0);
    assertThat(Geometries.error(problem.cost(), GroundCost::kernelError).at(typical))
        .isLessThan(1e-7 * typical);
    assertThat(Sluice.solve(problem.epsilon(0.05 * typical).unbalanced(typical)).status())
        .isEqualTo(Status.CONVERGED);
  }

  @ParameterizedTest
  @CsvSource({
    "euclidean, 0.5, false",
    "sqeuclidean, 0.49, false",
    "sqeuclidean, 0.51, true",
    "chebyshev, 0.9, false",
    "chebyshev, 1, true",
    "cityblock, 3, true"
  })
  void aLineIsSortedOnlyUnderAConvexPower(String name, double power, boolean sorted) {
    Problem problem =
        Problem.between(
                Measure.uniform(new double[][] {{0}, {1}}),
                Measure.uniform(new double[][] {{1}, {2}}))
            .metric(PointMetric.named(name).power(power));
    assertThat(Geometries.of(problem.cost()).monge()).isEqualTo(sorted);
    double expected = sorted ? 1 : problem.cost().at(0, 1) / 2;
    assertThat(Sluice.solve(problem).objective()).isCloseTo(expected, within(1e-12));
  }

  private static Problem awkward(int n, int m) {
    var random = new Random(n);
    double[][] points = new double[n + m][];
    Arrays.setAll(points, i -> new double[] {random.nextInt(50), random.nextDouble()});
    points[1] = points[0];
    double[] weights = random.doubles(m).toArray();
    weights[2] = 0;
    return Problem.between(
            Measure.uniform(Arrays.copyOf(points, n)),
            Measure.of(Arrays.copyOfRange(points, n, n + m), weights))
        .normalized()
        .metric(AWKWARD);
  }

  @ParameterizedTest
  @CsvSource({
    "exact, 40, 30, 0",
    "exact, 700, 900, 0",
    "pipgd-newton, 300, 200, 0.003",
    "sinkhorn, 30, 50, 0.1",
    "sinkhorn-log, 30, 50, 0.1",
    "sinkhorn-scaling, 30, 50, 0.05",
    "pipgd, 8, 9, 0.2"
  })
  void aCustomMetricGivesWhatItsMatrixGivesStoredOrNot(
      String solver, int n, int m, double epsilon) {
    Problem problem = awkward(n, m).epsilon(epsilon);
    Options options = Options.defaults().solver(Solver.named(solver));
    assertSameAsMatrix(Sluice.solve(problem, options));
    try (var cpu = new CpuBackend(2)) {
      var presolve = Presolve.of(problem, Geometries.of(problem.cost()), true, cpu.workers());
      assertSameAsMatrix(
          new Engine(Preparation.of(presolve, cpu), cpu, options, System.nanoTime()).solve());
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.NEGATIVE_INFINITY, 1e300})
  void oneBadValueOfACustomMetricIsRefused(double bad) {
    Problem problem =
        Problem.between(
                Measure.uniform(new double[][] {{0}, {9}}),
                Measure.uniform(new double[][] {{1}, {8}}))
            .metric(PointMetric.custom((x, y) -> x[0] == 9 && y[0] == 1 ? bad : 1));
    assertThatThrownBy(() -> Sluice.solve(problem))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("the custom metric is " + bad + " from [9.0] to [1.0]");
  }

  @Test
  void whatACustomMetricThrowsIsTheCauseOfTheRefusal() {
    var thrown = new ArithmeticException("no road");
    PointMetric failing =
        PointMetric.custom(
            (x, y) -> {
              throw thrown;
            });
    assertThatThrownBy(() -> Sluice.solve(awkward(300, 300).metric(failing)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("no road")
        .hasCause(thrown);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1})
  void aCustomMetricThatForbidsTooMuchOrChangesDoesNotConverge(double epsilon) {
    Problem problem = awkward(20, 20).epsilon(epsilon);
    PointMetric shut = PointMetric.custom((x, y) -> x[0] < 25 ? Double.POSITIVE_INFINITY : 1);
    assertThat(Sluice.solve(problem.metric(shut)).status()).isEqualTo(Status.INFEASIBLE);
    var random = new Random(1);
    PointMetric noise = PointMetric.custom((x, y) -> random.nextDouble());
    assertThat(Sluice.solve(problem.metric(noise)).status()).isNotEqualTo(Status.CONVERGED);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theTimeLimitStopsTheFirstPassOverACustomMetric(boolean partial) {
    var calls = new AtomicLong();
    PointMetric slow =
        PointMetric.custom(
            (x, y) -> {
              LockSupport.parkNanos(100_000);
              calls.incrementAndGet();
              return 1;
            });
    Problem problem = awkward(200, 200).metric(slow);
    Result result =
        Sluice.solve(
            partial ? problem.partial(0.5) : problem,
            Options.defaults().timeLimit(Duration.ofMillis(20)));
    assertThat(result.status()).isEqualTo(Status.TIME_LIMIT);
    assertThat(calls.get()).isLessThan(200 * 200);
  }

  @Test
  void anInterruptStopsTheFirstPassOverACustomMetric() {
    var calls = new AtomicLong();
    PointMetric interrupting =
        PointMetric.custom(
            (x, y) -> {
              calls.incrementAndGet();
              Thread.currentThread().interrupt();
              return 1;
            });
    Result result =
        Sluice.solve(awkward(200, 200).metric(interrupting), Options.defaults().threads(1));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(result.status()).isEqualTo(Status.INTERRUPTED);
    assertThat(calls.get()).isLessThan(200);
  }
}
