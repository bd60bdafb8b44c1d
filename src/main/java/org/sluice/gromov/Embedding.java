package org.sluice.gromov;

import java.util.Arrays;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/**
 * One side's points, each embedded as a row (x, |x|² less its mean, features). The objective sees a
 * point only through its row, and linearly. So the mean rows of clusters give exactly the problem
 * among plans that treat a cluster's points alike.
 *
 * @param weights total 1
 * @param deviations of the coordinates x and of |x|², which therefore has the last one
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record Embedding(double[] weights, double[][] rows, double[] deviations) {
  /** The features have a row for each point, which may be empty. */
  static Embedding of(Shape shape, double[][] features) {
    int dimension = shape.dimension();
    double mean = Vectors.dot(shape.deviations(), shape.deviations());
    double[][] rows = new double[features.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] point = shape.points()[i];
      rows[i] = Arrays.copyOf(point, dimension + 1 + features[i].length);
      rows[i][dimension] = Vectors.dot(point, point) - mean;
      System.arraycopy(features[i], 0, rows[i], dimension + 1, features[i].length);
    }
    return of(shape.weights(), rows, dimension);
  }

  private static Embedding of(double[] weights, double[][] rows, int dimension) {
    double[] variances = new double[dimension + 1];
    for (int i = 0; i < rows.length; i++) {
      for (int k = 0; k <= dimension; k++) {
        variances[k] += weights[i] * rows[i][k] * rows[i][k];
      }
    }
    return new Embedding(weights, rows, Arrays.stream(variances).map(Math::sqrt).toArray());
  }

  /** The number of coordinates, which is also the place of |x|² in a row. */
  int dimension() {
    return deviations.length - 1;
  }

  int featureCount() {
    return rows[0].length - deviations.length;
  }

  /** A copy of the coordinates x. */
  double[][] points() {
    return Arrays.stream(rows).map(row -> Arrays.copyOf(row, dimension())).toArray(double[][]::new);
  }

  /** A row for each cluster, all of which must have mass. */
  Embedding merged(int[][] clusters) {
    return of(
        Arrays.stream(clusters).mapToDouble(this::mass).toArray(),
        Arrays.stream(clusters).map(this::mean).toArray(double[][]::new),
        dimension());
  }

  private double mass(int[] cluster) {
    return Sum.of(Vectors.select(weights, cluster));
  }

  /** The mean row of these points, which must have mass. */
  double[] mean(int[] cluster) {
    double mass = mass(cluster);
    double[] mean = new double[rows[0].length];
    for (int i : cluster) {
      Vectors.addScaled(mean, weights[i] / mass, rows[i], mean);
    }
    return mean;
  }

  /** A copy of the features in these rows, which are laid out as this side's are. */
  double[][] featuresIn(double[][] embedded) {
    return Arrays.stream(embedded)
        .map(row -> Arrays.copyOfRange(row, deviations.length, rows[0].length))
        .toArray(double[][]::new);
  }
}
