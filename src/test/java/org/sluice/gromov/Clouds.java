package org.sluice.gromov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Measure;
import org.sluice.transport.Plan;

/** Seeded clouds, and their copies. */
final class Clouds {
  private Clouds() {}

  /** The target holds source point i at {@code places[i]}. */
  @SuppressWarnings("ArrayRecordComponent")
  record Copy(double[][] source, double[][] target, int[] places) {
    GromovProblem problem() {
      return GromovProblem.between(Measure.uniform(source), Measure.uniform(target));
    }

    /** How many points send most of their mass to their own copies. */
    int matched(Plan plan) {
      double[] sent = plan.apply(Vectors.filled(places.length, 1));
      int[] count = {0};
      plan.forEachEntry((i, j, mass) -> count[0] += places[i] == j && mass > sent[i] / 2 ? 1 : 0);
      return count[0];
    }
  }

  static double[][] of(int count, int dimension, DoubleSupplier coordinate) {
    double[][] points = new double[count][dimension];
    for (double[] point : points) {
      Arrays.setAll(point, k -> coordinate.getAsDouble());
    }
    return points;
  }

  static double[][] gaussian(int count, int dimension, Random random) {
    return of(count, dimension, random::nextGaussian);
  }

  /** A blob that is bent by this much, and so has no turn that leaves it alike. */
  static double[][] bent(int count, int dimension, double bend, Random random) {
    double[][] points = gaussian(count, dimension, random);
    for (double[] point : points) {
      point[1] = point[1] / 2 + bend * point[0] * point[0];
    }
    return points;
  }

  /**
   * Shuffles the points, pads them to this dimension, reflects them in random planes and moves
   * them.
   */
  static Copy copy(double[][] points, int dimension, int reflections, Random random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, points.length).boxed().toList());
    Collections.shuffle(order, random);
    int[] places = order.stream().mapToInt(Integer::intValue).toArray();
    double[][] target = new double[points.length][];
    for (int i = 0; i < points.length; i++) {
      target[places[i]] = Arrays.copyOf(points[i], dimension);
    }
    for (double[] normal : gaussian(reflections, dimension, random)) {
      for (double[] point : target) {
        Vectors.addScaled(
            point, -2 * Vectors.dot(point, normal) / Vectors.dot(normal, normal), normal, point);
      }
    }
    return new Copy(points, moved(target, 3), places);
  }

  static double[][] moved(double[][] points, double offset) {
    return Arrays.stream(points)
        .map(point -> Arrays.stream(point).map(x -> x + offset).toArray())
        .toArray(double[][]::new);
  }

  static double[][] squaredDistances(double[][] x, double[][] y) {
    return Arrays.stream(x)
        .map(p -> Arrays.stream(y).mapToDouble(q -> NarrowMatrices.squaredDistance(p, q)).toArray())
        .toArray(double[][]::new);
  }
}
