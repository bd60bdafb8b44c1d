package org.sluice.geometry;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.sluice.metric.Cloud;
import org.sluice.metric.Euclidean;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.solver.newton.HardProblems;
import org.sluice.solver.presolve.Presolve;
import org.sluice.testing.Reference;
import org.sluice.transport.Cost;
import org.sluice.transport.Metric;
import org.sluice.transport.PointCost;
import org.sluice.transport.Problem;

class GeometryTest {
  private static final Problem GRIDS =
      Problem.betweenGrids(new double[][] {{1, 0, 2}, {3, 4, 0}}, new double[][] {{1}, {2}, {3}});

  private static Optional<GridGeometry> asGrid(Geometry geometry) {
    return geometry.accept(
        new Geometry.Visitor<>() {
          @Override
          public Optional<GridGeometry> sparse(SparseGeometry sparse) {
            return Optional.empty();
          }

          @Override
          public Optional<GridGeometry> dense(DenseGeometry dense) {
            return Optional.empty();
          }

          @Override
          public Optional<GridGeometry> points(PointGeometry points) {
            return Optional.empty();
          }

          @Override
          public Optional<GridGeometry> grid(GridGeometry grid) {
            return Optional.of(grid);
          }
        });
  }

  @Test
  void aGridReachesTheBackEndWithItsShape() {
    Problem problem = GRIDS.metric(Metric.CITYBLOCK).epsilon(1);
    Geometry geometry = Presolve.of(problem, true, new Workers(1)).instance().geometry();
    assertThat(geometry.rows()).isEqualTo(4);
    assertThat(asGrid(geometry).orElseThrow().sourceShape()).containsExactly(2, 3);
    assertThat(asGrid(geometry.transposed()).orElseThrow().sourceShape()).containsExactly(3, 1);
    assertThat(asGrid(Geometries.of(Reference.fourToOne(100).cost()))).isEmpty();
    assertThat(GRIDS.cost()).isInstanceOf(PointCost.class);
  }

  @Property(tries = 60, seed = "1")
  void viewsKeepTheUsersCosts(@ForAll long seed) {
    Cost cost = new HardProblems(seed).next(30).cost();
    var random = new Random(seed);
    int[] rows = random.ints(7, 0, cost.rows()).toArray();
    int[] columns = random.ints(5, 0, cost.columns()).toArray();
    Geometry direct = Geometries.of(cost).select(rows, columns);
    Geometry turned =
        Geometries.of(cost).transposed().select(/* rows= */ columns, /* columns= */ rows);
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < columns.length; j++) {
        assertThat(direct.cost(i, j)).isEqualTo(cost.at(rows[i], columns[j]));
        assertThat(turned.cost(j, i)).isEqualTo(direct.cost(i, j));
      }
    }
  }

  /** Pairs of a uniform lattice are half a step from their centre. */
  @Test
  void levelsKeepTheMassAndTheMean() {
    double[] x = IntStream.range(0, 64).asDoubleStream().toArray();
    var line = new PointGeometry(new Cloud(x, 1), new Cloud(new double[] {0}, 1), Euclidean.COST);
    var level = new Hierarchy(line, Vectors.filled(64, 1), new double[] {64});
    assertThat(line.quantisationError(Clusters.consecutive(64, 2), level.rowMasses()))
        .isEqualTo(0.5);
    assertThat(level.coarser()).containsSame(level.coarser().orElseThrow());
    while (level.geometry().rows() > 1) {
      level = level.coarser().orElseThrow().level();
    }
    assertThat(level.rowMasses()).containsExactly(64);
    assertThat(level.geometry().cost(0, 0)).isEqualTo(31.5);
  }

  /** Each side is sorted once, when it first shrinks. The coarser levels inherit that order. */
  @Test
  void everyLevelOfAShuffledMatrixMergesNeighbours() {
    var random = new SplittableRandom(1);
    double[] x = random.doubles(512).toArray();
    double[] y = random.doubles(64).toArray();
    double[][] costs = new double[x.length][y.length];
    for (int i = 0; i < x.length; i++) {
      double source = x[i];
      Arrays.setAll(costs[i], j -> (source - y[j]) * (source - y[j]));
    }
    var matrix = new DenseGeometry(costs, false);
    assertMergesNeighbours(matrix, x, y);
    assertMergesNeighbours(matrix.transposed(), y, x);
  }

  private static void assertMergesNeighbours(Geometry geometry, double[] x, double[] y) {
    var level = new Hierarchy(geometry, Vectors.filled(x.length, 1), Vectors.filled(y.length, 1));
    while (x.length > 8) {
      Hierarchy.Coarsening next = level.coarser().orElseThrow();
      x = firstOfNeighbours(x, next.rows());
      y = firstOfNeighbours(y, next.columns());
      level = next.level();
      assertThat(level.geometry().cost(1, 2)).isEqualTo((x[1] - y[2]) * (x[1] - y[2]));
    }
  }

  private static double[] firstOfNeighbours(double[] points, Clusters clusters) {
    double[] firsts = new double[clusters.count()];
    for (int k = 0; k < firsts.length; k++) {
      double first = points[clusters.first(k)];
      double last = points[clusters.last(k)];
      assertThat(Arrays.stream(points).filter(p -> (p - first) * (p - last) < 0)).isEmpty();
      firsts[k] = first;
    }
    return firsts;
  }

  @Test
  void randomCostsHaveNoCoarserLevel() {
    var random = new SplittableRandom(2);
    double[][] costs = new double[200][];
    Arrays.setAll(costs, i -> random.doubles(200).toArray());
    double[] masses = Vectors.filled(200, 1);
    assertThat(new Hierarchy(new DenseGeometry(costs, false), masses, masses).coarser()).isEmpty();
  }
}
