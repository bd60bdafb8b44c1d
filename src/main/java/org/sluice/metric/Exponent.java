package org.sluice.metric;

/** The map t ↦ tᵉ on t ≥ 0, for a fixed e > 0. */
final class Exponent {
  static final Exponent ONE = new Exponent(1);

  /** How many roundings {@link #raise} may make. */
  static final int ROUNDINGS = 12;

  /** A smaller value is too near underflow to keep its digits through a few operations. */
  static final double TINY = 1e-280;

  /** Up to this, a multiple of ¼ takes products and square roots, far quicker than a logarithm. */
  private static final int MAX_BY_PRODUCTS = 8;

  /** Covers the rounding of a line under the curve, and of the costs that it is compared with. */
  private static final double SLACK = 0x1p-45;

  /** The function t ↦ intercept + slope × t. The slope is not negative. */
  record Line(double intercept, double slope) {
    static final Line ZERO = new Line(0, 0);
  }

  private final double value;
  private final boolean byProducts;
  private final int quarters;

  Exponent(double value) {
    this.value = value;
    quarters = (int) (4 * value);
    byProducts = value <= MAX_BY_PRODUCTS && quarters == 4 * value;
  }

  double value() {
    return value;
  }

  /** The time of {@link #raise}, in coordinates visited. */
  int work() {
    return byProducts ? 4 : 40;
  }

  double raise(double t) {
    if (!byProducts) {
      return Math.pow(t, value);
    }
    double result = 1;
    if ((quarters & 3) != 0) {
      double root = Math.sqrt(t);
      result = (quarters & 2) != 0 ? root : 1;
      result = (quarters & 1) != 0 ? result * Math.sqrt(root) : result;
    }
    for (int k = quarters >> 2; k > 0; k--) {
      result *= t;
    }
    return result;
  }

  /** A line that lies under the curve from low to high: a tangent if it is convex, else a chord. */
  Line lineUnder(double low, double high) {
    if (value == 1) {
      return new Line(0, 1 - SLACK);
    }
    double at = value > 1 ? (low + high) / 2 : high;
    double height = raise(at);
    if (!(at > TINY && height > TINY && height < 1 / TINY)) {
      return Line.ZERO;
    }
    if (value > 1) {
      return new Line(-(value - 1 + value * SLACK) * height, value * height / at * (1 - SLACK));
    }
    double from = low > TINY ? low : 0;
    double start = from > 0 ? raise(from) : 0;
    double slope = height > start && high > from ? (height - start) / (high - from) : 0;
    return new Line(start - slope * from - SLACK * height, slope * (1 - SLACK));
  }
}
