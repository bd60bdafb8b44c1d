package org.sluice.backend.cpu.sparse;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.backend.HeldColumns;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Vectors;

/**
 * H = diag(Pᵀ1) − Pᵀ diag(τ/a) P. It is a Laplacian, plus a positive diagonal from the rows whose
 * slope τ is under 1. The plan must not change while it is in use.
 */
final class Hessian {
  /** With fewer entries per point, leaving some out saves too little. */
  private static final double MIN_SPARSIFIED_WIDTH = 20;

  /** Entries under this share of a row's mean entry carry under 1% of the Hessian. */
  private static final double DROP_TOLERANCE = 0.015;

  /** Most rows keep about a third of the mean width. One that keeps under this share is narrow. */
  private static final double NARROW_SHARE = 0.125;

  private final ChunkedCsrPlan plan;
  private final double[] columnSums;
  private final Lazy<Optional<Hessian>> sparsified = new Lazy<>(this::sparsify);
  private final Lazy<double[]> diagonal;

  Hessian(ChunkedCsrPlan plan, double[] columnSums) {
    this.plan = plan;
    this.columnSums = columnSums;
    diagonal = new Lazy<>(plan::hessianDiagonal);
  }

  /** The plan's entries per column. */
  double width() {
    return (double) plan.entries() / columnSums.length;
  }

  /** The Hessian of the plan's large entries, unless that would be little cheaper. */
  Optional<Hessian> sparsified() {
    return sparsified.get();
  }

  private Optional<Hessian> sparsify() {
    double width = (double) plan.entries() / Math.max(plan.columns(), plan.rowSums().length);
    if (width < MIN_SPARSIFIED_WIDTH) {
      return Optional.empty();
    }
    double[] kept = new double[columnSums.length];
    ChunkedCsrPlan large =
        plan.filtered(DROP_TOLERANCE / width, NARROW_SHARE * width, columnSums, kept);
    return Optional.of(new Hessian(large, kept));
  }

  /** H + diag(damping). */
  ConjugateGradients.Operator damped(double[] damping) {
    return (x, out) -> {
      plan.schurProduct(x, out);
      return ParallelSum.of(
          x.length, plan.workers(), (from, to) -> finishProduct(damping, x, out, from, to));
    };
  }

  private double finishProduct(double[] damping, double[] x, double[] out, int from, int to) {
    double curvature = 0;
    for (int j = from; j < to; j++) {
      out[j] = (columnSums[j] * x[j] - out[j]) + damping[j] * x[j];
      curvature += x[j] * out[j];
    }
    return curvature;
  }

  /** Jacobi's preconditioner for H + diag(damping). */
  ConjugateGradients.Preconditioner jacobi(double[] damping) {
    double[] entries = diagonal.get();
    return (residual, out) -> {
      for (int j = 0; j < out.length; j++) {
        out[j] = residual[j] / (entries[j] + damping[j]);
      }
    };
  }

  /** An approximate Cholesky factor of H + diag(damping), with no links to the held columns. */
  CholeskyFactor factor(double[] damping, HeldColumns held) {
    double[] excess = damping.clone();
    boolean[] isHeld = new boolean[excess.length];
    if (!held.isEmpty() || !plan.rows().isFixed()) {
      // A free column's links to the held ones join its diagonal, which makes that H's row sum.
      double[] free = Vectors.filled(excess.length, 1);
      held.fill(free, 0);
      double[] rowSums = new double[excess.length];
      damped(damping).multiply(free, rowSums);
      Arrays.setAll(excess, j -> Math.max(damping[j], rowSums[j]));
      for (int j : held.columns()) {
        isHeld[j] = true;
        excess[j] = damping[j] + columnSums[j];
      }
    }
    Laplacian sample = HessianSampler.sample(plan, diagonal.get(), isHeld, damping, excess);
    return ApproximateCholesky.factor(sample, plan.workers());
  }
}
