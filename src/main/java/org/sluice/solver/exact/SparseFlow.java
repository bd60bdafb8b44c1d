package org.sluice.solver.exact;

import java.util.Arrays;
import org.sluice.numeric.Workers;
import org.sluice.transport.ListedPairs;

/**
 * A flow on the listed arcs of a {@link Network}, with column potentials. It need not meet the
 * marginals. An <em>arc</em> is a pair's place in row order, and a <em>slot</em> its place in
 * column order.
 */
final class SparseFlow {
  /** Fewer rows than this are not worth handing to another thread. */
  private static final int ROW_GRAIN = 4096;

  final int n;
  final int m;

  final int[] rowStart;
  final int[] column;
  final double[] cost;
  final int[] slot;

  final int[] columnStart;
  final int[] row;
  final double[] slotCost;
  final long[] units;

  /** What each row has yet to send. */
  final long[] excess;

  /** What each column can still take. */
  final long[] deficit;

  final double[] g;

  /** Each row's least and second least value of C_ij − g_j, at the last {@link #findMinima}. */
  final double[] least;

  final double[] second;

  SparseFlow(Network network, ListedPairs pairs, IntegerMasses masses, Workers workers) {
    n = network.rows();
    m = network.columns();
    Arcs arcs = network.allArcs(pairs);
    column = arcs.column;
    cost = arcs.cost;
    rowStart = starts(arcs.row, arcs.count, n);
    columnStart = starts(column, arcs.count, m);
    // The starts now say all that the rows did, so their array is free.
    slot = arcs.row;
    row = new int[arcs.count];
    slotCost = new double[arcs.count];
    int[] free = Arrays.copyOf(columnStart, m);
    for (int i = 0; i < n; i++) {
      workers.checkDeadline(i);
      for (int e = rowStart[i]; e < rowStart[i + 1]; e++) {
        slot[e] = free[column[e]]++;
        row[slot[e]] = i;
        slotCost[slot[e]] = cost[e];
      }
    }
    units = new long[arcs.count];
    excess = masses.supply().clone();
    deficit = masses.demand().clone();
    g = new double[m];
    least = new double[n];
    second = new double[n];
  }

  private static int[] starts(int[] keys, int count, int keyCount) {
    int[] start = new int[keyCount + 1];
    for (int e = 0; e < count; e++) {
      start[keys[e] + 1]++;
    }
    for (int key = 0; key < keyCount; key++) {
      start[key + 1] += start[key];
    }
    return start;
  }

  void findMinima(Workers workers) {
    workers.runRanges(n, ROW_GRAIN, this::findMinima);
  }

  /** Updates {@link #least} and {@link #second} for these rows. */
  void findMinima(int from, int to) {
    for (int i = from; i < to; i++) {
      double low = Double.POSITIVE_INFINITY;
      double next = Double.POSITIVE_INFINITY;
      for (int e = rowStart[i]; e < rowStart[i + 1]; e++) {
        double value = cost[e] - g[column[e]];
        double higher = value < low ? low : value;
        next = higher < next ? higher : next;
        low = value < low ? value : low;
      }
      least[i] = low;
      second[i] = next;
    }
  }

  /** Adds to the flow in a slot, which is that of the pair (i, j). */
  void change(int i, int j, int place, long amount) {
    units[place] += amount;
    excess[i] -= amount;
    deficit[j] -= amount;
  }

  int usedArcs() {
    return (int) Arrays.stream(units).filter(amount -> amount > 0).count();
  }

  /** The arcs that are within this width of their row's minimum, which must be current. */
  Arcs arcsWithin(double width) {
    var arcs = new Arcs(n + m);
    for (int i = 0; i < n; i++) {
      for (int e = rowStart[i]; e < rowStart[i + 1]; e++) {
        if (cost[e] - g[column[e]] <= least[i] + width) {
          arcs.add(i, column[e], cost[e]);
        }
      }
    }
    return arcs;
  }

  /** The flow as a plan, with room for a further pair at each node. */
  IntegerPlan plan() {
    var plan = new IntegerPlan(usedArcs() + n + m);
    for (int j = 0; j < m; j++) {
      for (int s = columnStart[j]; s < columnStart[j + 1]; s++) {
        plan.add(row[s], j, units[s]);
      }
    }

    return plan;
  }
}
