package org.sluice.composite;

import org.jspecify.annotations.Nullable;
import org.sluice.numeric.Vectors;

/**
 * Tells inconsistent constraints from an integrator that is still winding up. In both cases h(x)
 * stays constant while λ grows, so only a separating direction d (Farkas's lemma) settles it.
 *
 * <p>Let u = Dhᵀd, m = dᵀh(x), and y the projection of x − (R² / m) u on g's domain. If uᵀ(x − y) ≤
 * m / 2, no point of that domain within R of x meets the linearised constraints.
 */
final class InfeasibilityDetector {
  /**
   * R for affine constraints, in units of the problem's size: so large as to rule out any solution.
   */
  private static final double AFFINE_RADIUS = 1e8;

  /** R for other constraints. A linearisation holds only nearby, so this finding must persist. */
  private static final double NONLINEAR_RADIUS = 10;

  /** A local finding must persist until the time has grown by this factor. CGLS waits as long. */
  private static final double TIME_GROWTH = 4;

  /** No local finding is reported sooner, since the flow may still be in its transient. */
  private static final double MIN_TIME = 30;

  /** The violation is stagnant if it changes by less than this share between checks. */
  private static final double STAGNATION_TOLERANCE = 0.01;

  /** Bounds the cost of one attempt on a problem with many constraints. */
  private static final int MAX_CGLS_ITERATIONS = 200;

  private final StandardForm form;
  private final KktCheck kkt;
  private double @Nullable [] lastViolation;
  private double suspectedSince = Double.POSITIVE_INFINITY;
  private double nextRefinement;

  InfeasibilityDetector(StandardForm form, KktCheck kkt) {
    this.form = form;
    this.kkt = kkt;
  }

  boolean detects(KktCheck.Residuals residuals, double time) {
    double[] violation = residuals.violation();
    boolean stagnant =
        lastViolation != null
            && !residuals.feasible()
            && VectorAlgebra.norm(Vectors.difference(violation, lastViolation))
                <= STAGNATION_TOLERANCE * VectorAlgebra.norm(violation);
    lastViolation = violation;
    if (!form.h.isAffine()) {
      boolean suspected = stagnant && separates(violation, residuals, NONLINEAR_RADIUS);
      suspectedSince = suspected ? Math.min(suspectedSince, time) : Double.POSITIVE_INFINITY;
      return time >= Math.max(MIN_TIME, TIME_GROWTH * suspectedSince);
    }
    if (stagnant && time >= nextRefinement) {
      nextRefinement = TIME_GROWTH * time;
      double[] refined = leastSquaresResidual(form.h.jacobian(residuals.point()), violation);
      if (separates(refined, residuals, AFFINE_RADIUS)) {
        return true;
      }
    }
    return stagnant && separates(violation, residuals, AFFINE_RADIUS);
  }

  private boolean separates(double[] d, KktCheck.Residuals residuals, double radiusInSizes) {
    double[] x = residuals.point();
    double margin = Vectors.dot(d, residuals.violation());
    double tolerated = 0;
    double size = VectorAlgebra.norm(x);
    for (int i = 0; i < d.length; i++) {
      tolerated += Math.abs(d[i]) * residuals.allowedViolation()[i];
      if (kkt.rowSize(i) > 0) {
        size = Math.max(size, Math.abs(residuals.violation()[i]) / kkt.rowSize(i));
      }
    }
    if (!(margin > tolerated)) {
      return false;
    }
    double radius = radiusInSizes * size;
    double[] u = form.h.jacobian(x).applyTransposed(d);
    double[] y = form.projectOnDomain(Vectors.plus(x, -radius * radius / margin, u));
    return Math.abs(Vectors.dot(u, Vectors.difference(x, y))) <= margin / 2;
  }

  /**
   * The part of the violation that no step can remove, by conjugate gradients on least squares
   * (CGLS; Hestenes and Stiefel, 1952). This finds a contradiction too slight for the flow to
   * separate from its own rounding.
   */
  private static double[] leastSquaresResidual(LinearOperator a, double[] violation) {
    double[] residual = violation;
    double[] gradient = a.applyTransposed(residual);
    double[] direction = gradient;
    double[] best = residual;
    double minGradient = Vectors.dot(gradient, gradient);
    for (int k = 0; k < Math.min(MAX_CGLS_ITERATIONS, 2L * a.rows() + 2); k++) {
      double before = Vectors.dot(gradient, gradient);
      double[] change = a.apply(direction);
      residual = Vectors.plus(residual, -before / Vectors.dot(change, change), change);
      gradient = a.applyTransposed(residual);
      double after = Vectors.dot(gradient, gradient);
      if (!Double.isFinite(after)) {
        break;
      }
      if (after < minGradient) {
        minGradient = after;
        best = residual;
      }
      direction = Vectors.plus(gradient, after / before, direction);
    }
    return best;
  }
}
