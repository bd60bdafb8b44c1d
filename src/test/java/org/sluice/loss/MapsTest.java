package org.sluice.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sluice.Sluice;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Cost;
import org.sluice.transport.Measure;
import org.sluice.transport.Plan;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** Products of a plan and maps, against the dense plan. */
class MapsTest {
  /**
   * Points with trees, copies and zeros; a separable grid; a matrix; extreme masses; exact plans.
   */
  static Stream<Problem> problems() {
    var random = new Random(1);
    Clouds large = Clouds.random(random, 1600, 1700, 1);
    Clouds small = Clouds.random(random, 30, 45, 1);
    small.x()[4] = small.x()[1];
    small.y()[7] = small.y()[0];
    small.a()[2] = 0;
    small.b()[3] = 0;
    Problem odd = small.problem().normalized();
    return Stream.of(
        large.problem().epsilon(1e-3),
        large.problem().epsilon(2e-5),
        odd.epsilon(0.02),
        odd,
        odd.epsilon(0.02).unbalanced(0.1),
        odd.sourceWeights(Vectors.scaled(odd.sourceWeights(), 0x1p100))
            .targetWeights(Vectors.scaled(odd.targetWeights(), 0x1p100))
            .epsilon(0.02),
        Problem.betweenGrids(matrix(random, 40, 40), matrix(random, 36, 44)).epsilon(40),
        Problem.of(Cost.dense(matrix(random, 20, 33))).epsilon(0.05));
  }

  private static double[][] matrix(Random random, int rows, int columns) {
    return Stream.generate(
            () -> random.doubles(columns, -0.1, 1).map(v -> Math.max(0, v)).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  private static double[][] signed(int rows) {
    var random = new Random(rows);
    return Stream.generate(() -> new double[] {random.nextGaussian(), -random.nextDouble(), 0, 1})
        .limit(rows)
        .toArray(double[][]::new);
  }

  @ParameterizedTest
  @MethodSource("problems")
  void productsAgreeWithTheDensePlan(Problem problem) {
    Plan plan = Sluice.solve(problem).plan().withThreads(3);
    double[][] dense = plan.toDense();
    double[][] v = signed(plan.columns());
    double[][] u = signed(plan.rows());
    double[][] forward = new double[u.length][4];
    double[][] backward = new double[v.length][4];
    for (int i = 0; i < u.length; i++) {
      for (int j = 0; j < v.length; j++) {
        Vectors.addScaled(forward[i], dense[i][j], v[j], forward[i]);
        Vectors.addScaled(backward[j], dense[i][j], u[i], backward[j]);
      }
    }
    assertClose(plan.applyAll(v), plan.apply(first(v)), forward);
    assertClose(plan.applyAllTransposed(u), plan.applyTransposed(first(u)), backward);
    // Many vectors take another loop than a few.
    double[][] padded = Arrays.stream(v).map(row -> Arrays.copyOf(row, 9)).toArray(double[][]::new);
    double[][] wide = plan.applyAll(padded);
    assertClose(
        Arrays.stream(wide).map(row -> Arrays.copyOf(row, 4)).toArray(double[][]::new),
        first(wide),
        forward);
    double[][] means = plan.barycentricProjection(v);
    for (int i = 0; i < means.length; i++) {
      if (forward[i][3] > 0) {
        assertThat(means[i][0]).isCloseTo(forward[i][0] / forward[i][3], within(1e-10));
      } else {
        assertThat(means[i][0]).isNaN();
      }
    }
    assertThatThrownBy(() -> plan.applyAll(u)).hasMessageContaining("values for");
    assertThatThrownBy(() -> plan.applyTransposed(first(v))).hasMessageContaining("values for");
  }

  private static double[] first(double[][] rows) {
    return Arrays.stream(rows).mapToDouble(row -> row[0]).toArray();
  }

  private static void assertClose(double[][] all, double[] one, double[][] expected) {
    for (int k = 0; k < expected.length; k++) {
      assertThat(all[k]).containsExactly(expected[k], within(1e-10 * expected[k][3]));
      assertThat(one[k]).isEqualTo(all[k][0]);
    }
  }

  @Test
  void theEntropicMapFollowsItsFormulaAndExtendsTheBarycentricMap() {
    var random = new Random(2);
    Clouds clouds = Clouds.random(random, 50, 1600, 1);
    clouds.y()[9] = clouds.y()[5];
    clouds.b()[3] = 0;
    Result result = Sluice.solve(clouds.problem().normalized().epsilon(0.01));
    double[][] fresh = Clouds.points(random, 40);
    fresh[1] = fresh[0];
    double[][] mapped = EntropicMap.of(result).apply(fresh);
    double[] g = result.potentials().g();
    Cost cost = Problem.between(Measure.uniform(fresh), Measure.uniform(clouds.y())).cost();
    for (int i = 0; i < fresh.length; i++) {
      double[] sum = new double[2];
      double total = 0;
      for (int j = 0; j < g.length; j++) {
        double weight = Math.exp((g[j] - cost.at(i, j)) / 0.01);
        Vectors.addScaled(sum, weight, clouds.y()[j], sum);
        total += weight;
      }
      assertThat(mapped[i]).containsExactly(Vectors.scaled(sum, 1 / total), within(1e-12));
    }
    // A stored plan leaves out entries that total less than the tolerance.
    assertThat(EntropicMap.of(result).apply(clouds.x())[7])
        .containsExactly(BarycentricMap.of(result)[7], within(1e-6));
    // Every term underflows here, unless the largest is taken out first.
    assertThat(EntropicMap.of(result).apply(new double[][] {{1e4, 0}})[0][0]).isBetween(0.99, 1.0);
  }

  @Test
  void placesAreAveragedAcrossTheDateLine() {
    Result result =
        Sluice.solve(
            Problem.between(
                    Measure.uniform(new double[][] {{5, 179}}),
                    Measure.uniform(new double[][] {{0, 176}, {0, -170}}))
                .metric(PointMetric.haversine())
                .epsilon(100));
    assertThat(BarycentricMap.of(result)[0]).containsExactly(new double[] {0, -177}, within(1e-4));
    assertThat(EntropicMap.of(result).apply(new double[][] {{5, 179}})[0])
        .containsExactly(new double[] {0, -177}, within(1e-4));
  }

  @Test
  void refusesWhatHasNoMap() {
    Problem points = Clouds.random(new Random(3), 4, 5, 1).problem();
    assertThatThrownBy(() -> EntropicMap.of(Sluice.solve(points)))
        .hasMessageContaining("needs eps above 0");
    assertThatThrownBy(
            () -> BarycentricMap.of(Sluice.solve(Problem.of(Cost.dense(new double[][] {{1}})))))
        .hasMessageContaining("a cost matrix does not have");
    EntropicMap map = EntropicMap.of(Sluice.solve(points.epsilon(1)));
    assertThatThrownBy(() -> map.apply(new double[][] {{1, 2, 3}}))
        .hasMessageContaining("3 coordinates");
  }
}
