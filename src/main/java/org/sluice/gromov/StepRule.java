package org.sluice.gromov;

import java.util.Optional;
import org.sluice.numeric.Workers;

/** When a {@link Search} ends, and how far it moves towards the plan S of a step's problem. */
interface StepRule {
  /** A change under this share of the gap's scale may be rounding. */
  double ROUNDING = 1e-12;

  /** The error of a step's solve, as a share of the gap that it must measure. */
  double INNER_SHARE = 0.1;

  /**
   * What a step's solve shows about the plan P.
   *
   * @param descent what S gains on P if the quadratic part is replaced by its tangent
   * @param stationarity the certified bound on what any plan gains so, over the scale
   */
  record Gap(double descent, double stationarity, double scale) {}

  /** The plans from P to S. At a share t of the way, the tangent is off by curvature × t². */
  record Segment(Iterate from, Iterate to, Gap gap, double curvature) {}

  /** A rule for one search, whose steps it may remember. */
  static StepRule of(GromovProblem problem, double tolerance) {
    return problem.epsilon() == 0
        ? new ExactLineSearch(problem, tolerance)
        : new DampedSteps(problem, tolerance);
  }

  /** The stationarity that the next solve must be able to measure, given the last, up to 1. */
  double aim(double lastStationarity);

  /** Whether the search ends at P, with no need to evaluate S. */
  boolean endsAt(Gap gap);

  /** The next plan, unless the search ends at P after all. */
  Optional<Iterate> next(Segment segment, Workers workers);
}
