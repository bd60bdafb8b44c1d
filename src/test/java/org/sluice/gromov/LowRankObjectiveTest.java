package org.sluice.gromov;

import static org.junit.jupiter.api.Assertions.*;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import org.junit.jupiter.api.Test;
import org.sluice.Sluice;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Plan;
import org.sluice.transport.Problem;

/** The low-rank form against the quadruple sum, and against stored structures. */
class LowRankObjectiveTest {
  private static final Workers WORKERS = new Workers(1);

  /** A small problem. By its seed it has no features, a matrix of them, or vectors. */
  private static final class Case {
    final Random random;
    final double[][] d;
    final double[][] e;
    final double[][] features;
    final GromovProblem points;
    final GromovProblem stored;

    Case(int seed) {
      random = new Random(seed * 7919L);
      double[][] x =
          Clouds.moved(
              Clouds.gaussian(1 + random.nextInt(8), 1 + random.nextInt(5), random),
              seed % 5 == 0 ? 1e9 : 0);
      double[][] y = Clouds.gaussian(1 + random.nextInt(8), 1 + random.nextInt(5), random);
      double[][] f = Clouds.moved(Clouds.gaussian(x.length, 2, random), 1e6);
      double[][] g = Clouds.moved(Clouds.gaussian(y.length, 2, random), 1e6 + 1);
      d = Clouds.squaredDistances(x, x);
      e = Clouds.squaredDistances(y, y);
      features = seed % 3 == 0 ? new double[x.length][y.length] : Clouds.squaredDistances(f, g);
      double[] a = weights(x.length);
      double[] b = weights(y.length);
      double epsilon = seed % 2 == 0 ? 0 : 5;
      GromovProblem plain =
          GromovProblem.between(Measure.of(x, a), Measure.of(y, b)).epsilon(epsilon);
      Cost cost =
          seed % 3 == 1
              ? Cost.dense(features)
              : Problem.between(Measure.uniform(f), Measure.uniform(g)).cost();
      points = seed % 3 == 0 ? plain : plain.features(cost, random.nextInt(5) / 4.0);
      stored =
          GromovProblem.of(d, e)
              .sourceWeights(a)
              .targetWeights(b)
              .epsilon(epsilon)
              .features(Cost.dense(features), points.alpha());
    }

    /** They total 3, and some are 0. */
    private double[] weights(int count) {
      double[] weights = new double[count];
      Arrays.setAll(weights, i -> i > 0 && random.nextInt(5) == 0 ? 0 : 0.1 + random.nextDouble());
      return Vectors.scaled(weights, 3 / Sum.of(weights));
    }

    double[][] somePlan() {
      Cost cost = Cost.dense(Clouds.gaussian(d.length, e.length, random));
      return Sluice.solve(points.transportUnder(cost), Options.defaults().tolerance(1e-12))
          .plan()
          .toDense();
    }

    Evaluation at(double[][] plan) {
      return LowRankObjective.of(points, WORKERS).orElseThrow().at(StoredPlan.of(plan), WORKERS);
    }

    double distortionOfPair(double[][] plan, int i, int j) {
      double sum = 0;
      for (int k = 0; k < d.length; k++) {
        for (int l = 0; l < e.length; l++) {
          sum += Math.pow(d[i][k] - e[j][l], 2) * plan[k][l];
        }
      }
      return sum;
    }
  }

  private static double sum(double[][] plan, ToDoubleBiFunction<Integer, Integer> cost) {
    double sum = 0;
    for (int i = 0; i < plan.length; i++) {
      for (int j = 0; j < plan[i].length; j++) {
        sum += plan[i][j] * cost.applyAsDouble(i, j);
      }
    }
    return sum;
  }

  private static void assertClose(double expected, double actual, int seed) {
    assertEquals(expected, actual, 1e-9 * (1 + Math.abs(expected)), "seed " + seed);
  }

  @Test
  void isTheQuadrupleSumEvenOffTheMarginals() {
    for (int seed = 0; seed < 120; seed++) {
      var c = new Case(seed);
      double[][] plan = Clouds.of(c.d.length, c.e.length, c.random::nextDouble);
      Evaluation at = c.at(plan);
      assertClose(sum(plan, (i, j) -> c.distortionOfPair(plan, i, j)), at.distortion(), seed);
      assertClose(sum(plan, (i, j) -> c.features[i][j]), at.featureCost(), seed);
      assertClose(sum(plan, at.gradient()::at), at.gradientAtPlan(), seed);
      int i = c.random.nextInt(c.d.length);
      int j = c.random.nextInt(c.e.length);
      assertClose(
          Objective.fuse(c.points.alpha(), c.features[i][j], c.distortionOfPair(plan, i, j)),
          at.pairCost(i, j),
          seed);
    }
  }

  @Test
  void theGradientHasTheTrueSlopeTowardsAnyPlan() {
    for (int seed = 0; seed < 60; seed++) {
      var c = new Case(seed);
      double[][] plan = c.somePlan();
      double[][] other = c.somePlan();
      double alpha = c.points.alpha();
      ToDoubleBiFunction<Integer, Integer> exact =
          (i, j) -> (1 - alpha) * c.features[i][j] + 2 * alpha * c.distortionOfPair(plan, i, j);
      Cost gradient = c.at(plan).gradient();
      assertEquals(
          sum(other, exact) - sum(plan, exact),
          sum(other, gradient::at) - sum(plan, gradient::at),
          1e-9 * (1 + sum(plan, exact)),
          "seed " + seed);
    }
  }

  @Test
  void itsAnswerIsStationaryForTheStoredStructuresToo() {
    for (int seed = 0; seed < 30; seed++) {
      var c = new Case(seed);
      GromovWasserstein found = GromovWasserstein.of(c.points);
      GromovWasserstein checked = GromovWasserstein.of(c.stored.start(found.plan()));
      assertEquals(LocalStatus.STATIONARY, found.status(), "seed " + seed);
      assertEquals(
          found.objective(),
          checked.objective(),
          1e-5 * (1 + Math.abs(found.objective())),
          "seed " + seed);
    }
  }

  @Test
  void aCoarseLevelHasTheValueOfThePlanThatSpreadsItsEntries() {
    var random = new Random(1);
    double[] weights = {0.1, 0.2, 0.3, 0.4};
    Embedding x = embedding(weights, random);
    Embedding y = embedding(weights, random);
    var fine =
        new EmbeddedPair(x, y, 0.3, 0.7, Optional.of(Cost.dense(Clouds.gaussian(4, 4, random))));
    int[][] clusters = {{0, 3}, {1, 2}};
    double[][] coarse = {{0.4, 0.1}, {0.1, 0.4}};
    int[] clusterOf = {0, 1, 1, 0};
    double[][] spread = new double[4][4];
    for (int i = 0; i < 4; i++) {
      for (int j = 0; j < 4; j++) {
        spread[i][j] = coarse[clusterOf[i]][clusterOf[j]] * 4 * weights[i] * weights[j];
      }
    }
    assertEquals(
        value(fine, spread), value(fine.merged(clusters, clusters, WORKERS), coarse), 1e-12);
  }

  private static Embedding embedding(double[] weights, Random random) {
    Shape shape =
        Shape.of(Measure.uniform(Clouds.gaussian(4, 2, random)), weights, WORKERS).orElseThrow();
    return Embedding.of(shape, Clouds.gaussian(4, 1, random));
  }

  private static double value(EmbeddedPair pair, double[][] entries) {
    Plan plan = StoredPlan.of(entries);
    double[][] image = plan.applyAll(pair.target().rows());
    return pair.value(plan, image, pair.covariance(image, 1, WORKERS));
  }

  @Test
  void otherStructuresAreLeftToTheStoredForm() {
    var random = new Random(2);
    Measure plane = Measure.uniform(Clouds.gaussian(5, 2, random));
    GromovProblem points = GromovProblem.between(plane, plane);
    assertTrue(LowRankObjective.of(points, WORKERS).isPresent());
    for (GromovProblem other :
        List.of(
            points.metric(Metric.EUCLIDEAN),
            GromovProblem.of(new double[1][1], new double[1][1]),
            GromovProblem.between(plane, Measure.uniform(Clouds.gaussian(5, 200, random))),
            GromovProblem.between(plane, Measure.uniform(new double[][] {{0}, {1e65}})))) {
      assertTrue(LowRankObjective.of(other, WORKERS).isEmpty());
    }
  }
}
