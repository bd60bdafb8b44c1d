package org.sluice.backend;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.sluice.geometry.GridAxes;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Vectors;

/** The work and the rounding of applying a Gibbs kernel between two grids an axis at a time. */
public record SeparableEstimates(GridAxes axes) {
  /** The work for a pixel on one axis: an exponential and a logarithm, and a term per input. */
  private static final double WORK_PER_PIXEL = 80;

  private static final double WORK_PER_TERM = 0.5;

  /** At worst every term is taken in the log domain. */
  private static final double WORK_PER_LOG_TERM = 3;

  /** A pass over the pairs takes this much for each within so many η of its row's least. */
  private static final double WORK_PER_PAIR = 8;

  private static final double TRUNCATION = 40;

  /** An array between two axes may have the longer side on each. */
  private static final int MAX_PIXELS = 1 << 28;

  /**
   * An axis rounds so many times at the range of the potentials, at their size, and at that of η.
   */
  private static final double RANGE_ROUNDINGS = 7;

  private static final double SIZE_ROUNDINGS = 2;

  private static final double ETA_ROUNDINGS = 400;

  /** The pixels of an array with these sides. */
  public double pixels(IntUnaryOperator side) {
    return IntStream.range(0, axes.count()).map(side).asDoubleStream().reduce(1, (x, y) -> x * y);
  }

  /** Whether an int can index every array between two axes. */
  public boolean indexable() {
    return pixels(axes::longerSide) <= MAX_PIXELS;
  }

  /** The most terms of one product with the kernel. */
  public double terms() {
    return pixels(axes::longerSide) * IntStream.range(0, axes.count()).map(axes::longerSide).sum();
  }

  /** The pixels with mass in a box round each row, whose sides the truncation sets. */
  public double reachablePairs(double eta) {
    double share = 1;
    for (int axis = 0; axis < axes.count(); axis++) {
      int side = axes.longerSide(axis);
      int reach = 0;
      while (2 * reach < side && axes.cost(axis, reach + 1) <= TRUNCATION * eta) {
        reach++;
      }
      share *= Math.min(1, (2.0 * reach + 1) / side);
    }
    return share * axes.geometry().rows() * axes.geometry().columns();
  }

  /** Whether the kernel is quicker at this η than visiting the reachable pairs alone. */
  public boolean beatsReachablePairs(double eta) {
    return indexable() && work(WORK_PER_LOG_TERM) < WORK_PER_PAIR * reachablePairs(eta);
  }

  /** The usual work of a pass there and back, in units of the time to read one stored entry. */
  public double work() {
    return work(WORK_PER_TERM);
  }

  private double work(double perTerm) {
    return 2 * (WORK_PER_PIXEL * axes.count() * pixels(axes::longerSide) + perTerm * terms());
  }

  /**
   * As {@link SeparableProducts#relativeError}. Every partial result that matters lies between the
   * potentials and the soft maxima, and its exponents are differences of such values.
   */
  public double relativeError(double eta, double[] g, double[] softMaxima) {
    double low = Math.min(Vectors.min(g), Vectors.min(softMaxima));
    double high = Math.max(Vectors.max(g), Vectors.max(softMaxima));
    double roundings = RANGE_ROUNDINGS * (high - low) + SIZE_ROUNDINGS * Math.max(high, -low);
    int longest = IntStream.range(0, axes.count()).map(axes::longerSide).max().orElseThrow();
    return Rounding.UNIT * axes.count() * (roundings / eta + ETA_ROUNDINGS + longest);
  }
}
