package org.sluice.backend.cpu.pairs;

import java.util.Optional;
import java.util.function.Supplier;
import org.sluice.geometry.Lattice;
import org.sluice.geometry.PointGeometry;
import org.sluice.metric.Chebyshev;
import org.sluice.metric.CityBlock;
import org.sluice.metric.Euclidean;
import org.sluice.metric.GroundCost;
import org.sluice.metric.PackedCloud;
import org.sluice.metric.SquaredEuclidean;
import org.sluice.numeric.Workers;

/** Picks the fastest search for the rows' minima among points, which is all that ε = 0 needs. */
final class MinimaIndexes {
  /** A search for minima alone visits few leaves, so a tree pays from this many columns. */
  static final int MIN_TREE_COLUMNS = 400;

  private MinimaIndexes() {}

  /** An index that beats the general searches on these points, if there is one. */
  static Optional<PairSearch.Index> of(PointGeometry points, RowKernels kernels, Workers workers) {
    GroundCost cost = points.groundCost();
    int dimension = points.dimension();
    boolean few = points.columns() < MIN_TREE_COLUMNS;
    if (few && cost instanceof SquaredEuclidean && dimension == 2) {
      return Optional.of(
          new Small2dScanner.Boxes(points.source(), new PackedCloud(points.target())));
    }
    // On a line, the Euclidean and Chebyshev distances are the city-block one.
    boolean l1 =
        cost instanceof CityBlock
            || ((cost instanceof Euclidean || cost instanceof Chebyshev) && dimension == 1);
    if (few) {
      return Optional.empty();
    }
    if (l1 && dimension <= L1BoundTree.MAX_DIMENSION) {
      return Optional.of(l1Index(points, kernels));
    }
    if (cost instanceof Chebyshev && points.prunes()) {
      return Optional.of(new L1BoundTree(pairs(points, cost, kernels), /* axial= */ true));
    }
    if (cost instanceof SquaredEuclidean && points.sortedOnLine()) {
      Supplier<PairSearch.Index> tree =
          () -> new PotentialTree(pairs(points, cost, kernels), true, new Workers(1));
      return Optional.of(
          new SquaredLineTransform(
              points, points.source().coordinates(), points.target().coordinates(), tree, workers));
    }
    return Optional.empty();
  }

  private static PairSearch.Index l1Index(PointGeometry points, RowKernels kernels) {
    Supplier<PairSearch.Index> tree =
        () -> new L1BoundTree(pairs(points, CityBlock.COST, kernels), /* axial= */ false);
    if (points.sortedOnLine()) {
      return new L1LineTransform(
          points, points.source().coordinates(), points.target().coordinates(), tree);
    }
    Optional<Lattice> lattice = points.lattice();
    return lattice.isPresent() ? new L1GridTransform(points, lattice.get(), tree) : tree.get();
  }

  private static PointPairs pairs(PointGeometry points, GroundCost cost, RowKernels kernels) {
    return new PointPairs(points.source(), new PackedCloud(points.target()), cost, kernels);
  }
}
