package org.sluice.composite;

import org.sluice.numeric.Vectors;
import org.sluice.transport.InvalidInputException;

/**
 * The proximal augmented Lagrangian gradient flow, as the paper writes it for Ax = b. Its state is
 * (x, λ, y), and with M the Moreau envelope of g:
 *
 * <pre>
 * ẋ = −∇f − ∇M(x + μy) − Aᵀ((Ax − b) / μ + λ),   λ̇ = Ax − b,   ẏ = μ (∇M(x + μy) − y)
 * </pre>
 */
record PalFlow(StandardForm form, double mu, Scales scales) implements Flow {
  PalFlow {
    if (!form.h.isAffine()) {
      throw new InvalidInputException("PAL-GF takes affine constraints only");
    }
  }

  @Override
  public double[] start(double[] pointAndMultipliers) {
    return VectorAlgebra.concat(pointAndMultipliers, new double[form.size()]);
  }

  @Override
  public double[] velocity(double[] state) {
    double[] x = form.point(state);
    double[] y = VectorAlgebra.tail(state, form.size() + form.h.count());
    double[] shifted = Vectors.plus(x, mu, y);
    double[] envelope =
        VectorAlgebra.times(1 / mu, Vectors.difference(shifted, form.prox(shifted, mu)));
    double[] residual = form.h.value(x);
    double[] constraintGradient =
        form.h.jacobian(x).applyTransposed(Vectors.plus(form.multipliers(state), 1 / mu, residual));
    double[] xDot =
        Vectors.difference(
            Vectors.plus(VectorAlgebra.times(-1, constraintGradient), -1, envelope),
            form.gradient(x));
    return VectorAlgebra.concat(
        VectorAlgebra.concat(xDot, residual),
        VectorAlgebra.times(mu, Vectors.difference(envelope, y)));
  }

  @Override
  public double stableStep() {
    return 1 / (scales.lipschitz() + mu + (1 + scales.jacobianNormSquared()) / mu);
  }

  @Override
  public double pointWeight() {
    return 1;
  }
}
