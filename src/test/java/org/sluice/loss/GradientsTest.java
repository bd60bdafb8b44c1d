package org.sluice.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.numeric.Vectors;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Marginals;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Penalty;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Result;

/** Gradients against differences of the certified objective, and of the divergence. */
class GradientsTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final Options TIGHT = Options.defaults().tolerance(1e-11).threads(1);
  private static final double STEP = 1e-5;

  private static final List<Marginals> MARGINALS =
      List.of(
          Marginals.balanced(),
          Marginals.unbalanced(Penalty.KL, 0.3, 0.3),
          Marginals.unbalanced(Penalty.KL, 0.1, 2),
          Marginals.unbalanced(Penalty.KL, INF, 0.4),
          Marginals.unbalanced(Penalty.TV, 0.05, 0.05),
          Marginals.unbalanced(Penalty.TV, 0.08, INF),
          Marginals.unbalanced(Penalty.TV, 0.2, 0.01),
          Marginals.partial(0.6),
          Marginals.maxPartial());

  static Stream<Arguments> settings() {
    return MARGINALS.stream()
        .flatMap(
            marginals ->
                Stream.of(
                    Arguments.of(marginals, 0.0, Regularizer.ENTROPY),
                    Arguments.of(marginals, 0.05, Regularizer.ENTROPY),
                    Arguments.of(marginals, 0.05, Regularizer.KL)));
  }

  static Stream<PointMetric> metrics() {
    PointMetric uphill =
        PointMetric.custom(
            (x, y) -> Math.exp(y[0] - x[0]) + x[1] * y[1] * y[1],
            (x, y, inX, inY) -> {
              inX[0] = -Math.exp(y[0] - x[0]);
              inY[0] = -inX[0];
              inX[1] = y[1] * y[1];
              inY[1] = 2 * x[1] * y[1];
            });
    PointMetric euclidean = PointMetric.of(Metric.EUCLIDEAN);
    return Stream.concat(
        PointMetric.names().stream().map(PointMetric::named),
        Stream.of(euclidean.power(0.5), euclidean.power(3), uphill));
  }

  /** The KL penalty at ε = 0 is reached by a limit, which certifies fewer digits. */
  private static Result solve(Problem problem) {
    Result result = Sluice.solve(problem, TIGHT);
    assertThat(result.gap()).as("%s", result).isLessThan(1e-9);
    return result;
  }

  private static Clouds sample(Random random, Marginals marginals) {
    double targetMass = marginals.isBalanced() ? 1 : random.nextBoolean() ? 1.3 : 0.8;
    return Clouds.random(random, 6, 9, targetMass);
  }

  /**
   * A direction for the points, and one for the weights that changes both totals equally if asked.
   */
  private static List<Clouds> directions(Random random, Clouds at, boolean equalTotals) {
    Clouds any = Clouds.random(random, at.x().length, at.y().length, equalTotals ? 1 : -0.7);
    Clouds none = at.zeros();
    return List.of(
        new Clouds(any.x(), none.y(), none.a(), none.b()),
        new Clouds(none.x(), any.y(), none.a(), none.b()),
        new Clouds(none.x(), none.y(), any.a(), any.b()));
  }

  private static void assertMatches(
      Gradients gradients, ToDoubleFunction<Clouds> loss, Clouds at, List<Clouds> directions) {
    for (Clouds direction : directions) {
      double ahead = loss.applyAsDouble(at.moved(STEP, direction));
      double difference = (ahead - loss.applyAsDouble(at.moved(-STEP, direction))) / (2 * STEP);
      assertThat(Clouds.of(gradients).dot(direction))
          .as("direction %s", directions.indexOf(direction))
          .isCloseTo(difference, within(2e-5 * (Math.abs(difference) + Math.abs(ahead))));
    }
  }

  private static void assertObjectiveMatches(
      UnaryOperator<Problem> settings, Clouds at, List<Clouds> directions) {
    Gradients gradients = Gradients.of(solve(settings.apply(at.problem())));
    assertMatches(gradients, c -> solve(settings.apply(c.problem())).objective(), at, directions);
  }

  private static void assertDivergenceMatches(
      UnaryOperator<Problem> settings, Clouds at, List<Clouds> directions) {
    Gradients gradients = Divergence.of(settings.apply(at.problem()), TIGHT).gradients();
    assertMatches(
        gradients, c -> Divergence.of(settings.apply(c.problem()), TIGHT).value(), at, directions);
  }

  @ParameterizedTest
  @MethodSource("settings")
  void everyMarginalAndRegulariser(Marginals marginals, double epsilon, Regularizer regularizer) {
    UnaryOperator<Problem> settings =
        p -> p.marginals(marginals).epsilon(epsilon).regularizer(regularizer);
    for (int seed = 0; seed < 4; seed++) {
      var random = new Random(seed * 7919L);
      Clouds at = sample(random, marginals);
      if (epsilon > 0) {
        // Copies are merged for the solve, and part again in the differences.
        at.x()[4] = at.x()[1];
        at.y()[7] = at.y()[0];
      }
      boolean normalized = seed == 3;
      UnaryOperator<Problem> scaled = p -> settings.apply(normalized ? p.normalized() : p);
      Clouds given = normalized ? at.moved(2, at) : at;
      List<Clouds> directions = directions(random, given, marginals.isBalanced() && !normalized);
      assertObjectiveMatches(scaled, given, directions);
      if (!marginals.isPartial()) {
        assertDivergenceMatches(scaled, given, directions);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("metrics")
  void everyMetric(PointMetric metric) {
    var random = new Random(11);
    Clouds at = Clouds.random(random, 7, 5, 1);
    double unit = at.problem().metric(metric).cost().at(0, 0);
    for (double epsilon : new double[] {0, 0.2 * unit}) {
      UnaryOperator<Problem> settings = p -> p.metric(metric).epsilon(epsilon);
      assertObjectiveMatches(settings, at, directions(random, at, true));
      assertDivergenceMatches(settings, at, directions(random, at, true));
    }
  }

  @ParameterizedTest
  @MethodSource("settings")
  void aPointWithNoMassHasItsOneSidedDerivative(
      Marginals marginals, double epsilon, Regularizer regularizer) {
    Clouds at = sample(new Random(5), marginals);
    at.a()[0] += at.a()[2];
    at.b()[0] += at.b()[3];
    at.a()[2] = 0;
    at.b()[3] = 0;
    UnaryOperator<Problem> settings =
        p -> p.marginals(marginals).epsilon(epsilon).regularizer(regularizer);
    Result result = solve(settings.apply(at.problem()));
    Clouds gradients = Clouds.of(Gradients.of(result));
    assertThat(gradients.dot(gradients)).isFinite();
    if (epsilon > 0 && regularizer == Regularizer.ENTROPY) {
      // Entropy draws mass to an empty point, more than to any other.
      assertThat(gradients.a()[2]).isEqualTo(Vectors.min(gradients.a()));
      if (!marginals.penalty().equals(Optional.of(Penalty.TV)) || marginals.targetRho() == INF) {
        // The true derivative is too steep for a difference. Only total variation bounds it.
        return;
      }
    }
    double[] moved = result.plan().apply(Vectors.filled(at.b().length, 1));
    assertThat(Vectors.maxNorm(gradients.x()[2]) > 0).isEqualTo(moved[2] > 0);
    for (Side side : Side.values()) {
      Clouds direction = at.zeros();
      direction.a()[side == Side.SOURCE ? 2 : 1] = 1;
      direction.b()[side == Side.SOURCE ? 1 : 3] = 1;
      double ahead = solve(settings.apply(at.moved(STEP, direction).problem())).objective();
      assertThat(gradients.dot(direction))
          .isCloseTo((ahead - result.objective()) / STEP, within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.05})
  void aMatrixHasTheWeightsGradientsOfItsPoints(double epsilon) {
    Clouds at = Clouds.random(new Random(2), 6, 9, 1);
    Cost points = at.problem().cost();
    double[][] matrix = new double[6][];
    int[] sources = IntStream.range(0, 54).map(k -> k / 9).toArray();
    int[] targets = IntStream.range(0, 54).map(k -> k % 9).toArray();
    double[] listed = new double[54];
    Arrays.setAll(listed, k -> points.at(k / 9, k % 9));
    Arrays.setAll(matrix, i -> Arrays.copyOfRange(listed, 9 * i, 9 * i + 9));
    Gradients expected = Gradients.of(solve(at.problem().epsilon(epsilon)));
    for (Cost cost : List.of(Cost.dense(matrix), Cost.sparse(6, 9, sources, targets, listed))) {
      Gradients found = Gradients.of(solve(Problem.of(cost, at.a(), at.b()).epsilon(epsilon)));
      assertThat(found.sourcePoints()).isEmpty();
      assertThat(found.sourceWeights()).containsExactly(expected.sourceWeights(), within(1e-9));
      assertThat(found.targetWeights()).containsExactly(expected.targetWeights(), within(1e-9));
    }
  }

  @Test
  void aCustomMetricWithNoGradientHasThoseOfTheWeightsAlone() {
    Problem problem = Clouds.random(new Random(2), 6, 9, 1).problem().epsilon(0.1);
    PointMetric taxi = PointMetric.custom(Vectors::distance);
    Gradients found = Divergence.of(problem.metric(taxi), TIGHT).gradients();
    Gradients expected = Divergence.of(problem.metric(Metric.CITYBLOCK), TIGHT).gradients();
    assertThat(found.targetPoints()).isEmpty();
    assertThat(found.targetWeights()).containsExactly(expected.targetWeights(), within(1e-9));
  }

  @Test
  void aGridHasTheGradientsOfItsPixelsAsPoints() {
    var random = new Random(3);
    int side = 40;
    double[][][] grids = new double[2][side][side];
    double[][] pixels = new double[side * side][];
    double[][] weights = new double[2][side * side];
    for (int k = 0; k < pixels.length; k++) {
      pixels[k] = new double[] {Math.floorDiv(k, side), k % side};
      for (int g = 0; g < 2; g++) {
        weights[g][k] = Math.max(0, random.nextDouble() - 0.2) * (g == 0 ? 1 : 1 + k % side);
        grids[g][k / side][k % side] = weights[g][k];
      }
    }
    Options options = Options.defaults().tolerance(1e-9);
    Problem asPoints = new Clouds(pixels, pixels, weights[0], weights[1]).problem().normalized();
    Clouds expected = Clouds.of(Divergence.of(asPoints.epsilon(30), options).gradients());
    Problem asGrids = Problem.betweenGrids(grids[0], grids[1]).epsilon(30);
    Clouds error = expected.moved(-1, Clouds.of(Divergence.of(asGrids, options).gradients()));
    assertThat(Math.sqrt(error.dot(error) / expected.dot(expected))).isLessThan(1e-7);
  }

  @Test
  void aSolveWithNoPlanHasNone() {
    Result infeasible = Sluice.solve(Problem.of(Cost.dense(new double[][] {{0, INF}, {0, INF}})));
    assertThatThrownBy(() -> Gradients.of(infeasible))
        .isInstanceOf(InvalidInputException.class)
        .hasMessage("the solve ended as infeasible with no plan, so it has no gradients");
  }

  @Test
  void eachGradientIsComputedOnceAndOnlyIfAskedFor() {
    var calls = new AtomicInteger();
    PointMetric counted =
        PointMetric.custom(
            (p, q) -> Math.abs(p[0] - q[0]),
            (p, q, inP, inQ) -> {
              calls.incrementAndGet();
              inP[0] = Math.signum(p[0] - q[0]);
              inQ[0] = -inP[0];
            });
    Problem problem =
        Problem.between(
                Measure.uniform(new double[][] {{0}}), Measure.uniform(new double[][] {{2}}))
            .metric(counted);
    Gradients gradients = Gradients.of(Sluice.solve(problem));
    assertThat(gradients.sourceWeights()).containsExactly(1);
    assertThat(calls).hasValue(0);
    for (int asked = 0; asked < 2; asked++) {
      assertThat(gradients.sourcePoints().orElseThrow()[0]).containsExactly(-1);
      assertThat(calls).hasValue(1);
    }
  }
}
