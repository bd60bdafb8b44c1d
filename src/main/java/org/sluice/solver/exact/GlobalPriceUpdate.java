package org.sluice.solver.exact;

import java.util.Arrays;
import org.sluice.numeric.Workers;

/**
 * Lowers the potentials of a {@link SparseFlow} as far as ε allows, by Dijkstra's search from the
 * columns that have room. Each row with excess then has a path of bids to one, if it has any path.
 */
final class GlobalPriceUpdate {
  private final SparseFlow flow;
  private final Workers workers;
  private final MinHeap heap = new MinHeap();

  /** For the rows, and then the columns. */
  private final double[] distance;

  private final boolean[] settled;

  GlobalPriceUpdate(SparseFlow flow, Workers workers) {
    this.flow = flow;
    this.workers = workers;
    distance = new double[flow.n + flow.m];
    settled = new boolean[flow.n + flow.m];
  }

  void run(double epsilon) {
    int n = flow.n;
    flow.findMinima(workers);
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    Arrays.fill(settled, false);
    heap.clear();
    for (int j = 0; j < flow.m; j++) {
      if (flow.deficit[j] > 0) {
        relax(n + j, 0);
      }
    }
    long unreached = Arrays.stream(flow.excess).filter(units -> units > 0).count();
    double radius = 0;
    for (int steps = 0; unreached > 0 && heap.leastKey() < Double.POSITIVE_INFINITY; steps++) {
      workers.checkDeadline(steps);
      int node = heap.remove();
      if (!settled[node]) {
        settled[node] = true;
        radius = distance[node];
        if (node < n) {
          unreached -= flow.excess[node] > 0 ? 1 : 0;
          relaxServedColumns(node, epsilon);
        } else {
          relaxBidders(node - n);
        }
      }
    }
    for (int j = 0; j < flow.m; j++) {
      flow.g[j] -= Math.min(distance[n + j], radius);
    }
  }

  /** Whether the last update found a path from this row. */
  boolean reached(int i) {
    return settled[i];
  }

  private void relax(int node, double length) {
    if (length < distance[node]) {
      distance[node] = length;
      heap.add(node, length);
    }
  }

  private void relaxBidders(int j) {
    double base = distance[flow.n + j];
    for (int s = flow.columnStart[j]; s < flow.columnStart[j + 1]; s++) {
      int i = flow.row[s];
      relax(i, base + (flow.slotCost[s] - flow.g[j] - flow.least[i]));
    }
  }

  private void relaxServedColumns(int i, double epsilon) {
    for (int e = flow.rowStart[i]; e < flow.rowStart[i + 1]; e++) {
      int j = flow.column[e];
      double room = flow.least[i] + epsilon - (flow.cost[e] - flow.g[j]);
      // Only an arc near the row's best can have flow, which saves looking at the others.
      if (room > -epsilon && flow.units[flow.slot[e]] > 0) {
        relax(flow.n + j, distance[i] + Math.max(0, room));
      }
    }
  }
}
