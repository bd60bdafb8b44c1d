package org.sluice.transport;

import java.util.Arrays;
import org.sluice.numeric.Sum;

/** Checks and arithmetic on vectors of masses. */
final class Weights {
  private Weights() {}

  static double[] uniform(int size) {
    double[] weights = new double[size];
    Arrays.fill(weights, 1.0 / size);
    return weights;
  }

  /** A copy of the weights, which must be {@code size} finite, non-negative values, not all 0. */
  static double[] checked(double[] weights, int size, String what) {
    if (weights.length != size) {
      throw new InvalidInputException(
          what + ": there are " + weights.length + " values for " + size + " points");
    }
    double plainSum = 0;
    for (int i = 0; i < size; i++) {
      plainSum += weights[i];
      if (!(weights[i] >= 0 && weights[i] < Double.POSITIVE_INFINITY)) {
        throw new InvalidInputException(
            what
                + ": value "
                + (i + 1)
                + " is "
                + weights[i]
                + ", but a mass must be finite and not negative");
      }
    }
    if (plainSum == 0) {
      throw new InvalidInputException(
          what + ": every value is 0, so there is nothing to transport");
    }
    // The compensated sum is several times slower, and can only differ near the overflow.
    if (plainSum > Double.MAX_VALUE / 2 && !Double.isFinite(Sum.of(weights))) {
      throw new InvalidInputException(what + ": the total overflows; scale the values down");
    }
    return weights.clone();
  }
}
