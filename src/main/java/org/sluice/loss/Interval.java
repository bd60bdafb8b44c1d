package org.sluice.loss;

import org.sluice.numeric.Rounding;
import org.sluice.transport.Result;

/** A value with bounds on the true one. Sums round outwards, so that bounds stay bounds. */
record Interval(double value, double lower, double upper) {
  static final Interval ZERO = new Interval(0, 0, 0);

  static Interval ofObjective(Result result) {
    return new Interval(result.objective(), result.lowerBound(), result.upperBound());
  }

  double width() {
    return upper - lower;
  }

  Interval plus(Interval other) {
    return new Interval(
        value + other.value,
        Rounding.addDown(lower, other.lower),
        Rounding.addUp(upper, other.upper));
  }

  /** Halving rounds only among the subnormal numbers. */
  Interval minusHalfOf(Interval other) {
    double low = -other.upper / 2;
    double high = -other.lower / 2;
    return plus(
        new Interval(
            -other.value / 2,
            2 * low > -other.upper ? Math.nextDown(low) : low,
            2 * high < -other.lower ? Math.nextUp(high) : high));
  }

  /** This times a positive factor, plus a constant, with room for this much error on each side. */
  Interval mapped(double factor, double constant, double error) {
    return new Interval(factor * value, factor * lower, factor * upper)
        .plus(new Interval(constant, constant - error, constant + error));
  }
}
