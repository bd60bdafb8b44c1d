package org.sluice.geometry;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.sluice.metric.CostError;
import org.sluice.metric.GroundCost;
import org.sluice.metric.GroundCosts;
import org.sluice.metric.PointSets;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.PointCost;

/** Turns the user's cost into a geometry. */
public final class Geometries {
  private Geometries() {}

  public static Geometry of(Cost cost) {
    return cost instanceof PointCost points
        ? ofPoints(points)
        : MatrixGeometries.of((DenseCost) cost);
  }

  /** One of the errors of the cost's metric. A matrix is exact. */
  public static CostError error(Cost cost, BiFunction<GroundCost, Integer, CostError> which) {
    return cost instanceof PointCost points
        ? which.apply(GroundCosts.named(points.metric().label()), points.source().dimension())
        : CostError.NONE;
  }

  /** The coordinates that {@link Cost#at} visits. It is 0 for a matrix. */
  public static int workPerPair(Cost cost) {
    return cost instanceof PointCost points ? points.source().dimension() : 0;
  }

  private static Geometry ofPoints(PointCost cost) {
    GroundCost given = GroundCosts.named(cost.metric().label());
    var points =
        new PointGeometry(
            given.embed(PointSets.cloud(cost.source())),
            given.embed(PointSets.cloud(cost.target())),
            given.afterEmbedding());
    Optional<List<Integer>> sourceShape = cost.source().gridShape();
    Optional<List<Integer>> targetShape = cost.target().gridShape();
    // An embedding moves the pixels off their grid.
    return sourceShape.isPresent() && targetShape.isPresent() && given.equals(points.groundCost())
        ? new GridGeometry(points, sourceShape.get(), targetShape.get())
        : points;
  }
}
