package org.sluice.numeric;

import static jdk.incubator.vector.VectorOperators.GE;
import static jdk.incubator.vector.VectorOperators.LE;

import jdk.incubator.vector.DoubleVector;

/** Checks that values lie in an interval, which is most of the work of reading an input. */
public class RangeCheck {
  static final RangeCheck SCALAR = new RangeCheck();

  /** The scalar loop takes some 10 ms for this many, so one input of ordinary size stays on it. */
  private static final long VALUES_BEFORE_WARM_UP = 20_000_000;

  /** The warm-up must see values that are left over after the last whole step. */
  private static final double[] SAMPLE = new double[515];

  /** A class of its own, so that no class's initialisation waits for its subclass. */
  private static final class Tiers {
    static final JitTiered<RangeCheck> CHECKS =
        new JitTiered<>(
            SCALAR,
            () -> Vectorised.create(),
            (check, size) -> check.allWithin(SAMPLE, 0, size * SAMPLE.length, -1, 1),
            VALUES_BEFORE_WARM_UP);
  }

  private RangeCheck() {}

  /** The fastest form that is ready, for checking so many values. */
  public static RangeCheck forValues(long count) {
    return Simd.available() ? Tiers.CHECKS.forWork(count) : SCALAR;
  }

  /** Whether every value in [from, to) is at least low and at most high. NaN is not. */
  public boolean allWithin(double[] values, int from, int to, double low, double high) {
    return scalar(values, from, to, low, high);
  }

  private static boolean scalar(double[] values, int from, int to, double low, double high) {
    for (int k = from; k < to; k++) {
      if (!(values[k] >= low && values[k] <= high)) {
        return false;
      }
    }
    return true;
  }

  /** The same on the Vector API. */
  static final class Vectorised extends RangeCheck {
    private static final int STEP = 2 * Species.LANES;

    /** Typed as the base class, so that callers verify without the vector module. */
    static RangeCheck create() {
      return new Vectorised();
    }

    @Override
    public boolean allWithin(double[] values, int from, int to, double low, double high) {
      int end = to - (to - from) % STEP;
      for (int k = from; k < end; k += STEP) {
        var first = DoubleVector.fromArray(Species.SPECIES, values, k);
        var second = DoubleVector.fromArray(Species.SPECIES, values, k + Species.LANES);
        var inside = first.compare(GE, low).and(first.compare(LE, high));
        if (!inside.and(second.compare(GE, low)).and(second.compare(LE, high)).allTrue()) {
          return false;
        }
      }
      return scalar(values, end, to, low, high);
    }
  }
}
