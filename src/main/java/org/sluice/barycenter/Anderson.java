package org.sluice.barycenter;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Anderson acceleration of a fixed-point map, in the form of Walker and Ni (2011). The next point
 * combines the last few images, with the weights that give their residuals the least norm. Vectors
 * come in blocks.
 */
final class Anderson {

  /** Tikhonov's term on the unit diagonal, which keeps nearly dependent steps from blowing up. */
  private static final double RIDGE = 1e-10;

  /** Fewer products than this are not worth handing to another thread. */
  private static final int GRAIN = 1 << 14;

  private final Workers workers;

  /** The differences of successive images, and of scaled residuals, in a ring. */
  private final double[][] imageSteps;

  private final double[][] residualSteps;
  private final double[][] gram;
  private final double[] image;
  private final double[] residual;
  private final double[] scaled;
  private long seen;

  /** Keeps so many differences of vectors with this many entries in all. */
  Anderson(int depth, int size, Workers workers) {
    this.workers = workers;
    imageSteps = new double[depth][0];
    residualSteps = new double[depth][0];
    gram = new double[depth][depth];
    image = new double[size];
    residual = new double[size];
    scaled = new double[size];
  }

  /** Forgets every step. */
  void restart() {
    seen = 0;
  }

  /**
   * Records that the map takes the point to this image, and proposes the next point.
   *
   * @param scales what each entry of a residual is multiplied by in its norm
   * @return empty if there is nothing better to propose than the image
   */
  Optional<double[][]> extrapolate(double[][] point, double[][] mapped, double[][] scales) {
    int slot = (int) (Math.max(0, seen - 1) % gram.length);
    int count = (int) Math.min(seen++, gram.length);
    store(point, mapped, scales, slot);
    double[] products = new double[count];
    workers.runRanges(
        count,
        1 + GRAIN / image.length,
        (from, to) -> {
          for (int k = from; k < to; k++) {
            gram[slot][k] = Vectors.dot(residualSteps[k], residualSteps[slot]);
            gram[k][slot] = gram[slot][k];
            products[k] = Vectors.dot(residualSteps[k], scaled);
          }
        });
    return count == 0 ? Optional.empty() : solve(products).map(weights -> combine(mapped, weights));
  }

  private void store(double[][] point, double[][] mapped, double[][] scales, int slot) {
    if (imageSteps[slot].length == 0) {
      imageSteps[slot] = new double[image.length];
      residualSteps[slot] = new double[image.length];
    }
    double[] imageStep = imageSteps[slot];
    double[] residualStep = residualSteps[slot];
    int at = 0;
    for (int block = 0; block < point.length; block++) {
      for (int j = 0; j < point[block].length; j++, at++) {
        double change = mapped[block][j] - point[block][j];
        imageStep[at] = mapped[block][j] - image[at];
        residualStep[at] = scales[block][j] * (change - residual[at]);
        image[at] = mapped[block][j];
        residual[at] = change;
        scaled[at] = scales[block][j] * change;
      }
    }
  }

  /** The normal equations of the least squares. */
  private Optional<double[]> solve(double[] products) {
    double[][] lower = new double[products.length][];
    for (int k = 0; k < lower.length; k++) {
      lower[k] = Arrays.copyOf(gram[k], k + 1);
      lower[k][k] *= 1 + RIDGE;
    }
    return Cholesky.factor(lower, workers).map(factor -> factor.solve(products));
  }

  private double[][] combine(double[][] mapped, double[] weights) {
    double[] sum = image.clone();
    workers.runRanges(
        sum.length,
        GRAIN,
        (from, to) -> {
          for (int k = 0; k < weights.length; k++) {
            double weight = weights[k];
            double[] step = imageSteps[k];
            for (int j = from; j < to; j++) {
              sum[j] -= weight * step[j];
            }
          }
        });
    double[][] blocks = new double[mapped.length][];
    for (int block = 0, at = 0; block < blocks.length; at += mapped[block++].length) {
      blocks[block] = Arrays.copyOfRange(sum, at, at + mapped[block].length);
    }
    return blocks;
  }
}
