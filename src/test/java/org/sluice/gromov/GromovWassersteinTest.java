package org.sluice.gromov;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.sluice.Sluice;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.solver.Options;
import org.sluice.solver.Progress;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** Stored structures, against closed forms and the quadruple sum. */
class GromovWassersteinTest {
  private static double[][] gaussian(Random random, int rows, int columns) {
    double[][] matrix = new double[rows][columns];
    for (double[] row : matrix) {
      Arrays.setAll(row, k -> random.nextGaussian());
    }
    return matrix;
  }

  private static double[][] distances(double[][] points) {
    Measure measure = Measure.uniform(points);
    Cost cost = Problem.between(measure, measure).metric(Metric.EUCLIDEAN).cost();
    return IntStream.range(0, points.length)
        .mapToObj(i -> Matrices.row(cost, i))
        .toArray(double[][]::new);
  }

  private static double[] weights(Random random, int size, double total) {
    double[] weights = random.doubles(size, 0.1, 1).toArray();
    if (size > 2) {
      weights[random.nextInt(size)] = 0;
    }
    return Vectors.scaled(weights, total / Sum.of(weights));
  }

  private static GromovProblem clouds(int seed) {
    var random = new Random(seed);
    return GromovProblem.of(distances(gaussian(random, 30, 3)), distances(gaussian(random, 25, 2)));
  }

  /** Σ_kl [(D_ik − E_jl)² + (D_ki − E_lj)²] P_kl. */
  static double slope(double[][] d, double[][] e, double[][] plan, int i, int j) {
    double sum = 0;
    for (int k = 0; k < d.length; k++) {
      for (int l = 0; l < e.length; l++) {
        sum += (Math.pow(d[i][k] - e[j][l], 2) + Math.pow(d[k][i] - e[l][j], 2)) * plan[k][l];
      }
    }
    return sum;
  }

  @Test
  void answersAgreeWithTheQuadrupleSumAndAreStationary() {
    for (int seed = 0; seed < Integer.getInteger("sluice.tries", 60); seed++) {
      var random = new Random(seed);
      int n = 1 + random.nextInt(12);
      int m = 1 + random.nextInt(12);
      double[][] d = seed % 3 == 0 ? gaussian(random, n, n) : distances(gaussian(random, n, 2));
      double[][] e = seed % 3 == 1 ? gaussian(random, m, m) : distances(gaussian(random, m, 3));
      if (seed % 7 == 0) {
        // Structures of opposite signs make the objective convex, so that steps are partial.
        Arrays.setAll(e, j -> Vectors.scaled(e[j], -1));
      }
      double[][] features = gaussian(random, n, m);
      double alpha = seed % 5 < 2 ? 1 : random.nextDouble();
      double epsilon = seed % 2 == 0 ? 0 : Math.pow(10, -2 * random.nextDouble());
      double total = seed % 4 < 2 ? 1 : 7;
      double[] a = weights(random, n, total);
      double[] b = weights(random, m, total);
      var answer =
          GromovWasserstein.of(
              GromovProblem.of(d, e)
                  .sourceWeights(a)
                  .targetWeights(b)
                  .features(Cost.dense(features), alpha)
                  .epsilon(epsilon),
              Options.defaults().threads(1));
      String what = "seed " + seed + ": " + answer.diagnosis();
      assertEquals(LocalStatus.STATIONARY, answer.status(), what);

      double[][] plan = answer.plan().toDense();
      double[][] gradient = new double[n][m];
      double objective = 0;
      double linearised = 0;
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < m; j++) {
          double quadratic = alpha * slope(d, e, plan, i, j);
          double linear = (1 - alpha) * features[i][j];
          double entropic = plan[i][j] > 0 ? epsilon * Math.log(plan[i][j]) : 0;
          gradient[i][j] = linear + quadratic;
          objective += plan[i][j] * (linear + quadratic / 2 + entropic);
          linearised += plan[i][j] * (gradient[i][j] + entropic);
          assertEquals(linear + quadratic / 2, answer.pairCost(i, j), 1e-10, what);
        }
      }
      assertEquals(objective, answer.objective(), 1e-9, what);
      assertArrayEquals(a, answer.plan().apply(Vectors.filled(m, 1)), 1e-6 * total, what);
      assertArrayEquals(b, answer.plan().applyTransposed(Vectors.filled(n, 1)), 1e-6 * total, what);
      Result best =
          Sluice.solve(
              Problem.of(Cost.dense(gradient), a, b).epsilon(epsilon),
              Options.defaults().tolerance(1e-9).threads(1));
      double scale = answer.distortion() + Math.abs(answer.featureCost()) + epsilon * total;
      assertEquals(best.objective(), linearised, 1e-6 * scale + 1e-12, what);
    }
  }

  @Test
  void twoPointSpacesHaveAClosedForm() {
    var answer =
        GromovWasserstein.of(
            GromovProblem.of(new double[][] {{0, 5}, {5, 0}}, new double[][] {{0, 2}, {2, 0}}));
    assertEquals(4.5, answer.objective(), 1e-12);
    assertTrue(answer.stationary());
  }

  @Test
  void aConvexObjectiveEndsAtItsInteriorOptimum() {
    double[][] d = {{0, 1}, {1, 0}};
    double[][] e = {{0, -1}, {-1, 0}};
    var answer =
        GromovWasserstein.of(GromovProblem.of(d, e).start(new double[][] {{0.5, 0}, {0, 0.5}}));
    assertTrue(answer.stationary());
    assertEquals(1.5, answer.objective(), 1e-12);
    assertArrayEquals(new double[] {0.25, 0.25}, answer.plan().toDense()[0], 1e-9);
  }

  @Test
  void aShuffledCopyIsMatchedPointForPoint() {
    var random = new Random(1);
    int n = 60;
    double[][] mirrored = gaussian(random, n, 3);
    for (int i = 0; i < n; i += 2) {
      mirrored[i + 1] =
          new double[] {
            -mirrored[i][0] + 1e-6 * random.nextGaussian(), mirrored[i][1], mirrored[i][2]
          };
    }
    double[][] offset = gaussian(random, n, n);
    Arrays.stream(offset).forEach(row -> Arrays.setAll(row, k -> row[k] + 1e9));
    for (double[][] d : List.of(distances(mirrored), gaussian(random, n, n), offset)) {
      int[] order = Vectors.sortedBy(Vectors.indices(n), i -> Math.sin(1 + 100.0 * i));
      double[][] e =
          Arrays.stream(order).mapToObj(i -> Vectors.select(d[i], order)).toArray(double[][]::new);
      var answer = GromovWasserstein.of(GromovProblem.of(d, e));
      assertTrue(answer.stationary());
      assertEquals(0, answer.objective());
      answer.plan().forEachEntry((i, j, mass) -> assertEquals(order[j], i));
    }
  }

  @Test
  void alphaZeroIsPlainTransport() {
    Cost features = Cost.dense(gaussian(new Random(2), 30, 25));
    for (double epsilon : new double[] {0, 0.1}) {
      var answer = GromovWasserstein.of(clouds(2).features(features, 0).epsilon(epsilon));
      assertTrue(answer.stationary());
      assertEquals(
          Sluice.solve(Problem.of(features).epsilon(epsilon)).objective(),
          answer.objective(),
          1e-5);
    }
  }

  @Test
  void forbiddenPairsCarryNoMass() {
    double[][] d = {{0, 1}, {1, 0}};
    double no = Double.POSITIVE_INFINITY;
    GromovProblem problem = GromovProblem.of(d, d);
    var crossed =
        GromovWasserstein.of(problem.features(Cost.dense(new double[][] {{no, 3}, {3, 0}}), 0.5));
    assertTrue(crossed.stationary());
    assertEquals(1.5, crossed.objective(), 1e-12);
    var none =
        GromovWasserstein.of(problem.features(Cost.dense(new double[][] {{no, no}, {3, 0}}), 0.5));
    assertEquals(LocalStatus.INFEASIBLE, none.status());
    assertEquals(0, none.plan().entryCount());
  }

  @Test
  void thePotentialsAreThoseOfTheTrueGradient() {
    var random = new Random(3);
    var points =
        GromovProblem.between(
            Measure.uniform(gaussian(random, 9, 2)), Measure.uniform(gaussian(random, 7, 3)));
    for (GromovProblem problem : List.of(points, points.metric(Metric.CITYBLOCK))) {
      var answer = GromovWasserstein.of(problem);
      Potentials duals = answer.potentials().orElseThrow();
      answer
          .plan()
          .forEachEntry(
              (i, j, mass) ->
                  assertEquals(2 * answer.pairCost(i, j), duals.f()[i] + duals.g()[j], 1e-9));
    }
  }

  @Test
  void aStartIsTheOnlyOneTried() {
    double[][] d = distances(new double[][] {{0}, {1}, {2.1}});
    double third = 1.0 / 3;
    double[][] reversed = {{0, 0, third}, {0, third, 0}, {third, 0, 0}};
    var answer = GromovWasserstein.of(GromovProblem.of(d, d).start(reversed));
    assertTrue(answer.stationary());
    assertEquals(4 * 0.01 / 9, answer.objective(), 1e-12);
    assertEquals(0, GromovWasserstein.of(GromovProblem.of(d, d)).objective());
  }

  @Test
  void severalStartsAreNoWorseThanTheProductAndRepeat() {
    for (int seed = 0; seed < 4; seed++) {
      GromovProblem problem = clouds(seed);
      Options options = Options.defaults().threads(3);
      var answer = GromovWasserstein.of(problem, options);
      var product = new ProductPlan(problem.sourceWeights(), problem.targetWeights());
      assertTrue(
          answer.objective()
              <= GromovWasserstein.of(problem.start(product)).objective() * (1 + 1e-12));
      assertArrayEquals(
          answer.plan().toDense(), GromovWasserstein.of(problem, options).plan().toDense());
    }
  }

  @Test
  void limitsLeaveTheBestPlanSoFar() {
    List<Progress> steps = new ArrayList<>();
    var cut =
        GromovWasserstein.of(clouds(5), Options.defaults().maxIterations(2).observer(steps::add));
    assertEquals(LocalStatus.ITERATION_LIMIT, cut.status());
    assertEquals(List.of(1L, 2L), steps.stream().map(Progress::iteration).toList());
    assertEquals(cut.objective(), steps.get(1).transportCost());
    assertTrue(cut.marginalError() < 1e-12);

    steps.clear();
    var stopped =
        GromovWasserstein.of(
            clouds(5), Options.defaults().observer(steps::add).stopWhen(() -> steps.size() >= 2));
    assertEquals(LocalStatus.INTERRUPTED, stopped.status());
    assertEquals(cut.objective(), stopped.objective());

    var late = GromovWasserstein.of(clouds(5), Options.defaults().timeLimit(Duration.ZERO));
    assertEquals(LocalStatus.TIME_LIMIT, late.status());
    assertFalse(late.diagnosis().isEmpty());
  }

  private static void assertRefused(String cause, Executable call) {
    String message = String.valueOf(assertThrows(InvalidInputException.class, call).getMessage());
    assertTrue(message.contains(cause), message);
  }

  @Test
  void badInputNamesItsCause() {
    double[][] d = {{0, 1}, {1, 0}};
    GromovProblem problem = GromovProblem.of(d, d);
    assertRefused("target structure is not square", () -> GromovProblem.of(d, new double[2][3]));
    assertRefused("source structure is empty", () -> GromovProblem.of(new double[0][], d));
    assertRefused(
        "NaN in row 1, column 1", () -> GromovProblem.of(new double[][] {{Double.NaN}}, d));
    assertRefused("3 values for 2 points", () -> problem.sourceWeights(new double[3]));
    assertRefused("not negative", () -> problem.targetWeights(new double[] {2, -1}));
    assertRefused(
        "feature cost is 2 x 3", () -> problem.features(Cost.dense(new double[2][3]), 0.5));
    assertRefused("alpha is 1.5", () -> problem.features(Cost.dense(d), 1.5));
    assertRefused("not to structure matrices", () -> problem.metric(Metric.EUCLIDEAN));
    assertRefused("start is 1 x 2", () -> problem.start(new double[1][2]));
    assertRefused("differ from the weights", () -> GromovWasserstein.of(problem.start(d)));
    assertRefused("total", () -> GromovWasserstein.of(problem.sourceWeights(new double[] {1, 1})));
    Measure many = Measure.uniform(new double[300_000][1]);
    assertRefused(
        "of memory",
        () -> GromovWasserstein.of(GromovProblem.between(many, many).metric(Metric.EUCLIDEAN)));
  }
}
