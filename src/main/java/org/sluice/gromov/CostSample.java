package org.sluice.gromov;

import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;

/**
 * Evenly spaced rows and columns of a cost, less their means. No u_i + v_j changes an optimal plan,
 * so this is the part of the cost that decides it.
 */
final class CostSample {
  /** Up to this many rows and columns, which estimate a deviation well enough to choose by it. */
  private static final int SIDE = 64;

  private final double[][] centred;

  /** A forbidden pair counts as its row's mean. */
  CostSample(Cost cost) {
    int[] rows = indices(cost.rows());
    int[] columns = indices(cost.columns());
    centred = new double[rows.length][];
    for (int k = 0; k < rows.length; k++) {
      centred[k] = Vectors.select(Matrices.row(cost, rows[k]), columns);
      centre(centred[k]);
    }
    NarrowMatrices.centred(centred, Vectors.filled(rows.length, 1.0 / rows.length));
  }

  private static int[] indices(int size) {
    int count = Math.min(size, SIDE);
    return IntStream.range(0, count).map(k -> Workers.boundary(size, k, count)).toArray();
  }

  private static void centre(double[] row) {
    double sum = 0;
    int allowed = 0;
    for (double cost : row) {
      if (Double.isFinite(cost)) {
        sum += cost;
        allowed++;
      }
    }
    double mean = sum / Math.max(1, allowed);
    for (int l = 0; l < row.length; l++) {
      row[l] = Double.isFinite(row[l]) ? row[l] - mean : 0;
    }
  }

  /** The root mean square. */
  double deviation() {
    return Math.sqrt(meanProduct(this));
  }

  /**
   * With a cost of the same shape. It is 0 if either decides nothing, or is too large to square.
   */
  double correlation(CostSample other) {
    double scale = deviation() * other.deviation();
    return scale > 0 && Double.isFinite(scale) ? meanProduct(other) / scale : 0;
  }

  private double meanProduct(CostSample other) {
    return NarrowMatrices.inner(centred, other.centred) / (centred.length * centred[0].length);
  }
}
