package org.sluice.numeric;

import static org.sluice.numeric.MatrixProduct.PANEL;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The same loops on the Vector API. Eight sums in flight keep the multipliers busy. */
final class VectorProductKernels extends ProductKernels {
  private static final VectorSpecies<Double> SPECIES = Species.SPECIES;
  private static final int LANES = SPECIES.length();

  /** Eight of these fit across a panel. */
  private static final VectorSpecies<Double> NARROW =
      LANES > PANEL / 8 ? DoubleVector.SPECIES_256 : SPECIES;

  private static final int NARROW_LANES = NARROW.length();

  /** Typed as the base class, so that callers verify without the vector module. */
  static ProductKernels create() {
    return new VectorProductKernels();
  }

  @Override
  void dense(
      double[] a, int aAt, double[] b, int bAt, int depth, double[][] out, int row, int column) {
    for (int lane = 0; lane < PANEL; lane += 2 * LANES) {
      denseTile(a, aAt, b, bAt + lane, depth, out, row, column + lane);
    }
  }

  private static void denseTile(
      double[] a, int aAt, double[] b, int bAt, int depth, double[][] out, int row, int column) {
    if (depth == 0) {
      return;
    }
    var low0 = DoubleVector.zero(SPECIES);
    var high0 = low0;
    var low1 = low0;
    var high1 = low0;
    var low2 = low0;
    var high2 = low0;
    var low3 = low0;
    var high3 = low0;
    for (int k = 0; k < depth; k++) {
      var low = DoubleVector.fromArray(SPECIES, b, bAt + k * PANEL);
      var high = DoubleVector.fromArray(SPECIES, b, bAt + k * PANEL + LANES);
      var factor = DoubleVector.broadcast(SPECIES, a[aAt + k * ROWS]);
      low0 = low.fma(factor, low0);
      high0 = high.fma(factor, high0);
      factor = DoubleVector.broadcast(SPECIES, a[aAt + k * ROWS + 1]);
      low1 = low.fma(factor, low1);
      high1 = high.fma(factor, high1);
      factor = DoubleVector.broadcast(SPECIES, a[aAt + k * ROWS + 2]);
      low2 = low.fma(factor, low2);
      high2 = high.fma(factor, high2);
      factor = DoubleVector.broadcast(SPECIES, a[aAt + k * ROWS + 3]);
      low3 = low.fma(factor, low3);
      high3 = high.fma(factor, high3);
    }
    int next = column + LANES;
    low0.add(DoubleVector.fromArray(SPECIES, out[row], column)).intoArray(out[row], column);
    high0.add(DoubleVector.fromArray(SPECIES, out[row], next)).intoArray(out[row], next);
    low1.add(DoubleVector.fromArray(SPECIES, out[row + 1], column)).intoArray(out[row + 1], column);
    high1.add(DoubleVector.fromArray(SPECIES, out[row + 1], next)).intoArray(out[row + 1], next);
    low2.add(DoubleVector.fromArray(SPECIES, out[row + 2], column)).intoArray(out[row + 2], column);
    high2.add(DoubleVector.fromArray(SPECIES, out[row + 2], next)).intoArray(out[row + 2], next);
    low3.add(DoubleVector.fromArray(SPECIES, out[row + 3], column)).intoArray(out[row + 3], column);
    high3.add(DoubleVector.fromArray(SPECIES, out[row + 3], next)).intoArray(out[row + 3], next);
  }

  @Override
  void sparse(
      double[] values, int[] offsets, int from, int to, double[] b, double[] out, int column) {
    for (int lane = 0; lane < PANEL; lane += 8 * NARROW_LANES) {
      sparseTile(values, offsets, from, to, b, lane, out, column + lane);
    }
  }

  private static void sparseTile(
      double[] values,
      int[] offsets,
      int from,
      int to,
      double[] b,
      int lane,
      double[] out,
      int column) {
    if (from == to) {
      return;
    }
    var sum0 = DoubleVector.zero(NARROW);
    var sum1 = sum0;
    var sum2 = sum0;
    var sum3 = sum0;
    var sum4 = sum0;
    var sum5 = sum0;
    var sum6 = sum0;
    var sum7 = sum0;
    for (int k = from; k < to; k++) {
      var factor = DoubleVector.broadcast(NARROW, values[k]);
      int at = offsets[k] + lane;
      sum0 = DoubleVector.fromArray(NARROW, b, at).fma(factor, sum0);
      sum1 = DoubleVector.fromArray(NARROW, b, at + NARROW_LANES).fma(factor, sum1);
      sum2 = DoubleVector.fromArray(NARROW, b, at + 2 * NARROW_LANES).fma(factor, sum2);
      sum3 = DoubleVector.fromArray(NARROW, b, at + 3 * NARROW_LANES).fma(factor, sum3);
      sum4 = DoubleVector.fromArray(NARROW, b, at + 4 * NARROW_LANES).fma(factor, sum4);
      sum5 = DoubleVector.fromArray(NARROW, b, at + 5 * NARROW_LANES).fma(factor, sum5);
      sum6 = DoubleVector.fromArray(NARROW, b, at + 6 * NARROW_LANES).fma(factor, sum6);
      sum7 = DoubleVector.fromArray(NARROW, b, at + 7 * NARROW_LANES).fma(factor, sum7);
    }
    int at = column;
    sum0.add(DoubleVector.fromArray(NARROW, out, at)).intoArray(out, at);
    at += NARROW_LANES;
    sum1.add(DoubleVector.fromArray(NARROW, out, at)).intoArray(out, at);
    at += NARROW_LANES;
    sum2.add(DoubleVector.fromArray(NARROW, out, at)).intoArray(out, at);
    at += NARROW_LANES;
    sum3.add(DoubleVector.fromArray(NARROW, out, at)).intoArray(out, at);
    at += NARROW_LANES;
    sum4.add(DoubleVector.fromArray(NARROW, out, at)).intoArray(out, at);
    at += NARROW_LANES;
    sum5.add(DoubleVector.fromArray(NARROW, out, at)).intoArray(out, at);
    at += NARROW_LANES;
    sum6.add(DoubleVector.fromArray(NARROW, out, at)).intoArray(out, at);
    at += NARROW_LANES;
    sum7.add(DoubleVector.fromArray(NARROW, out, at)).intoArray(out, at);
  }
}
