package org.sluice.gromov;

import java.util.Arrays;
import java.util.List;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.DenseCost;
import org.sluice.transport.Plan;

/**
 * F(P) = (1 − α) ⟨M, P⟩ + α Σ (D_ik − E_jl)² P_ij P_kl for one way of holding D and E. Several
 * searches call it at once, each with its own workers.
 */
interface Objective {
  /** F at a plan, whose sums may be a little off the weights. */
  Evaluation at(Plan plan, Workers workers);

  /** Whether F is known to be concave among the plans, so that every step is a full one. */
  boolean concave();

  /**
   * The starts to try if the caller gave none. There is at least one.
   *
   * @param product the plan a ⊗ b
   * @param options for any solves that choosing them takes: unobserved, with the time that is left
   */
  List<Start> starts(Iterate product, Workers workers, Options options);

  /** The bytes that one search holds, which decides how many may run at once. */
  double bytesPerSearch();

  /** (1 − α) linear + α quadratic. A forbidden pair stays forbidden at α = 1. */
  static double fuse(double alpha, double linear, double quadratic) {
    return linear == Double.POSITIVE_INFINITY ? linear : (1 - alpha) * linear + alpha * quadratic;
  }

  /** The same for row i of the features, as a new array. */
  static double[] fuse(double alpha, DenseCost features, int i, double[] quadratic) {
    double[] linear = features.row(i);
    double[] row = new double[linear.length];
    if (features.forbidsPairs()) {
      Arrays.setAll(row, j -> fuse(alpha, linear[j], quadratic[j]));
      return row;
    }
    // With no branch in it, the compiler vectorises the loop.
    double weight = 1 - alpha;
    for (int j = 0; j < row.length; j++) {
      row[j] = weight * linear[j] + alpha * quadratic[j];
    }
    return row;
  }
}
