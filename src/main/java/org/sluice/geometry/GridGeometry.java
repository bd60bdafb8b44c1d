package org.sluice.geometry;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sluice.metric.CityBlock;
import org.sluice.metric.Cloud;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Vectors;

/**
 * Costs between the pixels of two grids. A pixel's coordinates are exactly its indices in its grid
 * times each axis's spacing, so the shapes still place every pixel after the empty ones are dropped
 * and the rest are reordered.
 */
public final class GridGeometry extends PointGeometry {
  /** With more nodes for each row and column, a flow through the empty pixels does not pay. */
  private static final int MAX_NODES_PER_POINT = 3;

  /** A node has two arcs on each axis, and an int must number them all. */
  private static final int MAX_ARCS = 1 << 30;

  private final Lazy<Optional<Lattice>> lattice = new Lazy<>(this::buildLattice);
  private final List<Integer> sourceShape;
  private final List<Integer> targetShape;

  private final double[] spacings;

  /** With pixels of side 1. */
  GridGeometry(PointGeometry pixels, List<Integer> sourceShape, List<Integer> targetShape) {
    this(pixels, sourceShape, targetShape, Vectors.filled(pixels.dimension(), 1));
  }

  GridGeometry(
      PointGeometry pixels,
      List<Integer> sourceShape,
      List<Integer> targetShape,
      double[] spacings) {
    super(pixels.source(), pixels.target(), pixels.groundCost());
    this.sourceShape = sourceShape;
    this.targetShape = targetShape;
    this.spacings = spacings;
  }

  /** The number of pixels along each axis of the source grid. */
  public List<Integer> sourceShape() {
    return sourceShape;
  }

  public List<Integer> targetShape() {
    return targetShape;
  }

  /** The distance between neighbours along this axis, in both grids. */
  double spacing(int axis) {
    return spacings[axis];
  }

  private boolean hasUnitSpacing() {
    return Arrays.stream(spacings).allMatch(spacing -> spacing == 1);
  }

  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.grid(this);
  }

  @Override
  public GridGeometry select(int[] rows, int[] columns) {
    return new GridGeometry(super.select(rows, columns), sourceShape, targetShape, spacings);
  }

  /** If a grid is full and its sides are powers of two, the k-d tree's order is Morton's. */
  @Override
  public int[] spatialOrder(int[] rows, Runnable checkpoint) {
    long pixels = 1;
    for (int side : sourceShape) {
      pixels *= side;
    }
    return clustersInOrder()
            && hasUnitSpacing()
            && rows.length == pixels
            && Long.bitCount(pixels) == 1
        ? SpatialOrder.morton(source(), rows, sourceShape)
        : super.spatialOrder(rows, checkpoint);
  }

  @Override
  public Optional<Lattice> lattice() {
    return lattice.get();
  }

  /** Under the city-block cost, the least grid that holds both. */
  private Optional<Lattice> buildLattice() {
    int[] shape = new int[dimension()];
    double nodes = 1;
    for (int k = 0; k < shape.length; k++) {
      shape[k] = Math.max(sourceShape.get(k), targetShape.get(k));
      nodes *= shape[k];
    }
    boolean pays =
        nodes <= MAX_NODES_PER_POINT * ((double) rows() + columns())
            && 2 * shape.length * nodes <= MAX_ARCS;
    return groundCost() instanceof CityBlock && hasUnitSpacing() && pays
        ? Optional.of(new Lattice(shape, nodesOf(source(), shape), nodesOf(target(), shape)))
        : Optional.empty();
  }

  /** Each pixel's index in a grid of this shape, in row-major order. */
  int[] nodesOf(Cloud pixels, int[] shape) {
    int[] nodes = new int[pixels.size()];
    double[] coordinates = pixels.coordinates();
    for (int i = 0; i < nodes.length; i++) {
      for (int k = 0; k < shape.length; k++) {
        nodes[i] = nodes[i] * shape[k] + (int) (coordinates[i * shape.length + k] / spacings[k]);
      }
    }
    return nodes;
  }

  @Override
  public GridGeometry transposed() {
    return new GridGeometry(
        super.transposed(),
        /* sourceShape= */ targetShape,
        /* targetShape= */ sourceShape,
        spacings);
  }
}
