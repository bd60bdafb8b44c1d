package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;
import org.sluice.solver.common.IterationBudget;

/**
 * A line search along the indicator of a block of columns. A block that is short of mass, and far
 * from any other, must rise by that distance, which may be millions of η. Newton's steps are too
 * short for that. This finds where the block's mass balances, by doubling and then bisection.
 */
final class BlockShiftSearch {
  /** A shift of 2⁶⁰ η would leave none of η's digits in the potentials. */
  private static final int MAX_DOUBLINGS = 60;

  /** A shortage under this share of the total mass may be rounding. */
  private static final double MIN_SHORTAGE = 0x1p-44;

  private final DualIterate iterate;
  private final double truncation;
  private final double[] start;
  private final int[] block;

  private BlockShiftSearch(DualIterate iterate, double truncation, int[] block) {
    this.iterate = iterate;
    this.truncation = truncation;
    this.start = iterate.g.clone();
    this.block = block;
  }

  /** The block is the columns above the widest gap in the move since {@code earlierG}. */
  static void continueMove(
      DualIterate iterate, IterationBudget budget, double[] earlierG, double truncation) {
    double[] move = Vectors.difference(iterate.g, earlierG);
    double cut = belowWidestGap(move.clone());
    int[] block = IntStream.range(0, move.length).filter(j -> move[j] > cut).toArray();
    new BlockShiftSearch(iterate, truncation, block).search(budget);
  }

  private static double belowWidestGap(double[] values) {
    Arrays.sort(values);
    int below = 0;
    for (int k = 1; k < values.length - 1; k++) {
      below = values[k + 1] - values[k] > values[below + 1] - values[below] ? k : below;
    }
    return values[below];
  }

  /** The dual is concave, so it rises for as long as the block is short. */
  private void search(IterationBudget budget) {
    double low = 0;
    double high = truncation;
    for (int k = 0; k < MAX_DOUBLINGS && !budget.exhausted() && isShortAt(high); k++) {
      low = high;
      high *= 2;
    }
    for (double span = high - low; span > truncation && !budget.exhausted(); span /= 2) {
      low += isShortAt(low + span / 2) ? span / 2 : 0;
    }
    shiftBy(low);
  }

  private boolean isShortAt(double shift) {
    shiftBy(shift);
    iterate.updateRows(truncation);
    double shortage = 0;
    double[] gradient = iterate.gradient();
    for (int j : block) {
      shortage += gradient[j];
    }
    return shortage > MIN_SHORTAGE * iterate.mass();
  }

  private void shiftBy(double shift) {
    System.arraycopy(start, 0, iterate.g, 0, start.length);
    for (int j : block) {
      iterate.g[j] += shift * iterate.eta;
    }
  }
}
