package org.sluice.certificate;

import java.util.Arrays;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.DisjointSets;
import org.sluice.numeric.Workers;

/**
 * A spanning forest of a plan's heaviest entries (Kruskal), in an order from the leaves inwards.
 * Nodes 0 to n − 1 are the rows, and the rest are the columns.
 */
final class SpanningForest {
  /** Doubles have this many binary exponents. */
  private static final int EXPONENTS = 2048;

  /** The entries to choose from, as edges between nodes. */
  interface Edges {
    int count();

    int rowNode(int entry);

    int columnNode(int entry);

    double mass(int entry);
  }

  /** Edge k is the plan's entry {@code entries[k]}. No later edge touches its leaf. */
  final int[] entries;

  final int[] leaves;
  final int[] parents;

  /** Leaves out the entries that have no mass. */
  SpanningForest(int nodes, Edges edges, Workers workers) {
    int[] degree = new int[nodes];
    // The exclusive or of a leaf's entries names its last.
    int[] remaining = new int[nodes];
    int size = 0;
    var sets = new DisjointSets(nodes);
    int[] order = heaviestFirst(edges);
    for (int k = 0; k < order.length && size < nodes - 1 && edges.mass(order[k]) > 0; k++) {
      workers.checkDeadline(k);
      int row = edges.rowNode(order[k]);
      int column = edges.columnNode(order[k]);
      if (sets.join(row, column)) {
        size++;
        degree[row]++;
        degree[column]++;
        remaining[row] ^= order[k];
        remaining[column] ^= order[k];
      }
    }
    entries = new int[size];
    leaves = new int[size];
    parents = new int[size];
    for (int start = 0, k = 0; start < nodes; start++) {
      for (int leaf = start; degree[leaf] == 1; leaf = parents[k++]) {
        int entry = remaining[leaf];
        entries[k] = entry;
        leaves[k] = leaf;
        parents[k] = edges.rowNode(entry) ^ edges.columnNode(entry) ^ leaf;
        degree[leaf] = 0;
        degree[parents[k]]--;
        remaining[parents[k]] ^= entry;
      }
    }
  }

  /** Sorting by binary exponent is close enough, and takes linear time. */
  private static int[] heaviestFirst(Edges edges) {
    int[] keys = new int[edges.count()];
    Arrays.setAll(
        keys, e -> edges.mass(e) > 0 ? EXPONENTS / 2 - Math.getExponent(edges.mass(e)) : EXPONENTS);
    return Buckets.of(keys, keys.length, EXPONENTS + 1).order();
  }
}
