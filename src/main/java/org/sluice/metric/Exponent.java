package org.sluice.metric;

import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;

/** The map t ↦ tᵉ on t ≥ 0, for a fixed e > 0. */
final class Exponent {

  /**
   * {@link #raise} makes at most this many roundings, and {@link #ROUNDINGS_PER_UNIT} times e more.
   */
  static final int ROUNDINGS = 12;

  static final int ROUNDINGS_PER_UNIT = 4;

  /** A smaller value is too near underflow to keep its digits through a few operations. */
  static final double TINY = 1e-280;

  /** Every cost that is allowed lies under this, with room to spare. */
  private static final double HUGE = 1e300;

  /** Up to this, a multiple of ¼ takes products and square roots, far quicker than a logarithm. */
  private static final int MAX_BY_PRODUCTS = 8;

  /** Covers the rounding of a line under the curve, and of the costs that it is compared with. */
  private static final double SLACK = 0x1p-45;

  /**
   * log₂ m = 2 artanh(f) / log 2, for f = (m − 1) / (m + 1): the terms that count if |f| < 0.172.
   */
  static final double[] LOG2_SERIES =
      IntStream.range(0, 11).mapToDouble(n -> 2 / Math.log(2) / (2 * n + 1)).toArray();

  /** The terms of the Maclaurin series of 2ʳ that count if |r| ≤ ½. */
  static final double[] EXP2_SERIES = exp2Series(14);

  /** Adding this rounds to an integer, and leaves that plus the exponent bias in the low bits. */
  static final double ROUNDER = 0x1.8p52 + 1023;

  static final long ROOT_HALF_BITS = Double.doubleToRawLongBits(Math.sqrt(0.5));

  static final Exponent ONE = new Exponent(1);

  /** The function t ↦ intercept + slope × t. The slope is not negative. */
  record Line(double intercept, double slope) {
    static final Line ZERO = new Line(0, 0);
  }

  private final double value;
  final boolean byProducts;
  final int quarters;

  /** Above this, neither t nor its power is tiny. */
  final double smallestOrdinary;

  /** Under this, the power is far from overflow. */
  private final double largestOrdinary;

  private final double slack;

  Exponent(double value) {
    this.value = value;
    quarters = (int) (4 * value);
    byProducts = value <= MAX_BY_PRODUCTS && quarters == 4 * value;
    smallestOrdinary = Math.max(TINY, Math.pow(TINY, 1 / value));
    largestOrdinary = Math.pow(HUGE, 1 / value);
    slack = SLACK * Math.max(1, value);
  }

  private static double[] exp2Series(int terms) {
    double[] series = Vectors.filled(terms, 1);
    for (int n = 1; n < terms; n++) {
      series[n] = series[n - 1] * Math.log(2) / n;
    }
    return series;
  }

  double value() {
    return value;
  }

  /** The time of {@link #raise}, in coordinates visited. */
  int work() {
    return byProducts ? 2 : 12;
  }

  double raise(double t) {
    if (value == 0.5) {
      return Math.sqrt(t);
    } else if (!byProducts) {
      return t > smallestOrdinary && t < largestOrdinary ? exponentiate(t) : Math.pow(t, value);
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

  /**
   * The JDK's vector power rounds differently once it is compiled, so this is Sluice's own. With t
   * = 2ᵏ m, the large part of e log₂ t is e k, and a fused product keeps all of its digits.
   */
  private double exponentiate(double t) {
    long bits = Double.doubleToRawLongBits(t);
    long twos = (bits - ROOT_HALF_BITS) >> 52;
    double m = Double.longBitsToDouble(bits - (twos << 52));
    double f = (m - 1) / (m + 1);
    double log = horner(LOG2_SERIES, f * f) * f * value;
    double rounded = Math.fma((double) twos, value, log) + ROUNDER;
    double rest = Math.fma((double) twos, value, ROUNDER - rounded) + log;
    return horner(EXP2_SERIES, rest)
        * Double.longBitsToDouble(Double.doubleToRawLongBits(rounded) << 52);
  }

  private static double horner(double[] series, double x) {
    double sum = 0;
    for (int n = series.length - 1; n >= 0; n--) {
      sum = Math.fma(sum, x, series[n]);
    }
    return sum;
  }

  /** A line that lies under the curve from low to high: a tangent if it is convex, else a chord. */
  Line lineUnder(double low, double high) {
    if (value == 1) {
      return new Line(0, 1 - SLACK);
    }
    double at = value > 1 ? (low + high) / 2 : high;
    double height = raise(at);
    if (!(at > TINY && height > TINY && value * height < HUGE * Math.min(1, at))) {
      return Line.ZERO;
    }
    if (value > 1) {
      return new Line(-(value - 1 + value * slack) * height, value * height / at * (1 - slack));
    }
    double from = low > TINY ? low : 0;
    double start = from > 0 ? raise(from) : 0;
    double slope = height > start && high > from ? (height - start) / (high - from) : 0;
    return new Line(start - slope * from - SLACK * height, slope * (1 - SLACK));
  }
}
