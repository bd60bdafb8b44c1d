package org.sluice.backend.cpu.sparse;

import org.sluice.backend.HeldColumns;
import org.sluice.numeric.Lazy;

/**
 * A damped Hessian on the directions that some held columns allow. Vectors keep their full length:
 * residuals are {@linkplain HeldColumns#reduce reduced}, and the preconditioner returns only
 * allowed directions, so conjugate gradients stays among those.
 */
final class ReducedHessian {
  final Hessian hessian;

  private final double[] damping;
  private final HeldColumns held;

  /** The diagonal entry of the tied columns' one variable. */
  private final Lazy<Double> tiedDiagonal;

  ReducedHessian(Hessian hessian, double[] damping, HeldColumns held) {
    this.hessian = hessian;
    this.damping = damping;
    this.held = held;
    tiedDiagonal = new Lazy<>(this::curvatureOfHeld);
  }

  private double curvatureOfHeld() {
    double[] indicator = new double[damping.length];
    held.fill(indicator, 1);
    double curvature = hessian.damped(damping).multiply(indicator, new double[damping.length]);
    return Math.max(curvature, held.total(damping));
  }

  double[] reduced(double[] residual) {
    double[] reduced = held.isEmpty() ? residual : residual.clone();
    held.reduce(reduced);
    return reduced;
  }

  ConjugateGradients.Operator matrix() {
    ConjugateGradients.Operator full = hessian.damped(damping);
    return (x, out) -> {
      double curvature = full.multiply(x, out);
      held.reduce(out);
      return curvature;
    };
  }

  ConjugateGradients.Preconditioner jacobi() {
    return hessian.jacobi(damping);
  }

  ConjugateGradients.Preconditioner factor() {
    return hessian.factor(damping, held);
  }

  /** A preconditioner for the free columns, which may have been made with others held. */
  ConjugateGradients.Preconditioner restricted(ConjugateGradients.Preconditioner free) {
    if (held.isEmpty()) {
      return free;
    }
    int first = held.columns()[0];
    return (residual, out) -> {
      double tied = residual[first];
      residual[first] = 0;
      free.solve(residual, out);
      residual[first] = tied;
      held.fill(out, held.tied() ? tied / tiedDiagonal.get() : 0);
    };
  }
}
