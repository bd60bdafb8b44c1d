package org.sluice.metric;

import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.sluice.numeric.RadixSort;
import org.sluice.numeric.Vectors;

/**
 * An embedding rounds each point, and a concave power magnifies that for the nearest pairs alone.
 * So their error is measured, and only that of the others is bounded. They are found by a sweep
 * along one direction.
 */
final class NearPairs {
  /** Embedded points have a length of about 1. On the Earth, this is 40 cm. */
  private static final double NEAR = 0x1p-24;

  /** With more near pairs than this for each point, measuring them is given up. */
  private static final int MAX_PAIRS_PER_POINT = 64;

  private NearPairs() {}

  /**
   * The absolute part of the kernels' error in the power, between these points.
   *
   * @param power the base to the exponent, which is concave in the embedded distance
   */
  static OptionalDouble absoluteError(
      GroundCost power, GroundCost base, double exponent, Cloud sources, Cloud targets) {
    Cloud x = base.embed(sources);
    Cloud y = base.embed(targets);
    double[] xAlong = projections(x);
    double[] yAlong = projections(y);
    int[] columns = distinctInOrder(targets, yAlong);
    int given = sources.dimension();
    int d = x.dimension();
    GroundCost embedded = power.afterEmbedding();
    CostError formulaError = power.formulaError(given);
    double largest = beyondNear(base, exponent, given, d);
    long pairsLeft = MAX_PAIRS_PER_POINT * ((long) x.size() + y.size());
    int first = 0;
    for (int i : distinctInOrder(sources, xAlong)) {
      while (first < columns.length && yAlong[columns[first]] < xAlong[i] - NEAR) {
        first++;
      }
      for (int k = first; k < columns.length && yAlong[columns[k]] <= xAlong[i] + NEAR; k++) {
        if (--pairsLeft < 0) {
          return OptionalDouble.empty();
        }
        int j = columns[k];
        if (SquaredEuclidean.COST.between(x.coordinates(), i * d, y.coordinates(), j * d, d)
            <= NEAR * NEAR) {
          double kernel = embedded.between(x.coordinates(), i * d, y.coordinates(), j * d, d);
          double formula =
              power.between(
                  sources.coordinates(), i * given, targets.coordinates(), j * given, given);
          double doubt = formula == 0 ? 0 : formulaError.at(formula);
          largest = Math.max(largest, 2 * (Math.abs(kernel - formula) + doubt));
        }
      }
    }
    return OptionalDouble.of(largest);
  }

  /**
   * The base's error times the power's slope, which falls with distance. It is doubled for safety.
   */
  private static double beyondNear(GroundCost base, double exponent, int given, int dimension) {
    double[] corner = new double[dimension];
    corner[0] = NEAR / 2;
    double least = base.afterEmbedding().largestIn(new double[dimension], corner);
    return 2 * exponent * Math.pow(least, exponent - 1) * base.kernelError(given).at(least);
  }

  /** Along a unit vector that no pattern in the points is likely to lie across. */
  private static double[] projections(Cloud points) {
    int dimension = points.dimension();
    double[] direction = new SplittableRandom(1).doubles(dimension, -1, 1).toArray();
    double length = Math.sqrt(Vectors.dot(direction, direction));
    double[] along = new double[points.size()];
    for (int i = 0; i < along.length; i++) {
      for (int k = 0; k < dimension; k++) {
        along[i] += direction[k] / length * points.coordinates()[i * dimension + k];
      }
    }
    return along;
  }

  /** The points by ascending projection, without those that repeat the one before. */
  private static int[] distinctInOrder(Cloud points, double[] along) {
    int[] order = RadixSort.sortedBy(Vectors.indices(along.length), along, () -> {});
    int d = points.dimension();
    double[] x = points.coordinates();
    return IntStream.range(0, order.length)
        .filter(k -> k == 0 || CityBlock.COST.between(x, order[k - 1] * d, x, order[k] * d, d) > 0)
        .map(k -> order[k])
        .toArray();
  }
}
