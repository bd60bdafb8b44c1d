package org.sluice.transport;

import java.util.Optional;

/** The cost C_ij of moving a unit of mass from source i to target j. */
public sealed interface Cost permits DenseCost, PointCost {
  /**
   * A cost matrix, in which +∞ forbids a pair. The matrix is not copied: leave it unchanged while
   * the problem or its results are in use.
   */
  static DenseCost dense(double[][] matrix) {
    return new DenseCost(matrix);
  }

  /**
   * A sparse cost matrix: pair k joins {@code sources[k]} to {@code targets[k]}, counting from 0. A
   * pair that is not listed is forbidden, and so is one that costs +∞. A listed 0 is a cost. The
   * pairs may come in any order, and the arrays are copied.
   *
   * @throws InvalidInputException if a pair is listed twice, an index is out of range, or a cost is
   *     NaN or −∞
   */
  static Cost sparse(int rows, int columns, int[] sources, int[] targets, double[] costs) {
    return new DenseCost(ListedPairs.of(rows, columns, sources, targets, costs));
  }

  /** The allowed pairs, if this cost is {@linkplain #sparse sparse}. */
  default Optional<ListedPairs> listedPairs() {
    return Optional.empty();
  }

  /** The number of sources, n. */
  int rows();

  /** The number of targets, m. */
  int columns();

  double at(int row, int column);
}
