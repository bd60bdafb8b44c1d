package org.sluice.backend.cpu.pairs;

import static jdk.incubator.vector.VectorOperators.LE;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static org.sluice.metric.PackedCloud.BLOCK;
import static org.sluice.numeric.Species.LANES;
import static org.sluice.numeric.Species.SPECIES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import org.sluice.metric.CostKernels;
import org.sluice.metric.GroundCost;
import org.sluice.numeric.Vectors;

/**
 * Row kernels on the Vector API. No vector crosses a call, where the JIT might box it. Empty calls
 * return at once, as {@link org.sluice.numeric.JitTiered} needs.
 */
final class VectorRowKernels extends ScalarRowKernels {

  /** Adding this rounds to an integer, and leaves that plus the exponent bias in the low bits. */
  static final double ROUNDER = 0x1.8p52 + 1023;

  /** At −709 the power of two has no exponent bits left, so the result is exactly 0. */
  static final long MAX_EXPONENT_BITS = Double.doubleToRawLongBits(709.0);

  static final double LOG2_E = 1.4426950408889634;

  /** log 2 in two parts, so that subtracting its multiples loses no digits. */
  static final double LN2_HIGH = 0x1.62e42fefa39efp-1;

  static final double LN2_LOW = 0x1.abc9e3b39803fp-56;

  /** Returns the interface, so that callers link without the vector module. */
  static RowKernels create() {
    return new VectorRowKernels();
  }

  @Override
  public CostKernels costKernels(GroundCost cost, long work) {
    return cost.vectorKernels();
  }

  @Override
  public double subtract(double[] costs, double[] g, int length, double[] out) {
    if (length == 0) {
      return Double.POSITIVE_INFINITY;
    }
    var minima = DoubleVector.broadcast(SPECIES, Double.POSITIVE_INFINITY);
    int j = 0;
    for (; j <= length - LANES; j += LANES) {
      var value =
          DoubleVector.fromArray(SPECIES, costs, j).sub(DoubleVector.fromArray(SPECIES, g, j));
      value.intoArray(out, j);
      minima = minima.blend(value, value.lt(minima));
    }
    double[] lanes = new double[LANES];
    minima.intoArray(lanes, 0);
    double least = Vectors.min(lanes);
    for (; j < length; j++) {
      out[j] = costs[j] - g[j];
      least = out[j] < least ? out[j] : least;
    }
    return least;
  }

  @Override
  public int keepBlocks(double[] values, int[] blocks, int count, double limit) {
    if (count == 0) {
      return 0;
    }
    int kept = 0;
    for (int k = 0; k < count; k++) {
      boolean keep = false;
      for (int lane = 0; lane < BLOCK; lane += LANES) {
        var value = DoubleVector.fromArray(SPECIES, values, k * BLOCK + lane);
        value.intoArray(values, kept * BLOCK + lane);
        keep |= value.compare(LE, limit).anyTrue();
      }
      blocks[kept] = blocks[k];
      kept += keep ? 1 : 0;
    }
    return kept;
  }

  /**
   * The JDK's own vector exp rounds differently before and after it is compiled, so runs would not
   * repeat. This is Cody and Waite's range reduction and a Taylor series, good to 2 ulp.
   */
  @Override
  public double exponentiate(
      double[] values, int length, double offset, double scale, double[] out) {
    clampedExponents(values, length, offset, scale, out);
    return exponentials(out, length);
  }

  /** Doubles order as their bits do, and an integer minimum is much cheaper than a masked blend. */
  private static void clampedExponents(
      double[] values, int length, double offset, double scale, double[] out) {
    if (length == 0) {
      return;
    }
    for (int k = 0; k < length; k += LANES) {
      var bits =
          DoubleVector.fromArray(SPECIES, values, k).sub(offset).mul(-scale).reinterpretAsLongs();
      bits.and(Long.MAX_VALUE)
          .min(MAX_EXPONENT_BITS)
          .or(bits.and(Long.MIN_VALUE))
          .reinterpretAsDoubles()
          .intoArray(out, k);
    }
  }

  /** Estrin's scheme, since Horner's chain of dependent steps would leave the processor waiting. */
  private static double exponentials(double[] values, int length) {
    if (length == 0) {
      return 0;
    }
    var sums = DoubleVector.zero(SPECIES);
    for (int k = 0; k < length; k += LANES) {
      var x = DoubleVector.fromArray(SPECIES, values, k);
      var rounded = x.fma(LOG2_E, ROUNDER);
      var whole = rounded.sub(ROUNDER);
      var r = whole.fma(DoubleVector.broadcast(SPECIES, -LN2_HIGH), x);
      r = whole.fma(DoubleVector.broadcast(SPECIES, -LN2_LOW), r);
      var r2 = r.mul(r);
      var r4 = r2.mul(r2);
      var high =
          r2.fma(
              DoubleVector.broadcast(SPECIES, 1.0 / 479001600),
              r.fma(1.0 / 39916800, 1.0 / 3628800));
      var middle = r.fma(1.0 / 362880, 1.0 / 40320).fma(r2, r.fma(1.0 / 5040, 1.0 / 720));
      var low = r.fma(1.0 / 120, 1.0 / 24).fma(r2, r.fma(1.0 / 6, 0.5));
      var series = high.fma(r4, middle).fma(r4, low).fma(r2, r);
      var power = rounded.reinterpretAsLongs().lanewise(LSHL, 52).reinterpretAsDoubles();
      var result = series.fma(power, power);
      result.intoArray(values, k);
      sums = sums.add(result);
    }
    double[] lanes = new double[LANES];
    sums.intoArray(lanes, 0);
    return sumOfLanes(lanes, 0);
  }

  @Override
  public void addToBlocks(double factor, double[] values, int[] blocks, int count, double[] sums) {
    if (count == 0) {
      return;
    }
    var factors = DoubleVector.broadcast(SPECIES, factor);
    for (int k = 0; k < count; k++) {
      int first = blocks[k] * BLOCK;
      for (int lane = 0; lane < BLOCK; lane += LANES) {
        DoubleVector.fromArray(SPECIES, values, k * BLOCK + lane)
            .mul(factors)
            .add(DoubleVector.fromArray(SPECIES, sums, first + lane))
            .intoArray(sums, first + lane);
      }
    }
  }

  @Override
  public double scaleBlocks(
      double factor, double[] values, int[] blocks, int count, double[] scales) {
    if (count == 0) {
      return 0;
    }

    var sums = DoubleVector.zero(SPECIES);
    for (int k = 0; k < count * BLOCK; k += LANES) {
      var scaled =
          DoubleVector.fromArray(SPECIES, scales, blocks[k >> 4] * BLOCK + (k & (BLOCK - 1)))
              .mul(factor)
              .mul(DoubleVector.fromArray(SPECIES, values, k));
      scaled.intoArray(values, k);
      sums = sums.add(scaled);
    }
    double[] lanes = new double[LANES];
    sums.intoArray(lanes, 0);
    return sumOfLanes(lanes, 0);
  }

  @Override
  public void moments(
      double[] p,
      double[] values,
      int[] blocks,
      int count,
      double[] g,
      double offset,
      double[] out) {
    if (count == 0) {
      Arrays.fill(out, 0);
      return;
    }
    var zero = DoubleVector.zero(SPECIES);
    var offsets = DoubleVector.broadcast(SPECIES, offset);
    var cost = zero;
    var magnitude = zero;
    var exponent = zero;
    for (int k = 0; k < count * BLOCK; k += LANES) {
      var mass = DoubleVector.fromArray(SPECIES, p, k);
      var value = DoubleVector.fromArray(SPECIES, values, k);
      var present = zero.lt(mass);
      var term =
          zero.blend(
              value
                  .add(
                      DoubleVector.fromArray(
                          SPECIES, g, blocks[k >> 4] * BLOCK + (k & (BLOCK - 1))))
                  .mul(mass),
              present);
      cost = cost.add(term);
      magnitude = magnitude.add(term.abs());
      exponent = exponent.add(zero.blend(offsets.sub(value).mul(mass), present));
    }
    double[] lanes = new double[3 * LANES];
    cost.intoArray(lanes, 0);
    magnitude.intoArray(lanes, LANES);
    exponent.intoArray(lanes, 2 * LANES);
    for (int k = 0; k < 3; k++) {
      out[k] = sumOfLanes(lanes, k * LANES);
    }
  }

  /** In a set order: that of reduceLanes may change when its caller is compiled. */
  private static double sumOfLanes(double[] lanes, int from) {
    double sum = 0;
    for (int lane = 0; lane < LANES; lane++) {
      sum += lanes[from + lane];
    }
    return sum;
  }
}
