package org.sluice.transport;

import java.util.List;
import java.util.Optional;
import org.sluice.metric.Cloud;
import org.sluice.metric.PointSet;
import org.sluice.metric.PointSets;

/** Points with masses. Immutable: the arrays are copied. */
public final class Measure extends PointSet {
  /** Beyond this, a squared distance would overflow. */
  static final double MAX_COORDINATE = 1e140;

  private final double[] weights;

  private final Optional<List<Integer>> gridShape;

  Measure(double[][] points, double[] weights, Optional<List<Integer>> gridShape) {
    this(flatten(points), Weights.checked(weights, points.length, "weights"), gridShape);
  }

  /** Takes over the coordinates and the weights, which have been checked. */
  Measure(Cloud points, double[] weights, Optional<List<Integer>> gridShape) {
    super(points);

    this.gridShape = gridShape;
    this.weights = weights;
  }

  /** One point a row, each with mass 1/n. */
  public static Measure uniform(double[][] points) {
    return new Measure(points, Weights.uniform(points.length), Optional.empty());
  }

  /** One point a row, with masses that are used as given. Zero masses are allowed. */
  public static Measure of(double[][] points, double[] weights) {
    return new Measure(points, weights, Optional.empty());
  }

  public int size() {
    return weights.length;
  }

  public int dimension() {
    return points().dimension();
  }

  /** The number of pixels along each axis, if the points are those of a grid. */
  public Optional<List<Integer>> gridShape() {
    return gridShape;
  }

  Cloud points() {
    return PointSets.cloud(this);
  }

  public double coordinate(int point, int axis) {
    return points().coordinates()[point * dimension() + axis];
  }

  /** A copy of the masses. */
  public double[] weights() {
    return weights.clone();
  }

  /** The masses themselves, for a problem that never changes them. */
  double[] ownWeights() {
    return weights;
  }

  static void requireSize(int points, int dimension) {
    if (points == 0 || dimension == 0) {
      throw new InvalidInputException("a measure needs at least one point with one coordinate");
    }
    if ((long) points * dimension > Integer.MAX_VALUE / 2) {
      throw new InvalidInputException(
          points
              + " points in "
              + dimension
              + " dimensions are past the limit of 2^30 coordinates");
    }
  }

  static void requireInRange(double[] flat, int from, int to, int dimension) {
    for (int k = from; k < to; k++) {
      if (!(Math.abs(flat[k]) <= MAX_COORDINATE)) {
        throw new InvalidInputException(
            "point %s, coordinate %s is %s, but must be a number within 1e140 of 0"
                .formatted(k / dimension + 1, k % dimension + 1, flat[k]));
      }
    }
  }

  private static Cloud flatten(double[][] points) {
    int dimension = points.length == 0 ? 0 : points[0].length;
    requireSize(points.length, dimension);
    double[] flat = new double[points.length * dimension];
    for (int i = 0; i < points.length; i++) {
      if (points[i].length != dimension) {
        throw new InvalidInputException(
            "point "
                + (i + 1)
                + " has "
                + points[i].length
                + " coordinates, but point 1 has "
                + dimension);
      }
      System.arraycopy(points[i], 0, flat, i * dimension, dimension);
      requireInRange(flat, i * dimension, (i + 1) * dimension, dimension);
    }
    return new Cloud(flat, dimension);
  }
}
