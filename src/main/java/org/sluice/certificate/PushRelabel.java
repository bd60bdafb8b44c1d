package org.sluice.certificate;

import java.util.Arrays;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.Workers;
import org.sluice.transport.ListedPairs;

/**
 * Moves a flow's excesses to its deficits, until no path of the residual graph joins the two. This
 * is the push–relabel method of Goldberg and Tarjan (1988), first in, first out, with global
 * relabelling. Excess that has nowhere to go is left where it is, on a row or on a column.
 */
final class PushRelabel {
  private final PairFlow flow;
  private final ListedPairs pairs;
  private final Workers workers;
  private final int n;
  private final double[] excess;

  /** The label of a node that has no path to a deficit. */
  private final int unreachable;

  /** The arcs from the columns: where each column's start, and their entries and rows. */
  private final int[] columnStarts;

  private final int[] entries;
  private final int[] rows;

  /** No more than each node's distance to a deficit. */
  private final int[] labels;

  private final int[] currentArcs;

  /** The active nodes, in a ring. Each is there at most once. */
  private final int[] queue;

  private int head;
  private int active;

  /** The arcs read since the labels were last made exact. */
  private long work;

  PushRelabel(PairFlow flow, Buckets byColumn, Workers workers) {
    this.flow = flow;
    this.workers = workers;
    pairs = flow.pairs;
    n = flow.n;
    excess = flow.excess;
    unreachable = flow.nodes;
    columnStarts = byColumn.start();
    entries = byColumn.order();
    rows = new int[entries.length];
    Arrays.setAll(rows, arc -> flow.rowNode(entries[arc]));
    labels = new int[flow.nodes];
    currentArcs = new int[flow.nodes];
    queue = new int[flow.nodes];
  }

  void run() {
    fillDirectly();
    relabelAll();
    for (int step = 0; active > 0; step++) {
      workers.checkDeadline(step);
      int node = queue[head];
      head = head + 1 == queue.length ? 0 : head + 1;
      active--;
      discharge(node);
      // A search of the whole graph then takes a fixed share of the time.
      if (work > (long) pairs.size() + flow.nodes) {
        relabelAll();
      }
    }
  }

  /** Whether the node can no longer reach a deficit. Together such nodes are a minimum cut. */
  boolean[] cutOff() {
    relabelAll();
    boolean[] cut = new boolean[labels.length];
    for (int node = 0; node < cut.length; node++) {
      cut[node] = labels[node] == unreachable;
    }
    return cut;
  }

  /** The greedy start: each row fills its columns in turn. */
  private void fillDirectly() {
    for (int i = 0; i < n; i++) {
      for (int entry = pairs.start(i); entry < pairs.start(i + 1) && isActive(i); entry++) {
        double room = -excess[flow.columnNode(entry)];
        if (room > flow.minExcess) {
          flow.add(entry, Math.min(excess[i], room));
        }
      }
    }
  }

  private boolean isActive(int node) {
    return excess[node] > flow.minExcess;
  }

  private int firstArc(int node) {
    return node < n ? pairs.start(node) : columnStarts[node - n];
  }

  private int endArc(int node) {
    return node < n ? pairs.start(node + 1) : columnStarts[node - n + 1];
  }

  private void discharge(int node) {
    int end = endArc(node);
    while (labels[node] < unreachable) {
      int wanted = labels[node] - 1;
      for (int arc = currentArcs[node]; arc < end; arc++) {
        work++;
        int to = node < n ? n + pairs.column(arc) : rows[arc];
        if (labels[to] == wanted && (node < n || flow.masses[entries[arc]] > 0)) {
          push(node, arc, to);
          if (!isActive(node)) {
            currentArcs[node] = arc;
            return;
          }
        }
      }
      relabel(node);
    }
  }

  private void push(int node, int arc, int to) {
    boolean queued = isActive(to);
    double amount = node < n ? excess[node] : Math.min(excess[node], flow.masses[entries[arc]]);
    flow.masses[node < n ? arc : entries[arc]] += node < n ? amount : -amount;
    excess[node] -= amount;
    excess[to] += amount;
    if (!queued && isActive(to)) {
      enqueue(to);
    }
  }

  private void enqueue(int node) {
    int place = head + active++;
    queue[place < queue.length ? place : place - queue.length] = node;
  }

  private void relabel(int node) {
    int least = unreachable - 1;
    int end = endArc(node);
    for (int arc = firstArc(node); arc < end; arc++) {
      int label = labels[node < n ? n + pairs.column(arc) : rows[arc]];
      if (label < least && (node < n || flow.masses[entries[arc]] > 0)) {
        least = label;
        currentArcs[node] = arc;
      }
    }
    work += end - firstArc(node) + 1;
    labels[node] = least + 1;
  }

  /** Searches breadth first, backwards from the deficits. The furthest nodes are queued first. */
  private void relabelAll() {
    int[] found = currentArcs;
    int size = 0;
    for (int node = 0; node < labels.length; node++) {
      labels[node] = excess[node] < -flow.minExcess ? 0 : unreachable;
      if (labels[node] == 0) {
        found[size++] = node;
      }
    }
    for (int k = 0; k < size; k++) {
      workers.checkDeadline(k);
      int node = found[k];
      for (int arc = firstArc(node), end = endArc(node); arc < end; arc++) {
        if (node >= n || flow.masses[arc] > 0) {
          int from = node < n ? n + pairs.column(arc) : rows[arc];
          if (labels[from] == unreachable) {
            labels[from] = labels[node] + 1;
            found[size++] = from;
          }
        }
      }
    }
    head = 0;
    active = 0;
    work = 0;
    for (int k = size - 1; k >= 0; k--) {
      if (isActive(found[k])) {
        enqueue(found[k]);
      }
    }
    Arrays.setAll(currentArcs, this::firstArc);
  }
}
