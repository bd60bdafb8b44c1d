package org.sluice.geometry;

import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.transport.ListedPairs;

/**
 * The costs C_ij between n sources (rows) and m targets (columns). Geometries are immutable.
 *
 * <p>Solvers and the certificate see only this interface. A back end learns the kind once, through
 * {@link #accept}, so a new kind does not compile until every back end can open it. The defaults
 * claim no structure, and are right for any costs.
 */
public interface Geometry {
  /** What a back end does with each kind. */
  interface Visitor<T> {
    T dense(DenseGeometry dense);

    T sparse(SparseGeometry sparse);

    T points(PointGeometry points);

    /** Pixels are points, for a back end that makes no use of the grid's shape. */
    default T grid(GridGeometry grid) {
      return points(grid);
    }
  }

  /** Estimates of the least and the greatest cost that is not +∞. */
  record CostRange(double low, double high) {
    public double magnitude() {
      return Math.max(Math.abs(low), Math.abs(high));
    }
  }

  <T> T accept(Visitor<T> visitor);

  int rows();

  int columns();

  /** C_ij, where +∞ forbids the pair. */
  double cost(int row, int column);

  /** The costs among these rows and columns, in the order given. */
  Geometry select(int[] rows, int[] columns);

  /** A view with the sides exchanged. Methods about rows reach the columns through it. */
  Geometry transposed();

  /** The costs max(0, C − discount). Stored costs are copied. */
  Geometry discounted(double discount);

  /**
   * Finite costs between clusters of the rows and of the columns, given the points' masses. A
   * geometry of listed pairs has none.
   */
  Geometry coarsened(Clusters rows, double[] rowMasses, Clusters columns, double[] columnMasses);

  /** No cost is under the low end, and the high end is right to a small factor. */
  CostRange costRange();

  /** No less than the largest cost, up to its rounding. It is +∞ if a pair may be forbidden. */
  double maxCost();

  /** The heap that the costs take during a solve, with the user's own copy. */
  double bytes();

  /** The arithmetic for one cost, in coordinates visited. It is 0 where costs are stored. */
  int workPerPair();

  /** Each row's costs as an array, if they are stored that way. Shared, not copied. */
  default Optional<double[][]> storedRows() {
    return Optional.empty();
  }

  /**
   * The only pairs that are allowed, if the costs are held that way. Then n × m may be far too many
   * to visit.
   */
  default Optional<ListedPairs> listedPairs() {
    return Optional.empty();
  }

  /** The pairs that a full pass visits: those that are listed, or else all n × m. */
  default long pairs() {
    return (long) rows() * columns();
  }

  /** Whether the row has a pair that is not forbidden. */
  default boolean allowsAny(int row) {
    return !forbidsPairs()
        || IntStream.range(0, columns()).anyMatch(j -> cost(row, j) < Double.POSITIVE_INFINITY);
  }

  /** Whether some cost may be +∞. */
  default boolean forbidsPairs() {
    return true;
  }

  /** Whether a pair's cost says nothing of any other's, so that one may dwarf all the rest. */
  default boolean unstructured() {
    return true;
  }

  /** Whether {@link #spatialOrder} makes a tight cluster of each aligned run of 2ᵏ rows. */
  default boolean clustersInOrder() {
    return false;
  }

  /** Whether a search in that order can skip most pairs. */
  default boolean prunes() {
    return false;
  }

  /** Whether the costs are a strictly convex function of x − y, so that plans tend to a map. */
  default boolean strictlyConvex() {
    return false;
  }

  /**
   * These rows, in the order that searches and coarse levels work best in.
   *
   * @param checkpoint runs now and then, and may throw to abandon the work
   */
  default int[] spatialOrder(int[] rows, Runnable checkpoint) {
    return rows;
  }

  /** Whether C is a Monge matrix with both sides in {@link #spatialOrder}, as it is on a line. */
  default boolean monge() {
    return false;
  }

  /** A grid graph whose path lengths are the costs, if there is one that the points fill well. */
  default Optional<Lattice> lattice() {
    return Optional.empty();
  }

  /** The mean cost from a row to its cluster's centre: what {@link #coarsened} loses. */
  default double quantisationError(Clusters rows, double[] masses) {
    return Double.POSITIVE_INFINITY;
  }
}
