package org.sluice.solver.newton;

import org.sluice.backend.TruncatedKernel;
import org.sluice.numeric.Sum;

/**
 * Nonlinear elimination (Lanzkron, Rose and Wilkes, 1996). Where the transport map jumps, or points
 * are sparse, a Newton step leaves a few columns far off, and those would cut short the steps of
 * all the others. So after each trial step they and their neighbours are balanced on their own,
 * with the other potentials held still. That is a small transport problem, in which one column
 * stands for all the others.
 */
final class NonlinearElimination {
  /** In a smaller problem, it costs as much as the steps that it saves. */
  private static final int MIN_COLUMNS = 15_000;

  /** A column is far off if its residual is this many times the mean. */
  private static final double FAR_OFF = 8;

  /** Such columns are balanced if they hold this share of the error. */
  private static final double MIN_ERROR_SHARE = 0.3;

  /** With a larger share of the columns, the local steps cost as much as a step of them all. */
  private static final double MAX_COLUMN_SHARE = 0.2;

  /** The share of the local error to leave. It is then small beside what moved to the border. */
  private static final double REDUCTION = 0.03;

  /** Two or three steps are usual. */
  private static final int MAX_STEPS = 10;

  /** The relative residual of each linear solve, so that two steps can give the reduction. */
  private static final double FORCING = 0.1;

  /** The steps stop at this many times the truncation, where left-out entries come to matter. */
  private static final double MAX_DRIFT_PER_TRUNCATION = 4;

  private NonlinearElimination() {}

  /** Raises the dual by moving the columns that are far off, if they are few. */
  static void apply(KernelDual dual, double truncation) {
    int m = dual.shift.length;
    if (m < MIN_COLUMNS || !dual.isShiftInvariant()) {
      return;
    }
    double total = dual.error() * dual.mass();
    double threshold = FAR_OFF * total / m;
    boolean[] farOff = new boolean[m];
    double held = 0;
    for (int j = 0; j < m; j++) {
      double residual = Math.abs(dual.gradient[j]);
      farOff[j] = residual > threshold;
      held += farOff[j] ? residual : 0;
    }
    if (held > MIN_ERROR_SHARE * total) {
      dual.kernel()
          .around(farOff, (int) (MAX_COLUMN_SHARE * m))
          .ifPresent(part -> balance(dual, part, truncation));
    }
  }

  private static void balance(KernelDual dual, TruncatedKernel.Part part, double truncation) {
    int[] columns = part.columns();
    double[] b = new double[columns.length + 1];
    for (int k = 0; k < columns.length; k++) {
      b[k + 1] = dual.target().wanted()[columns[k]];
    }
    b[0] = Sum.of(part.rowSums()) - Sum.of(b);
    try (TruncatedKernel kernel = part.kernel()) {
      // Otherwise these rows cannot fill these columns, and the local dual has no maximum.
      if (b[0] > 0) {
        var source = SourceTerm.fixed(part.rowSums());
        var target = new TargetTerm.Fixed(b, Sum.of(b));
        var local = new KernelDual(() -> kernel, source, target, new double[b.length]);
        local.restart(source, target, sums -> dual.mass());
        ascend(local, truncation);
        for (int k = 0; k < columns.length; k++) {
          dual.shift[columns[k]] += local.shift[k + 1] - local.shift[0];
        }
        dual.evaluate();
      }
    }
  }

  private static void ascend(KernelDual local, double truncation) {
    double goal = REDUCTION * local.error();
    double maxDrift = Math.min(TrustRegion.MAX_DRIFT, MAX_DRIFT_PER_TRUNCATION * truncation);
    var region = new TrustRegion(truncation);
    for (int k = 0; k < MAX_STEPS && local.error() > goal && local.drift() < maxDrift; k++) {
      local.smoothBySinkhornSteps(truncation);
      if (local.error() > goal && !newtonStep(local, region)) {
        return;
      }
    }
  }

  /** One step with Armijo's backtracking. A gain that rounding would hide is not worth seeking. */
  private static boolean newtonStep(KernelDual local, TrustRegion region) {
    double slope = local.findDirection(region.stepRadius(), FORCING);
    double noise = local.noise() * Sum.of(local.target().wanted()) / local.mass();
    double length = 1;
    for (int k = 0;
        k <= NewtonTuning.MAX_STEP_HALVINGS && length * slope > noise;
        k++, length /= 2) {
      local.step(length);
      double gain = local.gain();
      if (gain > NewtonTuning.ARMIJO * length * slope) {
        region.afterStep(k > 0 ? 0 : gain / (slope / 2));
        return true;
      }
    }
    local.undoStep();
    return false;
  }
}
