package org.sluice.solver.newton;

import java.util.Arrays;
import org.sluice.backend.HeldColumns;
import org.sluice.backend.TruncatedKernel;
import org.sluice.geometry.Clusters;
import org.sluice.numeric.Resource;
import org.sluice.numeric.Vectors;

/**
 * An additive two-grid preconditioner. Sinkhorn's step is slow only on errors that are smoother
 * than the plan is wide. On those, a coarser level at the same η has the same Hessian, so its
 * Newton step corrects them.
 */
final class CoarseGridCorrection implements Resource {
  /** A preconditioner needs only a rough solve. */
  private static final double RELATIVE_RESIDUAL = 0.05;

  /** Only makes the Laplacian invertible, as a share of each column's weight. */
  private static final double DAMPING = 1e-7;

  private final Levels.Level coarse;
  private final TruncatedKernel kernel;
  private final double[] b;
  private final double[] damping;
  private final HeldColumns held;
  private final double softness;

  /** Takes the solved iterate's kernel as its own. */
  CoarseGridCorrection(DualIterate solved, TruncatedKernel kernel) {
    this.kernel = kernel;
    coarse = solved.level;
    b = solved.target.wanted();
    held = solved.target.held();
    softness = solved.target.softness();
    damping =
        Arrays.stream(b).map(weight -> (DAMPING + softness) * weight + Double.MIN_NORMAL).toArray();
  }

  /** Adds the coarse Newton step, less the coarse Sinkhorn step that the fine one already holds. */
  void addTo(double[] step, double[] gradient, Levels.Level fine) {
    var clusters = Clusters.consecutive(step.length, coarse.columnFactor() / fine.columnFactor());
    double[] restricted = clusters.totals(gradient);
    double[] coarseStep = new double[b.length];
    kernel.newtonDirection(
        restricted, damping, new HeldColumns(held.columns(), false), RELATIVE_RESIDUAL, coarseStep);
    Arrays.setAll(coarseStep, k -> coarseStep[k] - restricted[k] / ((1 + softness) * b[k]));
    held.fill(coarseStep, 0);
    Vectors.addScaled(step, 1, clusters.prolong(coarseStep), step);
  }

  @Override
  public void close() {
    kernel.close();
  }
}
