package org.sluice.gromov;

import java.util.Optional;
import org.sluice.numeric.Workers;

/** The steps at ε = 0, where the objective along a segment is a parabola. */
final class ExactLineSearch implements StepRule {
  /** The weights of earlier plans are corrected once the stationarity is under this. */
  private static final double CORRECTION_STATIONARITY = 1e-2;

  /** With more pairs, steps take too long to go on past the tolerance. */
  private static final long MAX_POLISHED_PAIRS = 1 << 22;

  private final GromovProblem problem;
  private final double tolerance;
  private Optional<ActiveSet> active = Optional.empty();

  ExactLineSearch(GromovProblem problem, double tolerance) {
    this.problem = problem;
    this.tolerance = tolerance;
  }

  @Override
  public double aim(double lastStationarity) {
    return tolerance;
  }

  /** Full steps go on past the tolerance, since they soon end at a vertex with no gap at all. */
  @Override
  public boolean endsAt(Gap gap) {
    boolean large = (long) problem.source().size() * problem.target().size() > MAX_POLISHED_PAIRS;
    return gap.descent() <= ROUNDING * gap.scale() || (large && gap.stationarity() <= tolerance);
  }

  @Override
  public Optional<Iterate> next(Segment segment, Workers workers) {
    Gap gap = segment.gap();
    if (2 * segment.curvature() <= gap.descent()) {
      active = Optional.empty();
      return Optional.of(segment.to());
    }
    if (gap.stationarity() <= tolerance) {
      return Optional.empty();
    }
    ActiveSet set = active.orElseGet(() -> new ActiveSet(segment.from(), problem.alpha()));
    active = Optional.of(set);
    set.step(segment.to(), gap.descent() / (2 * segment.curvature()));
    if (gap.stationarity() <= CORRECTION_STATIONARITY) {
      set.correct(INNER_SHARE * gap.descent());
    }
    return Optional.of(segment.from().movedTo(problem, set.plan(), workers));
  }
}
