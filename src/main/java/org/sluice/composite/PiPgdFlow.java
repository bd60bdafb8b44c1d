package org.sluice.composite;

import org.sluice.numeric.Vectors;

/** ẋ = −x + prox_γg(x − γ(∇f + Dhᵀλ)), and λ̇ = kp Dh ẋ + ki h(x). */
record PiPgdFlow(StandardForm form, Gains gains, Scales scales) implements Flow {
  /** Δt must stay under both 1 and kp / ki. It takes this share of that limit. */
  private static final double MAX_STEP = 0.75;

  /** Δt times the fastest rate must stay under 2. This leaves a margin for the estimates. */
  private static final double STEP_TIMES_RATE = 1.65;

  @Override
  public double[] velocity(double[] state) {
    double[] x = form.point(state);
    LinearOperator jacobian = form.h.jacobian(x);
    double[] lagrangianGradient =
        Vectors.plus(form.gradient(x), 1, jacobian.applyTransposed(form.multipliers(state)));
    double[] xDot =
        Vectors.difference(
            form.prox(Vectors.plus(x, -gains.gamma(), lagrangianGradient), gains.gamma()), x);
    double[] error =
        form.h.extrapolate(x, jacobian, VectorAlgebra.times(gains.kp() / gains.ki(), xDot));
    return VectorAlgebra.concat(xDot, VectorAlgebra.times(gains.ki(), error));
  }

  /**
   * A mode with curvature w and singular value σ obeys μ² + (γw + kp γσ²) μ + ki γσ² = 0. Euler
   * then needs Δt under kp / ki, and Δt times the fastest rate under 2.
   */
  @Override
  public double stableStep() {
    double fastest =
        gains.kp() * gains.gamma() * scales.jacobianNormSquared()
            + Math.max(0, gains.gamma() * scales.lipschitz() - 1);
    return Math.min(MAX_STEP * Math.min(1, gains.kp() / gains.ki()), STEP_TIMES_RATE / fastest);
  }

  @Override
  public double pointWeight() {
    return Math.sqrt(gains.kp() / gains.gamma());
  }
}
