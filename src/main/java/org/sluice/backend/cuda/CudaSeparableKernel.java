package org.sluice.backend.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.sluice.backend.SeparableEstimates;
import org.sluice.backend.SeparableProducts;
import org.sluice.geometry.GridAxes;

/** The Gibbs kernel between two grids, applied an axis at a time by the kernels of separable.cu. */
final class CudaSeparableKernel implements StructuredSoftmin {
  /** However small η is, a band of lines meets about this many tiles that no bound can skip. */
  private static final int MIN_TILES_PER_BAND = 8;

  /** The arrays between axes take turns in this many buffers. */
  private static final int MAX_INTERMEDIATES = 2;

  private final Memory memory;
  private final DType dtype;
  private final GridAxes axes;
  private final SeparableEstimates estimates;
  private final Grid source;
  private final Grid target;
  private final List<Buffer> costsByDistance = new ArrayList<>();
  private final List<Buffer> intermediates = new ArrayList<>();

  /**
   * One side.
   *
   * @param pixels where each of its lines lies in the values
   * @param values its potentials by pixel, and −∞ at the empty ones
   */
  private record Grid(IntUnaryOperator side, int lines, Buffer pixels, Buffer values) {}

  CudaSeparableKernel(Memory memory, GridAxes axes, DType dtype) {
    this.memory = memory;
    this.dtype = dtype;
    this.axes = axes;
    estimates = new SeparableEstimates(axes);
    source = grid(axes::sourceSide, axes.sourcePixels());
    target = grid(axes::targetSide, axes.targetPixels());
    for (int axis = 0; axis < axes.count(); axis++) {
      costsByDistance.add(table(memory, axis, cost -> cost));
    }
    for (int k = 0; k < intermediates(axes); k++) {
      intermediates.add(memory.reals(dtype, (long) estimates.pixels(axes::longerSide)));
    }
  }

  /** Whether it pays at any η. It does not on a line, or if nearly all the pixels are empty. */
  static boolean suits(GridAxes axes) {
    var estimates = new SeparableEstimates(axes);
    return estimates.indexable()
        && estimates.terms() < (double) axes.geometry().rows() * axes.geometry().columns();
  }

  /** The device memory that it takes. */
  static double bytes(GridAxes axes, DType dtype) {
    var estimates = new SeparableEstimates(axes);
    double reals =
        estimates.pixels(axes::sourceSide)
            + estimates.pixels(axes::targetSide)
            + intermediates(axes) * estimates.pixels(axes::longerSide)
            + IntStream.range(0, axes.count()).map(axes::longerSide).sum();
    double lines = (double) axes.geometry().rows() + axes.geometry().columns();
    return dtype.bytes() * reals + Integer.BYTES * lines;
  }

  private static int intermediates(GridAxes axes) {
    return Math.min(MAX_INTERMEDIATES, axes.count() - 1);
  }

  private Grid grid(IntUnaryOperator side, int[] pixels) {
    Buffer places = memory.ints(pixels.length);
    memory.staging().upload(places, out -> Arrays.stream(pixels).forEach(out::putInt));
    int size = (int) estimates.pixels(side);
    Buffer values = memory.holding(dtype, 1, size, (row, k) -> Double.NEGATIVE_INFINITY);
    return new Grid(side, pixels.length, places, values);
  }

  private Buffer table(Memory owner, int axis, DoubleUnaryOperator ofCost) {
    return owner.holding(
        dtype,
        1,
        axes.longerSide(axis),
        (row, distance) -> ofCost.applyAsDouble(axes.cost(axis, distance)));
  }

  SeparableEstimates estimates() {
    return estimates;
  }

  /** Whether it is quicker at this η than a pass over the tiles. */
  boolean pays(double eta) {
    double lines = Math.max(source.lines(), target.lines());
    double unskipped = lines * MIN_TILES_PER_BAND * LaunchDims.TILE_COLUMNS;
    return estimates.terms() < Math.max(unskipped, estimates.reachablePairs(eta));
  }

  @Override
  public Kernel.Launch reduce(
      boolean ofRows, Buffer potentials, double eta, Buffer peaks, Buffer sums) {
    return reduce(ofRows, potentials, eta, costsByDistance::get, peaks, sums);
  }

  private Kernel.Launch reduce(
      boolean ofRows,
      Buffer potentials,
      double eta,
      IntFunction<Buffer> table,
      Buffer peaks,
      Buffer sums) {
    Grid from = ofRows ? target : source;
    Grid to = ofRows ? source : target;
    Kernel.Launch launch =
        kernel("separable_scatter")
            .on(
                LaunchDims.threads(from.lines()),
                potentials,
                from.pixels(),
                from.lines(),
                from.values());
    Buffer values = from.values();
    int last = axes.count() - 1;
    for (int axis = 0; axis < last; axis++) {
      int done = axis;
      int size = (int) estimates.pixels(k -> (k <= done ? to : from).side().applyAsInt(k));
      byte[] along = struct(axis, values, table.apply(axis), from, to);
      values = intermediates.get(axis % MAX_INTERMEDIATES);
      launch =
          launch.then(
              kernel("separable_axis")
                  .on(LaunchDims.threads(size), along, eta, 1 / eta, size, values));
    }
    byte[] along = struct(last, values, table.apply(last), from, to);
    return launch.then(
        kernel("separable_lines")
            .on(
                LaunchDims.threads(to.lines()),
                along,
                1 / eta,
                to.pixels(),
                to.lines(),
                peaks,
                sums));
  }

  /** Axis, in separable.cu. The later axes still have the input's sides. */
  private byte[] struct(int axis, Buffer values, Buffer costs, Grid from, Grid to) {
    int inner = (int) estimates.pixels(k -> k > axis ? from.side().applyAsInt(k) : 1);
    return Structs.axis(
        values, costs, from.side().applyAsInt(axis), to.side().applyAsInt(axis), inner);
  }

  private Kernel kernel(String name) {
    return memory.device().kernel(name, dtype);
  }

  /** The products for the rows or for the columns, on the host's vectors. */
  SeparableProducts products(boolean ofRows, double eta) {
    return new Products(ofRows, eta);
  }

  private final class Products implements SeparableProducts {
    private final boolean ofRows;
    private final double eta;

    Products(boolean ofRows, double eta) {
      this.ofRows = ofRows;
      this.eta = eta;
    }

    @Override
    public int axes() {
      return axes.count();
    }

    @Override
    public double[] softMaxima(double[] g) {
      return apply(g, costsByDistance::get);
    }

    @Override
    public double[] softMaximaTimesCost(double[] g, int costAxis) {
      try (var scratch = new Memory(memory.device())) {
        Buffer timesCost = table(scratch, costAxis, cost -> cost - eta * Math.log(cost));
        return apply(g, axis -> axis == costAxis ? timesCost : costsByDistance.get(axis));
      }
    }

    private double[] apply(double[] g, IntFunction<Buffer> table) {
      StructuredSoftmin withTables =
          (rows, potentials, at, peaks, sums) -> reduce(rows, potentials, at, table, peaks, sums);
      try (var scratch = new Memory(memory.device())) {
        return withTables.softMaxima(
            scratch, dtype, ofRows, g, (ofRows ? source : target).lines(), eta);
      }
    }

    @Override
    public double relativeError(double[] g, double[] softMaxima) {
      return estimates.relativeError(eta, g, softMaxima);
    }
  }
}
