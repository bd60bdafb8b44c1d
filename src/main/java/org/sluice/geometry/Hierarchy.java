package org.sluice.geometry;

import java.util.Optional;
import org.sluice.core.Heap;
import org.sluice.numeric.Lazy;

/**
 * A geometry with masses, and ever coarser copies of it, for multiscale solvers (Mérigot, 2011;
 * Schmitzer, arXiv:1510.05466). Each level merges the points of the one before in pairs. A level is
 * built when it is first asked for, and then kept.
 */
public final class Hierarchy {
  /** The next coarser level, and which points of the finer one it merges. */
  public record Coarsening(Hierarchy level, Clusters rows, Clusters columns) {}

  private final Geometry geometry;
  private final double[] rowMasses;
  private final double[] columnMasses;

  /** Whether a finer level has left the rows in the order of a tree, and the same for columns. */
  private final boolean rowsInOrder;

  private final boolean columnsInOrder;

  private final Lazy<Optional<Coarsening>> coarser = new Lazy<>(this::coarsen);

  public Hierarchy(Geometry geometry, double[] rowMasses, double[] columnMasses) {
    this(geometry, rowMasses, columnMasses, false, false);
  }

  private Hierarchy(
      Geometry geometry,
      double[] rowMasses,
      double[] columnMasses,
      boolean rowsInOrder,
      boolean columnsInOrder) {
    this.rowsInOrder = rowsInOrder;
    this.columnsInOrder = columnsInOrder;
    this.geometry = geometry;
    this.rowMasses = rowMasses;
    this.columnMasses = columnMasses;
  }

  public Geometry geometry() {
    return geometry;
  }

  public double[] rowMasses() {
    return rowMasses;
  }

  public double[] columnMasses() {
    return columnMasses;
  }

  /** The next coarser level, unless no points are alike enough to merge or it would not fit. */
  public Optional<Coarsening> coarser() {
    return coarser.get();
  }

  private Optional<Coarsening> coarsen() {
    if (geometry.listedPairs().isPresent()) {
      return Optional.empty();
    }
    int n = geometry.rows();
    int m = geometry.columns();
    // The larger side shrinks alone until the two are of a size.
    Clusters rows = Clusters.consecutive(n, 2L * n > m ? 2 : 1);
    Clusters columns = Clusters.consecutive(m, 2L * m > n ? 2 : 1);
    if (geometry.clustersInOrder()) {
      return Optional.of(merge(rows, columns));
    }
    // All the coarser levels together take at most as much memory as this one.
    if (2 * geometry.bytes() > Heap.budget()) {
      return Optional.empty();
    }
    return byLandmarks(geometry, rows, rowsInOrder)
        .flatMap(
            r -> byLandmarks(geometry.transposed(), columns, columnsInOrder).map(c -> merge(r, c)));
  }

  private static Optional<Clusters> byLandmarks(Geometry geometry, Clusters rows, boolean inOrder) {
    int[] order = inOrder ? rows.order() : LandmarkEmbedding.order(geometry);
    return LandmarkEmbedding.neighboursAreAlike(order, geometry)
        ? Optional.of(rows.factor() == 1 ? rows : new Clusters(order, rows.factor()))
        : Optional.empty();
  }

  private Coarsening merge(Clusters rows, Clusters columns) {
    Geometry coarse = geometry.coarsened(rows, rowMasses, columns, columnMasses);
    var level =
        new Hierarchy(
            coarse,
            rows.totals(rowMasses),
            columns.totals(columnMasses),
            rowsInOrder || rows.factor() > 1,
            columnsInOrder || columns.factor() > 1);
    return new Coarsening(level, rows, columns);
  }
}
