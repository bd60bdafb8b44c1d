package org.sluice.solver.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.DisjointSets;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Joins the components of a nearly optimal plan by arcs without flow, so that the simplex need not
 * find each by a degenerate pivot. The arcs are the shortest paths, by reduced cost, that give the
 * largest f ≤ 0. The tree's own potentials then hold no trace of the auction's ε.
 */
final class ComponentLinks {
  private final SparseFlow flow;

  /** For the rows, and then the columns, the node that names its component. */
  private final int[] component;

  private final MinHeap heap = new MinHeap();

  /** How much each component's f is to rise, by the best link so far. */
  private final double[] distance;

  private final int[] linkRow;
  private final int[] linkColumn;
  private final boolean[] isRoot;
  private final boolean[] settled;

  private ComponentLinks(SparseFlow flow, IntegerPlan plan) {
    this.flow = flow;
    int nodes = flow.n + flow.m;
    var sets = new DisjointSets(nodes);
    for (int e = 0; e < plan.count; e++) {
      sets.join(flow.n + plan.column[e], plan.row[e]);
    }
    component = IntStream.range(0, nodes).map(sets::root).toArray();
    distance = Vectors.filled(nodes, Double.POSITIVE_INFINITY);
    linkRow = new int[nodes];
    linkColumn = new int[nodes];
    isRoot = new boolean[nodes];
    settled = new boolean[nodes];
  }

  /**
   * Adds the links to a plan that has no cycle, and a pair for every point. The flow's minima must
   * be current.
   */
  static StartingBasis join(IntegerPlan plan, SparseFlow flow, Workers workers) {

    return new ComponentLinks(flow, plan).search(plan, workers);
  }

  /** Dijkstra's search, on components. */
  private StartingBasis search(IntegerPlan plan, Workers workers) {
    Buckets columns =
        Buckets.of(
            Arrays.copyOfRange(component, flow.n, component.length), flow.m, component.length);
    for (int i = 0; i < flow.n; i++) {
      // A row with no pair has no minimum, and must still be reached.
      if (relax(i, Math.max(-flow.least[i], -Double.MAX_VALUE))) {
        isRoot[component[i]] = true;
      }
    }
    IntStream.Builder roots = IntStream.builder();
    for (int steps = 0; heap.leastKey() < Double.POSITIVE_INFINITY; steps++) {
      workers.checkDeadline(steps);
      int next = heap.remove();
      if (!settled[next]) {
        settled[next] = true;
        if (isRoot[next]) {
          roots.add(linkRow[next]);
        } else {
          plan.addEmpty(linkRow[next], linkColumn[next]);
        }
        for (int k = columns.start()[next]; k < columns.start()[next + 1]; k++) {
          relaxRowsOf(columns.order()[k], distance[next]);
        }
      }
    }
    return new StartingBasis(plan, roots.build().toArray(), new double[flow.n]);
  }

  private void relaxRowsOf(int j, double base) {
    for (int s = flow.columnStart[j]; s < flow.columnStart[j + 1]; s++) {
      int i = flow.row[s];
      if (relax(i, base + (flow.slotCost[s] - flow.g[j] - flow.least[i]))) {
        isRoot[component[i]] = false;
        linkColumn[component[i]] = j;
      }
    }
  }

  private boolean relax(int i, double length) {
    int reached = component[i];
    if (!(length < distance[reached])) {
      return false;
    }
    distance[reached] = length;
    linkRow[reached] = i;
    heap.add(reached, length);
    return true;
  }
}
