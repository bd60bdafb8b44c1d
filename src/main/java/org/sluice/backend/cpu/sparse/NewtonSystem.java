package org.sluice.backend.cpu.sparse;

import java.util.Optional;
import org.sluice.backend.HeldColumns;
import org.sluice.backend.cpu.sparse.ConjugateGradients.Operator;
import org.sluice.backend.cpu.sparse.ConjugateGradients.Preconditioner;
import org.sluice.numeric.Workers;

/**
 * Solves one Newton system after another by conjugate gradients. It keeps its preconditioner,
 * Jacobi's at first, until the extra steps have cost, or are on course to cost, as much as a new
 * Cholesky factor would. That is the ski-rental rule, which costs at most twice the best choice in
 * hindsight.
 */
final class NewtonSystem {
  /** An inexact direction still ascends, so a slow solve is cut short. */
  private static final int MAX_STEPS = 300;

  /** The work to factor and to precondition, per column, where a product takes 1 per entry. */
  private static final double FACTOR_COST = 600;

  private static final double SAMPLING_COST_PER_ENTRY = 6;
  private static final double FACTOR_SOLVE_COST = 20;
  private static final double JACOBI_SOLVE_COST = 5;

  /** Sparsifying costs a few products, so it pays only for a system that needs more. */
  private static final int MIN_SPARSIFIED_STEPS = 6;

  /** Solving the sparsified system more closely than it matches the full one would gain nothing. */
  private static final double SPARSIFIED_ACCURACY = 2e-3;

  /** Its solution is kept if the full Hessian curves at most this much more along it. */
  private static final double MAX_EXCESS_CURVATURE = 0.05;

  /** One lucky solve must not make every later factor look stale. */
  private static final double MIN_STEPS_PER_E_FOLD = 2;

  /** After this share of the steps that an old preconditioner is allowed, its rate is judged. */
  private static final double TRIAL_SHARE = 0.25;

  /** A smaller system speeds up as it goes, so its first steps say little about the rest. */
  private static final int MIN_TRIAL_COLUMNS = 2000;

  /** If an old factor fails, the Hessian is changing fast, so this many more are not tried. */
  private static final int UNTRIED_AFTER_FAILURE = 3;

  /** In a smaller system, the next factor often lasts although the last one did not. */
  private static final int MIN_UNTRIED_COLUMNS = 40_000;

  private final ConjugateGradients gradients;
  private Optional<Preconditioner> factor = Optional.empty();

  /** The steps that a fresh factor took to shrink the residual by e. A guess, until one is made. */
  private double stepsPerEFold = 3;

  /** The steps that a fresh factor would have saved so far. */
  private double wasted;

  /** The systems that are still to get a new factor at once. */
  private int untriedSystems;

  private int lastSteps = MIN_SPARSIFIED_STEPS;

  NewtonSystem(int m, Workers workers) {
    gradients = new ConjugateGradients(m, workers);
  }

  /** Solves (H + diag(damping)) d = right to a relative tolerance, and returns the steps taken. */
  int solve(
      Hessian hessian,
      double[] damping,
      HeldColumns held,
      double[] residual,
      double tolerance,
      double[] d) {
    var full = new ReducedHessian(hessian, damping, held);
    double[] right = full.reduced(residual);
    gradients.startAtZero(right, d);
    double goal = tolerance * gradients.residualNorm();
    int steps = 0;
    if (lastSteps >= MIN_SPARSIFIED_STEPS && hessian.sparsified().isPresent()) {
      double looseGoal = Math.max(goal, SPARSIFIED_ACCURACY * gradients.residualNorm());
      steps = improve(new ReducedHessian(hessian.sparsified().get(), damping, held), looseGoal, d);
      // Dropped entries may be all that ties two clusters together, so check with the full Hessian.
      gradients.startAt(full.matrix(), right, d);
      if (gradients.excessCurvature(right, d) <= MAX_EXCESS_CURVATURE) {
        lastSteps = steps;
        return steps;
      }
    }
    lastSteps = steps + improve(full, goal, d);
    return lastSteps;
  }

  private int improve(ReducedHessian system, double goal, double[] d) {
    Hessian hessian = system.hessian;
    Operator matrix = system.matrix();
    double stepCost = hessian.width() + (factor.isEmpty() ? JACOBI_SOLVE_COST : FACTOR_SOLVE_COST);
    double stepsPerFactor = (FACTOR_COST + SAMPLING_COST_PER_ENTRY * hessian.width()) / stepCost;
    int steps = 0;
    if (untriedSystems > 0) {
      untriedSystems--;
    } else if (wasted < stepsPerFactor) {
      double expected = stepsPerEFold * eFoldsTo(goal);
      int allowed = (int) Math.min(MAX_STEPS, expected + stepsPerFactor - wasted);
      int trial = d.length < MIN_TRIAL_COLUMNS ? allowed : (int) (TRIAL_SHARE * allowed);
      steps =
          gradients.improve(
              matrix, system.restricted(factor.orElseGet(system::jacobi)), goal, trial, allowed, d);
      wasted += Math.max(0, steps - expected);
      if (gradients.residualNorm() <= goal) {
        return steps;
      }
      untriedSystems =
          factor.isPresent() && d.length >= MIN_UNTRIED_COLUMNS ? UNTRIED_AFTER_FAILURE : 0;
    }
    factor = Optional.empty(); // Frees the old factor before the new one is built.
    factor = Optional.of(system.factor());
    double eFolds = eFoldsTo(goal);
    int freshSteps = gradients.improve(matrix, system.restricted(factor.get()), goal, MAX_STEPS, d);
    stepsPerEFold = Math.max(MIN_STEPS_PER_E_FOLD, freshSteps / eFolds);
    wasted = 0;
    return steps + freshSteps;
  }

  /** How many times the residual must still shrink by e. */
  private double eFoldsTo(double goal) {
    return Math.max(1, Math.log(gradients.residualNorm() / goal));
  }
}
