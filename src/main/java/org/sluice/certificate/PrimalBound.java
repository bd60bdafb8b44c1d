package org.sluice.certificate;

import java.util.function.BiFunction;
import org.sluice.backend.PlanStatistics;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.problem.GivenProblem;
import org.sluice.problem.Instance;

/**
 * The upper bound in doubles: the objective of a feasible plan near the given one. Overfull rows
 * and columns are scaled down, as in the rounding of Altschuler, Weed and Rigollet
 * (arXiv:1705.09634), and then the missing mass is placed where it costs little. Rounding leaves a
 * trace of mass unplaced, and that is charged at the largest cost of any pair.
 *
 * @param rounding how far the value may be below the true one, for the costs as computed
 */
record PrimalBound(double value, double rounding) {
  /** A marginal error under this is charged as it is, which saves a pass. */
  private static final double MAX_CHARGED_ERROR = 0x1p-48;

  /** Moving a share r of the mass changes the entropy by at most r (log (n m / r) + 2). */
  private static final double LOG_OF_ROUNDING = 40;

  /**
   * Bounds the plan with these sums.
   *
   * @param scaled gives the plan's sums after its rows and its columns are scaled, which takes a
   *     pass
   * @param negligible a charge for the whole marginal error that is small enough to save that pass
   */
  static PrimalBound of(
      Instance instance,
      PlanStatistics sums,
      BiFunction<double[], double[], PlanStatistics> scaled,
      DualBound dual,
      double negligible) {
    double error = instance.marginalError(sums.rowSums(), sums.columnSums());
    if (!Double.isFinite(error)) {
      return new PrimalBound(Double.POSITIVE_INFINITY, 0);
    }
    if (error <= MAX_CHARGED_ERROR || error * instance.mass() * price(instance) <= negligible) {
      double objective = sums.objective(instance.epsilon());
      return charged(instance, sums, objective, error * instance.mass(), 0);
    }
    double[] rowScales = scales(instance.source().fixedSums(), sums.rowSums());
    double[] columnScales = scales(instance.target().fixedSums(), sums.columnSums());
    return placeDeficits(instance, scaled.apply(rowScales, columnScales), dual);
  }

  /** The factors, up to 1, that leave no line overfull. */
  static double[] scales(double[] weights, double[] sums) {
    double[] scales = new double[weights.length];
    for (int i = 0; i < scales.length; i++) {
      scales[i] = sums[i] > weights[i] ? weights[i] / sums[i] : 1;
    }
    return scales;
  }

  /**
   * The north-west corner rule on the deficits, with rows in the order of their best columns. In
   * spatial order that keeps the pairs short. It may land on a forbidden pair, and give +∞.
   */
  private static PrimalBound placeDeficits(
      Instance instance, PlanStatistics scaled, DualBound dual) {
    double[] a = instance.source().fixedSums();
    double[] b = instance.target().fixedSums();
    double[] rowDeficits = Vectors.difference(a, scaled.rowSums());
    double[] columnDeficits = Vectors.difference(b, scaled.columnSums());
    var objective = new Sum();
    objective.add(scaled.objective(instance.epsilon()));
    double magnitude = 0;
    double operands = 0;
    int j = 0;
    for (int i : Buckets.of(dual.bestColumns(), a.length, b.length).order()) {
      while (rowDeficits[i] > 0 && j < b.length) {
        double mass = Math.min(rowDeficits[i], columnDeficits[j]);
        if (mass > 0) {
          // p log p is convex, and no entry exceeds min(a_i, b_j), so its slope there is a bound.
          double slope = instance.epsilon() * (1 + Math.log(Math.min(a[i], b[j])));
          double cost = instance.geometry().cost(i, j);
          objective.add(mass * (cost + slope));
          magnitude += mass * (Math.abs(cost) + Math.abs(slope) + instance.epsilon());
          operands += 2 * (rowDeficits[i] + columnDeficits[j]);
          rowDeficits[i] -= mass;
          columnDeficits[j] -= mass;
        }
        j += columnDeficits[j] > 0 ? 0 : 1;
      }
    }
    double unplaced =
        Vectors.distance(rowDeficits, new double[a.length])
            + Vectors.distance(columnDeficits, new double[b.length])
            + Rounding.UNIT * operands;
    return charged(instance, scaled, objective.value(), unplaced, 8 * Rounding.UNIT * magnitude);
  }

  private static PrimalBound charged(
      Instance instance, PlanStatistics sums, double objective, double unplaced, double rounding) {
    double mass = instance.mass();
    double underflow =
        ((double) instance.n() + instance.m() + (double) sums.entries()) * Double.MIN_VALUE;
    double violation =
        unplaced + sums.sumRounding() + 2 * GivenProblem.WEIGHT_ROUNDING * mass + underflow;
    return new PrimalBound(
        objective, sums.objectiveRounding() + rounding + violation * price(instance) + underflow);
  }

  /** The most that moving a unit of misplaced mass can add to the objective. */
  static double price(Instance instance) {
    Geometry geometry = instance.geometry();
    double logs =
        LOG_OF_ROUNDING
            + Math.log((double) instance.pairs())
            + 2 * Math.abs(Math.log(instance.mass()));
    return Math.max(0, geometry.maxCost())
        + Math.max(0, -geometry.costRange().low())
        + instance.epsilon() * logs;
  }
}
