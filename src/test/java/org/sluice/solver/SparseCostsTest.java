package org.sluice.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.ListedPairs;
import org.sluice.transport.Marginals;
import org.sluice.transport.Penalty;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

class SparseCostsTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final Options OPTIONS = Options.defaults().threads(1);

  private static Problem dense(Problem sparse) {
    Problem problem =
        Problem.of(
            SparsePatterns.dense(sparse.cost()),
            sparse.sourceProportions(),
            sparse.targetProportions());
    return (sparse.isNormalized() ? problem.normalized() : problem)
        .marginals(sparse.marginals())
        .epsilon(sparse.epsilon());
  }

  private static void assertBoundsOverlap(Result one, Result other, Object name) {
    assertThat(one.lowerBound()).as("%s", name).isLessThanOrEqualTo(other.upperBound());
    assertThat(other.lowerBound()).as("%s", name).isLessThanOrEqualTo(one.upperBound());
  }

  @Test
  void pairsComeInAnyOrderAndAListedZeroIsACost() {
    Cost cost =
        Cost.sparse(
            2, 3, new int[] {1, 0, 0, 1}, new int[] {2, 1, 0, 0}, new double[] {5, 0, -1, INF});
    assertThat(((DenseCost) cost).row(0)).containsExactly(-1, 0, INF);
    assertThat(((DenseCost) cost).row(1)).containsExactly(INF, INF, 5);
    ListedPairs pairs = cost.listedPairs().orElseThrow();
    assertThat(pairs.size()).isEqualTo(3);
    assertThat(pairs.transposed().at(2, 1)).isEqualTo(5);
    ListedPairs selected = pairs.select(new int[] {1, 0}, new int[] {2, 0});
    assertThat(new double[] {selected.at(0, 0), selected.at(0, 1), selected.at(1, 1)})
        .containsExactly(5, INF, -1);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 1, 3, source 0 and target 1 (counting from 0) is listed twice",
    "2, 0, 3, 'lists source 2, but the sources are numbered from 0 to 1'",
    "0, -1, 3, lists target -1",
    "1, 0, NaN, source 1 and target 0 (counting from 0) is NaN",
    "1, 0, -Infinity, is -Infinity"
  })
  void aBadPairIsNamed(int source, int target, double cost, String message) {
    assertThatThrownBy(
            () ->
                Cost.sparse(
                    2, 2, new int[] {0, source}, new int[] {1, target}, new double[] {1, cost}))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @EnumSource(SparsePatterns.class)
  void everySolverAgreesWithTheMatrix(SparsePatterns pattern) {
    var random = new SplittableRandom(pattern.name().hashCode());
    Problem problem = SparsePatterns.planted(pattern.cost(18, random), random).epsilon(0.2);
    Result expected = Sluice.solve(dense(problem), OPTIONS.tolerance(1e-9));
    assertThat(expected.converged()).isTrue();
    for (String solver :
        List.of(
            "auto", "sinkhorn", "sinkhorn-log", "sinkhorn-scaling", "sinkhorn-relaxed", "pipgd")) {
      Result result = Sluice.solve(problem, OPTIONS.solver(Solver.named(solver)));
      assertThat(result.status()).as(solver).isEqualTo(Status.CONVERGED);
      assertBoundsOverlap(result, expected, solver);
      assertThat(result.transportCost())
          .as(solver)
          .isCloseTo(expected.transportCost(), within(1e-4));
    }
  }

  /** A stopped solve's plan is far from feasible, so its upper bound is all rerouting. */
  @ParameterizedTest
  @EnumSource(SparsePatterns.class)
  void boundsHoldHoweverEarlyASolveStops(SparsePatterns pattern) {
    for (int seed = 0; seed < Integer.getInteger("sluice.tries", 12); seed++) {
      var random = new SplittableRandom(seed);
      Problem problem =
          SparsePatterns.planted(pattern.cost(2 + random.nextInt(30), random), random)
              .epsilon(Math.pow(10, -3 * random.nextDouble()));
      double[] roomy =
          Arrays.stream(problem.sourceWeights()).map(a -> a * (1 + random.nextDouble())).toArray();
      double[] wide =
          Arrays.stream(problem.targetWeights()).map(b -> b * (1 + random.nextDouble())).toArray();
      problem =
          switch (seed % 4) {
            case 0 -> problem;
            case 1 -> problem.partial(0.2 + 0.79 * random.nextDouble());
            case 2 ->
                Problem.of(problem.cost(), roomy, problem.targetWeights())
                    .marginals(Marginals.maxPartial())
                    .epsilon(problem.epsilon());
            default ->
                Problem.of(problem.cost(), problem.sourceWeights(), wide)
                    .marginals(Marginals.maxPartial())
                    .epsilon(problem.epsilon());
          };
      Result expected = Sluice.solve(dense(problem), OPTIONS);
      Result result = Sluice.solve(problem, OPTIONS);
      Result stopped =
          Sluice.solve(
              problem,
              OPTIONS.solver(Solver.named("sinkhorn-log")).maxIterations(1 + random.nextInt(20)));
      assertThat(expected.status()).as("matrix, seed %s", seed).isEqualTo(Status.CONVERGED);
      assertThat(result.status()).as("seed %s", seed).isEqualTo(Status.CONVERGED);
      assertBoundsOverlap(result, expected, seed);
      assertBoundsOverlap(stopped, expected, seed);
      assertThat(stopped.upperBound()).as("seed %s", seed).isLessThan(3);
    }
  }

  /**
   * By Hall's theorem, the mass that cannot move is the most that any sources exceed their targets
   * by.
   */
  @Test
  void feasibilityIsHallsCondition() {
    int infeasible = 0;
    int tries = 300;
    for (int seed = 0; seed < tries; seed++) {
      var random = new SplittableRandom(seed);
      int n = 1 + random.nextInt(6);
      int m = 1 + random.nextInt(6);
      int[] listed = IntStream.range(0, n * m).filter(k -> random.nextInt(5) < 3).toArray();
      Cost cost =
          Cost.sparse(
              n,
              m,
              Arrays.stream(listed).map(k -> k / m).toArray(),
              Arrays.stream(listed).map(k -> k % m).toArray(),
              random.doubles(listed.length).toArray());
      double[] a = new double[n];
      double[] b = new double[m];
      int total = 2 + random.nextInt(12);
      random.ints(total, 0, n).forEach(i -> a[i]++);
      random.ints(total + (seed % 3 == 1 ? 3 : 0), 0, m).forEach(j -> b[j]++);
      double mass = seed % 3 == 2 ? 1 + random.nextInt(total) : total;
      double lacking = mass - (total - hallDeficiency(cost, a, b));
      Problem problem = Problem.of(cost, a, b).epsilon(0.5);
      problem = seed % 3 == 0 ? problem : problem.partial(mass);
      for (Problem form : List.of(problem, dense(problem))) {
        Result result = Sluice.solve(form, OPTIONS.maxIterations(1));
        assertThat(result.status() == Status.INFEASIBLE).as("seed %s", seed).isEqualTo(lacking > 0);
        if (lacking > 0) {
          assertThat(result.advice().orElseThrow())
              .as("seed %s", seed)
              .contains(String.format(Locale.ROOT, "leave %.6g of", lacking));
        }
      }
      infeasible += lacking > 0 ? 1 : 0;
    }
    assertThat(infeasible).isBetween(tries / 5, tries * 4 / 5);
  }

  private static double hallDeficiency(Cost cost, double[] a, double[] b) {
    double most = 0;
    for (int set = 0; set < 1 << a.length; set++) {
      int[] rows = BitSet.valueOf(new long[] {set}).stream().toArray();
      double room =
          IntStream.range(0, b.length)
              .filter(j -> Arrays.stream(rows).anyMatch(i -> cost.at(i, j) < INF))
              .mapToDouble(j -> b[j])
              .sum();
      most = Math.max(most, Arrays.stream(rows).mapToDouble(i -> a[i]).sum() - room);
    }
    return most;
  }

  @Test
  void aShortfallTooSmallForDoublesIsFoundExactly() {
    Cost cost = Cost.sparse(2, 2, new int[] {0, 1, 1}, new int[] {0, 0, 1}, new double[] {1, 2, 3});
    double[] even = {1, 1};
    double tiny = 0x1p-45;
    Problem lacking = Problem.of(cost, new double[] {1 + tiny, 1 - tiny}, even).epsilon(0.1);
    assertThat(Sluice.solve(lacking, OPTIONS).status()).isEqualTo(Status.INFEASIBLE);
    Problem spare = Problem.of(cost, new double[] {1 - tiny, 1 + tiny}, even).epsilon(0.1);
    assertThat(Sluice.solve(spare, OPTIONS).status()).isEqualTo(Status.CONVERGED);
  }

  @Test
  void onlyAFixedPointNeedsAnAllowedPair() {
    Cost sparse = Cost.sparse(2, 2, new int[] {0, 0}, new int[] {0, 1}, new double[] {1, 2});
    for (Cost cost : List.of(sparse, SparsePatterns.dense(sparse))) {
      Problem problem = Problem.of(cost).epsilon(0.1);
      assertThat(Sluice.solve(problem.unbalanced(1)).status()).isEqualTo(Status.CONVERGED);
      assertThat(Sluice.solve(problem.marginals(Marginals.unbalanced(Penalty.KL, 1, INF))).status())
          .isEqualTo(Status.CONVERGED);
      assertThat(Sluice.solve(problem.marginals(Marginals.unbalanced(Penalty.KL, INF, 1))).status())
          .isEqualTo(Status.INFEASIBLE);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "sinkhorn-log", "sinkhorn-scaling"})
  void pairsThatNoPlanCanUseGetNoMassFromThePotentialsEither(String solver) {
    int n = 300;
    double epsilon = 0.01;
    Cost cost = SparsePatterns.TRIANGLE.cost(n, new SplittableRandom(1));
    Result result =
        Sluice.solve(
            Problem.of(cost).epsilon(epsilon),
            OPTIONS.solver(Solver.named(solver)).maxIterations(20));
    double diagonal = IntStream.range(0, n).mapToDouble(i -> cost.at(i, i) / n).sum();
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(diagonal - epsilon * Math.log(n))
        .isBetween(result.lowerBound(), result.upperBound());
    double[] f = result.potentials().f();
    double[] g = result.potentials().g();
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        assertThat(Math.exp((f[i] + g[j] - cost.at(i, j)) / epsilon))
            .isCloseTo(i == j ? 1.0 / n : 0, within(1e-10));
      }
    }
  }

  @Test
  void potentialsDriftAlongABandInFewSteps() {
    int n = 5000;
    // Each source would rather move down the band, so the potentials must rise along all of it.
    int[] sources = IntStream.range(1, 3 * n - 1).map(k -> k / 3).toArray();
    int[] targets = IntStream.range(1, 3 * n - 1).map(k -> k / 3 + k % 3 - 1).toArray();
    var random = new SplittableRandom(2);
    double[] costs =
        IntStream.range(1, 3 * n - 1).mapToDouble(k -> k % 3 + random.nextDouble()).toArray();
    Problem problem = Problem.of(Cost.sparse(n, n, sources, targets, costs)).epsilon(0.1);
    Result result = Sluice.solve(problem, OPTIONS.maxIterations(80));
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(Vectors.range(result.potentials().g()) / problem.epsilon()).isGreaterThan(1000);
  }

  /** Any work on its 10¹⁰ pairs would not end, or would not fit. */
  @ParameterizedTest
  @CsvSource({"auto, 0.2", "sinkhorn, 0.5", "auto, 0"})
  void aLargeProblemVisitsOnlyItsListedPairs(String solver, double epsilon) {
    int n = 100_000;
    Cost cost = SparsePatterns.BLOCKS.cost(n, new SplittableRandom(3));
    Result result =
        Sluice.solve(
            Problem.of(cost).epsilon(epsilon),
            Options.defaults().solver(Solver.named(solver)).tolerance(1e-4));
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    var total = new Sum();
    result.plan().forEachEntry((i, j, mass) -> total.add(mass * cost.at(i, j)));
    assertThat(total.value()).isCloseTo(result.transportCost(), within(1e-9));
  }

  @Test
  void pipgdRefusesWhatItCannotStore() {
    Problem problem =
        Problem.of(SparsePatterns.TRIANGLE.cost(200_000, new SplittableRandom(4))).epsilon(1);
    assertThatThrownBy(() -> Sluice.solve(problem, OPTIONS.solver(Solver.named("pipgd"))))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("pipgd on 200000 x 200000 pairs needs");
  }

  @Test
  void theLastTraceOfAPartialMassAvoidsABarrier() {
    for (double[][] matrix : new double[][][] {{{1e9}, {0.7}}, {{0.7}, {1e9}}}) {
      Problem problem =
          Problem.of(Cost.dense(matrix), new double[] {0.7, 0.7}, new double[] {1.4})
              .partial(0.0394)
              .epsilon(1.3e-4);
      assertThat(Sluice.solve(problem, OPTIONS).status()).isEqualTo(Status.CONVERGED);
    }
  }
}
