package org.sluice.gromov;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.Sluice;
import org.sluice.numeric.Workers;
import org.sluice.outer.InnerSolves;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.Solver;
import org.sluice.transport.Cost;
import org.sluice.transport.Result;

/**
 * A start for structures with few distinct values, such as adjacency matrices. Their first exact
 * steps have many optimal plans, and which one the solver returns decides the optimum by chance.
 * Entropic steps at a falling ε keep the tied pairs open until their neighbours tell them apart
 * (Gold and Rangarajan, 1996).
 */
final class GraduatedAssignment {
  /** Twice as many gave no better optima on seeded graphs of four families. */
  private static final int STEPS = 20;

  /** ε over the gradient's deviation, from a plan that is nearly a ⊗ b to one that has chosen. */
  private static final double FIRST_RELATIVE_EPSILON = 1.5;

  private static final double LAST_RELATIVE_EPSILON = 0.25;

  /** A step's plan only has to give the next gradient. */
  private static final double TOLERANCE = 1e-2;

  /** A deviation under this share of the distortion is rounding, as between regular graphs. */
  private static final double NEGLIGIBLE = 1e-9;

  /** This many evenly spaced rows show whether a structure has few values. */
  private static final int SAMPLED_ROWS = 4;

  private GraduatedAssignment() {}

  /** Whether the rows of a structure of n points have at most √n distinct values each. */
  static boolean suits(double[][] structure) {
    int n = structure.length;
    return IntStream.range(0, SAMPLED_ROWS)
        .mapToObj(k -> Arrays.stream(structure[Workers.boundary(n, k, SAMPLED_ROWS)]))
        .allMatch(row -> row.distinct().skip((long) Math.sqrt(n)).findAny().isEmpty());
  }

  /** The match under the last gradient, if any step could be taken. */
  static Optional<Start> start(
      GromovProblem problem, Evaluation atProduct, Workers workers, Options options) {
    var budget = new TimeBudget(options);
    double least =
        Math.max(Double.MIN_NORMAL, NEGLIGIBLE * atProduct.distortion() / problem.mass());
    Evaluation at = atProduct;
    int step = 0;
    for (; step < STEPS && budget.stopRequest().isEmpty(); step++) {
      double relative =
          FIRST_RELATIVE_EPSILON
              * Math.pow(LAST_RELATIVE_EPSILON / FIRST_RELATIVE_EPSILON, step / (STEPS - 1.0));
      double epsilon = relative * new CostSample(at.gradient()).deviation();
      if (!(epsilon > least && Double.isFinite(epsilon))) {
        break;
      }
      Result result =
          Sluice.solve(
              problem.transportUnder(at.gradient()).epsilon(epsilon),
              InnerSolves.options(budget)
                  .solver(Solver.auto())
                  .tolerance(TOLERANCE)
                  .stopWhen(() -> budget.stopRequest().isPresent()));
      if (!result.converged()) {
        break;
      }
      at = at.movedTo(StoredPlan.ofDense(result.plan().withThreads(workers.threads())), workers);
    }
    Cost last = at.gradient();
    return step == 0 ? Optional.empty() : Optional.of(new Start.Matching(own -> last, true));
  }
}
