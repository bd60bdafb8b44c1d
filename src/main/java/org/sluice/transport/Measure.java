package org.sluice.transport;

import java.util.List;
import java.util.Optional;
import org.sluice.metric.Cloud;
import org.sluice.metric.PointSet;
import org.sluice.metric.PointSets;

/** Points with masses. Immutable: the arrays are copied. */
public final class Measure extends PointSet {
  /** Beyond this, a squared distance would overflow. */
  private static final double MAX_COORDINATE = 1e140;

  private final double[] weights;

  private final Optional<List<Integer>> gridShape;

  Measure(double[][] points, double[] weights, Optional<List<Integer>> gridShape) {
    this(flatten(points), weights, gridShape);
  }

  /** Takes over the cloud's array. */
  Measure(Cloud points, double[] weights, Optional<List<Integer>> gridShape) {
    super(points);
    requireInRange(points);
    this.gridShape = gridShape;
    this.weights = Weights.checked(weights, points.size(), "weights");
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

  private static void requireInRange(Cloud points) {
    double[] flat = points.coordinates();
    for (int k = 0; k < flat.length; k++) {
      if (!(Math.abs(flat[k]) <= MAX_COORDINATE)) {
        throw new InvalidInputException(
            "point %s, coordinate %s is %s, but must be a number within 1e140 of 0"
                .formatted(k / points.dimension() + 1, k % points.dimension() + 1, flat[k]));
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
    }
    return new Cloud(flat, dimension);
  }
}
