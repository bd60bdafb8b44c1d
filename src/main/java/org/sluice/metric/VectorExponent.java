package org.sluice.metric;

import static jdk.incubator.vector.VectorOperators.GT;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static org.sluice.metric.Exponent.EXP2_SERIES;
import static org.sluice.metric.Exponent.LOG2_SERIES;
import static org.sluice.metric.Exponent.ROOT_HALF_BITS;
import static org.sluice.metric.Exponent.ROUNDER;
import static org.sluice.metric.PackedCloud.BLOCK;
import static org.sluice.numeric.Species.LANES;
import static org.sluice.numeric.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** An {@link Exponent} on the Vector API, which rounds exactly as the scalar one does. */
final class VectorExponent {
  private static final long ONE_BITS = Double.doubleToRawLongBits(1);
  private static final long TWO_52_BITS = Double.doubleToRawLongBits(0x1p52);

  private VectorExponent() {}

  /** Raises one block in place. If a value is not ordinary, it changes none and returns false. */
  static boolean raiseBlock(Exponent exponent, double[] values, int at) {
    if (!allAbove(exponent.smallestOrdinary, values, at)) {
      return false;
    }
    if (exponent.byProducts) {
      multiply(exponent.quarters, values, at);
    } else {
      exponentiate(exponent.value(), values, at);
    }
    return true;
  }

  private static boolean allAbove(double limit, double[] values, int at) {
    boolean all = true;
    for (int k = at; k < at + BLOCK; k += LANES) {
      all &= DoubleVector.fromArray(SPECIES, values, k).compare(GT, limit).allTrue();
    }
    return all;
  }

  private static void multiply(int quarters, double[] values, int at) {
    for (int k = at; k < at + BLOCK; k += LANES) {
      var t = DoubleVector.fromArray(SPECIES, values, k);
      // The product is kept in the array, since a vector that crosses a branch may be boxed.
      if ((quarters & 3) == 0) {
        DoubleVector.broadcast(SPECIES, 1).intoArray(values, k);
      } else if ((quarters & 3) == 1) {
        t.sqrt().sqrt().intoArray(values, k);
      } else if ((quarters & 3) == 2) {
        t.sqrt().intoArray(values, k);
      } else {
        var root = t.sqrt();
        root.mul(root.sqrt()).intoArray(values, k);
      }
      for (int n = quarters >> 2; n > 0; n--) {
        DoubleVector.fromArray(SPECIES, values, k).mul(t).intoArray(values, k);
      }
    }
  }

  private static void exponentiate(double exponent, double[] values, int at) {
    var e = DoubleVector.broadcast(SPECIES, exponent);
    for (int k = at; k < at + BLOCK; k += LANES) {
      var bits = DoubleVector.fromArray(SPECIES, values, k).reinterpretAsLongs();
      var biased = bits.add(ONE_BITS - ROOT_HALF_BITS).lanewise(LSHR, 52);
      var twos = biased.or(TWO_52_BITS).reinterpretAsDoubles().sub(0x1p52 + 1023);
      var m = bits.sub(biased.lanewise(LSHL, 52)).add(ONE_BITS).reinterpretAsDoubles();
      var f = m.sub(1).div(m.add(1));
      var squared = f.mul(f);
      var log = DoubleVector.zero(SPECIES);
      for (int n = LOG2_SERIES.length - 1; n >= 0; n--) {
        log = log.fma(squared, DoubleVector.broadcast(SPECIES, LOG2_SERIES[n]));
      }
      log = log.mul(f).mul(e);
      var rounded = twos.fma(e, log).add(ROUNDER);
      var rest = twos.fma(e, DoubleVector.broadcast(SPECIES, ROUNDER).sub(rounded)).add(log);
      var power = DoubleVector.zero(SPECIES);
      for (int n = EXP2_SERIES.length - 1; n >= 0; n--) {
        power = power.fma(rest, DoubleVector.broadcast(SPECIES, EXP2_SERIES[n]));
      }
      power
          .mul(rounded.reinterpretAsLongs().lanewise(LSHL, 52).reinterpretAsDoubles())
          .intoArray(values, k);
    }
  }
}
