package org.sluice.backend.cpu.pairs;

import java.util.Arrays;
import org.sluice.transport.ListedPairs;

/**
 * Looks at a row's listed pairs. Each is a block of its own, as {@link ListedKernels} reads them.
 */
final class ListedScanner extends RowScanner {
  private final ListedPairs pairs;
  private final double[] g;

  ListedScanner(ListedPairs pairs, double[] g) {
    super(/* blockBits= */ 0);
    this.pairs = pairs;
    this.g = g;
  }

  @Override
  public void scan(int row, double width) {
    int from = pairs.start(row);
    blockCount = pairs.start(row + 1) - from;
    reserve(length());
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < blockCount; k++) {
      int column = pairs.column(from + k);
      blocks[k] = column;
      values[k] = pairs.cost(from + k) - g[column];
      least = Math.min(least, values[k]);
    }
    Arrays.fill(values, blockCount, length(), Double.POSITIVE_INFINITY);
    minimum = least;
  }
}
