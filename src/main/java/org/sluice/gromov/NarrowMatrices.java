package org.sluice.gromov;

import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Products of matrices with few columns, each an array of at least one row. Where two rows differ
 * in length, the first decides how much of the second is read.
 */
final class NarrowMatrices {
  private NarrowMatrices() {}

  static double[][] transposed(double[][] a) {
    double[][] transposed = new double[a[0].length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int k = 0; k < transposed.length; k++) {
        transposed[k][i] = a[i][k];
      }
    }
    return transposed;
  }

  /** A Bᵀ: each row of A against each row of B. */
  static double[][] dots(double[][] a, double[][] b, Workers workers) {
    double[][] product = new double[a.length][b.length];
    for (int i = 0; i < a.length; i++) {
      workers.checkDeadline(i + 1);
      for (int j = 0; j < b.length; j++) {
        product[i][j] = Vectors.dot(a[i], b[j]);
      }
    }
    return product;
  }

  /** Σ_i w_i a_i b_iᵀ, over the rows of A and B. */
  static double[][] moments(double[] weights, double[][] a, double[][] b, Workers workers) {
    double[][] sum = new double[a[0].length][b[0].length];
    for (int i = 0; i < a.length; i++) {
      workers.checkDeadline(i + 1);
      addOuter(sum, weights[i], a[i], b[i]);
    }
    return sum;
  }

  /** Adds factor × u vᵀ. */
  static void addOuter(double[][] sum, double factor, double[] u, double[] v) {
    for (int k = 0; k < sum.length; k++) {
      Vectors.addScaled(sum[k], factor * u[k], v, sum[k]);
    }
  }

  /** The Frobenius inner product. */
  static double inner(double[][] a, double[][] b) {
    double sum = 0;
    for (int k = 0; k < a.length; k++) {
      sum += Vectors.dot(a[k], b[k]);
    }
    return sum;
  }

  /** Moves the rows, in place, so that their weighted mean is 0. The weights total 1. */
  static double[][] centred(double[][] rows, double[] weights) {
    // Far from the origin the first mean is rounded coarsely, and the second takes up the rest.
    for (int pass = 0; pass < 2; pass++) {
      double[] mean = mean(rows, weights);
      for (double[] row : rows) {
        Vectors.addScaled(row, -1, mean, row);
      }
    }
    return rows;
  }

  static double[] mean(double[][] rows, double[] weights) {
    double[] mean = new double[rows[0].length];
    for (int i = 0; i < rows.length; i++) {
      Vectors.addScaled(mean, weights[i], rows[i], mean);
    }
    return mean;
  }

  static double squaredDistance(double[] u, double[] v) {
    double sum = 0;
    for (int k = 0; k < u.length; k++) {
      sum += (u[k] - v[k]) * (u[k] - v[k]);
    }
    return sum;
  }
}
