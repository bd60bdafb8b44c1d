package org.sluice.solver.newton;

import java.util.Arrays;
import org.sluice.problem.Marginal;
import org.sluice.solver.common.IterationBudget;

/**
 * Newton's method on truncated kernels, at one level and one η: steps 4 and 5 of {@link
 * NewtonMethod}. A truncated kernel may hold no feasible plan, and its dual then has no maximum. So
 * g may move only within a trust region before the kernel is rebuilt.
 */
final class TruncatedNewton {
  private final DualIterate iterate;
  private final IterationBudget budget;
  private final StageGoal goal;
  private final DriftMonitor drift;

  /** The steps that the stage may still take, and the share of the error that the last one left. */
  private int stepsLeft;

  private double contraction;

  TruncatedNewton(DualIterate iterate, IterationBudget budget, StageGoal goal, DriftMonitor drift) {
    this.drift = drift;
    this.iterate = iterate;
    this.budget = budget;
    this.goal = goal;
  }

  StageStatus solve(long maxEntries) {
    var model = new RestrictedDual(iterate, goal.truncation(), maxEntries, drift.workers());
    var region = new TrustRegion(goal.truncation());
    stepsLeft = goal.steps();
    contraction = NewtonTuning.FIRST_CONTRACTION;
    for (boolean stored = model.buildWithEveryColumn(); stored; ) {
      if (iterate.error <= goal.error()) {
        return StageStatus.SOLVED;
      }
      DualIterate.Snapshot start = iterate.snapshot();
      StageStatus status = ascend(model, region);
      model.publish();
      // After a short move, the entries that the kernel leaves out are still negligible.
      boolean accurate = status != StageStatus.LEFT_TRUST_REGION && model.drift() <= goal.drift();
      if (accurate || status == StageStatus.STOPPED) {
        return status;
      }
      if (stepsLeft-- < 0) {
        return StageStatus.STALLED;
      }
      stored =
          drift.afterMove(iterate, goal)
              ? model.buildWithEveryColumn()
              : checkMove(model, region, start, goal.truncation());
    }
    return StageStatus.TOO_MANY_ENTRIES;
  }

  /** Newton steps on one truncated kernel, for as long as g stays within its trust region. */
  private StageStatus ascend(RestrictedDual model, TrustRegion region) {
    while (iterate.error > goal.error()) {
      if (budget.exhausted()) {
        return StageStatus.STOPPED;
      }
      if (model.drift() > region.maxDrift()) {
        return StageStatus.LEFT_TRUST_REGION;
      }
      if (stepsLeft-- <= 0) {
        return StageStatus.STALLED;
      }
      model.smoothBySinkhornSteps();
      double before = iterate.error;
      boolean moved = !(before > goal.error()) || newtonStep(model, region, forcingTerm());
      contraction = iterate.error / before;
      budget.spend(1, iterate.error);
      if (!moved) {
        return StageStatus.STALLED;
      }
    }
    return StageStatus.SOLVED;
  }

  /**
   * Rebuilds the kernel, which gives the true rise of the dual since the start of the move, and
   * halves the move until that is not negative. Returns whether the new kernel fits.
   */
  private boolean checkMove(
      RestrictedDual model, TrustRegion region, DualIterate.Snapshot start, double truncation) {
    double predicted = iterate.gainSince(start);
    double noise = iterate.noise(truncation);
    for (int halvings = 0; model.build(); halvings++) {
      double gain = iterate.gainSince(start) + noise;
      region.afterMove(gain, predicted, halvings == 0);
      if (region.takeRunOfLongMoves()) {
        BlockShiftSearch.continueMove(iterate, budget, start.g(), truncation);
        return model.build();
      }
      if (gain >= 0 || halvings == NewtonTuning.MAX_MOVE_HALVINGS) {
        return true;
      }
      Arrays.setAll(iterate.g, j -> iterate.g[j] + (start.g()[j] - iterate.g[j]) / 2);
    }
    return false;
  }

  /** One damped step with Armijo's backtracking. Returns false, and stays, if no length helps. */
  private boolean newtonStep(RestrictedDual model, TrustRegion region, double forcingTerm) {
    double error = iterate.error;
    double slope = model.findDirection(region.stepRadius(), forcingTerm);
    double noise = model.noise();
    double length = 1;
    int halvings =
        hasBounds(iterate.instance.source()) || hasBounds(iterate.instance.target())
            ? NewtonTuning.MAX_BOUNDED_STEP_HALVINGS
            : NewtonTuning.MAX_STEP_HALVINGS;
    for (int k = 0; k <= halvings && slope > 0; k++, length /= 2) {
      double gain = model.tryStep(length);
      // Near the solution rounding hides the gain, and a fall in the error decides instead.
      boolean measurable = slope >= noise;
      if (measurable
          ? gain > NewtonTuning.ARMIJO * length * slope
          : gain > -noise && iterate.error < error) {
        // The quadratic model predicts half the slope for a full step.
        region.afterStep(k > 0 ? 0 : measurable ? gain / (slope / 2) : 1);
        return true;
      }
    }
    model.undoStep();
    return false;
  }

  private static boolean hasBounds(Marginal marginal) {
    return marginal.prices().isPresent() && !marginal.isFixed();
  }

  /**
   * The relative residual to solve the linear system to, after Eisenstat and Walker (1996): not
   * much closer than Newton's steps are proving accurate, or than the goal needs.
   */
  private double forcingTerm() {
    double superlinear = Math.min(NewtonTuning.FIRST_CONTRACTION, Math.sqrt(iterate.error));
    double needed = NewtonTuning.FORCING * Math.max(contraction, goal.error() / iterate.error);
    return Math.min(NewtonTuning.FORCING, Math.max(superlinear, needed));
  }
}
