package org.sluice.gromov;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import org.junit.jupiter.api.Test;
import org.sluice.Sluice;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.Plan;

/** The starts for fused problems and for graphs. */
class StoredStartsTest {
  private static final int N = 60;

  private final Random random = new Random(1);
  private final Workers workers = new Workers(1);

  private static Plan product(GromovProblem problem) {
    return new ProductPlan(problem.sourceWeights(), problem.targetWeights());
  }

  private List<Start> starts(GromovProblem problem, Options options) {
    var objective = new StoredObjective(problem, workers);
    Plan plan = product(problem);
    return objective.starts(
        Iterate.measured(problem, plan, objective.at(plan, workers)), workers, options);
  }

  private int countStarts(GromovProblem problem) {
    return starts(problem, Options.defaults()).size();
  }

  private double[][] graph(int size, IntBinaryOperator edge) {
    double[][] adjacency = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int k = 0; k < i; k++) {
        adjacency[i][k] = edge.applyAsInt(i, k);
        adjacency[k][i] = adjacency[i][k];
      }
    }
    return adjacency;
  }

  private double[][] neighbours(int size) {
    double[][] points = Clouds.of(size, 2, random::nextDouble);
    return graph(
        size, (i, k) -> NarrowMatrices.squaredDistance(points[i], points[k]) < 0.05 ? 1 : 0);
  }

  private double[][] communities(int size) {
    return graph(size, (i, k) -> random.nextDouble() < (i % 3 == k % 3 ? 0.5 : 0.05) ? 1 : 0);
  }

  @Test
  void featuresThatAgreeWithTheStructuresNeedFewerStarts() {
    double[][] points = Clouds.gaussian(N, 2, random);
    double[][] d = Clouds.squaredDistances(points, points);
    GromovProblem copy = GromovProblem.of(d, d);
    Cost related = Cost.dense(d);
    Cost unrelated = Cost.dense(Clouds.of(N, N, random::nextDouble));
    assertEquals(3, countStarts(copy.features(unrelated, 0.9)));
    assertEquals(2, countStarts(copy.features(related, 0.9)));
    assertEquals(1, countStarts(copy.features(related, 0.001)));

    for (GromovProblem problem :
        List.of(
            copy.features(unrelated, 0.9999),
            copy.features(related, 0.9),
            copy.features(related, 0.001))) {
      GromovWasserstein.of(problem).plan().forEachEntry((i, j, mass) -> assertEquals(i, j));
    }
  }

  @Test
  void graduatedAssignmentBeatsTheProductOnGraphsOnAverage() {
    double fromProduct = 0;
    double fromGraduated = 0;
    for (int round = 0; round < 4; round++) {
      GromovProblem problem = GromovProblem.of(neighbours(N), neighbours(N - 12));
      var last = (Start.Matching) starts(problem, Options.defaults()).get(2);
      Plan graduated = Sluice.solve(problem.transportUnder(last.cost().apply(workers))).plan();
      fromProduct += GromovWasserstein.of(problem.start(product(problem))).objective();
      fromGraduated += GromovWasserstein.of(problem.start(graduated)).objective();
    }
    assertTrue(fromGraduated < 0.95 * fromProduct, fromGraduated + " against " + fromProduct);
  }

  @Test
  void graduatedAssignmentIsLeftOutWhereItCannotHelp() {
    GromovProblem graphs = GromovProblem.of(communities(N), communities(N));
    assertEquals(3, countStarts(graphs));
    assertEquals(2, countStarts(graphs.epsilon(0.01)));
    assertEquals(2, starts(graphs, Options.defaults().stopWhen(() -> true)).size());
    double[][] cycle = graph(N, (i, k) -> i - k == 1 || i - k == N - 1 ? 1 : 0);
    assertEquals(2, countStarts(GromovProblem.of(cycle, cycle)));
    double[][] manyValues = graph(N, (i, k) -> random.nextInt(1000));
    assertEquals(2, countStarts(GromovProblem.of(manyValues, manyValues)));
  }

  @Test
  void graphsKeepTheirForbiddenPairs() {
    double[][] features = new double[N][N];
    for (int i = 0; i < N; i++) {
      int own = i % 2;
      Arrays.setAll(features[i], j -> j % 2 == own ? 0 : Double.POSITIVE_INFINITY);
    }
    GromovProblem problem =
        GromovProblem.of(communities(N), communities(N)).features(Cost.dense(features), 1);
    assertEquals(3, countStarts(problem));
    var answer = GromovWasserstein.of(problem);
    assertTrue(answer.stationary());
    answer.plan().forEachEntry((i, j, mass) -> assertEquals(i % 2, j % 2));
  }
}
