package org.sluice.geometry;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.core.Heap;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Remedy;

/** Stored costs, one array per row, so that n × m may pass 2³¹. The rows may be the user's own. */
public final class DenseGeometry implements Geometry {
  private final double[][] matrix;
  private final boolean forbidsPairs;
  private final boolean transposed;

  /** The geometry whose costs these are, if they are a copy. It is not transposed with them. */
  private final Optional<Geometry> original;

  private final Lazy<CostRange> costRange;

  public DenseGeometry(double[][] matrix, boolean forbidsPairs) {
    this(matrix, forbidsPairs, false, new Lazy<>(() -> measureRange(matrix)), Optional.empty());
  }

  DenseGeometry(double[][] matrix, boolean forbidsPairs, CostRange known) {
    this(matrix, forbidsPairs, false, new Lazy<>(() -> known), Optional.empty());
  }

  private DenseGeometry(
      double[][] matrix,
      boolean forbidsPairs,
      boolean transposed,
      Lazy<CostRange> costRange,
      Optional<Geometry> original) {
    this.original = original;
    this.matrix = matrix;
    this.forbidsPairs = forbidsPairs;
    this.transposed = transposed;
    this.costRange = costRange;
  }

  /** Another geometry's costs, given as a matrix with its largest entry. None is negative. */
  public static DenseGeometry copyOf(Geometry original, double[][] costs, double largest) {
    return new DenseGeometry(
        costs,
        original.forbidsPairs(),
        false,
        new Lazy<>(() -> new CostRange(0, largest)),
        Optional.of(original));
  }

  /** The stored arrays. They are this geometry's columns if it {@link #isTransposed}. */
  public double[][] matrix() {
    return matrix;
  }

  public boolean isTransposed() {
    return transposed;
  }

  @Override
  public Optional<double[][]> storedRows() {
    return transposed ? Optional.empty() : Optional.of(matrix);
  }

  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.dense(this);
  }

  @Override
  public int rows() {
    return transposed ? matrix[0].length : matrix.length;
  }

  @Override
  public int columns() {
    return transposed ? matrix.length : matrix[0].length;
  }

  @Override
  public double cost(int row, int column) {
    return transposed ? matrix[column][row] : matrix[row][column];
  }

  @Override
  public Geometry transposed() {
    return new DenseGeometry(matrix, forbidsPairs, !transposed, costRange, original);
  }

  /** Shares the stored arrays if it can, and otherwise copies. */
  @Override
  public Geometry select(int[] rows, int[] columns) {
    if (transposed) {
      return transposed().select(/* rows= */ columns, /* columns= */ rows).transposed();
    }
    boolean everyColumn = Arrays.equals(columns, Vectors.indices(columns()));
    if (!everyColumn) {
      Heap.require(
          bytes() + (double) Double.BYTES * rows.length * columns.length,
          "the cost matrix, with a copy that leaves out the empty targets,",
          Remedy.of("remove the targets with no weight"));
    }
    double[][] selected = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      selected[i] = everyColumn ? matrix[rows[i]] : Vectors.select(matrix[rows[i]], columns);
    }
    return everyColumn && Arrays.equals(rows, Vectors.indices(rows()))
        ? this
        : new DenseGeometry(selected, forbidsPairs);
  }

  @Override
  public Geometry discounted(double discount) {
    double[][] lower = new double[matrix.length][];
    Arrays.setAll(
        lower, i -> Arrays.stream(matrix[i]).map(c -> Math.max(0, c - discount)).toArray());
    return new DenseGeometry(
        lower, forbidsPairs, transposed, new Lazy<>(() -> measureRange(lower)), original);
  }

  /** The heaviest point stands for each cluster. */
  @Override
  public Geometry coarsened(
      Clusters rows, double[] rowMasses, Clusters columns, double[] columnMasses) {
    if (transposed) {
      return transposed()
          .coarsened(
              /* rows= */ columns,
              /* rowMasses= */ columnMasses,
              /* columns= */ rows,
              /* columnMasses= */ rowMasses)
          .transposed();
    }
    int[] keptRows = rows.heaviest(rowMasses);
    int[] keptColumns = columns.heaviest(columnMasses);
    double[][] coarse = new double[keptRows.length][];
    Arrays.setAll(coarse, i -> Vectors.select(matrix[keptRows[i]], keptColumns));
    if (forbidsPairs) {
      allowEveryPair(coarse);
    }
    return new DenseGeometry(coarse, false);
  }

  /** Makes forbidden pairs merely costly, in place: a sample may have no feasible plan. */
  static void allowEveryPair(double[][] matrix) {
    double largest = measureRange(matrix).magnitude();
    double costly = 2 * (largest > 0 ? largest : 1);
    for (double[] row : matrix) {
      for (int j = 0; j < row.length; j++) {
        row[j] = row[j] < costly ? row[j] : costly;
      }
    }
  }

  @Override
  public double maxCost() {
    return forbidsPairs ? Double.POSITIVE_INFINITY : costRange().high();
  }

  @Override
  public CostRange costRange() {
    return costRange.get();
  }

  private static CostRange measureRange(double[][] matrix) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double[] row : matrix) {
      for (double cost : row) {
        low = cost < low ? cost : low;
        high = cost > high && cost < Double.POSITIVE_INFINITY ? cost : high;
      }
    }
    return low <= high ? new CostRange(low, high) : new CostRange(0, 0);
  }

  @Override
  public double bytes() {
    return (double) Double.BYTES * rows() * columns() + original.map(Geometry::bytes).orElse(0.0);
  }

  @Override
  public boolean unstructured() {
    return original.map(Geometry::unstructured).orElse(true);
  }

  @Override
  public int workPerPair() {
    return 0;
  }

  @Override
  public boolean forbidsPairs() {
    return forbidsPairs;
  }
}
