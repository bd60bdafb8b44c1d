package org.sluice.solver.exact;

import java.util.Arrays;

/**
 * The potentials of a {@link SpanningTree}: f at rows and −g at columns, so that a pivot adds one
 * number to a whole subtree. That subtree can hold most of the nodes. So a potential is kept as the
 * node's base plus the offset of its part in a {@link TreePartition}, and a pivot costs about √(n +
 * m) updates. This is square-root decomposition.
 */
final class NodePotentials {
  /** A subtree of up to this many nodes is updates node by node. */
  private static final int MAX_SMALL_SUBTREE = 64;

  /** A tree of up to this many nodes is not worth partitioning. */
  private static final int MAX_UNPARTITIONED_NODES = 600;

  /** A subtree above a longer path is seldom small, so its nodes are not even counted. */
  private static final int MAX_SMALL_PATH = MAX_SMALL_SUBTREE / 4;

  /** A refresh waits for this many updates per node, so that it takes little of the time. */
  private static final long UPDATES_PER_NODE = 64;

  /** Pivots split parts, and their number may grow by this factor before a refresh. */
  private static final int MAX_PART_GROWTH = 16;

  /** A part this many times the usual size holds a node with many leaves, such as a slack node. */
  private static final int CROWDED_PART = 8;

  final double[] base;
  final int[] part;
  final double[] offset;

  private final SpanningTree tree;
  private final TreePartition partition;
  private final int partSize;
  private final double[] lowBits;
  private final int[] nodes;
  private long updates;

  NodePotentials(SpanningTree tree) {
    this.tree = tree;
    int count = tree.root + 1;
    partSize =
        count <= MAX_UNPARTITIONED_NODES
            ? count
            : Math.max(MAX_SMALL_SUBTREE, (int) Math.sqrt(count));
    partition = new TreePartition(MAX_PART_GROWTH * (count / partSize + 1));
    offset = partition.offset;
    base = new double[count];
    part = new int[count];
    lowBits = new double[count];
    nodes = new int[count];
    partition.create(0);
  }

  double at(int node) {
    return base[node] + offset[part[node]];
  }

  /** Whether the parts have grown so many or so uneven that {@link #refresh} is due. */
  boolean needsRefresh() {
    return partition.full() || updates > UPDATES_PER_NODE * tree.root;
  }

  /** Recomputes the potentials from the costs, which clears their error, and repartitions. */
  void refresh() {
    int root = tree.root;
    int count = 0;
    for (int node = tree.next[root]; node != root; node = tree.next[node]) {
      nodes[count++] = node;
      computeFromParent(node);
    }
    if (partSize <= root) {
      repartition();
    }
    updates = 0;
  }

  /** Uses Knuth's two-sum, so that a long path, or a huge cost on it, leaves no error. */
  private void computeFromParent(int node) {
    int parent = tree.parent[node];
    double step = node < tree.rows ? tree.cost[node] : -tree.cost[node];
    double sum = base[parent] + step;
    double taken = sum - base[parent];
    double error = (base[parent] - (sum - taken)) + (step - taken) + lowBits[parent];
    base[node] = sum + error;
    lowBits[node] = error - (base[node] - sum);
  }

  /** Counts nodes from the leaves up, and cuts off a part as soon as it has enough. */
  private void repartition() {
    int[] gathered = part;
    Arrays.fill(gathered, 1);
    for (int k = tree.root - 1; k >= 0; k--) {
      int node = nodes[k];
      gathered[tree.parent[node]] += gathered[node] < partSize ? gathered[node] : 0;
    }
    partition.clear();
    open(tree.root);
    for (int k = 0; k < tree.root; k++) {
      int node = nodes[k];
      int above = part[tree.parent[node]];
      if (gathered[node] < partSize) {
        part[node] = above;
      } else {
        partition.attach(open(node), above);
      }
    }
  }

  private int open(int top) {
    int opened = partition.create(0);
    partition.members[opened] = part[top];
    part[top] = opened;
    return opened;
  }

  /**
   * Adds {@code delta} to a subtree, ahead of the {@link SpanningTree#move} with the same
   * arguments.
   */
  void move(int[] path, int place, int onto, double delta) {
    int top = path[place];
    int newTop = path[0];
    if (partSize > tree.root) {
      shiftEach(top, delta);
      return;
    }
    if (place < MAX_SMALL_PATH && moveSmallSubtree(top, onto, delta)) {
      return;
    }
    if (part[top] == part[tree.parent[top]]
        && partition.members[part[top]] > CROWDED_PART * partSize) {
      splitAboveIfSmaller(top);
    }
    int split = part[top] == part[tree.parent[top]] ? split(top) : 0;
    partition.detach(part[top]);
    partition.reroot(part[newTop], part[onto]);
    updates += split + partition.shift(part[newTop], delta);
    int above = partition.parent(part[top]);
    if (split > 0 && split + partition.members[above] <= 2 * partSize) {
      merge(part[top], above, split);
    }
  }

  private void shiftEach(int top, double delta) {
    int[] next = tree.next;
    for (int node = top, end = next[tree.last[top]]; node != end; node = next[node]) {
      base[node] += delta;
    }
  }

  /** Does {@link #move} if the subtree is small and lacks {@code onto}. Returns whether it did. */
  boolean moveSmallSubtree(int top, int onto, double delta) {
    int[] next = tree.next;
    int last = tree.last[top];
    int count = 0;
    for (int node = top; node != onto && count < MAX_SMALL_SUBTREE; node = next[node]) {
      nodes[count++] = node;
      if (node == last) {
        absorb(count, part[onto], delta);
        return true;
      }
    }
    return false;
  }

  /** Moves the listed nodes into the part of their new parent. */
  private void absorb(int count, int into, double delta) {
    for (int k = 0; k < count; k++) {
      int node = nodes[k];
      int from = part[node];
      if (from == into) {
        base[node] += delta;
      } else {
        base[node] += delta + (offset[from] - offset[into]);
        part[node] = into;
        partition.members[into]++;
        if (--partition.members[from] == 0) {
          partition.release(from);
        }
      }
    }
  }

  /** Splits a part at {@code top}. Lists the nodes of the lower piece, and returns their number. */
  private int split(int top) {
    int whole = part[top];
    int lower = partition.create(offset[whole]);
    int[] next = tree.next;
    int end = next[tree.last[top]];
    int count = 0;
    for (int node = top; node != end; node = next[node]) {
      if (part[node] == whole) {
        part[node] = lower;
        nodes[count++] = node;
      } else {
        partition.attach(part[node], lower);
        node = tree.last[node];
      }
    }
    partition.members[whole] -= count;
    partition.members[lower] = count;
    return count;
  }

  /** Splits a part at {@code top} by renaming its upper piece, if that is the quicker to walk. */
  private void splitAboveIfSmaller(int top) {
    int whole = part[top];
    int summit = top;
    while (summit != tree.root && part[tree.parent[summit]] == whole) {
      summit = tree.parent[summit];
    }
    int[] next = tree.next;
    int upperEnd = next[tree.last[summit]];
    int lowerEnd = next[tree.last[top]];
    int upper = next[summit];
    for (int lower = next[top];
        upper != upperEnd;
        upper = after(upper, upper != top && part[upper] == whole)) {
      if (lower == lowerEnd) {
        return;
      }
      lower = after(lower, part[lower] == whole);
    }
    int renamed = partition.create(offset[whole]);
    if (partition.parent(whole) != SpanningTree.NONE) {
      partition.attach(renamed, partition.parent(whole));
    }
    int node = summit;
    do {
      boolean inside = node != top && part[node] == whole;
      if (inside) {
        part[node] = renamed;
        partition.members[renamed]++;
      } else {
        partition.attach(part[node], renamed);
      }
      node = after(node, inside);
    } while (node != upperEnd);
    partition.members[whole] -= partition.members[renamed];
  }

  /** The next node in preorder, either within this one's subtree or past it. */
  private int after(int node, boolean descend) {
    return tree.next[descend ? node : tree.last[node]];
  }

  private void merge(int lower, int above, int count) {
    double difference = offset[lower] - offset[above];
    for (int k = 0; k < count; k++) {
      base[nodes[k]] += difference;
      part[nodes[k]] = above;
    }
    partition.mergeIntoParent(lower);
  }
}
