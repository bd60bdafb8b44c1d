package org.sluice.solver.relaxed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.solver.Options;
import org.sluice.solver.Sinkhorn;
import org.sluice.solver.Solver;
import org.sluice.transport.Marginals;
import org.sluice.transport.Measure;
import org.sluice.transport.Penalty;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Result;

/** Unbalanced and partial problems against their definitions, and against their limits. */
class RelaxedPropertiesTest {
  private static final int TRIES = Integer.getInteger("sluice.tries", 300);
  private static final Options SERIAL = Options.defaults().threads(1);

  private static String describe(int seed, Result result) {
    Problem problem = result.problem();
    return "seed %d: %s, %s, eps %s: %s"
        .formatted(seed, problem.marginals(), problem.regularizer(), problem.epsilon(), result);
  }

  /** The size against which the objective's terms round. */
  private static double size(Result result) {
    Problem problem = result.problem();
    return Math.abs(result.objective())
        + Math.abs(result.transportCost())
        + (problem.epsilon() + 1e-3)
            * (result.mass() + problem.sourceMass() * (1 + problem.targetMass()));
  }

  private static void assertOptimal(int seed, Result result) {
    String what = describe(seed, result);
    assertThat(result.converged()).as(what).isTrue();
    var definitions = new Definitions(result.problem());
    double[][] plan = result.plan().toDense();
    double size = size(result);
    assertThat(definitions.primal(plan))
        .as(what)
        .isCloseTo(result.objective(), within(1e-9 * size));
    assertThat(Sum.of(Definitions.rowSums(plan)))
        .as(what)
        .isCloseTo(result.mass(), within(1e-10 * result.mass() + 1e-25));
    assertThat(definitions.violation(plan)).as(what).isLessThanOrEqualTo(2e-6 * result.mass());
    assertThat(definitions.dual(result.potentials()))
        .as(what)
        .isBetween(result.objective() - 1e-5 * size, result.upperBound() + 1e-9 * size);
  }

  @Test
  void theDefaultSolverClosesTheGapOfTheDefinitions() {
    for (int seed = 0; seed < TRIES; seed++) {
      var problems = new RandomRelaxedProblems(seed);
      double epsilon = seed % 4 == 0 ? 0 : problems.logUniform(1e-4, 1);
      assertOptimal(seed, Sluice.solve(problems.next(25, epsilon), SERIAL));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sinkhorn", "sinkhorn-log", "sinkhorn-scaling", "sinkhorn-relaxed"})
  void soDoTheSinkhorns(String solver) {
    for (int seed = 0; seed < TRIES / 6; seed++) {
      var problems = new RandomRelaxedProblems(seed);
      Problem problem = problems.next(8, problems.logUniform(0.5, 2));
      assertOptimal(seed, Sluice.solve(problem, SERIAL.solver(Solver.named(solver))));
    }
  }

  /** A run that is stopped early is far from the optimum, so a bound that is wrong shows. */
  @Test
  void theBoundsOfAnEarlyStopHoldTheOptimum() {
    int bounded = 0;
    for (int seed = 0; seed < TRIES; seed++) {
      var problems = new RandomRelaxedProblems(seed);
      double epsilon = seed % 4 == 0 ? 0 : problems.logUniform(1e-3, 1);
      Problem problem = problems.next(12, epsilon);
      Result best = Sluice.solve(problem, SERIAL.tolerance(1e-9));
      Solver solver = epsilon > 0 && seed % 2 == 0 ? Sinkhorn.log() : Solver.auto();
      Result early = Sluice.solve(problem, SERIAL.solver(solver).maxIterations(1 + seed % 5));
      assertThat(early.lowerBound() > best.upperBound() || early.upperBound() < best.lowerBound())
          .as("%s, but %s", describe(seed, early), best)
          .isFalse();
      bounded += early.gap() > 1e-4 && best.converged() ? 1 : 0;
    }
    assertThat(bounded).isGreaterThan(TRIES / 4);
  }

  @ParameterizedTest
  @CsvSource({"KL, 1e9", "KL, 1e14", "TV, 1e3", "TV, 1e12"})
  void aLargeRhoGivesTheBalancedAnswer(Penalty penalty, double rho) {
    for (int seed = 0; seed < TRIES / 10; seed++) {
      var problems = new RandomRelaxedProblems(seed);
      Problem balanced =
          problems
              .balanced(20, 1, 1)
              .regularizer(Regularizer.KL)
              .epsilon(seed % 3 == 0 ? 0 : problems.logUniform(1e-3, 1));
      Result expected = Sluice.solve(balanced, SERIAL);
      Result found =
          Sluice.solve(balanced.marginals(Marginals.unbalanced(penalty, rho, rho)), SERIAL);
      assertThat(found.converged()).as(describe(seed, found)).isTrue();
      assertThat(found.objective())
          .as(describe(seed, found))
          .isCloseTo(expected.objective(), within(1e-5 * size(expected)));
      assertThat(found.mass()).isCloseTo(1, within(1e-6));
    }
  }

  @Test
  void theFullMassAndNearlyAllOfItGiveTheBalancedAnswer() {
    for (int seed = 0; seed < TRIES / 10; seed++) {
      var problems = new RandomRelaxedProblems(seed);
      Problem balanced =
          problems.balanced(20, 1, 1).epsilon(seed % 3 == 0 ? 0 : problems.logUniform(1e-3, 1));
      Result expected = Sluice.solve(balanced, SERIAL);
      for (Marginals marginals :
          List.of(Marginals.maxPartial(), Marginals.partial(1), Marginals.partial(1 - 1e-10))) {
        Result found = Sluice.solve(balanced.marginals(marginals), SERIAL);
        assertThat(found.converged()).as(describe(seed, found)).isTrue();
        assertThat(found.objective())
            .isCloseTo(expected.objective(), within(1e-5 * size(expected)));
      }
    }
  }

  /** Only the constant differs, whatever the total, and however points are merged. */
  @Test
  void theTwoRegularisersGiveOneBalancedPlan() {
    for (int seed = 0; seed < TRIES / 10; seed++) {
      var problems = new RandomRelaxedProblems(seed);
      double total = seed % 3 == 0 ? 1e-30 : problems.logUniform(0.1, 10);
      Problem problem = problems.balanced(12, total, total).epsilon(0.1);
      Result relative = Sluice.solve(problem.regularizer(Regularizer.KL), SERIAL);
      assertThat(relative.transportCost()).isEqualTo(Sluice.solve(problem, SERIAL).transportCost());
      assertThat(new Definitions(relative.problem()).primal(relative.plan().toDense()))
          .isCloseTo(relative.objective(), within(1e-10 * total))
          .isBetween(relative.lowerBound() - 1e-12 * total, relative.upperBound() + 1e-12 * total);
    }
  }

  /** Coarse levels, trees, L-BFGS and the separable kernel all have a part in these. */
  @ParameterizedTest
  @CsvSource({"points, 0", "points, 2e-4", "points, 0.05", "grid, 0.3", "grid, 30", "vectors, 0.2"})
  void largerProblemsTakeEveryPath(String kind, double epsilon) {
    var problems = new RandomRelaxedProblems(7);
    double unit = kind.equals("grid") ? 400 : kind.equals("vectors") ? 20 : 1;
    int dimension = kind.equals("vectors") ? 20 : 2;
    Problem problem =
        kind.equals("grid")
            ? Problem.betweenGrids(problems.points(24, 24, 2), problems.points(24, 24, 2))
            : Problem.between(
                Measure.uniform(problems.points(400, dimension, 0)),
                Measure.uniform(problems.points(500, dimension, 0)));
    problem = problem.targetWeights(Vectors.scaled(problem.targetWeights(), 1.3)).epsilon(epsilon);
    for (Marginals marginals :
        List.of(
            Marginals.unbalanced(Penalty.KL, 0.2 * unit, 0.1 * unit),
            Marginals.unbalanced(Penalty.TV, 0.05 * unit, 0.02 * unit),
            Marginals.partial(0.7),
            Marginals.maxPartial())) {
      assertOptimal(7, Sluice.solve(problem.marginals(marginals)));
    }
  }
}
