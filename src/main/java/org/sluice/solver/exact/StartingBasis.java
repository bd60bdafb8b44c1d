package org.sluice.solver.exact;

/**
 * What a {@link SpanningTree} is built from.
 *
 * @param plan pairs with no cycle. One with no flow must lead from its row towards a root
 * @param roots rows that are to be the roots of their components. Other components take any row
 * @param f the potential that a row is to have, if it becomes a root
 */
@SuppressWarnings("ArrayRecordComponent")
record StartingBasis(IntegerPlan plan, int[] roots, double[] f) {
  static StartingBasis of(IntegerPlan plan, double[] f) {
    return new StartingBasis(plan, new int[0], f);
  }
}
