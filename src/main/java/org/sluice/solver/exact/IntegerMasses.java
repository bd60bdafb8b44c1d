package org.sluice.solver.exact;

import java.util.Arrays;
import org.sluice.numeric.Sum;
import org.sluice.problem.Coupling;

/**
 * The weights in whole units, with equal totals, so that the simplex never rounds a flow.
 *
 * @param roundoff the largest flow that the rounding of the weights alone could cause
 */
@SuppressWarnings("ArrayRecordComponent")
record IntegerMasses(long[] supply, long[] demand, long roundoff) {
  /** Units times this are at most 1, so that their product with a cost cannot overflow. */
  static final double UNIT = 0x1p-62;

  /** The total is near 2 to this power, which leaves a long the room to add two flows. */
  private static final int TOTAL_BITS = 61;

  /** The leading bits of the total that are trusted: a double's 53, less a few for summation. */
  private static final int TRUSTED_BITS = 50;

  /** A row gets this many candidates per column of mean weight that its mass would fill. */
  private static final double CANDIDATES_PER_PARTNER = 2;

  static IntegerMasses of(double[] a, double[] b) {
    int n = a.length;
    int m = b.length;
    if (allEqual(a) && allEqual(b)) {
      long each = (1L << TOTAL_BITS) / ((long) n * m);
      return new IntegerMasses(filled(n, each * m), filled(m, each * n), 0);
    }
    int shift = shiftFor(Sum.of(a));
    long[] supply = rounded(a, shift);
    long[] demand = rounded(b, shift);
    adjust(demand, total(supply));
    return withRoundoff(supply, demand);
  }

  /** Units with equal totals, that were rounded from weights. */
  static IntegerMasses withRoundoff(long[] supply, long[] demand) {
    return new IntegerMasses(
        supply, demand, (total(supply) >> TRUSTED_BITS) + supply.length + demand.length);
  }

  /** The power of two that turns weights of this total into units. */
  static int shiftFor(double total) {
    return TOTAL_BITS - Math.getExponent(total);
  }

  /** Whether all weights on a side are equal. Only those have no roundoff. */
  boolean uniform() {
    return roundoff == 0;
  }

  private static long[] filled(int length, long units) {
    long[] filled = new long[length];
    Arrays.fill(filled, units);
    return filled;
  }

  private static boolean allEqual(double[] weights) {
    for (double weight : weights) {
      if (weight != weights[0]) {
        return false;
      }
    }
    return true;
  }

  static long[] rounded(double[] weights, int shift) {
    long[] units = new long[weights.length];
    for (int i = 0; i < units.length; i++) {
      units[i] = Math.max(1, Math.round(Math.scalb(weights[i], shift)));
    }
    return units;
  }

  static long total(long[] units) {
    long total = 0;
    for (long amount : units) {
      total += amount;
    }
    return total;
  }

  /** Meets the total by changes in proportion to the weights. */
  static void adjust(long[] units, long wanted) {
    long total = total(units);
    double rate = (double) (wanted - total) / (double) total;
    double owed = 0;
    int heaviest = 0;
    for (int j = 0; j < units.length; j++) {
      owed += rate * (double) units[j];
      long change = Math.max((long) owed, 1 - units[j]);
      owed -= (double) change;
      units[j] += change;
      total += change;
      heaviest = units[j] > units[heaviest] ? j : heaviest;
    }
    units[heaviest] += wanted - total;
  }

  /** How many candidates each row gets: a heavy row needs more, as it will have more partners. */
  int[] quotas(int base) {
    double rate = CANDIDATES_PER_PARTNER * demand.length / (double) total(supply);
    int[] quotas = new int[supply.length];
    for (int i = 0; i < quotas.length; i++) {
      quotas[i] = base + (int) (rate * (double) supply[i]);
    }
    return quotas;
  }

  /** Converts each flow as a share of its lighter end, so that even tiny weights are kept. */
  Coupling.Sparse coupling(double[] a, double[] b, IntegerPlan plan) {
    int[] start = plan.rowStarts(supply.length);
    IntegerPlan sorted = plan.sortedByRow(start);
    double[] mass = new double[plan.count];
    for (int e = 0; e < mass.length; e++) {
      int i = sorted.row[e];
      int j = sorted.column[e];
      double units = (double) sorted.units[e];
      mass[e] =
          a[i] <= b[j] ? units / (double) supply[i] * a[i] : units / (double) demand[j] * b[j];
    }
    return new Coupling.Sparse(start, sorted.column, mass);
  }
}
