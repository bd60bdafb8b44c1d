package org.sluice.metric;

import static org.sluice.metric.PackedCloud.BLOCK;

import java.util.Optional;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Workers;

/** Another ground cost to a power. Powers of the Euclidean distance are taken of its square. */
public final class Power implements GroundCost {
  /** Brings the square of every tiny distance into the normal range. */
  private static final double UPSCALING = 0x1p600;

  private final GroundCost base;
  private final Exponent exponent;
  private final CostKernels scalarKernels;
  private final Lazy<CostKernels> vectorKernels;

  private Power(GroundCost base, double exponent) {
    this.base = base;
    this.exponent = new Exponent(exponent);
    scalarKernels = new Kernels(base.scalarKernels());
    vectorKernels = new Lazy<>(() -> new Kernels(base.vectorKernels()));
  }

  /** The cost to a power above 0. Where that is a cost with kernels of its own, it is that cost. */
  public static GroundCost of(GroundCost cost, double exponent) {
    if (exponent == 1) {
      return cost;
    } else if (cost instanceof Power power) {
      return of(power.base, power.exponent.value() * exponent);
    } else if (cost instanceof Euclidean) {
      return of(SquaredEuclidean.COST, exponent / 2);
    }
    return cost instanceof SquaredEuclidean && exponent == 0.5
        ? Euclidean.COST
        : new Power(cost, exponent);
  }

  @Override
  public String name() {
    return base.name() + "^" + exponent.value();
  }

  @Override
  public double between(double[] x, int xAt, double[] y, int yAt, int dimension) {
    double value = base.between(x, xAt, y, yAt, dimension);
    if (value == 0) {
      return 0;
    }
    double cost =
        value < Exponent.TINY && base instanceof SquaredEuclidean
            ? rescaled(x, xAt, y, yAt, dimension)
            : exponent.raise(value);
    return cost > 0 ? cost : Double.MIN_VALUE;
  }

  /** A small power would magnify what a square lost to underflow. */
  private double rescaled(double[] x, int xAt, double[] y, int yAt, int dimension) {
    double sum = 0;
    for (int k = 0; k < dimension; k++) {
      double gap = (x[xAt + k] - y[yAt + k]) * UPSCALING;
      sum += gap * gap;
    }
    double e = exponent.value();
    return e >= 1
        ? exponent.raise(sum / UPSCALING / UPSCALING)
        : Math.pow(sum, e) * Math.pow(UPSCALING, -e) * Math.pow(UPSCALING, -e);
  }

  @Override
  public int work(int dimension) {
    return base.work(dimension) + exponent.work();
  }

  @Override
  public CostError formulaError(int dimension) {
    return raised(base.formulaError(dimension));
  }

  @Override
  public CostError kernelError(int dimension) {
    return raised(base.kernelError(dimension));
  }

  private CostError raised(CostError error) {
    // Sums of differences do not underflow, and squares that do are rescaled.
    boolean norm = base instanceof PowerBound && base.convex() && exponent.value() < 1;
    return (norm ? new CostError(error.relative(), 0, 0) : error).ofPower(exponent.value());
  }

  @Override
  public boolean hasGradient() {
    return base.hasGradient();
  }

  @Override
  public void gradient(
      double[] x, int xAt, double[] y, int yAt, int dimension, double[] inX, double[] inY) {
    double value = base.between(x, xAt, y, yAt, dimension);
    double factor = exponent.value() * between(x, xAt, y, yAt, dimension);
    if (value < Exponent.TINY && base instanceof SquaredEuclidean) {
      value = Euclidean.COST.between(x, xAt, y, yAt, dimension);
      factor *= 2;
      Euclidean.COST.gradient(x, xAt, y, yAt, dimension, inX, inY);
    } else {
      base.gradient(x, xAt, y, yAt, dimension, inX, inY);
    }
    for (int k = 0; k < dimension; k++) {
      inX[k] = value == 0 ? 0 : inX[k] * factor / value;
      inY[k] = value == 0 ? 0 : inY[k] * factor / value;
    }
  }

  @Override
  public Optional<String> whyUndefinedAt(Cloud points, int index) {
    return base.whyUndefinedAt(points, index);
  }

  @Override
  public GroundCost afterEmbedding() {
    GroundCost embedded = base.afterEmbedding();
    return embedded.equals(base) ? this : of(embedded, exponent.value());
  }

  @Override
  public Cloud embed(Cloud points) {
    return base.embed(points);
  }

  @Override
  public Cloud project(Cloud centres) {
    return base.project(centres);
  }

  @Override
  public double largestIn(double[] low, double[] high) {
    double largest = base.largestIn(low, high);
    return largest < Exponent.TINY && base.convex()
        ? between(low, 0, high, 0, low.length)
        : Math.max(Double.MIN_VALUE, exponent.raise(largest));
  }

  @Override
  public boolean convex() {
    return base.convex() && degree() >= 1;
  }

  @Override
  public boolean strictlyConvex() {
    return base.strictlyConvex() && degree() > 1;
  }

  /** The power of the distance that the cost grows with. The strictly convex bases are squares. */
  private double degree() {
    return (base.strictlyConvex() ? 2 : 1) * exponent.value();
  }

  @Override
  public Optional<BoxBound> boxBound() {
    return base instanceof PowerBound bound
        ? Optional.of(new Bound(bound, exponent))
        : Optional.empty();
  }

  private record Bound(PowerBound base, Exponent exponent) implements BoxBound {
    @Override
    public double lowerBound(double[] x, double[] boxes, int at) {
      return base.lowerBound(x, boxes, at, exponent);
    }

    @Override
    public double maxSlope() {
      return Double.POSITIVE_INFINITY;
    }
  }

  @Override
  public Optional<CostTiles> byMatrixProduct(
      Cloud sources, Cloud targets, Workers workers, boolean simd) {
    return base.byMatrixProduct(sources, targets, workers, simd)
        .map(tiles -> group -> new Tiler(tiles.tiler(group), sources, targets));
  }

  /** Raises the base's costs from the point at {@code x[from]} to the targets from the first on. */
  private void raise(
      double[] x, int from, Cloud targets, int first, int count, double[] values, int at) {
    int dimension = targets.dimension();
    for (int k = 0; k < count; k++) {
      double value = values[at + k];
      values[at + k] =
          value > Exponent.TINY
              ? exponent.raise(value)
              : between(
                  x,
                  from,
                  targets.coordinates(),
                  Math.min(first + k, targets.size() - 1) * dimension,
                  dimension);
    }
  }

  private final class Tiler implements CostTiles.Tiler {
    private final CostTiles.Tiler bases;
    private final Cloud sources;
    private final Cloud targets;
    private int first;

    Tiler(CostTiles.Tiler bases, Cloud sources, Cloud targets) {
      this.bases = bases;
      this.sources = sources;
      this.targets = targets;
    }

    @Override
    public void moveTo(int firstRow) {
      first = firstRow;
      bases.moveTo(firstRow);
    }

    @Override
    public double[][] tile(int firstColumn) {
      double[][] tile = bases.tile(firstColumn);
      int width = Math.min(CostTiles.WIDTH, targets.size() - firstColumn);
      for (int row = 0; row < Math.min(tile.length, sources.size() - first); row++) {
        int from = (first + row) * sources.dimension();
        raise(sources.coordinates(), from, targets, firstColumn, width, tile[row], 0);
      }
      return tile;
    }
  }

  @Override
  public CostKernels scalarKernels() {
    return scalarKernels;
  }

  @Override
  public CostKernels vectorKernels() {
    return vectorKernels.get();
  }

  private final class Kernels extends CostKernels {
    private final CostKernels bases;

    Kernels(CostKernels bases) {
      super(Power.this);
      this.bases = bases;
    }

    @Override
    void block(double[] x, int from, PackedCloud targets, int block, double[] out, int at) {
      bases.block(x, from, targets, block, out, at);
      raise(x, from, targets.cloud(), block * BLOCK, BLOCK, out, at);
    }

    @Override
    public void rows(double[] x, PackedCloud targets, double[][] out) {
      bases.rows(x, targets, out);
      for (int row = 0; row < ROW_GROUP; row++) {
        raise(x, row * targets.dimension(), targets.cloud(), 0, targets.size(), out[row], 0);
      }
    }
  }
}
