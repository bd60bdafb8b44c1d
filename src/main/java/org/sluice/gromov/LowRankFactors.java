package org.sluice.gromov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * A square matrix that equals L Rᵀ to rounding, where L and R have few columns. The squared
 * distances among points in d dimensions have rank d + 2, and their inner products rank d.
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record LowRankFactors(double[][] left, double[][] right) {
  /** Finding more columns than this takes longer than a few products with the matrix itself. */
  private static final int MAX_RANK = 32;

  /** Factors save little unless the matrix is this many times as wide as they are. */
  private static final int MIN_SAVING = 8;

  /** The most that an entry may be off, as a share of a typical one: some hundreds of roundings. */
  private static final double MAX_ERROR = 0x1p-44;

  /**
   * Gram–Schmidt on the rows, which also checks every entry. It is empty if the rank is not low,
   * and that shows after a few rows.
   *
   * @param weights of the points, so that a far one with little mass does not loosen the check
   */
  static Optional<LowRankFactors> of(double[][] matrix, double[] weights, Workers workers) {
    int n = matrix.length;
    int maxRank = Math.min(MAX_RANK, n / MIN_SAVING);
    double[] shares = Vectors.normalized(weights);
    List<double[]> basis = new ArrayList<>();
    double[][] left = new double[n][maxRank];
    double[] rest = new double[n];
    // Neighbouring rows are often nearly equal, and would give a basis that magnifies rounding.
    for (int i : Matrices.bitReversed(n)) {
      workers.checkDeadline(i);
      double allowed = MAX_ERROR * meanMagnitude(matrix[i], shares);
      System.arraycopy(matrix[i], 0, rest, 0, n);
      project(rest, basis, left[i]);
      if (isWithin(rest, allowed)) {
        continue;
      }
      // A second pass restores the orthogonality that cancellation has lost.
      project(rest, basis, left[i]);
      double length = Math.sqrt(Vectors.dot(rest, rest));
      if (basis.size() == maxRank || length < Math.sqrt(Double.MIN_NORMAL)) {
        return Optional.empty();
      }
      left[i][basis.size()] = length;
      basis.add(Vectors.scaled(rest, 1 / length));
    }
    if (basis.isEmpty()) {
      return Optional.empty();
    }
    Arrays.setAll(left, i -> Arrays.copyOf(left[i], basis.size()));
    return Optional.of(
        new LowRankFactors(left, NarrowMatrices.transposed(basis.toArray(double[][]::new))));
  }

  /** Moves a row's parts along the basis from the row to its coordinates. */
  private static void project(double[] row, List<double[]> basis, double[] coordinates) {
    for (int k = 0; k < basis.size(); k++) {
      double along = Vectors.dot(row, basis.get(k));
      coordinates[k] += along;
      Vectors.addScaled(row, -along, basis.get(k), row);
    }
  }

  private static double meanMagnitude(double[] row, double[] shares) {
    double sum = 0;
    for (int k = 0; k < row.length; k++) {
      sum += shares[k] * Math.abs(row[k]);
    }
    return sum;
  }

  private static boolean isWithin(double[] row, double bound) {
    for (double value : row) {
      if (Math.abs(value) > bound) {
        return false;
      }
    }
    return true;
  }
}
