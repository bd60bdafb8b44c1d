package org.sluice.metric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.numeric.Vectors;

class BoxBoundTest {
  private static final double[] POWERS = {1, 2, 0.02, 0.5, 0.9, 1.5, 3, 4.4, 25};

  /** Slopes range from none, through the cost's own, to far steeper. */
  @ParameterizedTest
  @ValueSource(strings = {"euclidean", "cityblock", "chebyshev", "haversine"})
  void noPointOfABoxIsUnderItsBound(String name) {
    var random = new Random(1);
    for (int trial = 0; trial < 20_000; trial++) {
      GroundCost given = Power.of(GroundCosts.named(name), POWERS[trial % POWERS.length]);
      int count = 2 + random.nextInt(4);
      double[][] points =
          name.equals("haversine")
              ? HardPlaces.places(random, count)
              : HardPlaces.vectors(
                  random,
                  count,
                  1 + random.nextInt(4),
                  Math.pow(10, 5 - random.nextInt(2) * random.nextInt(200)));
      Cloud cloud = given.embed(cloud(points));
      GroundCost cost = given.afterEmbedding();
      BoxBound bound = cost.boxBound().orElseThrow();
      int d = cloud.dimension();
      double[] all = cloud.coordinates();
      double[] x = Arrays.copyOf(all, d);
      double[] box = box(new Cloud(Arrays.copyOfRange(all, d, all.length), d));
      double distance = Euclidean.COST.between(x, 0, all, d, d);
      double steepness = distance == 0 ? 1 : cost.between(x, 0, all, d, d) / distance;
      steepness =
          Math.min(1e150, steepness * random.nextInt(3) * Math.pow(10, random.nextInt(-1, 2)));
      double rise = 0;
      for (int k = 0; k < d; k++) {
        box[3 * k + BoxBound.SLOPE] =
            BoxBound.clamp(steepness * random.nextGaussian(), bound.maxSlope());
        rise += Math.abs(box[3 * k + BoxBound.SLOPE]) * box[3 * k + BoxBound.HALF_WIDTH];
      }
      // The tree allows this much for the rounding of the linear function.
      double lowest = bound.lowerBound(x, box, 0) - BoxBound.SLACK * rise;
      for (int j = 1; j < count; j++) {
        double value = cost.between(x, 0, all, j * d, d);
        double doubt = given.formulaError(points[0].length).absolute();
        for (int k = 0; k < d; k++) {
          value -= box[3 * k + BoxBound.SLOPE] * (all[j * d + k] - box[3 * k + BoxBound.CENTRE]);
        }
        if (!(lowest <= value + doubt)) {
          throw new AssertionError(
              "%s: %s > %s for %s in %s"
                  .formatted(
                      cost.name(),
                      lowest,
                      value,
                      Arrays.deepToString(points),
                      Arrays.toString(box)));
        }
      }
    }
  }

  /** With a slope across the sphere, a bound over the whole box would be slack to first order. */
  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1, 2})
  void onTheSphereABoundIsTightToSecondOrder(double power) {
    GroundCost given = Power.of(Haversine.COST, power);
    GroundCost cost = given.afterEmbedding();
    double side = 1e-3;
    double[] x = given.embed(cloud(new double[][] {{-10, -20}})).coordinates();
    Cloud patch =
        given.embed(
            cloud(
                new double[][] {
                  {35, 45}, {35 + side, 45}, {35, 45 + side}, {35 + side, 45 + side}
                }));
    double[] box = box(patch);
    double[] centre = {box[0], box[3], box[6]};
    double atCentre = cost.between(x, 0, cost.project(new Cloud(centre, 3)).coordinates(), 0, 3);
    for (int k = 0; k < 3; k++) {
      double[] moved = centre.clone();
      moved[k] += 1e-7;
      double there = cost.between(x, 0, cost.project(new Cloud(moved, 3)).coordinates(), 0, 3);
      box[3 * k + BoxBound.SLOPE] = (there - atCentre) / 1e-7 + atCentre * centre[k];
    }
    assertThat(cost.boxBound().orElseThrow().lowerBound(x, box, 0) / atCentre)
        .isBetween(1 - 1e-8, 1 + 1e-8);
  }

  private static Cloud cloud(double[][] points) {
    return new Cloud(
        Arrays.stream(points).flatMapToDouble(Arrays::stream).toArray(), points[0].length);
  }

  private static double[] box(Cloud points) {
    int d = points.dimension();
    double[] low = Vectors.filled(d, Double.POSITIVE_INFINITY);
    double[] high = Vectors.filled(d, Double.NEGATIVE_INFINITY);
    points.enclose(low, high);
    double[] box = new double[BoxBound.PER_AXIS * d];
    for (int k = 0; k < d; k++) {
      double centre = low[k] + (high[k] - low[k]) / 2;
      box[3 * k + BoxBound.CENTRE] = centre;
      box[3 * k + BoxBound.HALF_WIDTH] =
          Math.max(high[k] - centre, centre - low[k]) * (1 + BoxBound.SLACK);
    }
    return box;
  }
}
