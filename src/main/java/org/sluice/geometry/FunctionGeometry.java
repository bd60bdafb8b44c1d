package org.sluice.geometry;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoubleUnaryOperator;
import org.sluice.core.Heap;
import org.sluice.metric.GroundCost;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Costs from an {@linkplain GroundCost#arbitrary arbitrary} function of two points, where they are
 * too many to store. Solvers see a matrix with no structure, and back ends see points to scan.
 */
final class FunctionGeometry implements Geometry {
  /** Fewer calls of the function are not worth handing to another thread. */
  private static final int GRAIN = 1 << 14;

  private final PointGeometry points;
  private final CostRange range;
  private final boolean forbidsPairs;

  private FunctionGeometry(PointGeometry points, CostRange range, boolean forbidsPairs) {
    this.points = points;
    this.range = range;
    this.forbidsPairs = forbidsPairs;
  }

  /** Visits every pair once, to learn the costs' range. They are kept as a matrix if it fits. */
  static Geometry of(PointGeometry points, Workers workers) {
    double bytes = (double) Double.BYTES * points.rows() * points.columns();
    // Dropping empty or repeated points copies the matrix.
    return of(points, 2 * bytes <= Heap.cacheBudget(points.bytes(), workers.threads()), workers);
  }

  static Geometry of(PointGeometry points, boolean store, Workers workers) {
    int n = points.rows();
    int m = points.columns();
    double[][] matrix = new double[n][];
    double[] lows = Vectors.filled(n, Double.POSITIVE_INFINITY);
    double[] highs = Vectors.filled(n, Double.NEGATIVE_INFINITY);
    var forbids = new AtomicBoolean();
    workers.runRanges(
        n,
        Math.max(1, GRAIN / m),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            matrix[i] = store || i == from ? new double[m] : matrix[from];
            for (int j = 0; j < m; j++) {
              workers.checkDeadline(j);
              matrix[i][j] = points.cost(i, j);
            }
            var allowed = Arrays.stream(matrix[i]).filter(Double::isFinite).summaryStatistics();
            lows[i] = allowed.getMin();
            highs[i] = allowed.getMax();
            forbids.compareAndSet(false, allowed.getCount() < m);
          }
        });
    double low = Arrays.stream(lows).min().orElseThrow();
    double high = Arrays.stream(highs).max().orElseThrow();
    CostRange range = low <= high ? new CostRange(low, high) : new CostRange(0, 0);
    return store
        ? new DenseGeometry(matrix, forbids.get(), range)
        : new FunctionGeometry(points, range, forbids.get());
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
        new CostRange(lower.applyAsDouble(range.low()), lower.applyAsDouble(range.high()));
    return new FunctionGeometry(mapped(points, lower), lowered, forbidsPairs);
  }

  /**
   * The heaviest point stands for each cluster, as the function may mean nothing between points.
   * Forbidden pairs become merely costly, since a sample may have no feasible plan.
   */
  @Override
  public Geometry coarsened(
      Clusters rows, double[] rowMasses, Clusters columns, double[] columnMasses) {
    PointGeometry sample = points.select(rows.heaviest(rowMasses), columns.heaviest(columnMasses));
    if (!forbidsPairs) {
      return new FunctionGeometry(sample, range, false);
    }
    double costly = 2 * (range.magnitude() > 0 ? range.magnitude() : 1);
    return new FunctionGeometry(
        mapped(sample, cost -> Math.min(cost, costly)), new CostRange(range.low(), costly), false);
  }

  private static PointGeometry mapped(PointGeometry points, DoubleUnaryOperator map) {
    return new PointGeometry(
        points.source(), points.target(), new Mapped(points.groundCost(), map));
  }

  @Override
  public CostRange costRange() {
    return range;
  }

  @Override
  public double maxCost() {
    return forbidsPairs ? Double.POSITIVE_INFINITY : range.high();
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
