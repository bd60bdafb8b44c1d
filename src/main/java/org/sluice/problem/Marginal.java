package org.sluice.problem;

import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Regularizer;

/**
 * One side's term in the problem: what it asks of the plan's row sums, or of its column sums.
 * Arrays are shared, and nobody writes to them.
 *
 * <p>A point's <em>multiplier</em> is the dual variable of this term. For ε = 0 it is the point's
 * potential, and otherwise it differs from that by {@link UpdateRule#offset}.
 */
public interface Marginal {
  /** What a unit of mass costs that a point's sum is under, or over, its weight. +∞ forbids it. */
  record Prices(double shortfall, double excess) {
    public static final Prices FIXED =
        new Prices(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
    public static final Prices AT_MOST = new Prices(0, Double.POSITIVE_INFINITY);
  }

  /** The sums must equal the weights. */
  static Marginal fixed(double[] weights) {
    return linear(weights, Regularizer.ENTROPY, Prices.FIXED);
  }

  /** A sum that is not its weight is charged by the unit. */
  static Marginal linear(double[] weights, Regularizer regularizer, Prices prices) {
    return new LinearMarginal(Reference.of(weights, regularizer), prices);
  }

  /** The sums are at most the weights, and they total this mass, which is less than theirs. */
  static Marginal atMost(double[] weights, Regularizer regularizer, double mass) {
    return new CappedMarginal(Reference.of(weights, regularizer), mass);
  }

  /** The penalty ρ KL(sums ‖ weights). */
  static Marginal kl(double[] weights, Regularizer regularizer, double rho) {
    return new KlMarginal(Reference.of(weights, regularizer), rho);
  }

  /** The points' masses. They set scales and priorities, whatever the sums must be. */
  double[] weights();

  /** The sum of the weights. */
  double total();

  /** The same kind of term with other weights of the same total, as on a coarser level. */
  Marginal withWeights(double[] weights);

  /** The proximal step that maximises the dual over this side's potentials, at this η. */
  UpdateRule updateRule(double eta);

  /**
   * Whether a point's update depends on the other points. Then {@link #updateRule(double)} only
   * balances the points, and {@link #updateRule(double, double[])} finishes the step.
   */
  default boolean couplesPoints() {
    return false;
  }

  /**
   * The rule for points that have these balanced potentials, which are +∞ where a line is empty.
   */
  default UpdateRule updateRule(double eta, double[] balanced) {
    return updateRule(eta);
  }

  /** One point's term in the dual objective. */
  double dualTerm(int point, double multiplier);

  /** One point's term in the objective, if its sum meets the constraints. */
  default double penalty(int point, double sum) {
    return 0;
  }

  /** The size of the penalty's derivative, or at a kink the larger of the two. */
  default double penaltySlope(int point, double sum) {
    return 0;
  }

  /** Whether the weights are limits that no price can lift. */
  default boolean isConstrained() {
    return prices().filter(prices -> prices.excess() == Double.POSITIVE_INFINITY).isPresent();
  }

  /** The 1-norm of what these sums break of the term's constraints. */
  double violation(double[] sums);

  /** The prices, if the term is piecewise linear, so that ε = 0 is a network flow problem. */
  Optional<Prices> prices();

  /** The total of every feasible plan, if this term sets one. */
  OptionalDouble planTotal();

  /** Whether the sums must equal the weights. */
  default boolean isFixed() {
    return prices().equals(Optional.of(Prices.FIXED));
  }

  /**
   * The sums that every feasible plan has. A method that is written for equality constraints reads
   * them here, so that it refuses any other kind of marginal and cannot misread it.
   */
  default double[] fixedSums() {
    if (!isFixed()) {
      throw new InvalidInputException("this solver needs marginals that are met exactly");
    }
    return weights();
  }
}
