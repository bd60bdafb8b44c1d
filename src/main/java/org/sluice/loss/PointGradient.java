package org.sluice.loss;

import org.sluice.backend.cpu.pairs.GibbsSums;
import org.sluice.metric.Cloud;
import org.sluice.metric.GroundCosts;
import org.sluice.metric.PointSets;
import org.sluice.metric.SquaredEuclidean;
import org.sluice.numeric.Vectors;
import org.sluice.solver.presolve.PostsolvedPlan;
import org.sluice.transport.Plan;
import org.sluice.transport.PointCost;

/** The derivative of the objective by one side's points: Σ_j P_ij ∇c(x_i, y_j). */
final class PointGradient {
  private PointGradient() {}

  static double[][] of(PointCost cost, PostsolvedPlan plan, Side side) {
    Cloud own = PointSets.cloud(side.measure(cost));
    Cloud other = PointSets.cloud(side.other().measure(cost));
    if (GroundCosts.of(cost.pointMetric()) instanceof SquaredEuclidean) {
      return ofSquares(own, other, plan, side);
    }
    int d = own.dimension();
    return side == Side.SOURCE
        ? plan.sumAlongRows(d, () -> term(cost, side))
        : plan.sumAlongColumns(d, () -> term(cost, side));
  }

  private static GibbsSums.PairTerm term(PointCost cost, Side side) {
    double[] own = new double[cost.source().dimension()];
    double[] other = new double[own.length];
    return (point, partner, mass, sum) -> {
      if (side == Side.SOURCE) {
        cost.gradient(point, partner, own, other);
      } else {
        cost.gradient(partner, point, other, own);
      }
      Vectors.addScaled(sum, mass, own, sum);
    };
  }

  /**
   * This gradient is linear in y, so it is a product with the plan, which is separable on grids.
   * The points are centred first, so that an offset of the whole cloud does not cancel.
   */
  private static double[][] ofSquares(Cloud own, Cloud other, Plan plan, Side side) {
    int d = own.dimension();
    double[] centre = Vectors.filled(d, Double.POSITIVE_INFINITY);
    other.enclose(centre, Vectors.filled(d, Double.NEGATIVE_INFINITY));
    double[][] values = new double[other.size()][d + 1];
    for (int j = 0; j < values.length; j++) {
      for (int k = 0; k < d; k++) {
        values[j][k] = other.coordinates()[j * d + k] - centre[k];
      }
      values[j][d] = 1;
    }
    double[][] sums = side.gather(plan, values);
    double[][] gradient = new double[sums.length][d];
    for (int i = 0; i < gradient.length; i++) {
      for (int k = 0; k < d; k++) {
        gradient[i][k] = 2 * (sums[i][d] * (own.coordinates()[i * d + k] - centre[k]) - sums[i][k]);
      }
    }
    return gradient;
  }
}
