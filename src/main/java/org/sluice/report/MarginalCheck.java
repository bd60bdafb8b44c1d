package org.sluice.report;

import java.util.Optional;
import org.sluice.Sluice;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Options;
import org.sluice.solver.Solver;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;

/**
 * Finds out whether a problem's marginals are refused, by solving a problem of one source and one
 * target that has the same marginals and totals.
 */
final class MarginalCheck {
  private final Problem tiny;

  MarginalCheck(Problem problem) {
    tiny =
        Problem.of(
                Cost.dense(new double[][] {{1}}),
                new double[] {problem.sourceMass()},
                new double[] {problem.targetMass()})
            .marginals(problem.marginals());
  }

  /** Refuses totals that no solver could take, such as unequal ones in a balanced problem. */
  void requireValid() {
    start(Solver.auto());
  }

  /** Why this solver refuses the marginals, if it does. */
  Optional<String> refusal(Solver solver) {
    try {
      start(solver);
      return Optional.empty();
    } catch (InvalidInputException refusal) {
      return Optional.of(refusal.diagnosis().cause());
    }
  }

  private void start(Solver solver) {
    Sluice.solve(
        tiny.epsilon(solver.name().equals(Comparison.EXACT) ? 0 : 1),
        Options.defaults().solver(solver).backend(BackendChoice.CPU).threads(1).maxIterations(0));
  }
}
