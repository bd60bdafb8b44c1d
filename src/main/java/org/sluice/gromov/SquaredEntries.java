package org.sluice.gromov;

import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Products of a structure's squared entries with a plan's sums. Those of an exact plan are the
 * weights, and those of a change between two are 0, so neither takes a pass over the structure.
 */
final class SquaredEntries {
  private final double[][] matrix;
  private final double[] weights;
  private final double[] timesWeights;

  SquaredEntries(double[][] matrix, double[] weights, Workers workers) {
    this.matrix = matrix;
    this.weights = weights;
    timesWeights = product(weights, workers);
  }

  /** aᵀ D² a. */
  double total() {
    return Vectors.dot(weights, timesWeights);
  }

  /** D² p, which the caller must not change. */
  double[] times(double[] sums, Workers workers) {
    if (isMultipleOfWeights(sums, 0)) {
      return new double[sums.length];
    }
    return isMultipleOfWeights(sums, 1) ? timesWeights : product(sums, workers);
  }

  private boolean isMultipleOfWeights(double[] sums, double factor) {
    return IntStream.range(0, sums.length)
        .allMatch(
            i -> Math.abs(sums[i] - factor * weights[i]) <= StoredPlan.MASS_ROUNDING * weights[i]);
  }

  private double[] product(double[] sums, Workers workers) {
    double[] product = new double[matrix.length];
    Matrices.forEachRow(
        product.length,
        product.length,
        workers,
        i -> {
          double[] row = matrix[i];
          double sum = 0;
          for (int k = 0; k < row.length; k++) {
            sum += row[k] * row[k] * sums[k];
          }
          product[i] = sum;
        });
    return product;
  }
}
