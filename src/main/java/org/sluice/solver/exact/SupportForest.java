package org.sluice.solver.exact;

import java.util.Arrays;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Removes the cycles of a plan's support, and keeps its marginals. It ignores the costs: in a
 * nearly optimal plan, sending mass round such a cycle costs nearly nothing.
 */
final class SupportForest {
  private final int rows;

  /** Nodes are the rows, and then the columns. A root is its own parent. */
  private final int[] parent;

  /** The flow between each node and its parent. */
  private final long[] flow;

  /** The last search for an apex that passed each node. */
  private final int[] mark;

  private int searches;

  private SupportForest(int rows, int columns) {
    this.rows = rows;
    parent = Vectors.indices(rows + columns);
    flow = new long[rows + columns];
    mark = new int[rows + columns];
  }

  static IntegerPlan of(IntegerPlan plan, int rows, int columns, Workers workers) {
    var forest = new SupportForest(rows, columns);
    boolean[] inForest = forest.span(plan);
    for (int e = 0; e < plan.count; e++) {
      workers.checkDeadline(e);
      if (!inForest[e]) {
        forest.cancel(plan.row[e], rows + plan.column[e], plan.units[e]);
      }
    }
    var acyclic = new IntegerPlan(rows + columns);
    for (int node = 0; node < rows + columns; node++) {
      int other = forest.parent[node];
      acyclic.add(Math.min(node, other), Math.max(node, other) - rows, forest.flow[node]);
    }
    return acyclic;
  }

  /** Grows breadth-first trees, whose cycles are short. Returns which pairs are in them. */
  private boolean[] span(IntegerPlan plan) {
    int[] ends = new int[2 * plan.count];
    Arrays.setAll(ends, k -> k % 2 == 0 ? plan.row[k / 2] : rows + plan.column[k / 2]);
    Buckets byNode = Buckets.of(ends, ends.length, parent.length);
    boolean[] inForest = new boolean[plan.count];
    boolean[] found = new boolean[parent.length];
    int[] queue = new int[parent.length];
    for (int root = 0, count = 0, next = 0; root < parent.length; root++) {
      if (!found[root]) {
        found[root] = true;
        queue[count++] = root;
      }
      for (; next < count; next++) {
        int node = queue[next];
        for (int k = byNode.start()[node]; k < byNode.start()[node + 1]; k++) {
          int end = byNode.order()[k];
          int other = ends[end ^ 1];
          if (!found[other]) {
            found[other] = true;
            inForest[end / 2] = true;
            parent[other] = node;
            flow[other] = plan.units[end / 2];
            queue[count++] = other;
          }
        }
      }
    }
    return inForest;
  }

  /** Moves a pair's flow onto the tree's path between its ends, until some arc is empty. */
  private void cancel(int row, int column, long units) {
    int apex = apex(row, column);
    long amount = units;
    int leaving = apex;
    int below = row;
    for (int end : new int[] {row, column}) {
      for (int node = end; node != apex; node = parent[node]) {
        if (!onSameSide(node, end) && flow[node] < amount) {
          amount = flow[node];
          leaving = node;
          below = end;
        }
      }
    }
    for (int end : new int[] {row, column}) {
      for (int node = end; node != apex; node = parent[node]) {
        flow[node] += onSameSide(node, end) ? amount : -amount;
      }
    }
    if (leaving != apex) {
      reroot(below, leaving, below == row ? column : row, units - amount);
    }
  }

  private boolean onSameSide(int node, int other) {
    return (node < rows) == (other < rows);
  }

  /** The common ancestor, by climbing from both nodes in turn. */
  private int apex(int one, int other) {
    searches++;
    mark[one] = searches;
    mark[other] = searches;
    while (true) {
      if (parent[one] != one) {
        one = parent[one];
        if (mark[one] == searches) {
          return one;
        }
        mark[one] = searches;
      }
      int waiting = other;
      other = one;
      one = waiting;
    }
  }

  /** Hangs the subtree of {@code top} from {@code onto}, by a new arc at {@code node}. */
  private void reroot(int node, int top, int onto, long units) {
    while (onto != top) {
      int above = parent[node];
      long carried = flow[node];
      parent[node] = onto;
      flow[node] = units;
      onto = node;
      units = carried;
      node = above;
    }
  }
}
