package org.sluice.certificate;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Dyadic;
import org.sluice.numeric.Workers;
import org.sluice.transport.ListedPairs;

/**
 * Dinic's maximum flow, in exact arithmetic: adds mass, and reroutes what is there, until the
 * plan's total is reached. Nodes 0 to n − 1 are the rows, and the rest are the columns. A row's
 * arcs are its listed pairs, or else all the columns. A column's arcs are its entries in the plan.
 */
final class DinicMaxFlow {
  /** The pairs that may gain mass. */
  @FunctionalInterface
  interface Allowed {
    boolean test(int row, int column);
  }

  private static final int UNREACHED = -1;

  /** Ends a list of entries. */
  private static final int END = Integer.MAX_VALUE;

  private final ExactPlan plan;
  private final Optional<ListedPairs> listed;
  private final Workers workers;
  private final int n;
  private final int nodes;

  /** Each node's entries in the plan, as linked lists. */
  private final int[] firstEntries;

  private int[] nextInRow;
  private int[] nextInColumn;

  private final int[] levels;
  private final int[] currentArcs;
  private final int[] path;
  private long phasesLeft;

  /** Works in place. The plan has no pair twice. Each phase reads every pair of the geometry. */
  DinicMaxFlow(ExactPlan plan, Geometry geometry, Workers workers, long maxPhases) {
    this.phasesLeft = maxPhases;
    this.plan = plan;
    this.workers = workers;
    listed = geometry.listedPairs();
    n = plan.rows;
    nodes = n + geometry.columns();
    firstEntries = new int[nodes];
    Arrays.fill(firstEntries, END);
    nextInRow = new int[plan.entries.size()];
    nextInColumn = new int[nextInRow.length];
    for (int entry = plan.entries.size() - 1; entry >= 0; entry--) {
      link(entry);
    }
    levels = new int[nodes];
    currentArcs = new int[nodes];
    path = new int[nodes];
  }

  /** Returns whether no mass is missing now. */
  boolean fill(Allowed allowed) {
    while (phasesLeft > 0 && plan.missing().signum() > 0 && assignLevels(allowed)) {
      phasesLeft--;
      Arrays.setAll(currentArcs, this::firstArc);
      for (int i = 0; i < n; i++) {
        if (levels[i] == 0) {
          pushBlockingFlow(i, allowed);
        }
      }
    }
    return plan.missing().signum() == 0;
  }

  private void link(int entry) {
    if (entry >= nextInRow.length) {
      nextInRow = Arrays.copyOf(nextInRow, entry + entry / 2 + 1);
      nextInColumn = Arrays.copyOf(nextInColumn, nextInRow.length);
    }
    int row = plan.entries.row(entry);
    int column = n + plan.entries.column(entry);
    nextInRow[entry] = firstEntries[row];
    nextInColumn[entry] = firstEntries[column];
    firstEntries[row] = entry;
    firstEntries[column] = entry;
  }

  private boolean isShort(int node) {
    return plan.deficits[node].signum() > 0;
  }

  private int firstArc(int node) {
    return node >= n ? firstEntries[node] : listed.isPresent() ? listed.get().start(node) : 0;
  }

  private int endArc(int node) {
    return node >= n ? END : listed.isPresent() ? listed.get().start(node + 1) : nodes - n;
  }

  private int nextArc(int node, int arc) {
    return node >= n ? nextInColumn[arc] : arc + 1;
  }

  private int head(int node, int arc) {
    return node >= n
        ? plan.entries.row(arc)
        : n + (listed.isPresent() ? listed.get().column(arc) : arc);
  }

  private boolean isOpen(int node, int arc, Allowed allowed) {
    return node >= n ? plan.entries.mass(arc) > 0 : allowed.test(node, head(node, arc) - n);
  }

  /** The pair's entry, which is added if there is none. The shorter of its two lists decides. */
  private int entry(int row, int column) {
    for (int ofRow = firstEntries[row], ofColumn = firstEntries[column];
        ofRow != END && ofColumn != END;
        ofRow = nextInRow[ofRow], ofColumn = nextInColumn[ofColumn]) {
      if (plan.entries.column(ofRow) == column - n) {
        return ofRow;
      }
      if (plan.entries.row(ofColumn) == row) {
        return ofColumn;
      }
    }
    int entry = plan.append(row, column - n);
    link(entry);
    return entry;
  }

  /** Searches breadth first from the short rows. Returns whether it reaches a short column. */
  private boolean assignLevels(Allowed allowed) {
    int[] queue = path;
    int size = 0;
    Arrays.fill(levels, UNREACHED);
    for (int i = 0; i < n; i++) {
      if (isShort(i)) {
        levels[i] = 0;
        queue[size++] = i;
      }
    }
    boolean reached = false;
    for (int place = 0; place < size; place++) {
      workers.checkDeadline(place);
      int from = queue[place];
      reached |= from >= n && isShort(from);
      for (int arc = firstArc(from), end = endArc(from);
          arc != end && size < nodes;
          arc = nextArc(from, arc)) {
        int to = head(from, arc);
        if (levels[to] == UNREACHED && isOpen(from, arc, allowed)) {
          levels[to] = levels[from] + 1;
          queue[size++] = to;
        }
      }
    }
    return reached;
  }

  /** Sends a row's deficit down the levels, until it is gone or no path is left. */
  private void pushBlockingFlow(int row, Allowed allowed) {
    path[0] = row;
    int depth = 0;
    while (depth >= 0 && isShort(row) && plan.missing().signum() > 0) {
      int node = path[depth];
      if (node >= n && isShort(node)) {
        augment(depth);
        depth = 0;
      } else if (advance(node, allowed)) {
        path[++depth] = head(node, currentArcs[node]);
      } else {
        levels[node] = UNREACHED;
        depth--;
      }
    }
  }

  private boolean advance(int node, Allowed allowed) {
    for (int end = endArc(node);
        currentArcs[node] != end;
        currentArcs[node] = nextArc(node, currentArcs[node])) {
      int arc = currentArcs[node];
      if (levels[head(node, arc)] == levels[node] + 1 && isOpen(node, arc, allowed)) {
        return true;
      }
    }
    return false;
  }

  private void augment(int depth) {
    workers.checkDeadline();
    Dyadic amount = plan.room(path[0], path[depth]);
    for (int k = 1; k < depth; k += 2) {
      amount = amount.min(plan.amount(currentArcs[path[k]]));
    }
    for (int k = 0; k < depth; k += 2) {
      plan.add(entry(path[k], path[k + 1]), amount);
      if (k > 0) {
        plan.add(currentArcs[path[k - 1]], amount.negated());
      }
    }
  }
}
