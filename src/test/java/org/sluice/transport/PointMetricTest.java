package org.sluice.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.metric.CityBlock;

class PointMetricTest {
  private static final double DEGREE = 6371.0088 * Math.PI / 180;

  private static PointCost cost(PointMetric metric, double[] x, double[] y) {
    return (PointCost)
        Problem.between(Measure.uniform(new double[][] {x}), Measure.uniform(new double[][] {y}))
            .metric(metric)
            .cost();
  }

  @ParameterizedTest
  @CsvSource({
    "0, 179, 0, -179, 2",
    "90, 10, 90, -70, 0",
    "90, 0, -90, 33, 180",
    "20, 30, -20, -150, 180",
    "10, 180, 10, -180, 0",
    "0, 350, 0, 5, 15",
    "89, 0, 89, 180, 2"
  })
  void haversineKnowsTheDateLineThePolesAndAntipodes(
      double fromNorth, double fromEast, double toNorth, double toEast, double degrees) {
    var cost =
        cost(
            PointMetric.haversine(),
            new double[] {fromNorth, fromEast},
            new double[] {toNorth, toEast});
    assertThat(cost.at(0, 0)).isCloseTo(degrees * DEGREE, within(degrees * 1e-12));
  }

  @Test
  void haversineRefusesWhatIsNotAPlace() {
    assertThatThrownBy(
            () -> cost(PointMetric.haversine(), new double[] {0, 0}, new double[] {-122.4, 37}))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("target point 1 has latitude -122.4, past 90 degrees");
    assertThatThrownBy(() -> cost(PointMetric.haversine().power(2), new double[3], new double[3]))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(
            "source point 1 has 3 coordinates, but the haversine metric needs 2");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -1, Double.NaN, Double.POSITIVE_INFINITY, 1e7, 1e-30})
  void aPowerOutOfRangeIsRefused(double power) {
    assertThatThrownBy(() -> PointMetric.chebyshev().power(power))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("the power is " + power + ", but must be");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"sqeuclidean", "euclidean", "cityblock", "cosine", "chebyshev", "haversine"})
  void aPowerThatOverflowsIsRefused(String name) {
    assertThatThrownBy(
            () ->
                cost(
                    PointMetric.named(name).power(1000),
                    new double[] {1, 1},
                    new double[] {-3, -3}))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(name + "^1000 passes 1e290");
  }

  @Test
  void powersThatEqualAConstantAreThatConstant() {
    double[] x = {1, 2};
    PointMetric euclidean = PointMetric.of(Metric.EUCLIDEAN);
    assertThat(cost(euclidean.power(2), x, x).metric()).isEqualTo(Metric.SQEUCLIDEAN);
    assertThat(cost(PointMetric.named("sqeuclidean").power(0.5), x, x).metric())
        .isEqualTo(Metric.EUCLIDEAN);
    assertThat(euclidean.power(4).power(0.25))
        .isEqualTo(euclidean)
        .isNotEqualTo(euclidean.power(2));
    assertThat(euclidean.power(1.5).label()).isEqualTo("euclidean^1.5");
    assertThatThrownBy(() -> cost(euclidean.power(3), x, x).metric())
        .hasMessageContaining("use pointMetric()");
  }

  static Stream<PointMetric> metrics() {
    PointMetric custom =
        PointMetric.custom(
            (x, y) -> Math.exp(x[0] / 50) + y[1] * y[1],
            (x, y, inX, inY) -> {
              inX[0] = Math.exp(x[0] / 50) / 50;
              inY[1] = 2 * y[1];
            });
    return Stream.concat(PointMetric.names().stream().map(PointMetric::named), Stream.of(custom))
        .flatMap(metric -> Stream.of(metric, metric.power(0.4), metric.power(3)));
  }

  @ParameterizedTest
  @MethodSource("metrics")
  void gradientsMatchDifferences(PointMetric metric) {
    var random = new Random(1);
    for (int trial = 0; trial < 20; trial++) {
      double[][] points = new double[2][];
      Arrays.setAll(
          points, side -> new double[] {random.nextDouble(-89, 89), random.nextDouble(-180, 180)});
      double[][] gradients = new double[2][2];
      PointCost cost = cost(metric, points[0], points[1]);
      cost.gradient(0, 0, gradients[0], gradients[1]);
      for (int k = 0; k < 4; k++) {
        points[k / 2][k % 2] += 1e-4;
        double above = cost(metric, points[0], points[1]).at(0, 0);
        points[k / 2][k % 2] -= 2e-4;
        double below = cost(metric, points[0], points[1]).at(0, 0);
        points[k / 2][k % 2] += 1e-4;
        assertThat(gradients[k / 2][k % 2])
            .isCloseTo((above - below) / 2e-4, within(1e-7 * cost.at(0, 0)));
      }
    }
  }

  @Test
  void gradientsBetweenEqualPointsAreZero() {
    for (String name : PointMetric.names()) {
      for (double power : new double[] {0.3, 1, 2.5}) {
        double[][] gradients = {{1, 1}, {1, 1}};
        cost(PointMetric.named(name).power(power), new double[] {3, 4}, new double[] {3, 4})
            .gradient(0, 0, gradients[0], gradients[1]);
        assertThat(CityBlock.COST.between(gradients[0], 0, new double[2], 0, 2)).isZero();
        assertThat(CityBlock.COST.between(gradients[1], 0, new double[2], 0, 2)).isZero();
      }
    }
  }

  @Test
  void aCustomMetricWithNoGradientSaysSo() {
    PointMetric metric = PointMetric.custom((x, y) -> 1);
    assertThat(metric.hasGradient()).isFalse();
    double[] x = {0};
    assertThatThrownBy(() -> cost(metric, x, x).gradient(0, 0, x, x))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("the custom metric has no gradient");
  }

  @Test
  void aSideToItselfKeepsEverythingElse() {
    Problem problem =
        Problem.between(
                Measure.of(new double[][] {{0}, {2}}, new double[] {1, 3}),
                Measure.uniform(new double[][] {{5}}))
            .metric(PointMetric.chebyshev().power(3))
            .epsilon(0.5)
            .unbalanced(2)
            .regularizer(Regularizer.ENTROPY);
    Problem within = problem.sourceToItself();
    assertThat(within.cost().at(0, 1)).isEqualTo(8);
    assertThat(within.targetWeights()).containsExactly(1, 3);
    assertThat(within.epsilon()).isEqualTo(0.5);
    assertThat(within.marginals()).isEqualTo(problem.marginals());
    assertThat(within.regularizer()).isEqualTo(Regularizer.ENTROPY);
    assertThat(problem.targetToItself().sourceWeights()).containsExactly(1);
    assertThatThrownBy(() -> Problem.of(Cost.dense(new double[1][1])).sourceToItself())
        .isInstanceOf(InvalidInputException.class);
  }
}
