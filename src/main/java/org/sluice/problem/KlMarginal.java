package org.sluice.problem;

import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.transport.Regularizer;

/** The penalty ρ KL(sums ‖ weights). */
@SuppressWarnings("ArrayRecordComponent")
record KlMarginal(double[] weights, double total, Regularizer regularizer, double rho)
    implements Marginal {
  @Override
  public Marginal withWeights(double[] other) {
    return Marginal.kl(other, regularizer, rho);
  }

  @Override
  public UpdateRule updateRule(double eta) {
    return new UpdateRule(
        weights,
        regularizer,
        eta,
        rho / (rho + eta),
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY);
  }

  @Override
  public double dualTerm(int point, double multiplier) {
    return -weights[point] * (rho * Math.expm1(-multiplier / rho));
  }

  @Override
  public double penalty(int point, double sum) {
    double weight = weights[point];
    return rho * (sum == 0 ? weight : sum * Math.log(sum / weight) - sum + weight);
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
