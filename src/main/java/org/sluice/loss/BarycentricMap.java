package org.sluice.loss;

import org.sluice.solver.Options;
import org.sluice.transport.Plan;
import org.sluice.transport.Result;

/** Where each source goes: the plan's weighted mean of its targets, Σ_j P_ij y_j / Σ_j P_ij. */
public final class BarycentricMap {
  private BarycentricMap() {}

  /** The map, found on every core. */
  public static double[][] of(Result result) {
    return of(result, Options.defaults().threads());
  }

  /**
   * A point for each source, which is NaN if the source sends nothing. Places under the haversine
   * metric are averaged on the sphere.
   *
   * @throws org.sluice.transport.InvalidInputException if the cost is a matrix, or the solve ended
   *     with no plan
   */
  public static double[][] of(Result result, int threads) {
    var targets = new TargetMeans(Results.pointsForMap(result.problem()));
    Plan plan = Results.plan(result, "map").withThreads(threads);
    return targets.points(plan.barycentricProjection(targets.positions()));
  }
}
