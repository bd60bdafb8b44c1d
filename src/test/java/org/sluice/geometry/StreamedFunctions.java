package org.sluice.geometry;

import org.sluice.metric.GroundCosts;
import org.sluice.metric.PointSets;
import org.sluice.numeric.Workers;
import org.sluice.transport.PointCost;
import org.sluice.transport.Problem;

/** Lets a test solve a small problem as one too large to store would be. */
public final class StreamedFunctions {
  private StreamedFunctions() {}

  public static Geometry of(Problem problem) {
    var cost = (PointCost) problem.cost();
    var points =
        new PointGeometry(
            PointSets.cloud(cost.source()), PointSets.cloud(cost.target()), GroundCosts.of(cost));
    return FunctionGeometry.of(points, /* store= */ false, new Workers(1));
  }
}
