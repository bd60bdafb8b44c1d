package org.sluice.geometry;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.sluice.transport.ListedPairs;

/** Estimates the scale of the costs without reading them all. */
public final class CostScale {
  /** Enough pairs to place a quartile to a few percent. */
  private static final int SIZE = 1024;

  /** The least costs of so many rows are sampled too, in case nearly all the others are huge. */
  private static final int ROW_MINIMA = 16;

  /** Above a jump by this factor, costs stand for forbidden pairs. */
  private static final double BARRIER_RATIO = 0x1p20;

  private CostScale() {}

  /**
   * How far the third quartile of the ordinary costs lies above their least, from a fixed sample.
   * It may be 0. Costs that stand for forbidden pairs are left out, however many they are.
   *
   * @param resolution differences under this, such as ε, cannot tell ordinary costs from huge ones
   */
  public static double spread(Geometry geometry, double resolution) {
    double[] sample =
        geometry.listedPairs().map(CostScale::sample).orElseGet(() -> sample(geometry));
    Arrays.sort(sample);
    int count = sample.length;
    while (count > 0 && sample[count - 1] == Double.POSITIVE_INFINITY) {
      count--;
    }
    for (int k = 1; geometry.unstructured() && k < count; k++) {
      double below = Math.max(sample[k - 1] - sample[0], Math.abs(sample[k - 1])) + resolution;
      count = sample[k] - sample[k - 1] > BARRIER_RATIO * below ? k : count;
    }
    return count == 0 ? 0 : sample[3 * (count - 1) / 4] - sample[0];
  }

  private static double[] sample(ListedPairs pairs) {
    var random = new SplittableRandom(1);
    double[] sample = new double[Math.min(pairs.size(), SIZE)];
    Arrays.setAll(sample, k -> pairs.cost(pairs.size() <= SIZE ? k : random.nextInt(pairs.size())));
    return sample;
  }

  private static double[] sample(Geometry geometry) {
    int columns = geometry.columns();
    long pairs = (long) geometry.rows() * columns;
    int drawn = (int) Math.min(pairs, SIZE);
    var random = new SplittableRandom(1);
    double[] sample =
        new double[drawn + (pairs > SIZE && geometry.unstructured() ? ROW_MINIMA : 0)];
    for (int k = 0; k < drawn; k++) {
      long pair = pairs <= SIZE ? k : random.nextLong(pairs);
      sample[k] = geometry.cost((int) (pair / columns), (int) (pair % columns));
    }
    for (int k = drawn; k < sample.length; k++) {
      int row = random.nextInt(geometry.rows());
      sample[k] = Double.POSITIVE_INFINITY;
      for (int j = 0; j < columns; j++) {
        sample[k] = Math.min(sample[k], geometry.cost(row, j));
      }
    }
    return sample;
  }
}
