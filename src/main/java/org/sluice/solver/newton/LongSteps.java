package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.sluice.backend.cpu.pairs.Softmin;
import org.sluice.backend.cpu.sparse.SecantHessian;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.Coupling;
import org.sluice.solver.common.IterationBudget;
import org.sluice.transport.ListedPairs;

/**
 * Newton steps of any length, for fixed marginals on listed pairs. Where pairs join only near
 * neighbours, as in a band, g drifts by thousands of η from one end to the other, which a trust
 * region on g itself would take hundreds of steps to allow. So these steps are damped by a {@link
 * SecantHessian} instead, and each is measured by a pass over all the listed pairs. The last, short
 * steps are left to the truncated kernel, which rounds less.
 */
final class LongSteps {
  /** The share of its weight that a pair is expected to take at a stage's start. */
  private static final double FIRST_SHARE = 0.1;

  /** After a full step, it is expected to take this part of what the step moved. */
  private static final double SHARE_OF_LAST_STEP = 0.5;

  /** The expected share falls no faster than this, in case the next step turns another way. */
  private static final double MIN_DECAY = 0.2;

  /** The relative residual of each linear solve. A secant model is no more accurate. */
  private static final double FORCING = 0.1;

  /** A full step whose range is under this many η shows that no long one is left. */
  private static final double SHORT_STEP = 1;

  private final DualIterate iterate;
  private final SecantHessian hessian;
  private final double truncation;
  private final double[] expectedShares;
  private final double[] step;

  LongSteps(DualIterate iterate, ListedPairs pairs, Workers workers) {
    this.iterate = iterate;
    hessian = new SecantHessian(pairs, iterate.a, iterate.b, workers);
    truncation = Softmin.lossless(iterate.b.length);
    expectedShares = Vectors.filled(iterate.a.length, FIRST_SHARE);
    step = new double[iterate.b.length];
  }

  /** Raises the dual towards the goal. */
  void ascend(StageGoal goal, IterationBudget budget) {
    iterate.updateRows(truncation);
    for (int k = 0; k < goal.steps() && iterate.error > goal.error() && !budget.exhausted(); k++) {
      sinkhornStep();
      if (!(iterate.error > goal.error())) {
        return;
      }
      double[] gradient = iterate.gradient();
      hessian.solve(
          new Coupling.Gibbs(iterate.f, iterate.g, iterate.eta),
          expectedShares,
          gradient,
          FORCING,
          step);
      OptionalDouble length = searchLine(Vectors.dot(gradient, step) / iterate.mass());
      budget.spend(1, iterate.error);
      boolean full = length.equals(OptionalDouble.of(1));
      if (length.isEmpty() || (full && Vectors.range(step) < SHORT_STEP)) {
        return;
      }
      double[] moved = hessian.movedShares(step);
      double part = full ? SHARE_OF_LAST_STEP : 1;
      Arrays.setAll(
          expectedShares,
          i -> Math.min(1, Math.max(MIN_DECAY * expectedShares[i], part * moved[i])));
    }
  }

  /** Corrects each column's relative error, which a long step leaves large in a few. */
  private void sinkhornStep() {
    Arrays.fill(step, 0);
    iterate.target.sinkhornStep(step, iterate.columnSums, truncation);
    Vectors.addScaled(iterate.g, iterate.eta, step, iterate.g);
    iterate.updateRows(truncation);
  }

  /** Armijo's backtracking. It returns the length taken, and stays if none helps. */
  private OptionalDouble searchLine(double slope) {
    DualIterate.Snapshot start = iterate.snapshot();
    double noise = iterate.noise(truncation);
    double error = iterate.error;
    double length = 1;
    for (int k = 0; k <= NewtonTuning.MAX_STEP_HALVINGS && slope > 0; k++, length /= 2) {
      Vectors.addScaled(start.g(), length * iterate.eta, step, iterate.g);
      iterate.updateRows(truncation);
      // Near the solution rounding hides the gain, and a fall in the error decides instead.
      if (slope > noise
          ? iterate.gainSince(start) > NewtonTuning.ARMIJO * length * slope
          : iterate.error < error) {
        return OptionalDouble.of(length);
      }
    }
    System.arraycopy(start.g(), 0, iterate.g, 0, step.length);
    iterate.updateRows(truncation);
    return OptionalDouble.empty();
  }
}
