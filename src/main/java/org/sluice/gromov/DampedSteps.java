package org.sluice.gromov;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.sluice.numeric.Workers;

/** The steps at ε > 0: full where that is safe, and otherwise short enough to gain. */
final class DampedSteps implements StepRule {
  /** The plan's error is the root of the gap, so a search aims this far under the tolerance. */
  private static final double AIM = 1e-2;

  /** A full step is taken if the curvature is under this share of the descent. */
  private static final double FULL_STEP_CURVATURE = 0.25;

  private final GromovProblem problem;
  private final double tolerance;

  DampedSteps(GromovProblem problem, double tolerance) {
    this.problem = problem;
    this.tolerance = tolerance;
  }

  @Override
  public double aim(double lastStationarity) {
    return AIM * Math.max(tolerance, lastStationarity);
  }

  @Override
  public boolean endsAt(Gap gap) {
    return gap.stationarity() <= AIM * tolerance;
  }

  @Override
  public Optional<Iterate> next(Segment segment, Workers workers) {
    double descent = segment.gap().descent();
    boolean full = segment.curvature() <= FULL_STEP_CURVATURE * descent || descent <= 0;
    return Optional.of(full ? segment.to() : damped(segment, workers));
  }

  /**
   * The better of two steps that both lower the objective, because the entropy is convex. The first
   * is best where the entropy is nearly linear, and the second near a fixed point.
   */
  private Iterate damped(Segment segment, Workers workers) {
    List<StoredPlan> ends =
        List.of(
            StoredPlan.ofDense(segment.from().plan().withThreads(workers.threads())),
            StoredPlan.ofDense(segment.to().plan().withThreads(workers.threads())));
    double descent = segment.gap().descent();
    double curvature = segment.curvature();
    double slope = segment.to().smooth() - segment.from().smooth() - curvature;
    DoubleFunction<StoredPlan> planAt = t -> StoredPlan.combination(ends, 1 - t, t);
    DoubleUnaryOperator valueAt =
        t -> t * (slope + t * curvature) + problem.epsilon() * planAt.apply(t).entropy();
    double first = Math.min(1, descent / (2 * curvature));
    double second = descent / (descent + curvature);
    StoredPlan plan =
        planAt.apply(valueAt.applyAsDouble(first) < valueAt.applyAsDouble(second) ? first : second);
    return segment.from().movedTo(problem, plan, workers);
  }
}
