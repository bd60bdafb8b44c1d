package org.sluice.solver.presolve;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Vectors;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Marginals;
import org.sluice.transport.Penalty;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Remedy;

/**
 * Which of presolve's reductions leave a problem's answer as it is.
 *
 * @param mergesCopies whether copies of a point share its mass in proportion to their weights
 * @param keepsEmptyPoints whether a point of no weight may get mass, at the price of a penalty
 * @param dropsIsolatedSources whether a source that has no allowed pair can simply send nothing
 * @param dropsIsolatedTargets the same for targets
 */
record Reductions(
    boolean mergesCopies,
    boolean keepsEmptyPoints,
    boolean dropsIsolatedSources,
    boolean dropsIsolatedTargets) {
  static Reductions of(Problem problem) {
    if (MarginalTerms.isBalanced(problem)) {
      return new Reductions(true, false, false, false);
    }
    Marginals asked = problem.marginals();
    boolean relative = problem.regularizer() == Regularizer.KL;
    return new Reductions(
        problem.epsilon() == 0 || relative,
        asked.penalty().equals(Optional.of(Penalty.TV)) && (problem.epsilon() == 0 || !relative),
        asked.isPartial() || asked.sourceRho() < Double.POSITIVE_INFINITY,
        asked.isPartial() || asked.targetRho() < Double.POSITIVE_INFINITY);
  }

  /** The user's indices of the points that the instance needs. */
  @SuppressWarnings("ArrayRecordComponent")
  record Kept(int[] sources, int[] targets) {}

  Kept keptPoints(Problem problem, Geometry all) {
    Marginals asked = problem.marginals();
    int[] sources = candidates(problem.sourceProportions(), asked.sourceRho());
    int[] targets = candidates(problem.targetProportions(), asked.targetRho());
    if (!all.forbidsPairs() || !(dropsIsolatedSources || dropsIsolatedTargets)) {
      return new Kept(sources, targets);
    }
    Geometry among = all.select(sources, targets);
    int[] linkedSources = linked(sources, among);
    if (linkedSources.length == 0) {
      if (!asked.isPartial() && dropsIsolatedSources && dropsIsolatedTargets) {
        throw InvalidInputException.of(
            "every pair of points with mass is forbidden, so there is nothing to transport",
            Remedy.of("allow more pairs"));
      }
      return new Kept(sources, targets);
    }
    return new Kept(
        dropsIsolatedSources ? linkedSources : sources,
        dropsIsolatedTargets ? linked(targets, among.transposed()) : targets);
  }

  private int[] candidates(double[] weights, double rho) {
    return keepsEmptyPoints && rho < Double.POSITIVE_INFINITY
        ? Vectors.indices(weights.length)
        : support(weights);
  }

  private static int[] linked(int[] points, Geometry among) {
    return IntStream.range(0, points.length).filter(among::allowsAny).map(k -> points[k]).toArray();
  }

  static int[] support(double[] weights) {
    int[] indices = new int[weights.length];
    int count = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        indices[count++] = i;
      }
    }
    return count == indices.length ? indices : Arrays.copyOf(indices, count);
  }
}
