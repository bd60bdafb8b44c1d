package org.sluice.solver.exact;

import java.util.Arrays;

/**
 * A spanning tree on the rows (nodes 0 to n − 1), the columns (n to n + m − 1) and a root. Each
 * node stores the arc to its parent. The thread, {@link #next}, links the nodes in preorder, so
 * that a subtree is the run from a node to its {@link #last}.
 *
 * <p>The root's children are rows, joined by artificial arcs that point at it. Those never carry
 * flow, so their costs are free to set each component's potentials. Every other arc without flow
 * goes from a row to its parent, and so points at the root too. The tree is thus strongly feasible
 * (Cunningham, 1976), which keeps degenerate pivots from cycling.
 */
final class SpanningTree {
  static final int NONE = -1;

  final int rows;
  final int root;
  final int[] parent;
  final int[] next;
  final int[] last;
  final long[] flow;
  final double[] cost;
  private final int[] previous;

  /** The tree of this start, given the cost of each of its pairs. */
  SpanningTree(int rows, int columns, StartingBasis start, double[] arcCost) {
    this.rows = rows;
    root = rows + columns;
    parent = new int[root + 1];
    next = new int[root + 1];
    last = new int[root + 1];
    previous = new int[root + 1];
    flow = new long[root + 1];
    cost = new double[root + 1];
    Arrays.fill(parent, root);
    parent[root] = NONE;
    System.arraycopy(start.f(), 0, cost, 0, rows);
    for (int node = 0; node <= root; node++) {
      last[node] = node;
      link(node, node);
    }
    attachLeaves(start.plan(), start.roots(), arcCost);
    for (int i = 0; i < rows; i++) {
      if (parent[i] == root) {
        appendChild(root, i);
      }
    }
    link(last[root], root);
  }

  /**
   * Makes each leaf a child of its one neighbour, until one row is left of each component. A node
   * keeps the exclusive or of its remaining arcs, which names the arc once only one remains.
   */
  private void attachLeaves(IntegerPlan plan, int[] roots, double[] arcCost) {
    int[] degree = new int[root];
    int[] arcs = new int[root];
    for (int row : roots) {
      // This row will never look like a leaf.
      degree[row] = 2;
    }
    for (int e = 0; e < plan.count; e++) {
      degree[plan.row[e]]++;
      arcs[plan.row[e]] ^= e;
      degree[rows + plan.column[e]]++;
      arcs[rows + plan.column[e]] ^= e;
    }
    for (int start = 0; start < root; start++) {
      int leaf = start;
      while (degree[leaf] == 1) {
        int e = arcs[leaf];
        int other = leaf < rows ? rows + plan.column[e] : plan.row[e];
        if (leaf < rows && degree[other] == 1) {
          int row = leaf;
          leaf = other;
          other = row;
        }
        flow[leaf] = plan.units[e];
        cost[leaf] = arcCost[e];
        appendChild(other, leaf);
        degree[leaf] = 0;
        degree[other]--;
        arcs[other] ^= e;
        leaf = other;
      }
    }
  }

  private void appendChild(int node, int child) {
    parent[child] = node;
    link(last[node], child);
    last[node] = last[child];
  }

  private void link(int before, int after) {
    next[before] = after;
    previous[after] = before;
  }

  /** The arcs that carry flow. */
  IntegerPlan plan() {
    var plan = new IntegerPlan(root);
    for (int node = 0; node < root; node++) {
      int other = parent[node];
      plan.add(Math.min(node, other), Math.max(node, other) - rows, flow[node]);
    }
    return plan;
  }

  /**
   * Cuts off the subtree of {@code path[top]}, and reroots it at {@code path[0]}, as a child of
   * {@code onto}.
   *
   * @param path a node and its ancestors, in order
   */
  void move(int[] path, int top, int onto, long arcFlow, double arcCost) {
    unlink(path[top]);
    int end = reorder(path, top);
    for (int k = top; k > 0; k--) {
      int node = path[k];
      int below = path[k - 1];
      parent[node] = below;
      flow[node] = flow[below];
      cost[node] = cost[below];
      last[node] = end;
    }
    int first = path[0];
    parent[first] = onto;
    flow[first] = arcFlow;
    cost[first] = arcCost;
    last[first] = end;
    link(end, next[onto]);
    link(onto, first);
    replaceLast(onto, onto, end);
  }

  private void unlink(int top) {
    int before = previous[top];
    link(before, next[last[top]]);
    replaceLast(parent[top], last[top], before);
  }

  private void replaceLast(int from, int old, int replacement) {
    for (int node = from; node != NONE && last[node] == old; node = parent[node]) {
      last[node] = replacement;
    }
  }

  /**
   * Rethreads the subtree from {@code path[0]}, and returns its last node. Each node of the path
   * follows its old child, and brings the runs that lay before and after that child's subtree.
   */
  private int reorder(int[] path, int top) {
    int end = last[path[0]];
    int belowLast = end;
    int beforeBelow = previous[path[0]];
    int afterBelow = next[end];
    for (int k = 1; k <= top; k++) {
      int node = path[k];
      int beforeNode = previous[node];
      link(end, node);
      end = beforeBelow;
      if (last[node] != belowLast) {
        link(end, afterBelow);
        belowLast = last[node];
        end = belowLast;
        afterBelow = next[end];
      }
      beforeBelow = beforeNode;
    }
    return end;
  }
}
