package org.sluice.backend.cpu.pairs;

import static org.sluice.metric.PackedCloud.BLOCK;

/**
 * Minima under the city-block or Chebyshev distance, where optimal potentials tie a row with whole
 * cones of targets. It finds the minimum up to rounding, and only a few blocks of what else is in
 * the width.
 */
final class L1Scanner extends RowScanner {
  /** After this many blocks only a lower minimum is sought, or ties would fill the result. */
  private static final int ENOUGH_BLOCKS = 12;

  /** A tie is skipped only if its rounding is under this share of the minimum, so 0 stays exact. */
  private static final double NEGLIGIBLE = 0x1p-20;

  private final PointPairs pairs;
  private final L1BoundTree tree;
  private final double[] g;
  private final double[] x;
  private final double[] bound = new double[2];
  private double skipped;
  private double pruned;

  L1Scanner(PointPairs pairs, L1BoundTree tree, double[] g) {
    this.pairs = pairs;
    this.tree = tree;
    this.g = g;
    x = new double[pairs.dimension()];
  }

  @Override
  public void scan(int row, double width) {
    pairs.loadSources(row, x);
    minimum = Double.POSITIVE_INFINITY;
    skipped = Double.POSITIVE_INFINITY;
    pruned = Double.POSITIVE_INFINITY;
    blockCount = 0;
    int first = bestBlock;
    visit(first);
    for (int node = tree.leaves + first; node > 1; node >>= 1) {
      descend(node ^ 1, width);
    }
  }

  @Override
  public double floor() {
    return Math.min(minimum, skipped);
  }

  @Override
  public double floorOfRest(double width) {
    return Math.min(minimum + width, Math.min(skipped, pruned));
  }

  private void descend(int node, double width) {
    tree.bound(node, x, bound);
    double lowest = bound[0] - bound[1];
    double margin = blockCount < ENOUGH_BLOCKS ? width : 0;
    if (lowest > limit(margin)) {
      pruned = Math.min(pruned, lowest);
      return;
    }
    if (margin == 0
        && bound[0] + bound[1] >= minimum
        && bound[1] < NEGLIGIBLE * Math.abs(minimum)) {
      skipped = Math.min(skipped, lowest);
    } else if (node >= tree.leaves) {
      visit(node - tree.leaves);
    } else {
      tree.bound(2 * node, x, bound);
      double left = bound[0];
      tree.bound(2 * node + 1, x, bound);
      int nearer = 2 * node + (bound[0] < left ? 1 : 0);
      descend(nearer, width);
      descend(nearer ^ 1, width);
    }
  }

  private void visit(int block) {
    reserve(blockCount + 1);
    blocks[blockCount] = block;
    pairs.reducedBlocks(x, blocks, blockCount, blockCount + 1, g, values);
    for (int k = blockCount * BLOCK; k < (blockCount + 1) * BLOCK; k++) {
      if (values[k] < minimum) {
        minimum = values[k];
        bestBlock = block;
      }
    }
    blockCount++;
  }
}
