package org.sluice.barycenter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.solver.Progress;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Metric;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Status;

class BarycenterTest {
  private static final Options ONE_THREAD = Options.defaults().threads(1);
  private static final double[][] FIRST = {{4, 1, 0}, {1, 0, 0}, {0, 0, 1}};
  private static final double[][] SECOND = {{0, 0, 1}, {0, 2, 3}, {1, 1, 5}};
  private static final BarycenterProblem SMALL =
      BarycenterProblem.onGrids(FIRST, SECOND).weights(0.4, 0.6).epsilon(0.8);
  private static final double FORBIDDEN = Double.POSITIVE_INFINITY;

  private static Barycenter converged(BarycenterProblem problem) {
    Barycenter answer = Barycenter.of(problem, ONE_THREAD);
    assertThat(answer.status()).isEqualTo(Status.CONVERGED);
    assertThat(answer.objective()).isBetween(answer.lowerBound(), answer.upperBound());
    assertThat(answer.diagnosis()).isEmpty();
    return answer;
  }

  private static void assertNear(Barycenter answer, double[] expected, double distance) {
    assertThat(Vectors.distance(answer.masses(), Vectors.normalized(expected)))
        .isLessThan(distance);
  }

  private static double[] gaussian(int size, double mean, double variance) {
    return IntStream.range(0, size)
        .mapToDouble(x -> Math.exp(-Math.pow(x - mean, 2) / (2 * variance)))
        .toArray();
  }

  /** A lopsided shape with its corner at this pixel, on an empty grid. */
  private static double[][] shapeAt(int row, int column) {
    double[][] grid = new double[9][12];
    grid[row][column] = 1;
    grid[row + 1][column] = 2;
    grid[row + 1][column + 1] = 4;
    return grid;
  }

  private static double[] flat(double[][] grid) {
    return Arrays.stream(grid).flatMapToDouble(Arrays::stream).toArray();
  }

  /** From POT 0.9.7's convolutional_barycenter2d and its debiased form, with reg = 0.8 / 2². */
  @Test
  void gridsAgreeWithPot() {
    assertNear(
        converged(SMALL),
        new double[] {
          0.0517093259,
          0.1344944215,
          0.0733171158,
          0.1078487636,
          0.2208252888,
          0.1209695579,
          0.0545477155,
          0.1055071561,
          0.1307806549
        },
        1e-6);
    assertNear(
        converged(SMALL.debiased(true)),
        new double[] {
          0.0011754189,
          0.1404512836,
          0.0393739485,
          0.0992388255,
          0.4429236903,
          0.0586703533,
          0.0315328426,
          0.0347695675,
          0.1518640697
        },
        1e-5);
  }

  /**
   * From POT 0.9.7's barycenter, which takes the transpose, by its method sinkhorn_log. Its default
   * method gives another answer if the weights differ.
   */
  @Test
  void anAsymmetricCostAgreesWithPot() {
    double[][] costs = {
      {0, 0.5, 2, 1, 1},
      {1.5, 2, 0, 2.5, 2.5},
      {3, 0, 1.5, 0.5, 0.5},
      {2, 0, 1, 3, 1},
      {1, 2, 0, 0, 3}
    };
    var problem =
        BarycenterProblem.onSupport(
            Cost.dense(costs), new double[] {1, 0, 2, 3, 1}, new double[] {0, 4, 1, 0, 2});
    assertNear(
        converged(problem.weights(3, 7).epsilon(0.7)),
        new double[] {0.2159745324, 0.0898892689, 0.3580421546, 0.2213681232, 0.1147259209},
        1e-6);
  }

  /**
   * Equal variances gain ε / 2, and none if debiased (Janati, Cuturi and Gramfort, theorems 1 and
   * 3).
   */
  @ParameterizedTest
  @CsvSource({"false, 10, 1e-6", "true, 9, 1e-4"})
  void gaussiansHaveAGaussianBarycenter(boolean debiased, double variance, double distance) {
    var problem =
        BarycenterProblem.onGrids(
            new double[][] {gaussian(64, 20, 9)}, new double[][] {gaussian(64, 44, 9)});
    assertNear(
        converged(problem.weights(1, 3).epsilon(2).debiased(debiased)),
        gaussian(64, 38, variance),
        distance);
  }

  @ParameterizedTest
  @CsvSource({"false, 0.02", "false, 0.0001", "true, 0.3"})
  void translatesMeetInTheMiddle(boolean debiased, double epsilon) {
    var problem = BarycenterProblem.onGrids(shapeAt(0, 1), shapeAt(6, 9)).debiased(debiased);
    Barycenter answer = converged(problem.epsilon(epsilon));
    assertNear(answer, flat(shapeAt(3, 5)), 1e-4);
    assertThat(answer.objective()).isCloseTo(25 - (debiased ? 0 : epsilon * 0.9557), within(1e-4));
  }

  @Test
  void twoVoxelsGiveTheKernelRoundTheirMean() {
    double[][][] first = new double[3][4][5];
    double[][][] second = new double[3][4][5];
    first[0][0][0] = 1;
    second[2][3][4] = 7;
    double[] expected = new double[60];
    Arrays.setAll(
        expected,
        i -> gaussian(3, 1, 1)[i / 20] * gaussian(4, 1.5, 1)[i / 5 % 4] * gaussian(5, 2, 1)[i % 5]);
    assertNear(
        converged(BarycenterProblem.onVoxelGrids(first, second).epsilon(2)), expected, 1e-12);
  }

  @Test
  void oneInputIsBlurredByTheKernelUnlessDebiased() {
    double[] input = flat(FIRST);
    double[] blurred = new double[input.length];
    for (int j = 0; j < input.length; j++) {
      int column = j;
      double[] kernel = new double[input.length];
      Arrays.setAll(kernel, i -> Math.exp(-SMALL.cost().at(i, column) / SMALL.epsilon()));
      Vectors.addScaled(blurred, input[j], Vectors.normalized(kernel), blurred);
    }
    assertNear(converged(BarycenterProblem.onGrids(FIRST).epsilon(0.8)), blurred, 1e-9);
    assertNear(converged(SMALL.weights(2, 0)), blurred, 1e-9);
    Barycenter itself = converged(SMALL.weights(2, 0).epsilon(20).debiased(true));
    assertNear(itself, input, 1e-12);
    assertThat(itself.objective()).isCloseTo(0, within(1e-9));
  }

  @Test
  void theMassesAreAsAccurateAsTheTolerance() {
    var problem =
        BarycenterProblem.onGrids(
                new double[][] {gaussian(48, 9, 30)}, new double[][] {gaussian(48, 30, 200)})
            .epsilon(0.3);
    double[] limit = Barycenter.of(problem, ONE_THREAD.tolerance(1e-11)).masses();
    for (double tolerance : new double[] {1e-2, 1e-4, 1e-6}) {
      assertNear(Barycenter.of(problem, ONE_THREAD.tolerance(tolerance)), limit, tolerance);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWarmStartSavesIterations(boolean debiased) {
    var problem =
        BarycenterProblem.onGrids(
                new double[][] {gaussian(48, 9, 9)}, new double[][] {gaussian(48, 30, 40)})
            .epsilon(0.5)
            .debiased(debiased);
    Barycenter cold = converged(problem.weights(0.51, 0.49));
    Barycenter warm = converged(problem.weights(0.51, 0.49).warmStart(converged(problem)));
    assertNear(warm, cold.masses(), 1e-5);

    // The last digits of a debiased run go on detail that no start holds.
    Options options = ONE_THREAD.tolerance(debiased ? 1e-3 : 1e-6);
    BarycenterProblem next = problem.weights(0.51, 0.49);
    assertThat(Barycenter.of(next.warmStart(converged(problem)), options).iterations())
        .isLessThan(Barycenter.of(next, options).iterations());
  }

  @Test
  void aWarmStartThatLacksAnInputIsAColdOne() {
    assertThat(converged(SMALL.warmStart(converged(SMALL.weights(1, 0)))).masses())
        .isEqualTo(converged(SMALL).masses());
  }

  @Test
  void inputsSideBySideGiveTheSameBits() {
    assertThat(Barycenter.of(SMALL, Options.defaults().threads(5)).masses())
        .isEqualTo(converged(SMALL).masses());
  }

  @Test
  void forbiddenPairsEmptyTheRowsThatCannotReachAnInput() {
    double[][] costs = {{0, 1, FORBIDDEN}, {1, 0, 1}, {2, 2, 3}};
    Cost listed =
        Cost.sparse(
            3,
            3,
            new int[] {0, 0, 1, 1, 1, 2, 2, 2},
            new int[] {0, 1, 0, 1, 2, 0, 1, 2},
            new double[] {0, 1, 1, 0, 1, 2, 2, 3});
    for (Cost cost : List.of(Cost.dense(costs), listed)) {
      var problem =
          BarycenterProblem.onSupport(cost, new double[] {1, 0, 0}, new double[] {0, 0, 1});
      assertNear(
          converged(problem.epsilon(1)), new double[] {0, Math.exp(-1), Math.exp(-2.5)}, 1e-9);
    }
  }

  @Test
  void inputsThatNoMassesCanReachAreInfeasible() {
    Cost diagonal = Cost.dense(new double[][] {{0, FORBIDDEN}, {FORBIDDEN, 0}});
    for (double[] second : new double[][] {{0, 1}, {1, 0}, {1, 3}}) {
      var problem =
          BarycenterProblem.onSupport(diagonal, new double[] {second[1], second[0]}, second);
      Barycenter answer = Barycenter.of(problem.epsilon(1), ONE_THREAD);
      assertThat(answer.status()).isEqualTo(Status.INFEASIBLE);
      assertThat(answer.upperBound()).isNaN();
    }
  }

  @Test
  void aStoppedRunReturnsItsAnswerSoFar() {
    List<Progress> reports = new ArrayList<>();
    Barycenter limited = Barycenter.of(SMALL, ONE_THREAD.maxIterations(2).observer(reports::add));
    assertThat(limited.status()).isEqualTo(Status.ITERATION_LIMIT);
    assertThat(reports).extracting(Progress::iteration).containsExactly(1L, 2L);
    assertThat(converged(SMALL).objective()).isBetween(limited.lowerBound(), limited.upperBound());
    assertThat(Barycenter.of(SMALL, ONE_THREAD.stopWhen(() -> true)).status())
        .isEqualTo(Status.INTERRUPTED);
    Barycenter late = Barycenter.of(SMALL, ONE_THREAD.timeLimit(Duration.ZERO));
    assertThat(late.status()).isEqualTo(Status.TIME_LIMIT);
    assertThat(Sum.of(late.masses())).isCloseTo(1, within(1e-12));
  }

  @Test
  void aToleranceUnderTheRoundingEndsSoon() {
    Barycenter answer = Barycenter.of(SMALL, ONE_THREAD.tolerance(1e-17));
    assertThat(answer.status()).isEqualTo(Status.NUMERICAL_FAILURE);
    assertThat(answer.iterations()).isLessThan(500);
  }

  @Test
  void aMatrixIsDebiasedIfItsKernelIsDefinite() {
    double[][] costs = new double[9][9];
    for (int i = 0; i < costs.length; i++) {
      int row = i;
      Arrays.setAll(costs[i], j -> SMALL.cost().at(row, j));
    }
    var matrix = BarycenterProblem.onSupport(Cost.dense(costs), flat(FIRST), flat(SECOND));
    assertNear(
        converged(matrix.weights(2, 3).epsilon(0.8).debiased(true)),
        converged(SMALL.debiased(true)).masses(),
        1e-5);
  }

  @Test
  void onlyAKnownMetricIsDebiasedOnALargeSupport() {
    var large = BarycenterProblem.onGrids(new double[][] {Vectors.filled(5000, 1)});
    try (var workers = new Workers(1)) {
      assertThat(DefiniteKernel.deficit(large.cost(), 1, workers)).isZero();
      assertThat(DefiniteKernel.deficit(large.metric(Metric.CITYBLOCK).cost(), 1, workers))
          .isZero();
    }
    assertRefused(
        () -> Barycenter.of(large.metric(PointMetric.chebyshev()).epsilon(1).debiased(true)),
        "only up to 4096 points");
  }

  private static void assertRefused(ThrowingCallable call, String cause) {
    assertThatThrownBy(call).isInstanceOf(InvalidInputException.class).hasMessageContaining(cause);
  }

  private static Barycenter debiasedUnder(double[]... costs) {
    var problem = BarycenterProblem.onSupport(Cost.dense(costs), new double[] {1, 2});
    return Barycenter.of(problem.epsilon(1).debiased(true));
  }

  @Test
  void badInputIsRefusedWithItsCause() {
    assertRefused(() -> Barycenter.of(SMALL.epsilon(0)), "needs eps above 0: set eps");
    assertRefused(() -> SMALL.epsilon(-1), "eps is -1.0");
    assertRefused(() -> BarycenterProblem.onGrids(), "at least one input");
    assertRefused(
        () -> BarycenterProblem.onGrids(FIRST, shapeAt(0, 0)),
        "input 2 is 9 x 12, but input 1 is 3 x 3");
    assertRefused(() -> BarycenterProblem.onGrids(FIRST, new double[3][3]), "input 2 has no mass");
    assertRefused(() -> BarycenterProblem.onGrids(new double[][] {{1, 2}, {3}}), "rows differ");
    assertRefused(
        () -> BarycenterProblem.onGrids(new double[][] {{1, 2}, {-3, 1}}),
        "-3.0 in row 2, column 1");
    assertRefused(
        () -> BarycenterProblem.onSupport(SMALL.cost(), new double[2]),
        "has 2 masses, but the support has 9");
    assertRefused(() -> SMALL.weights(1), "number of weights is 1, but the number of inputs is 2");
    assertRefused(() -> SMALL.weights(1, -1), "weight 2 is -1.0");
    assertRefused(() -> SMALL.weights(0, 0), "every weight is 0");
    assertRefused(
        () ->
            Barycenter.of(BarycenterProblem.onGrids(FIRST).epsilon(1).warmStart(converged(SMALL))),
        "the warm start has 2 inputs");
    assertRefused(() -> debiasedUnder(new double[] {0, 1}), "a square cost");
    assertRefused(
        () -> debiasedUnder(new double[] {0, 1}, new double[] {2, 0}), "a symmetric cost");
    assertRefused(
        () -> debiasedUnder(new double[] {1, 0}, new double[] {0, 1}), "positive definite");
    assertRefused(
        () -> debiasedUnder(new double[] {0, FORBIDDEN}, new double[] {FORBIDDEN, 0}),
        "is forbidden");
  }
}
