package org.sluice.geometry;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.sluice.metric.CostError;
import org.sluice.metric.GroundCost;
import org.sluice.metric.GroundCosts;
import org.sluice.metric.PointSets;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.PointCost;

/** Turns the user's cost into a geometry. */
public final class Geometries {
  private Geometries() {}

  /** This computes no cost yet. */
  public static Geometry of(Cost cost) {
    return of(cost, FunctionGeometry::streamed);
  }

  /** For a solve: a user's function is evaluated now, on these threads and by their deadline. */
  public static Geometry of(Cost cost, Workers workers) {
    return of(cost, points -> FunctionGeometry.scanned(points, workers));
  }

  private static Geometry of(Cost cost, Function<PointGeometry, Geometry> ofFunction) {
    return cost instanceof PointCost points
        ? ofPoints(points, ofFunction)
        : MatrixGeometries.of((DenseCost) cost);
  }

  /** One of the errors of the cost's metric. A matrix is exact. */
  public static CostError error(Cost cost, BiFunction<GroundCost, Integer, CostError> which) {
    return cost instanceof PointCost points
        ? which.apply(GroundCosts.of(points), points.source().dimension())
        : CostError.NONE;
  }

  /** The coordinates that {@link Cost#at} visits. It is 0 for a matrix. */
  public static int workPerPair(Cost cost) {
    return cost instanceof PointCost points
        ? GroundCosts.of(points).work(points.source().dimension())
        : 0;
  }

  private static Geometry ofPoints(PointCost cost, Function<PointGeometry, Geometry> ofFunction) {
    GroundCost given = GroundCosts.of(cost);
    var points =
        new PointGeometry(
            given.embed(PointSets.cloud(cost.source())),
            given.embed(PointSets.cloud(cost.target())),
            given.afterEmbedding());
    if (given.arbitrary()) {
      return ofFunction.apply(points);
    }
    Optional<List<Integer>> sourceShape = cost.source().gridShape();
    Optional<List<Integer>> targetShape = cost.target().gridShape();
    // An embedding moves the pixels off their grid.
    return sourceShape.isPresent() && targetShape.isPresent() && given.equals(points.groundCost())
        ? new GridGeometry(points, sourceShape.get(), targetShape.get())
        : points;
  }
}
