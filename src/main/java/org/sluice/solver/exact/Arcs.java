package org.sluice.solver.exact;

import java.util.Arrays;
import java.util.List;
import org.sluice.numeric.Vectors;

/** The candidate pairs that the simplex may bring into its basis, with their costs. */
final class Arcs {
  int[] row;
  int[] column;
  double[] cost;
  int count;

  Arcs(int capacity) {
    row = new int[capacity];
    column = new int[capacity];
    cost = new double[capacity];
  }

  static Arcs everyPair(Network network) {
    var arcs = new Arcs(network.rows() * network.columns());
    for (int i = 0; i < network.rows(); i++) {
      for (int j = 0; j < network.columns(); j++) {
        arcs.add(i, j, network.cost(i, j));
      }
    }
    return arcs;
  }

  void add(int i, int j, double c) {
    if (count == row.length) {
      int capacity = count + count / 2 + 16;
      row = Arrays.copyOf(row, capacity);
      column = Arrays.copyOf(column, capacity);
      cost = Arrays.copyOf(cost, capacity);
    }
    row[count] = i;
    column[count] = j;
    cost[count++] = c;
  }

  void addAll(Arcs others) {
    for (int e = 0; e < others.count; e++) {
      add(others.row[e], others.column[e], others.cost[e]);
    }
  }

  /** The pairs of all the lists, each once, grouped by row, and without those of cost +∞. */
  static Arcs union(int rows, int columns, List<Arcs> lists) {
    int[] free = new int[rows + 1];
    for (Arcs list : lists) {
      for (int e = 0; e < list.count; e++) {
        free[list.row[e] + 1]++;
      }
    }
    for (int i = 0; i < rows; i++) {
      free[i + 1] += free[i];
    }
    var union = new Arcs(free[rows]);
    for (Arcs list : lists) {
      for (int e = 0; e < list.count; e++) {
        int at = free[list.row[e]]++;
        union.row[at] = list.row[e];
        union.column[at] = list.column[e];
        union.cost[at] = list.cost[e];
      }
    }
    int[] lastRow = new int[columns];
    Arrays.fill(lastRow, SpanningTree.NONE);
    for (int e = 0; e < union.row.length; e++) {
      if (lastRow[union.column[e]] != union.row[e] && union.cost[e] < Double.POSITIVE_INFINITY) {
        lastRow[union.column[e]] = union.row[e];
        union.add(union.row[e], union.column[e], union.cost[e]);
      }
    }
    return union;
  }

  /** A copy in which each arc of this row follows the first other arc to its column, if any. */
  Arcs withRowSpread(int spreadRow, int columns) {
    double[] pending = Vectors.filled(columns, Double.POSITIVE_INFINITY);
    for (int e = 0; e < count; e++) {
      if (row[e] == spreadRow) {
        pending[column[e]] = cost[e];
      }
    }
    var spread = new Arcs(count);
    for (int e = 0; e < count; e++) {
      if (row[e] != spreadRow) {
        spread.add(row[e], column[e], cost[e]);
        spread.addPending(spreadRow, column[e], pending);
      }
    }
    for (int j = 0; j < columns; j++) {
      spread.addPending(spreadRow, j, pending);
    }
    return spread;
  }

  private void addPending(int i, int j, double[] pending) {
    if (pending[j] < Double.POSITIVE_INFINITY) {
      add(i, j, pending[j]);
      pending[j] = Double.POSITIVE_INFINITY;
    }
  }

  /** Exchanges the sides, in place. */
  void transpose() {
    int[] rows = row;
    row = column;
    column = rows;
  }
}
