package org.sluice.certificate;

import java.util.HashMap;
import java.util.Map;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.Dyadic;
import org.sluice.problem.EntryList;
import org.sluice.problem.ExactWeights;

/**
 * A plan with no overfull line, and what each line still lacks, in exact arithmetic. Amounts are
 * numerators over the weights' denominator. Nodes 0 to n − 1 are the rows, and the rest the
 * columns.
 */
final class ExactPlan {
  final EntryList entries;
  final Dyadic[] deficits;
  final int rows;
  final Dyadic denominator;

  /** The mass that a feasible plan moves. */
  final Dyadic total;

  private Dyadic missing;

  /** The entries whose mass is not the double that the list holds. */
  private final Map<Integer, Dyadic> exact = new HashMap<>();

  /**
   * The deficits start as the weights. The caller {@linkplain #deduct deducts} the entries' masses.
   */
  ExactPlan(int rows, ExactWeights weights, EntryList entries) {
    this.rows = rows;
    this.entries = entries;
    deficits = weights.numerators().clone();
    denominator = weights.denominator();
    total = weights.planTotal();
    missing = total;
  }

  /** Accounts for mass that the entries of this row or column already hold. */
  void deduct(int node, Dyadic amount) {
    deficits[node] = deficits[node].minus(amount);
    missing = node < rows ? missing.minus(amount) : missing;
  }

  /** The most that can be added between two nodes. */
  Dyadic room(int node, int other) {
    return deficits[node].min(deficits[other]).min(missing);
  }

  /** Whether the sources weigh exactly as much as the targets, in each of these groups of nodes. */
  static boolean balances(ExactWeights weights, int rows, int[] groups) {
    Buckets members = Buckets.of(groups, groups.length, groups.length);
    for (int group = 0; group < groups.length; group++) {
      Dyadic net = Dyadic.ZERO;
      for (int k = members.start()[group]; k < members.start()[group + 1]; k++) {
        int node = members.order()[k];
        net =
            node < rows
                ? net.plus(weights.numerators()[node])
                : net.minus(weights.numerators()[node]);
      }
      if (net.signum() != 0) {
        return false;
      }
    }
    return true;
  }

  Dyadic amount(int entry) {
    Dyadic amount = exact.get(entry);
    return amount != null ? amount : denominator.times(entries.mass(entry));
  }

  /** Whether the list's double is the entry's mass, with no rounding. */
  boolean isDouble(int entry) {
    return !exact.containsKey(entry);
  }

  /** Adds a pair with no mass, and returns its entry. */
  int append(int row, int column) {
    entries.add(row, column, 0);
    return entries.size() - 1;
  }

  /** Adds an amount, which may be negative. The list's double is positive if the mass is. */
  void add(int entry, Dyadic change) {
    if (change.signum() == 0) {
      return;
    }
    Dyadic amount = amount(entry).plus(change);
    exact.put(entry, amount);
    double mass = amount.dividedBy(denominator);
    entries.setMass(entry, amount.signum() > 0 ? Math.max(mass, Double.MIN_VALUE) : 0);
    deduct(entries.row(entry), change);
    deduct(rows + entries.column(entry), change);
  }

  /** The mass that is still to be placed. */
  Dyadic missing() {
    return missing;
  }
}
