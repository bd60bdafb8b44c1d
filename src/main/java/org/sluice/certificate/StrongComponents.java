package org.sluice.certificate;

import org.sluice.numeric.Buckets;
import org.sluice.numeric.Workers;

/**
 * The strong components of a flow's residual graph (Tarjan, 1972). Nodes 0 to n − 1 are the rows,
 * and the rest are the columns. No listed pair leads from a row to a column of a later component.
 *
 * @param ofNode each node's component, from 0
 */
@SuppressWarnings("ArrayRecordComponent")
public record StrongComponents(int[] ofNode, int count) {
  /** A column reaches a row only over a pair that has more than this mass. */
  static StrongComponents of(PairFlow flow, Buckets byColumn, double minMass, Workers workers) {
    var search = new Search(flow, byColumn, minMass, workers);
    for (int node = 0; node < flow.nodes; node++) {
      if (search.lowLinks[node] == 0) {
        search.from(node);
      }
    }
    return new StrongComponents(search.components, search.count);
  }

  /** A depth-first search with a stack of its own, since paths may hold every node. */
  private static final class Search {
    private static final int FINISHED = Integer.MAX_VALUE;

    private final PairFlow flow;
    private final Buckets byColumn;
    private final double minMass;
    private final Workers workers;

    /** The earliest visit that a node is known to reach. Visits count from 1. */
    private final int[] lowLinks;

    private final int[] components;
    private final int[] open;
    private final int[] path;
    private final int[] pathVisits;
    private final int[] pathArcs;
    private int openCount;
    private int visits;
    private int count;

    Search(PairFlow flow, Buckets byColumn, double minMass, Workers workers) {
      this.flow = flow;
      this.byColumn = byColumn;
      this.minMass = minMass;
      this.workers = workers;
      lowLinks = new int[flow.nodes];
      components = new int[flow.nodes];
      open = new int[flow.nodes];
      path = new int[flow.nodes];
      pathVisits = new int[flow.nodes];
      pathArcs = new int[flow.nodes];
    }

    void from(int root) {
      int n = flow.n;
      enter(root, 0);
      for (int depth = 0; depth >= 0; ) {
        int node = path[depth];
        int arc = pathArcs[depth];
        if (arc == (node < n ? flow.pairs.start(node + 1) : byColumn.start()[node - n + 1])) {
          leave(node, pathVisits[depth--]);
        } else if (node >= n && !(flow.mass(byColumn.order()[arc]) > minMass)) {
          pathArcs[depth]++;
        } else {
          int to = node < n ? flow.columnNode(arc) : flow.rowNode(byColumn.order()[arc]);
          if (lowLinks[to] == 0) {
            enter(to, ++depth);
          } else {
            lowLinks[node] = Math.min(lowLinks[node], lowLinks[to]);
            pathArcs[depth]++;
          }
        }
      }
    }

    private void enter(int node, int depth) {
      workers.checkDeadline(visits);
      lowLinks[node] = ++visits;
      open[openCount++] = node;
      path[depth] = node;
      pathVisits[depth] = visits;
      pathArcs[depth] = node < flow.n ? flow.pairs.start(node) : byColumn.start()[node - flow.n];
    }

    private void leave(int node, int visit) {
      if (lowLinks[node] == visit) {
        while (lowLinks[node] != FINISHED) {
          int member = open[--openCount];
          lowLinks[member] = FINISHED;
          components[member] = count;
        }
        count++;
      }
    }
  }
}
