package org.sluice.composite;

import org.sluice.numeric.Vectors;
import org.sluice.transport.InvalidInputException;

/**
 * The sizes of a problem, from which the default parameters follow.
 *
 * @param lipschitz L; for an f with no curvature, the size of its slope stands in
 * @param jacobianNormSquared ‖Dh‖², or 1 where Dh is 0
 */
record Scales(double lipschitz, double jacobianNormSquared) {
  /** kγ‖Dh‖², the rate of the fastest mode, that suits the longest Euler step. */
  private static final double AFFINE_LOOP_GAIN = 2.2;

  /** kp acts as a penalty, which must outweigh the curvature of the constraints. */
  private static final double NONLINEAR_LOOP_GAIN = 10;

  static Scales measure(StandardForm form, double[] start) {
    double lipschitz = form.lipschitz(start);
    if (lipschitz == 0) {
      lipschitz = Vectors.maxNorm(form.gradient(start));
    }
    double jacobianNormSquared = jacobianNormSquared(form.h.jacobian(start));
    if (!Double.isFinite(lipschitz + jacobianNormSquared)) {
      throw new InvalidInputException(
          "f or the constraints are too large for double precision: scale them down");
    }
    if (!form.h.isAffine()) {
      double nearby = jacobianNormSquared(form.h.jacobian(near(start)));
      jacobianNormSquared =
          nearby > jacobianNormSquared && Double.isFinite(nearby) ? nearby : jacobianNormSquared;
    }
    return new Scales(
        lipschitz > 0 ? lipschitz : 1, jacobianNormSquared > 0 ? jacobianNormSquared : 1);
  }

  /** A second place to look at a Jacobian, which may vanish at the start, as a sphere's does. */
  static double[] near(double[] start) {
    double[] direction = VectorAlgebra.gaussian(start.length, 5);
    double scale = VectorAlgebra.norm(start) > 0 ? VectorAlgebra.norm(start) : 1;
    return Vectors.plus(start, scale / 2 / VectorAlgebra.norm(direction), direction);
  }

  private static double jacobianNormSquared(LinearOperator jacobian) {
    return jacobian.rows() == 0
        ? 0
        : Lanczos.norm(jacobian.rows(), y -> jacobian.apply(jacobian.applyTransposed(y)))
            .orElse(Double.POSITIVE_INFINITY);
  }

  /** The caller's parameters, or else those of the paper's theorem: γ = 1/L and kp = ki. */
  Gains gains(CompositeOptions options, boolean affine) {
    double gamma = options.gamma.orElse(1 / lipschitz);
    double gain = (affine ? AFFINE_LOOP_GAIN : NONLINEAR_LOOP_GAIN) / (gamma * jacobianNormSquared);
    return new Gains(gamma, options.kp.orElse(gain), options.ki.orElse(gain));
  }
}
