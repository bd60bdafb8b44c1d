package org.sluice.problem;

import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.numeric.Vectors;

/** A piecewise linear term: fixed sums, capacities, or a total-variation penalty. */
record LinearMarginal(Reference reference, Prices unitPrices) implements Marginal {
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
    return new LinearMarginal(reference.with(other), unitPrices);
  }

  @Override
  public UpdateRule updateRule(double eta) {
    return reference.rule(
        eta, Double.POSITIVE_INFINITY, -unitPrices.excess(), unitPrices.shortfall());
  }

  @Override
  public double dualTerm(int point, double multiplier) {
    return multiplier < -unitPrices.excess()
        ? Double.NEGATIVE_INFINITY
        : weights()[point] * Math.min(multiplier, unitPrices.shortfall());
  }

  @Override
  public double penalty(int point, double sum) {
    double price = price(point, sum);
    return price == Double.POSITIVE_INFINITY ? 0 : price * Math.abs(sum - weights()[point]);
  }

  @Override
  public double penaltySlope(int point, double sum) {
    return isConstrained() ? 0 : Math.max(unitPrices.shortfall(), unitPrices.excess());
  }

  @Override
  public OptionalDouble planTotal() {
    return isFixed() ? OptionalDouble.of(total()) : OptionalDouble.empty();
  }

  private double price(int point, double sum) {
    return sum < weights()[point] ? unitPrices.shortfall() : unitPrices.excess();
  }

  @Override
  public double violation(double[] sums) {
    if (isFixed()) {
      return Vectors.distance(sums, weights());
    }
    double violation = 0;
    for (int k = 0; k < sums.length; k++) {
      violation +=
          price(k, sums[k]) == Double.POSITIVE_INFINITY ? Math.abs(sums[k] - weights()[k]) : 0;
    }
    return violation;
  }

  @Override
  public Optional<Prices> prices() {
    return Optional.of(unitPrices);
  }

  @Override
  public boolean isFixed() {
    return unitPrices.shortfall() == Double.POSITIVE_INFINITY
        && unitPrices.excess() == Double.POSITIVE_INFINITY;
  }
}
