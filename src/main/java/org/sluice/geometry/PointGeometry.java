package org.sluice.geometry;

import java.util.Arrays;
import org.sluice.metric.Cloud;
import org.sluice.metric.Discounted;
import org.sluice.metric.GroundCost;
import org.sluice.metric.SquaredEuclidean;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.RadixSort;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/** Costs computed from two clouds of points by a ground cost, and never stored. */
public class PointGeometry implements Geometry {
  /** Above this dimension, boxes around points overlap too much to pay for a tree. */
  private static final int MAX_TREE_DIMENSION = 5;

  /** The user's points, this geometry's if some were dropped or moved, and the kernels' copy. */
  private static final int COPIES_OF_POINTS = 3;

  /** How many points are sampled for a typical quantisation error. A prime, to avoid strides. */
  private static final int ERROR_SAMPLE = 61;

  /**
   * An error counts up to this many times the typical one, so that outliers do not set the mean.
   */
  private static final double OUTLIER_RATIO = 1000;

  private final Cloud source;
  private final Cloud target;
  private final GroundCost groundCost;
  private final Lazy<Double> maxCost = new Lazy<>(this::boundCosts);

  public PointGeometry(Cloud source, Cloud target, GroundCost groundCost) {
    this.source = source;
    this.target = target;
    this.groundCost = groundCost;
  }

  public final Cloud source() {
    return source;
  }

  public final Cloud target() {
    return target;
  }

  public final GroundCost groundCost() {
    return groundCost;
  }

  public final int dimension() {
    return source.dimension();
  }

  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.points(this);
  }

  @Override
  public final int rows() {
    return source.size();
  }

  @Override
  public final int columns() {
    return target.size();
  }

  @Override
  public final double cost(int row, int column) {
    int d = source.dimension();
    double[] x = source.coordinates();
    double[] y = target.coordinates();
    if (d == 1 && groundCost instanceof SquaredEuclidean) {
      // A line is solved in a few passes, in which the general formula's loop would show.
      double square = (x[row] - y[column]) * (x[row] - y[column]);
      if (square > 0) {
        return square;
      }
    }
    return groundCost.between(x, row * d, y, column * d, d);
  }

  @Override
  public PointGeometry select(int[] rows, int[] columns) {
    return new PointGeometry(selected(source, rows), selected(target, columns), groundCost);
  }

  /** All the points in their own order are shared, not copied. */
  private static Cloud selected(Cloud cloud, int[] indices) {
    return isIdentity(indices, cloud) ? cloud : cloud.select(indices);
  }

  private static boolean isIdentity(int[] indices, Cloud cloud) {
    for (int k = 0; k < indices.length; k++) {
      if (indices[k] != k) {
        return false;
      }
    }
    return indices.length == cloud.size();
  }

  @Override
  public PointGeometry transposed() {
    return new PointGeometry(target, source, groundCost);
  }

  @Override
  public final Geometry discounted(double discount) {
    return new PointGeometry(source, target, new Discounted(groundCost, discount));
  }

  /** In many dimensions a centre of mass is unlike any point, so the heaviest point stands in. */
  @Override
  public final Geometry coarsened(
      Clusters rows, double[] rowMasses, Clusters columns, double[] columnMasses) {
    return clustersInOrder()
        ? new PointGeometry(
            centres(source, rows, rowMasses), centres(target, columns, columnMasses), groundCost)
        : select(rows.heaviest(rowMasses), columns.heaviest(columnMasses));
  }

  private Cloud centres(Cloud cloud, Clusters clusters, double[] masses) {
    int dimension = cloud.dimension();
    double[] totals = clusters.totals(masses);
    double[] centres = new double[totals.length * dimension];
    for (int place = 0; place < masses.length; place++) {
      int point = clusters.order()[place];
      int cluster = place / clusters.factor();
      double share = masses[point] / totals[cluster];
      for (int k = 0; k < dimension; k++) {
        centres[cluster * dimension + k] += share * cloud.coordinates()[point * dimension + k];
      }
    }
    return groundCost.project(new Cloud(centres, dimension));
  }

  @Override
  public final double quantisationError(Clusters rows, double[] masses) {
    var toCentres = new PointGeometry(source, centres(source, rows, masses), groundCost);
    double[] errors = new double[masses.length];
    for (int place = 0; place < errors.length; place++) {
      errors[rows.order()[place]] = toCentres.cost(rows.order()[place], place / rows.factor());
    }
    double thirdQuartile = Vectors.sampleQuantile(errors, ERROR_SAMPLE, 0.75);
    double cap = thirdQuartile > 0 ? OUTLIER_RATIO * thirdQuartile : Double.POSITIVE_INFINITY;
    Arrays.setAll(errors, i -> Math.min(cap, errors[i]));
    return Vectors.dot(masses, errors) / Sum.of(masses);
  }

  @Override
  public final CostRange costRange() {
    return new CostRange(0, maxCost());
  }

  @Override
  public final double maxCost() {
    return maxCost.get();
  }

  /** The cost across a box round all the points. A cost with no bound on boxes is scanned. */
  private double boundCosts() {
    int d = dimension();
    if (groundCost.boxBound().isPresent() && sortedOnLine()) {
      double[] x = source.coordinates();
      double[] y = target.coordinates();
      double[] ends = {Math.min(x[0], y[0]), Math.max(x[x.length - 1], y[y.length - 1])};
      return groundCost.between(ends, 0, ends, 1, 1);
    }
    if (groundCost.boxBound().isPresent()) {
      double[] low = Vectors.filled(d, Double.POSITIVE_INFINITY);
      double[] high = Vectors.filled(d, Double.NEGATIVE_INFINITY);
      source.enclose(low, high);
      target.enclose(low, high);
      return groundCost.largestIn(low, high);
    }
    double largest = 0;
    for (int i = 0; i < rows(); i++) {
      for (int j = 0; j < columns(); j++) {
        largest = Math.max(largest, cost(i, j));
      }
    }
    return largest;
  }

  @Override
  public int[] spatialOrder(int[] rows, Runnable checkpoint) {
    if (!clustersInOrder()) {
      return rows;
    }
    if (dimension() == 1) {
      return ascends(source.coordinates()) && isIdentity(rows, source)
          ? rows
          : RadixSort.sortedBy(rows, source.coordinates(), checkpoint);
    }
    int[] order = SpatialOrder.of(selected(source, rows), checkpoint);
    for (int k = 0; k < order.length; k++) {
      order[k] = rows[order[k]];
    }
    return order;
  }

  @Override
  public final boolean monge() {
    return dimension() == 1 && groundCost.convex();
  }

  /** Whether the points lie on a line, with both sides in ascending order. */
  public final boolean sortedOnLine() {
    return dimension() == 1 && ascends(source.coordinates()) && ascends(target.coordinates());
  }

  private static boolean ascends(double[] x) {
    for (int i = 1; i < x.length; i++) {
      if (x[i] < x[i - 1]) {
        return false;
      }
    }
    return true;
  }

  @Override
  public final double bytes() {
    return COPIES_OF_POINTS * Double.BYTES * ((double) rows() + columns()) * dimension();
  }

  @Override
  public final int workPerPair() {
    return groundCost.work(dimension());
  }

  @Override
  public final boolean forbidsPairs() {
    return false;
  }

  @Override
  public final boolean unstructured() {
    return false;
  }

  @Override
  public final boolean clustersInOrder() {
    return dimension() <= MAX_TREE_DIMENSION;
  }

  @Override
  public final boolean prunes() {
    return clustersInOrder() && groundCost.boxBound().isPresent();
  }

  @Override
  public final boolean strictlyConvex() {
    return groundCost.strictlyConvex();
  }
}
