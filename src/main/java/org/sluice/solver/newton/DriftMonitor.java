package org.sluice.solver.newton;

import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.Instance;
import org.sluice.solver.common.IterationBudget;
import org.sluice.transport.ListedPairs;

/**
 * Calls for {@link LongSteps} once most of g is seen to be moving far. They keep every listed pair,
 * so where only a few potentials move far, as on a random graph, the truncated kernel is quicker.
 */
final class DriftMonitor {
  /** The quartiles of a stage's move are a few η apart, unless g drifts as a whole. */
  private static final double MAX_INTERQUARTILE_RANGE = 16;

  /** Enough columns to place a quartile to a few percent. */
  private static final int SAMPLE = 255;

  /** Present if long steps can serve the instance. */
  private final Optional<ListedPairs> pairs;

  private final IterationBudget budget;
  private final Workers workers;
  private double[] start = {};
  private boolean drifting;

  DriftMonitor(Instance instance, IterationBudget budget, Workers workers) {
    pairs = instance.geometry().listedPairs().filter(any -> instance.isBalanced());
    this.budget = budget;
    this.workers = workers;
  }

  /** The threads of the solve that it watches. */
  Workers workers() {
    return workers;
  }

  /** Starts a stage, with long steps if an earlier one needed them. */
  void startStage(DualIterate iterate, StageGoal goal) {
    if (drifting) {
      takeLongSteps(iterate, goal);
    } else if (pairs.isPresent()) {
      start = iterate.g.clone();
    }
  }

  /** Takes long steps if the stage has just shown the need, and returns whether it did. */
  boolean afterMove(DualIterate iterate, StageGoal goal) {
    if (drifting || pairs.isEmpty()) {
      return false;
    }
    double[] move = Vectors.difference(iterate.g, start);
    double spread =
        Vectors.sampleQuantile(move, SAMPLE, 0.75) - Vectors.sampleQuantile(move, SAMPLE, 0.25);
    drifting = spread > MAX_INTERQUARTILE_RANGE * iterate.eta;
    if (drifting) {
      takeLongSteps(iterate, goal);
    }
    return drifting;
  }

  private void takeLongSteps(DualIterate iterate, StageGoal goal) {
    // The truncated kernel goes first, so that it never shares the heap with their Hessian.
    iterate.close();
    new LongSteps(iterate, pairs.orElseThrow(), workers).ascend(goal, budget);
  }
}
