package org.sluice.loss;

import org.sluice.solver.presolve.PostsolvedPlan;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.PointCost;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;
import org.sluice.transport.Result;

/** What this package asks of a result before it derives anything from it. */
final class Results {
  private Results() {}

  /** The plan, unless the solve ended with none. The purpose is a noun for the refusal. */
  static PostsolvedPlan plan(Result result, String purpose) {
    if (Double.isFinite(result.transportCost()) && result.plan() instanceof PostsolvedPlan plan) {
      return plan;
    }
    throw new InvalidInputException(
        "the solve ended as " + result.status().label() + " with no plan, so it has no " + purpose);
  }

  /** The cost, unless it is a matrix. */
  static PointCost pointsForMap(Problem problem) {
    if (problem.cost() instanceof PointCost points) {
      return points;
    }
    throw InvalidInputException.of(
        "a map needs the targets' positions, which a cost matrix does not have",
        Remedy.of("give points or grids"));
  }
}
