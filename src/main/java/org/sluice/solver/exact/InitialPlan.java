package org.sluice.solver.exact;

import java.util.Arrays;
import org.sluice.problem.Coupling;

/** First plans for the simplex. Each meets the marginals, and has no cycle. */
final class InitialPlan {
  private final Network network;
  private final int n;
  private final int m;
  private final long[] supply;
  private final long[] demand;
  private final IntegerPlan plan;

  /** How much more the real pairs must carry or, if the slack nodes are joined, may carry. */
  private long unmoved;

  private InitialPlan(Network network, IntegerMasses masses) {
    this.network = network;
    n = network.geometry().rows();
    m = network.geometry().columns();
    supply = masses.supply().clone();
    demand = masses.demand().clone();
    plan = new IntegerPlan(supply.length + demand.length);
    unmoved = IntegerMasses.total(supply);
    if (!network.joinsSlacks()) {
      unmoved -= (supply.length > n ? supply[n] : 0) + (demand.length > m ? demand[m] : 0);
    }
  }

  /** The least-cost rule on reduced costs. The north-west corner rule places what is left. */
  static IntegerPlan greedy(
      Network network, IntegerMasses masses, Arcs arcs, double[] f, double[] g) {
    long[] order = new long[arcs.count];
    for (int e = 0; e < order.length; e++) {
      order[e] = SortKeys.of(arcs.cost[e] - f[arcs.row[e]] - g[arcs.column[e]], e);
    }
    Arrays.sort(order);
    var start = new InitialPlan(network, masses);
    for (long key : order) {
      start.offer(arcs.row[SortKeys.index(key)], arcs.column[SortKeys.index(key)]);
    }
    return start.finish();
  }

  /**
   * The plan on a forest of pairs, found from its leaves inwards. It is the forest's own plan if
   * the weights are the same. The north-west corner rule places what is left.
   */
  static IntegerPlan onForest(Network network, IntegerMasses masses, Coupling.Sparse forest) {
    var start = new InitialPlan(network, masses);
    int n = start.n;
    int[] degree = new int[n + start.m];
    // Once a node has one neighbour left, the exclusive or of its neighbours is that one.
    int[] neighbours = new int[degree.length];
    for (int i = 0; i < n; i++) {
      for (int k = forest.rowStart()[i]; k < forest.rowStart()[i + 1]; k++) {
        int j = n + forest.column()[k];
        degree[i]++;
        degree[j]++;
        neighbours[i] ^= j;
        neighbours[j] ^= i;
      }
    }
    for (int node = 0; node < degree.length; node++) {
      for (int leaf = node; degree[leaf] == 1; ) {
        int next = neighbours[leaf];
        start.offer(Math.min(leaf, next), Math.max(leaf, next) - n);
        degree[leaf]--;
        degree[next]--;
        neighbours[next] ^= leaf;
        leaf = next;
      }
    }
    return start.finish();
  }

  /** The north-west corner rule's plan, which pairs the points in their order. */
  static IntegerPlan northWestCorner(Network network, IntegerMasses masses) {
    return new InitialPlan(network, masses).finish();
  }

  private IntegerPlan finish() {
    for (int i = 0, j = 0; i < n && j < m && unmoved > 0; ) {
      offer(i, j);
      if (demand[j] == 0) {
        j++;
      } else {
        i++;
      }
    }
    for (int i = 0; i < n && demand.length > m; i++) {
      send(i, m, supply[i]);
    }
    for (int j = 0; j < demand.length && supply.length > n; j++) {
      send(n, j, demand[j]);
    }
    return plan;
  }

  /** Fills a real pair, unless the slack nodes would serve both its ends for less. */
  private void offer(int i, int j) {
    long amount = Math.min(unmoved, Math.min(supply[i], demand[j]));
    if (amount > 0
        && (!network.joinsSlacks()
            || network.cost(i, j) < network.cost(i, m) + network.cost(n, j))) {
      send(i, j, amount);
      unmoved -= amount;
    }
  }

  private void send(int i, int j, long amount) {
    plan.add(i, j, amount);
    supply[i] -= amount;
    demand[j] -= amount;
  }
}
