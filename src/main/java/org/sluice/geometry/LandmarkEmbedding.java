package org.sluice.geometry;

import java.util.SplittableRandom;
import org.sluice.metric.Cloud;
import org.sluice.numeric.Sum;

/**
 * Finds structure in costs that come with none, such as a matrix of distances. A row's coordinates
 * are its costs to a few landmark columns, less their mean, which only shifts its potential.
 */
final class LandmarkEmbedding {
  /** Enough to tell apart points in a few dimensions, and cheap to sort. */
  private static final int LANDMARKS = 12;

  /** The size of the test of an order. It estimates the share of wins to about 0.03. */
  private static final int PROBES = 256;

  /**
   * Neighbours win half of the probes in random costs, and nearly all between points in a plane.
   */
  private static final double MIN_WIN_RATE = 0.7;

  private LandmarkEmbedding() {}

  /** An order in which neighbouring rows have similar costs, if the costs have any structure. */
  static int[] order(Geometry geometry) {
    int rows = geometry.rows();
    var random = new SplittableRandom(rows);
    int[] landmarks = random.ints(LANDMARKS, 0, geometry.columns()).toArray();
    double[][] toLandmarks = new double[rows][LANDMARKS];
    for (int i = 0; i < rows; i++) {
      for (int k = 0; k < LANDMARKS; k++) {
        toLandmarks[i][k] = geometry.cost(i, landmarks[k]);
      }
    }
    DenseGeometry.allowEveryPair(toLandmarks);
    return SpatialOrder.of(centred(toLandmarks));
  }

  private static Cloud centred(double[][] points) {
    double[] coordinates = new double[points.length * LANDMARKS];
    for (int i = 0; i < points.length; i++) {
      double mean = Sum.of(points[i]) / LANDMARKS;
      for (int k = 0; k < LANDMARKS; k++) {
        coordinates[i * LANDMARKS + k] = points[i][k] - mean;
      }
    }
    return new Cloud(coordinates, LANDMARKS);
  }

  /** Counts how often a row differs less from its neighbour than from a random row. */
  static boolean neighboursAreAlike(int[] order, Geometry geometry) {
    if (order.length < 2) {
      return true;
    }
    var random = new SplittableRandom(order.length);
    int wins = 0;
    int losses = 0;
    for (int probe = 0; probe < PROBES; probe++) {
      int place = 2 * random.nextInt(order.length / 2);
      int other = order[random.nextInt(order.length)];
      int j = random.nextInt(geometry.columns());
      int k = random.nextInt(geometry.columns());
      double own = difference(geometry, order[place], j, k);
      double near = Math.abs(difference(geometry, order[place + 1], j, k) - own);
      double far = Math.abs(difference(geometry, other, j, k) - own);
      wins += near < far ? 1 : 0;
      losses += near > far ? 1 : 0;
    }
    return wins > MIN_WIN_RATE * (wins + losses);
  }

  private static double difference(Geometry geometry, int row, int j, int k) {
    return geometry.cost(row, j) - geometry.cost(row, k);
  }
}
