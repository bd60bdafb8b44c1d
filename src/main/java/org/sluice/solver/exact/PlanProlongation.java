package org.sluice.solver.exact;

import java.util.Arrays;

/** Turns a plan between clusters of two points into one between the points, a side at a time. */
final class PlanProlongation {
  /** The extra cost of serving a partner from a cluster's first point rather than its second. */
  private interface ExtraCost {
    double of(int first, int second, int partner);
  }

  private PlanProlongation() {}

  /** This adds no cycle, since the two points of a cluster share at most one partner. */
  static IntegerPlan of(
      IntegerPlan plan, CoarseProblem coarse, Network network, IntegerMasses masses) {
    Merging columns = coarse.columns();
    IntegerPlan half =
        splitRows(
            plan,
            coarse.rows(),
            masses.supply(),
            (i, second, cluster) -> {
              int j = columns.first(cluster);
              int k = columns.last(cluster);
              return network.cost(i, j)
                  - network.cost(second, j)
                  + (network.cost(i, k) - network.cost(second, k));
            });
    return splitRows(
            half.transposed(),
            columns,
            masses.demand(),
            (j, second, i) -> network.cost(i, j) - network.cost(i, second))
        .transposed();
  }

  /** The first point takes the partners of least extra cost, and the second takes the rest. */
  private static IntegerPlan splitRows(
      IntegerPlan plan, Merging clusters, long[] units, ExtraCost extraCost) {
    if (clusters.factor() == 1) {
      return plan;
    }
    int[] start = plan.rowStarts(clusters.count());
    int[] arcs = plan.byRow(start);
    long[] order = new long[arcs.length];
    var split = new IntegerPlan(plan.count + clusters.count());
    for (int cluster = 0; cluster < clusters.count(); cluster++) {
      int first = clusters.first(cluster);
      int second = clusters.last(cluster);
      for (int k = start[cluster]; k < start[cluster + 1]; k++) {
        order[k] = SortKeys.of(extraCost.of(first, second, plan.column[arcs[k]]), arcs[k]);
      }
      Arrays.sort(order, start[cluster], start[cluster + 1]);
      long unsent = units[first];
      for (int k = start[cluster]; k < start[cluster + 1]; k++) {
        int e = SortKeys.index(order[k]);
        long share = Math.min(unsent, plan.units[e]);
        split.add(first, plan.column[e], share);
        split.add(second, plan.column[e], plan.units[e] - share);
        unsent -= share;
      }
    }
    return split;
  }
}
