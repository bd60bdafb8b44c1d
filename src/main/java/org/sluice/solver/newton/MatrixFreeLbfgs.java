package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.sluice.backend.FastPasses;
import org.sluice.backend.HeldColumns;
import org.sluice.numeric.Vectors;
import org.sluice.solver.common.IterationBudget;

/**
 * L-BFGS on the semi-dual, for wide plans. Each step is one pass over all pairs: by the back end's
 * {@link FastPasses} if it has any, and else in O(n + m) memory. The initial inverse Hessian is the
 * diagonal that gives Sinkhorn's step.
 */
final class MatrixFreeLbfgs {
  /** Each trial step takes a pass, so backtracking shortens it faster than by halves. */
  private static final double BACKTRACKING = 3;

  private static final int MAX_BACKTRACKS = 10;

  /** The approximate Wolfe condition (Hager and Zhang, 2005), as 1 − 2δ with δ = 0.1. */
  private static final double APPROXIMATE_WOLFE = 0.8;

  /** The range of the first step, in units of η. A larger one could empty columns of a pass. */
  private static final double FIRST_RADIUS = 16;

  /** It has stalled after this many steps that neither gained nor cut the error to this share. */
  private static final int MAX_IDLE_STEPS = 30;

  private static final double PROGRESS = 0.9;

  /** A column's sum counts as at least this share of its weight, which bounds its step. */
  private static final double MIN_SUM_SHARE = 1e-30;

  /** Within this of 1, the logarithmic mean would cancel, and the arithmetic one is as good. */
  private static final double NEAR_ONE = 0.1;

  /** Under this error, rounding makes the rate so far no guide. */
  private static final double MIN_POLISHED_ERROR = 1e-12;

  /** The first steps are slow while the history fills, so the rate is judged only after these. */
  private static final int MIN_PASSES_TO_PROJECT = 24;

  private final DualIterate iterate;
  private final IterationBudget budget;
  private final StageGoal goal;
  private final Optional<CoarseGridCorrection> correction;
  private final Optional<FastPasses> fastPasses;
  private final LbfgsHistory history = new LbfgsHistory();
  private double radius = FIRST_RADIUS;
  private double firstError;
  private double lowestError;
  private int steps;

  MatrixFreeLbfgs(
      DualIterate iterate,
      IterationBudget budget,
      StageGoal goal,
      Optional<CoarseGridCorrection> correction,
      Optional<FastPasses> fastPasses) {
    this.fastPasses = fastPasses;
    this.iterate = iterate;
    this.budget = budget;
    this.goal = goal;
    this.correction = correction;
  }

  StageStatus solve(int maxSteps) {
    return solve(maxSteps, () -> false);
  }

  /** The same, but it stalls as soon as its rate shows that it would need more passes than this. */
  StageStatus tryWithin(int maxPasses) {
    return solve(maxPasses, () -> projectedPasses() > maxPasses);
  }

  /** The passes in all, if the error goes on falling as it has. A short run says nothing yet. */
  private double projectedPasses() {
    long passes = fastPasses.map(FastPasses::spent).orElse(0L);
    double done = Math.log(firstError / lowestError) / Math.log(firstError / goal.error());
    return passes < MIN_PASSES_TO_PROJECT ? 0 : (double) passes / done;
  }

  private StageStatus solve(int maxSteps, BooleanSupplier hopeless) {
    pass();
    double translation = iterate.bestTranslation();
    if (translation != 0) {
      iterate.translate(translation);
      pass();
    }
    firstError = iterate.error;
    lowestError = firstError;
    double leastError = iterate.error;
    int idle = 0;
    for (steps = 0; !(iterate.error <= goal.error()); steps++) {
      if (budget.exhausted()) {
        return StageStatus.STOPPED;
      }
      if (steps >= maxSteps
          || idle >= MAX_IDLE_STEPS
          || !Double.isFinite(iterate.error)
          || hopeless.getAsBoolean()) {
        return StageStatus.STALLED;
      }
      boolean gained = iterate.anyColumnBelow(0) ? fillEmptyColumns() : step();
      budget.spend(1, iterate.error);
      lowestError = Math.min(lowestError, iterate.error);
      idle = gained || iterate.error < PROGRESS * leastError ? 0 : idle + 1;
      leastError = idle == 0 ? Math.min(leastError, iterate.error) : leastError;
    }
    return StageStatus.SOLVED;
  }

  /** Goes on to a smaller error, if at the rate so far it is within so many steps. */
  void polish(double error, int maxSteps) {
    double rate = Math.pow(iterate.error / firstError, 1.0 / Math.max(1, steps));
    boolean inReach =
        error >= MIN_POLISHED_ERROR && iterate.error * Math.pow(rate, maxSteps) <= error;
    for (int k = 0;
        inReach && k < 2 * maxSteps && iterate.error > error && !budget.exhausted();
        k++) {
      step();
      budget.spend(1, iterate.error);
    }
  }

  private void pass() {
    fastPasses.ifPresentOrElse(iterate::updateRows, () -> iterate.updateRows(goal.truncation()));
  }

  /** Sinkhorn's step with nothing left out, which also sees the columns that a pass left empty. */
  private boolean fillEmptyColumns() {
    DualIterate.Snapshot start = iterate.snapshot();
    iterate.updateColumns();
    pass();
    // Columns too light to show in a pass stay empty, and must not hold up the others.
    return step() || iterate.gainSince(start) > iterate.noise(goal.truncation());
  }

  /** One step with a backtracking line search. Returns whether the dual rose by more than noise. */
  private boolean step() {
    double[] gradient = iterate.gradient();
    double[] direction = ascentDirection(gradient);
    double mass = iterate.mass();
    TargetTerm target = iterate.target;
    HeldColumns held = target.held();
    double slope = Vectors.dot(gradient, direction) / mass;
    DualIterate.Snapshot start = iterate.snapshot();
    double noise = iterate.noise(goal.truncation());
    double span =
        iterate.instance.isBalanced()
            ? Vectors.range(direction)
            : Math.max(Vectors.range(direction), Vectors.maxNorm(direction));
    double length = span > radius ? radius / span : 1;
    for (int k = 0; k <= MAX_BACKTRACKS; k++, length /= BACKTRACKING) {
      double[] step = new double[direction.length];
      target.move(step, length, direction, held, step);
      Vectors.addScaled(start.g(), iterate.eta, step, iterate.g);
      pass();
      double[] next = iterate.gradient();
      double gain = iterate.gainSince(start);
      boolean armijo = gain > noise + NewtonTuning.ARMIJO * length * slope;
      // Where noise hides the gain, the slopes at both ends of the step estimate it.
      double endSlope = Vectors.dot(next, direction) / mass;
      if (armijo || (gain >= -noise && endSlope > -APPROXIMATE_WOLFE * slope)) {
        radius =
            k == 0 ? Math.max(radius, BACKTRACKING * length * span) : Math.max(1, length * span);
        Vectors.addScaled(gradient, -1, next, gradient);
        history.add(step, gradient);
        return gain > noise;
      }
    }
    history.clear();
    System.arraycopy(start.g(), 0, iterate.g, 0, iterate.g.length);
    pass();
    return false;
  }

  private double[] ascentDirection(double[] gradient) {
    double[] diagonal = sinkhornDiagonal();
    // With a coarse correction, the preconditioner has the right scale as it is.
    double scale = correction.isPresent() ? 1 : history.scaleFor(diagonal);
    double[] direction = history.direction(gradient, q -> precondition(q, diagonal, scale));
    HeldColumns held = iterate.target.held();
    if (!held.isEmpty()) {
      // Earlier steps may have held other columns.
      double mean =
          Arrays.stream(held.columns()).mapToDouble(j -> iterate.b[j] * direction[j]).sum()
              / held.total(iterate.b);
      held.fill(direction, held.tied() ? mean : 0);
    }
    if (Vectors.dot(gradient, direction) > 0) {
      return direction;
    }
    history.clear();
    return precondition(gradient, diagonal, 1);
  }

  /** Dividing by the logarithmic mean of b and the column sum c turns b − c into log(b / c). */
  private double[] sinkhornDiagonal() {
    TargetTerm target = iterate.target;
    double[] b = target.wanted();
    double[] diagonal = new double[b.length];
    double share = 1 / (1 + target.softness());
    for (int j = 0; j < b.length; j++) {
      diagonal[j] = target.isHeld(j) ? 0 : share * inverseLogMean(b[j], iterate.columnSums[j]);
    }
    return diagonal;
  }

  private static double inverseLogMean(double wanted, double sum) {
    double c = Math.max(sum, MIN_SUM_SHARE * wanted);
    double b = Math.max(wanted, MIN_SUM_SHARE * sum);
    double mean = Math.abs(b - c) < NEAR_ONE * c ? (b + c) / 2 : (b - c) / Math.log(b / c);
    return mean > Double.MIN_NORMAL ? 1 / mean : 0;
  }

  private double[] precondition(double[] gradient, double[] diagonal, double scale) {
    double[] step = new double[gradient.length];
    for (int j = 0; j < step.length; j++) {
      step[j] = scale * diagonal[j] * gradient[j];
    }
    correction.ifPresent(coarse -> coarse.addTo(step, gradient, iterate.level));
    HeldColumns held = iterate.target.held();
    double sum = held.total(iterate.columnSums);
    double tiedStep =
        held.tied()
            ? scale
                * held.total(gradient)
                * inverseLogMean(sum + held.total(iterate.gradient()), sum)
            : 0;
    held.fill(step, tiedStep);
    return step;
  }
}
