package org.sluice.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Problem;

class RegularGridsTest {
  private static double[][] pixels(double down, double across) {
    double[][] points = new double[4 * 8][];
    Arrays.setAll(points, i -> new double[] {down * Math.floorDiv(i, 8), across * (i % 8)});
    return points;
  }

  private static Geometry recognized(double[][] source, double[][] target, Metric metric) {
    Problem problem = Problem.between(Measure.uniform(source), Measure.uniform(target));
    return RegularGrids.recognize(Geometries.of(problem.metric(metric).cost()));
  }

  @ParameterizedTest
  @EnumSource(names = {"SQEUCLIDEAN", "CITYBLOCK"})
  void theAxesCostsAddUpToEachPairs(Metric metric) {
    double[][] points = pixels(2.75, 0.5);
    var whole = (GridGeometry) recognized(points, points, metric);
    assertThat(whole.lattice()).isEmpty();
    int[] order = whole.spatialOrder(Vectors.indices(points.length), () -> {});
    assertThat(order).containsExactlyInAnyOrder(Vectors.indices(points.length));
    GridGeometry grid = whole.select(new int[] {30, 3, 9}, order).transposed();
    GridAxes axes = GridAxes.of(grid).orElseThrow();
    for (int i = 0; i < grid.rows(); i++) {
      for (int j = 0; j < grid.columns(); j++) {
        int from = axes.sourcePixels()[i];
        int to = axes.targetPixels()[j];
        assertThat(
                axes.cost(0, Math.abs(from / 8 - to / 8))
                    + axes.cost(1, Math.abs(from % 8 - to % 8)))
            .isCloseTo(grid.cost(i, j), within(1e-13));
      }
    }
  }

  @Test
  void otherPointsStayPoints() {
    double[][] regular = pixels(2, 0.5);
    double[][] rounded = pixels(2, 0.1);
    double[][] shuffled = pixels(2, 0.5);
    Collections.swap(Arrays.asList(shuffled), 2, 3);
    assertThat(
            List.of(
                recognized(rounded, rounded, Metric.SQEUCLIDEAN),
                recognized(shuffled, shuffled, Metric.SQEUCLIDEAN),
                recognized(regular, pixels(2, 1), Metric.SQEUCLIDEAN),
                recognized(regular, regular, Metric.EUCLIDEAN)))
        .noneMatch(GridGeometry.class::isInstance);
  }
}
