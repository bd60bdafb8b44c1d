package org.sluice.loss;

import java.util.Arrays;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.GibbsSums;
import org.sluice.geometry.Geometries;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Simd;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;

/**
 * The soft c-transform of one side's potentials, −ε log Σ_j exp((g_j − C_ij) / ε), at every point
 * of the other side. Unlike a solve, it includes the points that have no mass.
 */
final class CTransform {
  private final Geometry geometry;
  private final double epsilon;

  /** The row of the geometry that stands for each of the user's points. */
  private final int[] rowOfPoint;

  /** One of the user's points for each column, and the potential of all its copies together. */
  private final int[] columns;

  private final double[] g;

  /** Transforms to this side from the potentials of the other, in which −∞ hides a point. */
  CTransform(Cost cost, Side side, double[] potentials, double epsilon) {
    this.epsilon = epsilon;
    Geometry all = side.asRows(Geometries.of(cost));
    int[] everyRow = Vectors.indices(all.rows());
    int[] everyColumn = Vectors.indices(all.columns());
    if (all.unstructured()) {
      // There is no order to gain from, and a selection would copy the costs.
      geometry = all;
      rowOfPoint = everyRow;
      columns = everyColumn;
      g = potentials;
      return;
    }
    int[] firstRow = side.duplicates(cost).firstCopies(everyRow);
    int[] rows =
        all.spatialOrder(Arrays.stream(everyRow).filter(i -> firstRow[i] == i).toArray(), () -> {});
    rowOfPoint = new int[everyRow.length];
    for (int row = 0; row < rows.length; row++) {
      rowOfPoint[rows[row]] = row;
    }
    Arrays.setAll(rowOfPoint, point -> rowOfPoint[firstRow[point]]);

    double[] merged = Vectors.filled(potentials.length, Double.NEGATIVE_INFINITY);
    int[] firstColumn = side.other().duplicates(cost).firstCopies(everyColumn);
    for (int j = 0; j < merged.length; j++) {
      merged[firstColumn[j]] = softMaximum(merged[firstColumn[j]], potentials[j], epsilon);
    }
    int[] visible = Arrays.stream(everyColumn).filter(j -> Double.isFinite(merged[j])).toArray();
    columns = all.transposed().spatialOrder(visible, () -> {});
    g = Vectors.select(merged, columns);
    geometry = all.select(rows, columns);
  }

  private static double softMaximum(double x, double y, double epsilon) {
    double high = Math.max(x, y);
    double low = Math.min(x, y);
    return epsilon == 0 || low == Double.NEGATIVE_INFINITY
        ? high
        : high + epsilon * Math.log1p(Math.exp((low - high) / epsilon));
  }

  /** The transform at each point. For ε = 0 it is min_j C_ij − g_j. */
  double[] values(Workers workers) {
    double[] values = new double[geometry.rows()];
    if (epsilon == 0) {
      open(workers).minimaSearch().cTransform(g, row -> true, values);
    } else {
      GibbsSums sums = sums(new double[g.length][0], workers);
      Arrays.setAll(values, sums::softmin);
    }
    return Vectors.select(values, rowOfPoint);
  }

  /** Each point's mean of the other side's positions, weighted by the transform's terms. */
  double[][] means(double[][] positions, Workers workers) {
    GibbsSums sums =
        sums(Arrays.stream(columns).mapToObj(j -> positions[j]).toArray(double[][]::new), workers);
    return Arrays.stream(rowOfPoint).mapToObj(sums::mean).toArray(double[][]::new);
  }

  private GibbsSums sums(double[][] values, Workers workers) {
    return GibbsSums.ofValues(open(workers), geometry.rows(), g, epsilon, values);
  }

  private CpuGeometry open(Workers workers) {
    return new CpuGeometry(geometry, workers, Simd.available());
  }
}
