package org.sluice.barycenter;

import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/** The factor L of a symmetric positive definite matrix L Lᵀ. */
final class Cholesky {

  private final double[][] lower;

  private Cholesky(double[][] lower) {
    this.lower = lower;
  }

  /**
   * Overwrites a lower triangle, given by rows, with its factor.
   *
   * @return empty if a pivot is not positive
   */
  static Optional<Cholesky> factor(double[][] lower, Workers workers) {
    for (int i = 0; i < lower.length; i++) {
      workers.checkDeadline();
      double[] row = lower[i];
      for (int j = 0; j < i; j++) {
        substitute(lower[j], row);
      }
      double diagonal = row[i];
      row[i] = 0;
      double pivot = diagonal - Vectors.dot(row, row);
      if (!(pivot > 0 && pivot < Double.POSITIVE_INFINITY)) {
        return Optional.empty();
      }
      row[i] = Math.sqrt(pivot);
    }
    return Optional.of(new Cholesky(lower));
  }

  /** One step of forward substitution: solves for the entry of x at this row's diagonal. */
  private static void substitute(double[] row, double[] x) {
    int last = row.length - 1;
    double right = x[last];
    x[last] = 0;
    x[last] = (right - Vectors.dot(row, x)) / row[last];
  }

  double[] solve(double[] right) {
    double[] x = right.clone();
    for (double[] row : lower) {
      substitute(row, x);
    }
    for (int i = x.length - 1; i >= 0; i--) {
      x[i] /= lower[i][i];
      for (int j = 0; j < i; j++) {
        x[j] -= lower[i][j] * x[i];
      }
    }
    return x;
  }
}
