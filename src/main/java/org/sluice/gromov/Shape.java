package org.sluice.gromov;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.metric.PointSets;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Measure;

/**
 * Weighted points about their mean, along their principal axes. That changes no distance, and two
 * copies of a shape then differ only in the signs of axes, and by turns among axes of one variance.
 */
final class Shape {
  /** Leaves room for fourth powers, and for sums of them. */
  private static final double MAX_EXTENT = 1e60;

  private final double[] weights;
  private final double[][] points;
  private final double[] deviations;
  private final int[] support;

  /** The axes go from the greatest variance down, and none has negative skew. */
  private Shape(double[][] centred, double[] weights, Workers workers) {
    this.weights = weights;
    support = IntStream.range(0, weights.length).filter(i -> weights[i] > 0).toArray();

    double[][] axes = Svd.of(NarrowMatrices.moments(weights, centred, centred, workers)).left();
    points = NarrowMatrices.dots(centred, axes, workers);
    deviations = new double[axes.length];
    double[] skews = new double[axes.length];
    for (int i : support) {
      for (int k = 0; k < axes.length; k++) {
        double x = points[i][k];
        deviations[k] += weights[i] * x * x;
        skews[k] += weights[i] * x * x * x;
      }
    }
    Arrays.setAll(deviations, k -> Math.sqrt(deviations[k]));
    for (double[] point : points) {
      Arrays.setAll(point, k -> skews[k] < 0 ? -point[k] : point[k]);
    }
  }

  /** Empty if the points are so far apart that the fourth powers of distances might overflow. */
  static Optional<Shape> of(Measure points, double[] masses, Workers workers) {
    double[] weights = Vectors.normalized(masses);
    double[][] centred = NarrowMatrices.centred(PointSets.cloud(points).rows(), weights);
    return Arrays.stream(centred).allMatch(point -> Vectors.maxNorm(point) <= MAX_EXTENT)
        ? Optional.of(new Shape(centred, weights, workers))
        : Optional.empty();
  }

  /** They total 1. */
  double[] weights() {
    return weights;
  }

  double[][] points() {
    return points;
  }

  /** The standard deviation along each axis. */
  double[] deviations() {
    return deviations;
  }

  /** The points that have mass. */
  int[] support() {
    return support;
  }

  int dimension() {
    return deviations.length;
  }

  /** The root mean square distance from the mean. */
  double radius() {
    return Math.sqrt(Vectors.dot(deviations, deviations));
  }
}
