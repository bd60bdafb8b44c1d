package org.sluice.certificate;

import java.util.Arrays;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Sum;
import org.sluice.transport.ListedPairs;

/**
 * Masses on listed pairs, in doubles, which need not meet the marginals: a pseudoflow. Nodes 0 to n
 * − 1 are the rows, and the rest are the columns. In its residual graph a row can send any amount
 * over a listed pair, and a column can send back what it has received.
 */
final class PairFlow implements SpanningForest.Edges {
  /** Excesses that total under this share of the weights are rounding, and are not moved. */
  private static final double ROUNDING = 0x1p-50;

  final ListedPairs pairs;
  final int n;
  final int nodes;

  /** The mass on each listed pair. */
  final double[] masses;

  /** What a row has still to send, and what a column has too much. A deficit is negative. */
  final double[] excess;

  /** A node's excess or deficit counts only above this. */
  final double minExcess;

  private final double[] a;
  private final double[] b;
  private final int[] rows;

  /** No mass yet, between rows and columns of these weights. */
  PairFlow(ListedPairs pairs, double[] a, double[] b) {
    this.pairs = pairs;
    this.a = a;
    this.b = b;
    n = a.length;
    nodes = n + b.length;
    masses = new double[pairs.size()];
    excess = new double[nodes];
    minExcess = ROUNDING * Math.min(Sum.of(a), Sum.of(b)) / nodes;
    rows = new int[pairs.size()];
    for (int i = 0; i < n; i++) {
      Arrays.fill(rows, pairs.start(i), pairs.start(i + 1), i);
    }
    Arrays.setAll(excess, this::signedWeight);
  }

  @Override
  public int count() {
    return masses.length;
  }

  @Override
  public int rowNode(int entry) {
    return rows[entry];
  }

  @Override
  public int columnNode(int entry) {
    return n + pairs.column(entry);
  }

  @Override
  public double mass(int entry) {
    return masses[entry];
  }

  /** A node's excess when no pair has mass. */
  double signedWeight(int node) {
    return node < n ? a[node] : -b[node - n];
  }

  /** Adds mass to a pair, or takes it off. */
  void add(int entry, double mass) {
    masses[entry] += mass;
    excess[rowNode(entry)] -= mass;
    excess[columnNode(entry)] += mass;
  }

  /** Sums the excesses anew from the masses, and returns a bound on their total rounding. */
  double measure() {
    Arrays.setAll(excess, this::signedWeight);
    double partialSums = 0;
    for (int entry = 0; entry < masses.length; entry++) {
      if (masses[entry] > 0) {
        partialSums += Math.abs(excess[rowNode(entry)] -= masses[entry]);
        partialSums += Math.abs(excess[columnNode(entry)] += masses[entry]);
      }
    }
    return 2 * Rounding.UNIT * partialSums;
  }

  /** The total of the positive excesses. */
  double totalExcess() {
    return Arrays.stream(excess).filter(amount -> amount > 0).sum();
  }

  double[] rowSums() {
    double[] sums = new double[n];
    for (int entry = 0; entry < masses.length; entry++) {
      sums[rows[entry]] += masses[entry];
    }
    return sums;
  }

  double[] columnSums() {
    double[] sums = new double[b.length];
    for (int entry = 0; entry < masses.length; entry++) {
      sums[pairs.column(entry)] += masses[entry];
    }
    return sums;
  }

  /** Scales down the overfull rows and columns. */
  void shrink() {
    double[] rowScales = PrimalBound.scales(a, rowSums());
    double[] columnScales = PrimalBound.scales(b, columnSums());
    for (int entry = 0; entry < masses.length; entry++) {
      masses[entry] *= Math.min(rowScales[rows[entry]], columnScales[pairs.column(entry)]);
    }
    measure();
  }

  /** Passes each leaf's excess or deficit to its parent, as far as the masses stay positive. */
  void balanceAlong(SpanningForest forest) {
    for (int k = 0; k < forest.entries.length; k++) {
      int leaf = forest.leaves[k];
      int entry = forest.entries[k];
      add(entry, Math.max(-masses[entry], leaf < n ? excess[leaf] : -excess[leaf]));
    }
  }

  /** Each column's entries, by ascending row. */
  Buckets byColumn() {
    int[] columns = new int[masses.length];
    Arrays.setAll(columns, pairs::column);
    return Buckets.of(columns, columns.length, b.length);
  }

  /** The mass on pairs whose ends are in different groups of nodes. */
  double massBetween(int[] groups) {
    var mass = new Sum();
    for (int entry = 0; entry < masses.length; entry++) {
      if (masses[entry] > 0 && groups[rowNode(entry)] != groups[columnNode(entry)]) {
        mass.add(masses[entry]);
      }
    }
    return mass.value();
  }
}
