package org.sluice.backend.cpu.pairs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.sluice.backend.SeparableEstimates;
import org.sluice.backend.SeparableProducts;
import org.sluice.core.Heap;
import org.sluice.geometry.GridAxes;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * The Gibbs kernel between two grids, for a cost that is a sum over the axes. It is then a
 * Kronecker product, and is applied an axis at a time (Solomon and others, 2015). A pass over N × N
 * pixels takes N³ operations, and not N⁴.
 */
public final class SeparableKernel implements SeparableProducts {

  /** A table and a kernel, with and without the cost as a factor, in each direction. */
  private static final int MATRICES_PER_AXIS = 8;

  private final GridAxes axes;
  private final SeparableEstimates estimates;
  private final int[] sourcePixels;
  private final int[] targetPixels;
  private final double eta;
  private final double entries;
  private final Function<double[][], AxisTransform> transforms;
  private final List<Lazy<AxisTransform>> plain = new ArrayList<>();
  private final List<Lazy<AxisTransform>> timesCost = new ArrayList<>();

  private SeparableKernel(
      GridAxes axes, double eta, Function<double[][], AxisTransform> transforms) {
    this.eta = eta;
    estimates = new SeparableEstimates(axes);
    entries = estimates.reachablePairs(eta);
    this.transforms = transforms;
    this.axes = axes;
    sourcePixels = axes.sourcePixels();
    targetPixels = axes.targetPixels();
    for (int k = 0; k < axes.count(); k++) {
      int axis = k;
      plain.add(new Lazy<>(() -> along(axis, c -> c)));
      timesCost.add(new Lazy<>(() -> along(axis, c -> c - eta * Math.log(c))));
    }
  }

  /** The kernel, if it is quicker at this η than visiting the pairs, and its tables fit. */
  static Optional<SeparableKernel> of(
      GridAxes axes, double eta, RowKernels kernels, Workers workers, boolean simd) {

    double tables =
        IntStream.range(0, axes.count())
            .mapToDouble(axis -> Math.pow(axes.longerSide(axis), 2))
            .sum();
    boolean suits =
        new SeparableEstimates(axes).beatsReachablePairs(eta)
            && MATRICES_PER_AXIS * Double.BYTES * tables
                <= Heap.cacheBudget(axes.geometry().bytes(), workers.threads());
    return suits
        ? Optional.of(
            new SeparableKernel(
                axes, eta, costs -> new AxisTransform(costs, eta, kernels, workers, simd)))
        : Optional.empty();
  }

  /** The usual work of a pass there and back, in units of the time to read one stored entry. */
  public double work() {
    return estimates.work();
  }

  private AxisTransform along(int axis, DoubleUnaryOperator ofCost) {
    double[][] table = new double[axes.sourceSide(axis)][axes.targetSide(axis)];
    double[] byDistance = new double[Math.max(table.length, table[0].length)];
    Arrays.setAll(byDistance, distance -> ofCost.applyAsDouble(axes.cost(axis, distance)));
    for (int x = 0; x < table.length; x++) {
      for (int y = 0; y < table[x].length; y++) {
        table[x][y] = byDistance[Math.abs(x - y)];
      }
    }
    return transforms.apply(table);
  }

  /** About how many pairs a pass over the pairs would visit. */
  public double entries() {
    return entries;
  }

  public double eta() {
    return eta;
  }

  @Override
  public int axes() {
    return plain.size();
  }

  @Override
  public double[] softMaxima(double[] g) {
    return apply(g, plain::get);
  }

  @Override
  public double[] softMaximaTimesCost(double[] g, int costAxis) {
    return apply(g, axis -> (axis == costAxis ? timesCost : plain).get(axis));
  }

  private double[] apply(double[] g, IntFunction<Lazy<AxisTransform>> transform) {
    double[] values =
        Vectors.filled((int) estimates.pixels(axes::targetSide), Double.NEGATIVE_INFINITY);
    for (int j = 0; j < g.length; j++) {
      values[targetPixels[j]] = g[j];
    }
    for (int axis = axes() - 1; axis >= 0; axis--) {
      values = transform.apply(axis).get().apply(values);
    }
    return Vectors.select(values, sourcePixels);
  }

  @Override
  public double relativeError(double[] g, double[] softMaxima) {
    return estimates.relativeError(eta, g, softMaxima);
  }
}
