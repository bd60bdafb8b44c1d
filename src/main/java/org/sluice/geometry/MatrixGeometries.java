package org.sluice.geometry;

import java.util.Arrays;
import org.sluice.transport.DenseCost;

/** Turns the user's cost matrix into a geometry. */
final class MatrixGeometries {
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
}
