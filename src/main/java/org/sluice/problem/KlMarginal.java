package org.sluice.problem;

import java.util.Optional;
import java.util.OptionalDouble;

/** The penalty ρ KL(sums ‖ weights). */
record KlMarginal(Reference reference, double rho) implements Marginal {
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
    return new KlMarginal(reference.with(other), rho);
  }

  @Override
  public UpdateRule updateRule(double eta) {
    return reference.rule(eta, rho, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  @Override
  public double dualTerm(int point, double multiplier) {
    return -weights()[point] * (rho * Math.expm1(-multiplier / rho));
  }

  @Override
  public double penalty(int point, double sum) {
    double weight = weights()[point];
    double excess = (sum - weight) / weight;
    if (Math.abs(excess) < 0.5) {
      // This form does not cancel beyond the excess's own size, which a large ρ would magnify.
      return rho * weight * Math.max(0, (1 + excess) * Math.log1p(excess) - excess);
    }
    return rho * (sum == 0 ? weight : sum * (Math.log(sum) - Math.log(weight)) - sum + weight);
  }

  @Override
  public double penaltySlope(int point, double sum) {
    double ratio = sum / weights()[point];
    boolean normal = ratio >= Double.MIN_NORMAL && ratio < Double.POSITIVE_INFINITY;
    return rho * Math.abs(normal ? Math.log(ratio) : Math.log(sum) - Math.log(weights()[point]));
  }

  @Override
  public double violation(double[] sums) {
    return 0;
  }

  @Override
  public Optional<Prices> prices() {
    return Optional.empty();
  }

  @Override
  public OptionalDouble planTotal() {
    return OptionalDouble.empty();
  }
}
