package org.sluice.solver.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.sluice.Sluice;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Marginals;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Penalty;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** Partial transport and total variation, against the balanced problems that they amount to. */
@PropertyDefaults(tries = 200, shrinking = ShrinkingMode.OFF)
class RelaxedMarginalsTest {
  private static final double INF = Double.POSITIVE_INFINITY;

  /** Whole costs and masses, with ties, negative costs and, at times, forbidden pairs. */
  private static final class Case {
    final Random random;
    final double[][] cost;
    final double[] a;
    final double[] b;
    final int range;
    final int least;

    Case(long seed) {
      random = new Random(seed);
      int most = random.nextInt(6) == 0 ? 40 : 9;
      a = random.ints(1 + random.nextInt(most), 1, 4).asDoubleStream().toArray();
      b = random.ints(1 + random.nextInt(most), 1, 4).asDoubleStream().toArray();
      range = random.nextBoolean() ? 6 : 200;
      least = random.nextInt(3) == 0 ? -range / 3 : 0;
      double forbidden = random.nextBoolean() ? 0 : 0.7 * random.nextDouble();
      cost = new double[a.length][b.length];
      for (double[] row : cost) {
        Arrays.setAll(
            row, j -> random.nextDouble() < forbidden ? INF : least + random.nextInt(range));
      }
      cost[0][0] = Math.min(cost[0][0], range);
    }

    Problem problem(Marginals marginals) {
      return Problem.of(Cost.dense(cost), a, b).marginals(marginals);
    }
  }

  private static double total(double[] weights) {
    return Arrays.stream(weights).sum();
  }

  private static double[] with(double[] weights, double... more) {
    return DoubleStream.concat(Arrays.stream(weights), Arrays.stream(more)).toArray();
  }

  /** A last row and column, which cost nothing and may not meet. */
  private static double[][] bordered(Cost cost) {
    double[][] matrix = new double[cost.rows() + 1][cost.columns() + 1];
    for (int i = 0; i < cost.rows(); i++) {
      for (int j = 0; j < cost.columns(); j++) {
        matrix[i][j] = cost.at(i, j);
      }
    }
    matrix[cost.rows()][cost.columns()] = INF;
    return matrix;
  }

  /** A last row and column, whose costs are the cheaper of a shortfall and a partner's excess. */
  private static double totalVariation(Case c, double rho1, double rho2) {
    int n = c.a.length;
    int m = c.b.length;
    double plenty = total(c.a) + total(c.b);
    double[][] matrix = new double[n + 1][m + 1];
    for (int i = 0; i < n; i++) {
      System.arraycopy(c.cost[i], 0, matrix[i], 0, m);
      matrix[i][m] = Math.min(rho1, rho2 + Arrays.stream(c.cost[i]).min().orElseThrow());
    }
    Arrays.setAll(
        matrix[n],
        j ->
            j == m
                ? 0
                : Math.min(
                    rho2,
                    rho1 + Arrays.stream(c.cost).mapToDouble(row -> row[j]).min().orElseThrow()));
    return Optimality.byShortestPaths(
        matrix, with(c.a, plenty - total(c.a)), with(c.b, plenty - total(c.b)));
  }

  private static void assertOptimum(double optimum, Problem problem) {
    Result result = Sluice.solve(problem, Optimality.OPTIONS);
    assertEquals(
        optimum == INF ? Status.INFEASIBLE : Status.CONVERGED,
        result.status(),
        () -> result.certificate().toString());
    if (optimum < INF) {
      assertEquals(optimum, result.certificate().objective(), 1e-11 * (1 + Math.abs(optimum)));
    }
  }

  @Property
  void partialTransportMatchesShortestPaths(@ForAll long seed) {
    var c = new Case(seed);
    int most = (int) Math.min(total(c.a), total(c.b));
    double mass = c.random.nextInt(3) == 0 ? most : 1 + c.random.nextInt(most);
    double optimum =
        Optimality.byShortestPaths(
            bordered(Cost.dense(c.cost)),
            with(c.a, total(c.b) - mass),
            with(c.b, total(c.a) - mass));
    assertOptimum(optimum, c.problem(Marginals.partial(mass)));
  }

  @Property
  void totalVariationMatchesShortestPaths(@ForAll long seed) {
    var c = new Case(seed);
    double one = c.random.nextInt(4) == 0 ? INF : 1 + c.random.nextInt(c.range);
    double other = 1 - c.least + c.random.nextInt(c.range);
    boolean swapped = c.random.nextBoolean();
    double rho1 = swapped ? other : one;
    double rho2 = swapped ? one : other;
    assertOptimum(
        totalVariation(c, rho1, rho2), c.problem(Marginals.unbalanced(Penalty.TV, rho1, rho2)));
  }

  private static Measure cloud(
      Random random, int size, int dimension, double shift, boolean uniform) {
    double[][] points = new double[size][];
    Arrays.setAll(points, i -> random.doubles(dimension, shift, shift + 1).toArray());
    return uniform
        ? Measure.uniform(points)
        : Measure.of(points, random.doubles(size, 0.5 / size, 2.0 / size).toArray());
  }

  /** Lines and equal weights are among these, and must not take their balanced shortcuts. */
  @Property(tries = 30)
  void cloudsMatchTheirBorderedMatrix(@ForAll long seed) {
    var random = new Random(seed);
    int dimension = 1 + random.nextInt(3);
    boolean uniform = random.nextBoolean();
    int n = 20 + random.nextInt(500);
    int m = random.nextBoolean() ? n : 20 + random.nextInt(500);
    var clouds =
        Problem.between(
            cloud(random, n, dimension, 0, uniform),
            cloud(random, m, dimension, random.nextDouble(), uniform));
    double mass =
        random.nextDouble(0.01, 0.99) * Math.min(clouds.sourceMass(), clouds.targetMass());
    double[][] matrix = bordered(clouds.cost());
    matrix[n][m] = 100;
    var balanced =
        Problem.of(
            Cost.dense(matrix),
            with(clouds.sourceWeights(), clouds.targetMass() - mass),
            with(clouds.targetWeights(), clouds.sourceMass() - mass));
    assertOptimum(
        Optimality.solve(balanced).transportCost(), clouds.marginals(Marginals.partial(mass)));

    var penalty =
        Marginals.unbalanced(
            Penalty.TV,
            Math.pow(10, -3 * random.nextDouble()),
            Math.pow(10, -3 * random.nextDouble()));
    assertOptimum(
        Optimality.solve(Optimality.asMatrix(clouds).marginals(penalty)).certificate().objective(),
        clouds.marginals(penalty));
  }

  @Test
  void aCityBlockGridMovesOnlyThePartialMass() {
    double[][] source = {{2, 1}, {1, 1}};
    double[][] target = {{1, 1}, {1, 2}};
    var problem = Problem.betweenGrids(source, target).metric(Metric.CITYBLOCK).normalized();
    assertOptimum(0.2, problem.marginals(Marginals.partial(0.9)));
  }

  @Test
  void aRowSendsMoreThanItsWeightWhereThatIsCheaper() {
    var problem =
        Problem.of(Cost.dense(new double[][] {{1, 2, 9}}), new double[] {1}, new double[] {1, 1, 1})
            .marginals(Marginals.unbalanced(Penalty.TV, 1, 5));
    Result result = Sluice.solve(problem, Optimality.OPTIONS);
    assertEquals(2, result.mass(), 1e-15);
    assertOptimum(1 + (2 + 1) + 5, problem);
  }

  @Test
  void aHugeRhoGivesTheBalancedAnswerAndATinyOneMovesNothing() {
    var random = new Random(3);
    var clouds = Problem.between(cloud(random, 256, 2, 0, true), cloud(random, 256, 2, 0.3, true));
    for (double rho : new double[] {10, 1e6, 1e30}) {
      var penalised = clouds.marginals(Marginals.unbalanced(Penalty.TV, rho, rho));
      Result result = Sluice.solve(penalised, Optimality.OPTIONS);
      assertEquals(Optimality.solve(clouds).transportCost(), result.transportCost(), 1e-14);
      Optimality.assertFeasible(result);
    }
    Result idle =
        Optimality.solve(clouds.marginals(Marginals.unbalanced(Penalty.TV, 1e-30, 1e-30)));
    assertEquals(0, idle.mass());
    assertEquals(2e-30, idle.certificate().objective(), 1e-42);
  }

  @Test
  void hugeCapacitiesAndTinyMassesKeepTheirPrecision() {
    Cost cost = Cost.dense(new double[][] {{3, 1}, {2, 5}});
    double[] a = {0.3, 0.7};
    assertOptimum(
        1.8, Problem.of(cost, a, new double[] {1e25, 0.25}).marginals(Marginals.maxPartial()));
    Result tiny = Optimality.solve(Problem.of(cost, a, a).marginals(Marginals.partial(1e-20)));
    assertEquals(1e-20, tiny.transportCost(), 1e-32);
  }

  @Test
  void aPairThatPaysForItsOwnMassIsRefused() {
    var problem =
        Problem.of(Cost.dense(new double[][] {{-3, 1}}))
            .marginals(Marginals.unbalanced(Penalty.TV, 1, 1));
    var refusal =
        assertThrows(InvalidInputException.class, () -> Sluice.solve(problem, Optimality.OPTIONS));
    assertTrue(refusal.getMessage().contains("no minimum"), refusal.getMessage());
  }

  @Test
  void aStoppedSolveStillMovesTheMass() {
    var random = new Random(5);
    var problem =
        Problem.between(cloud(random, 300, 2, 0, false), cloud(random, 200, 2, 0.3, false))
            .marginals(Marginals.partial(0.6));
    Result stopped = Sluice.solve(problem, Optimality.OPTIONS.maxIterations(20));
    assertEquals(Status.ITERATION_LIMIT, stopped.status());
    assertEquals(0.6, stopped.mass(), 1e-14);
    assertEquals(0, stopped.certificate().marginalError(), 1e-14);
  }
}
