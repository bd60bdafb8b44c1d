package org.sluice.numeric;

/** Scalar exponentials that the JDK is slow at. */
public final class Exponentials {
  /**
   * Under this size the series is exact to rounding, and over it exp(x) − 1 loses four bits at
   * most.
   */
  private static final double MAX_SERIES = 1.0 / 16;

  private Exponentials() {}

  /** exp(x) − 1, to about 2⁻⁴⁸ of itself. In Java 17, {@link Math#expm1} calls native code. */
  public static double expm1(double x) {
    if (!(Math.abs(x) < MAX_SERIES)) {
      return Math.exp(x) - 1;
    }
    double tail = 1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040 + x * (1.0 / 40320)));
    return x * (1 + x * (0.5 + x * (1.0 / 6 + x * (1.0 / 24 + x * tail))));
  }
}
