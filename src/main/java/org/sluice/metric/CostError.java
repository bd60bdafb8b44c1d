package org.sluice.metric;

import org.sluice.numeric.Rounding;

/**
 * A bound on how far a computed cost c lies from the true one: relative × |c| + root × √|c| +
 * absolute. It is concave, so by Jensen's inequality it also bounds the error of a mean cost.
 */
public record CostError(double relative, double root, double absolute) {
  public static final CostError NONE = new CostError(0, 0, 0);

  /** Under a convex power, at most about this much relative error stands in for absolute error. */
  private static final double MAX_TRADED = 0x1p-38;

  /** A sum of a term per axis, each with a few roundings, and each of which may underflow. */
  static CostError ofSum(int dimension) {
    return new CostError((dimension + 4) * Rounding.UNIT, 0, (dimension + 1) * Double.MIN_VALUE);
  }

  /** The error of {@link Exponent#raise} on a cost that has this error. */
  CostError ofPower(double exponent) {
    if (root > 0) {
      // |√c − √c′| is at most both |c − c′| / √c and √|c − c′|.
      return new CostError(relative, 0, root + Math.sqrt(absolute)).ofPower(2 * exponent);
    }
    // A concave power is subadditive. A convex one has an error that grows with the cost, and from
    // absolute / traded on, the absolute error is under that share of the cost.
    boolean concave = exponent <= 1 || absolute == 0;
    double traded = concave ? 0 : Math.max(absolute, Math.min(MAX_TRADED, Math.sqrt(absolute)));
    double roundings = Exponent.ROUNDINGS + Exponent.ROUNDINGS_PER_UNIT * exponent;
    double share =
        Math.expm1(-exponent * Math.log1p(-(relative + traded))) + roundings * Rounding.UNIT;
    double floor =
        concave ? Math.pow(absolute, exponent) : share * Math.pow(absolute / traded, exponent);
    return new CostError(
        share * (1 + share), 0, floor * (1 + share) + Exponent.ROUNDINGS * Double.MIN_VALUE);
  }

  public double at(double cost) {
    double size = Math.abs(cost);
    return relative == 0 ? 0 : relative * size + root * Math.sqrt(size) + absolute;
  }
}
