package org.sluice.geometry;

import java.util.Arrays;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.ListedPairs;

/** Turns a cost matrix, in full or as listed pairs, into a geometry. */
public final class MatrixGeometries {
  private MatrixGeometries() {}

  static Geometry of(DenseCost cost) {
    if (cost.listedPairs().isPresent()) {
      return new SparseGeometry(cost.listedPairs().get());
    }
    double[][] matrix = new double[cost.rows()][];
    Arrays.setAll(matrix, cost::row);
    return new DenseGeometry(
        matrix, cost.forbidsPairs(), new Geometry.CostRange(cost.lowest(), cost.highest()));
  }

  /** Tells which pairs to keep. */
  @FunctionalInterface
  public interface PairFilter {
    boolean keeps(int row, int column);
  }

  /** The geometry of the pairs that the filter keeps. */
  public static Geometry ofKept(ListedPairs pairs, PairFilter filter) {
    int[] sources = new int[pairs.size()];
    int[] targets = new int[sources.length];
    double[] costs = new double[sources.length];
    for (int i = 0; i < pairs.rows(); i++) {
      for (int k = pairs.start(i); k < pairs.start(i + 1); k++) {
        sources[k] = i;
        targets[k] = pairs.column(k);
        costs[k] = filter.keeps(i, targets[k]) ? pairs.cost(k) : Double.POSITIVE_INFINITY;
      }
    }
    Cost kept = Cost.sparse(pairs.rows(), pairs.columns(), sources, targets, costs);
    return new SparseGeometry(kept.listedPairs().orElseThrow());
  }
}
