package org.sluice.solver.exact;

import org.sluice.geometry.Clusters;

/** The {@link Clusters} of one side of a {@link Network}. A slack node is a last one, by itself. */
record Merging(Clusters real, boolean hasSlack) {
  int count() {
    return real.count() + (hasSlack ? 1 : 0);
  }

  int factor() {
    return real.factor();
  }

  /** The nodes before merging. */
  int nodes() {
    return real.order().length + (hasSlack ? 1 : 0);
  }

  int first(int cluster) {
    return isReal(cluster) ? real.first(cluster) : real.order().length;
  }

  int last(int cluster) {
    return isReal(cluster) ? real.last(cluster) : real.order().length;
  }

  boolean isReal(int cluster) {
    return cluster * real.factor() < real.order().length;
  }

  /** Restriction: the sum of each cluster's units. */
  long[] totals(long[] units) {
    long[] totals = new long[count()];
    for (int k = 0; k < totals.length; k++) {
      totals[k] = units[first(k)] + (last(k) == first(k) ? 0 : units[last(k)]);
    }
    return totals;
  }

  /** Prolongation: gives each node its cluster's value. */
  double[] prolong(double[] values) {
    double[] prolonged = new double[nodes()];
    for (int k = 0; k < values.length; k++) {
      prolonged[first(k)] = values[k];
      prolonged[last(k)] = values[k];
    }
    return prolonged;
  }
}
