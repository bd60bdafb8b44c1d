package org.sluice.problem;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.numeric.RadixSort;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/**
 * Capacities with a fixed total, as in partial transport (Benamou and others, arXiv:1412.5154). The
 * total's multiplier λ is folded into the points' own, which are then at most λ. A point with room
 * to spare has exactly λ, so λ is their maximum.
 */
record CappedMarginal(Reference reference, double mass) implements Marginal {
  @Override
  public double[] weights() {
    return reference.values();
  }

  @Override
  public double total() {
    return reference.total();
  }

  @Override
  public Marginal withWeights(double[] other) {
    return new CappedMarginal(reference.with(other), mass);
  }

  @Override
  public boolean couplesPoints() {
    return true;
  }

  @Override
  public UpdateRule updateRule(double eta) {
    return upTo(Double.POSITIVE_INFINITY, eta);
  }

  private UpdateRule upTo(double level, double eta) {
    return reference.rule(eta, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, level);
  }

  /** Solves Σ b_j min(1, exp((λ − m_j) / η)) = mass, from the largest multiplier m_j down. */
  @Override
  public UpdateRule updateRule(double eta, double[] balanced) {
    UpdateRule plain = updateRule(eta);
    double[] multipliers = new double[weights().length];
    Arrays.setAll(multipliers, j -> balanced[j] - plain.offset(j));
    int[] order = RadixSort.sortedBy(Vectors.indices(weights().length), multipliers, () -> {});
    double[] filled = new double[order.length + 1];
    for (int k = 0; k < order.length; k++) {
      filled[k + 1] = filled[k] + weights()[order[k]];
    }
    // The sum of the points from place k on, if λ is the multiplier at that place.
    double rest = 0;
    double above = Double.POSITIVE_INFINITY;
    int k = order.length;
    for (; k > 0; k--) {
      double at = multipliers[order[k - 1]];
      double next =
          at < Double.POSITIVE_INFINITY
              ? weights()[order[k - 1]] + rest * Math.exp((at - above) / eta)
              : 0;
      if (at < Double.POSITIVE_INFINITY && filled[k - 1] + next < mass) {
        return upTo(
            rest > 0 && mass > filled[k] ? above + eta * Math.log((mass - filled[k]) / rest) : at,
            eta);
      }
      rest = next;
      above = at;
    }
    return upTo(above + eta * Math.log(mass / rest), eta);
  }

  /** Without the term λ × mass, and for a multiplier from which λ has been taken. */
  @Override
  public double dualTerm(int point, double multiplier) {
    return weights()[point] * Math.min(multiplier, 0);
  }

  @Override
  public double violation(double[] sums) {
    double violation = Math.abs(Sum.of(sums) - mass);
    for (int k = 0; k < sums.length; k++) {
      violation += Math.max(0, sums[k] - weights()[k]);
    }
    return violation;
  }

  @Override
  public Optional<Prices> prices() {
    return Optional.of(Prices.AT_MOST);
  }

  @Override
  public OptionalDouble planTotal() {
    return OptionalDouble.of(mass);
  }
}
