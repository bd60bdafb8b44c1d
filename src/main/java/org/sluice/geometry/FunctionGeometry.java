package org.sluice.geometry;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoubleUnaryOperator;
import org.sluice.core.Heap;
import org.sluice.metric.GroundCost;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Costs from an {@linkplain GroundCost#arbitrary arbitrary} function of two points, where they are
 * too many to store. Solvers see a matrix with no structure, and back ends see points to scan.
 */
final class FunctionGeometry implements Geometry {
  /** Fewer calls of the function are not worth handing to another thread. */
  private static final int GRAIN = 1 << 14;

  /** Reading the clock takes as long as a call or two of a quick function. */
  private static final int CALLS_PER_CHECK = 64;

  private final PointGeometry points;
  private final Lazy<CostRange> range;
  private final boolean forbidsPairs;

  /** What takes a pass over every pair to learn. It also holds for any selection of them. */
  private record Extremes(CostRange range, boolean forbidsPairs) {}

  private FunctionGeometry(PointGeometry points, Lazy<CostRange> range, boolean forbidsPairs) {
    this.points = points;
    this.range = range;
    this.forbidsPairs = forbidsPairs;
  }

  /**
   * Calls the function only when a cost or the range is asked for, so any pair may be forbidden.
   */
  static Geometry streamed(PointGeometry points) {
    return new FunctionGeometry(
        points,
        new Lazy<>(() -> scan(points, Optional.empty(), new Workers(1), () -> {}).range()),
        true);
  }

  /**
   * Visits every pair now, and keeps the costs as a matrix if it fits. An interrupt brings the
   * deadline forward.
   */
  static Geometry scanned(PointGeometry points, Workers workers) {
    Thread caller = Thread.currentThread();
    Runnable checkpoint =
        () -> {
          if (caller.isInterrupted()) {
            workers.setDeadline(OptionalLong.of(System.nanoTime() - 1));
          }
          workers.checkDeadline();
        };
    double bytes = (double) Double.BYTES * points.rows() * points.columns();
    if (bytes > Heap.cacheBudget(points.bytes(), workers.threads())) {
      Extremes found = scan(points, Optional.empty(), workers, checkpoint);
      return new FunctionGeometry(points, new Lazy<>(found::range), found.forbidsPairs());
    }
    double[][] matrix = new double[points.rows()][];
    Extremes found = scan(points, Optional.of(matrix), workers, checkpoint);
    return new DenseGeometry(matrix, found.forbidsPairs(), found.range());
  }

  private static Extremes scan(
      PointGeometry points, Optional<double[][]> matrix, Workers workers, Runnable checkpoint) {
    int m = points.columns();
    double[] lows = Vectors.filled(points.rows(), Double.POSITIVE_INFINITY);
    double[] highs = Vectors.filled(points.rows(), Double.NEGATIVE_INFINITY);
    var forbids = new AtomicBoolean();
    workers.runRanges(
        points.rows(),
        Math.max(1, GRAIN / m),
        (from, to) -> {
          double[] row = new double[m];
          for (int i = from; i < to; i++) {
            for (int j = 0; j < m; j++) {
              if (j % CALLS_PER_CHECK == 0) {
                checkpoint.run();
              }
              row[j] = points.cost(i, j);
              if (row[j] == Double.POSITIVE_INFINITY) {
                forbids.setPlain(true);
              } else {
                lows[i] = row[j] < lows[i] ? row[j] : lows[i];
                highs[i] = row[j] > highs[i] ? row[j] : highs[i];
              }
            }
            if (matrix.isPresent()) {
              matrix.get()[i] = row.clone();
            }
          }
        });
    double low = Arrays.stream(lows).min().orElseThrow();
    double high = Arrays.stream(highs).max().orElseThrow();
    return new Extremes(
        low <= high ? new CostRange(low, high) : new CostRange(0, 0), forbids.get());
  }

  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.points(points);
  }

  @Override
  public int rows() {
    return points.rows();
  }

  @Override
  public int columns() {
    return points.columns();
  }

  @Override
  public double cost(int row, int column) {
    return points.cost(row, column);
  }

  @Override
  public Geometry select(int[] rows, int[] columns) {
    return new FunctionGeometry(points.select(rows, columns), range, forbidsPairs);
  }

  @Override
  public Geometry transposed() {
    var swapped = new PointGeometry(points.target(), points.source(), swapped(points.groundCost()));
    return new FunctionGeometry(swapped, range, forbidsPairs);
  }

  private static GroundCost swapped(GroundCost cost) {
    return cost instanceof Swapped swapped ? swapped.cost() : new Swapped(cost);
  }

  @Override
  public Geometry discounted(double discount) {
    DoubleUnaryOperator lower = cost -> Math.max(0, cost - discount);
    var lowered =
        new CostRange(
            lower.applyAsDouble(costRange().low()), lower.applyAsDouble(costRange().high()));
    return mapped(points, lower, new Extremes(lowered, forbidsPairs));
  }

  /**
   * The heaviest point stands for each cluster, as the function may mean nothing between points.
   * Forbidden pairs become merely costly, since a sample may have no feasible plan.
   */
  @Override
  public Geometry coarsened(
      Clusters rows, double[] rowMasses, Clusters columns, double[] columnMasses) {
    PointGeometry sample = points.select(rows.heaviest(rowMasses), columns.heaviest(columnMasses));
    if (!forbidsPairs()) {
      return new FunctionGeometry(sample, range, false);
    }
    double costly = 2 * (costRange().magnitude() > 0 ? costRange().magnitude() : 1);
    return mapped(
        sample,
        cost -> Math.min(cost, costly),
        new Extremes(new CostRange(costRange().low(), costly), false));
  }

  private static Geometry mapped(PointGeometry points, DoubleUnaryOperator map, Extremes after) {
    var changed =
        new PointGeometry(points.source(), points.target(), new Mapped(points.groundCost(), map));
    return new FunctionGeometry(changed, new Lazy<>(after::range), after.forbidsPairs());
  }

  @Override
  public CostRange costRange() {
    return range.get();
  }

  @Override
  public double maxCost() {
    return forbidsPairs() ? Double.POSITIVE_INFINITY : costRange().high();
  }

  @Override
  public double bytes() {
    return points.bytes();
  }

  @Override
  public int workPerPair() {
    return points.workPerPair();
  }

  @Override
  public boolean forbidsPairs() {
    return forbidsPairs;
  }

  private record Swapped(GroundCost cost) implements GroundCost {
    @Override
    public String name() {
      return cost.name();
    }

    @Override
    public double between(double[] x, int xAt, double[] y, int yAt, int dimension) {
      return cost.between(/* x= */ y, /* xAt= */ yAt, /* y= */ x, /* yAt= */ xAt, dimension);
    }
  }

  private record Mapped(GroundCost cost, DoubleUnaryOperator map) implements GroundCost {
    @Override
    public String name() {
      return cost.name();
    }

    @Override
    public double between(double[] x, int xAt, double[] y, int yAt, int dimension) {
      return map.applyAsDouble(cost.between(x, xAt, y, yAt, dimension));
    }
  }
}
