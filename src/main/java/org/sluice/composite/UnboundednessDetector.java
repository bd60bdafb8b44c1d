package org.sluice.composite;

import org.jspecify.annotations.Nullable;
import org.sluice.numeric.Vectors;

/**
 * Detects a feasible ray along which the objective falls without bound. The state then moves at a
 * constant velocity, which is checked again far along the ray.
 */
final class UnboundednessDetector {
  /** How far ahead to look, in the time of the dynamics. */
  private static final double LOOK_AHEAD_TIME = 1e11;

  /** The velocity is constant if it changes by less than this share between checks. */
  private static final double STEADY_TOLERANCE = 1e-9;

  /** The far point must be this many times as distant as the present one is from the origin. */
  private static final double MIN_DISTANCE_RATIO = 1e6;

  private final StandardForm form;
  private final double gamma;
  private double @Nullable [] lastDrift;

  UnboundednessDetector(StandardForm form, double gamma) {
    this.form = form;
    this.gamma = gamma;
  }

  boolean detects(KktCheck.Residuals residuals, double[] state) {
    double[] drift = Vectors.difference(residuals.point(), form.point(state));
    double speed = VectorAlgebra.norm(drift);
    boolean steady =
        lastDrift != null
            && VectorAlgebra.norm(Vectors.difference(drift, lastDrift)) < STEADY_TOLERANCE * speed;
    lastDrift = drift;
    if (!steady
        || !residuals.feasible()
        || speed * LOOK_AHEAD_TIME < MIN_DISTANCE_RATIO * VectorAlgebra.norm(residuals.point())) {
      return false;
    }
    double[] far = Vectors.plus(residuals.point(), LOOK_AHEAD_TIME, drift);
    LinearOperator jacobian = form.h.jacobian(far);
    double[] constraintGradient = jacobian.applyTransposed(residuals.multipliers());
    double[] lagrangianGradient = Vectors.plus(form.gradient(far), 1, constraintGradient);
    double[] driftThere =
        Vectors.difference(form.prox(Vectors.plus(far, -gamma, lagrangianGradient), gamma), far);
    return VectorAlgebra.norm(Vectors.difference(driftThere, drift)) < speed / 2
        && staysFeasible(jacobian, drift);
  }

  /** Whether the drift is at right angles to every row, by the measure of a random direction. */
  private static boolean staysFeasible(LinearOperator jacobian, double[] drift) {
    double[] change = jacobian.apply(drift);
    double[] typical = jacobian.apply(VectorAlgebra.gaussian(drift.length, 6));
    for (int i = 0; i < change.length; i++) {
      if (!(Math.abs(change[i])
          <= Math.abs(typical[i]) * VectorAlgebra.norm(drift) / LOOK_AHEAD_TIME)) {
        return false;
      }
    }
    return true;
  }
}
