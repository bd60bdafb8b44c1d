package org.sluice.metric;

import org.sluice.numeric.Rounding;

/**
 * A bound on how far a computed cost c lies from the true one: relative × |c| + sublinear ×
 * |c|^degree + absolute, for a degree from 0 to 1. It is concave, so by Jensen's inequality it also
 * bounds the error of a mean cost.
 */
public record CostError(double relative, double sublinear, double degree, double absolute) {
  public static final CostError NONE = new CostError(0, 0);

  CostError(double relative, double absolute) {
    this(relative, 0, 0, absolute);
  }

  /** A sum of a term per axis, each with a few roundings, and each of which may underflow. */
  static CostError ofSum(int dimension) {
    return new CostError((dimension + 4) * Rounding.UNIT, (dimension + 1) * Double.MIN_VALUE);
  }

  /** The error of {@link Exponent#raise} on a cost that has this error. */
  CostError ofPower(double exponent) {
    if (sublinear > 0) {
      // For r = 1 − degree, |cʳ − c′ʳ| is at most both |c − c′| / c^degree and |c − c′|ʳ.
      double root = 1 - degree;
      return new CostError(relative, sublinear + Math.pow(absolute, root)).ofPower(exponent / root);
    }
    double roundings = Exponent.ROUNDINGS + Exponent.ROUNDINGS_PER_UNIT * exponent;
    double share = Math.expm1(-exponent * Math.log1p(-relative)) + roundings * Rounding.UNIT;
    double growth = (1 + share) * (1 + share);
    double underflow = Exponent.ROUNDINGS * Double.MIN_VALUE;
    if (exponent <= 1) {
      // A concave power is subadditive.
      return new CostError(share * growth, Math.pow(absolute, exponent) * growth + underflow);
    }
    // (c + a)ᵉ − cᵉ is under 3 e a c^(e − 1) if c ≥ e a, and under ((e + 1) a)ᵉ otherwise.
    return new CostError(
        share * growth,
        3 * exponent * growth * absolute,
        1 - 1 / exponent,
        Math.pow((exponent + 1) * absolute, exponent) * growth + underflow);
  }

  CostError withAbsoluteAtMost(double limit) {
    return new CostError(relative, sublinear, degree, Math.min(absolute, limit));
  }

  public double at(double cost) {
    double size = Math.abs(cost);
    double middle = sublinear == 0 ? 0 : sublinear * Math.pow(size, degree);
    return relative == 0 ? 0 : relative * size + middle + absolute;
  }
}
