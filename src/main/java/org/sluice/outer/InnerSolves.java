package org.sluice.outer;

import org.sluice.solver.Options;

/** The settings of the transport problems that an outer loop solves. */
public final class InnerSolves {
  /** Below this a certificate may need exact arithmetic, which takes far longer than the solve. */
  public static final double MIN_TOLERANCE = 2e-11;

  private InnerSolves() {}

  /**
   * The outer loop's solver, placement and remaining time. Its tolerance, iteration limit,
   * observer, warm start and request to stop are about outer steps, and are left out.
   */
  public static Options options(TimeBudget budget) {
    Options outer = budget.remaining();
    Options inner =
        Options.defaults()
            .solver(outer.solver())
            .backend(outer.backend())
            .precision(outer.precision())
            .threads(outer.threads());
    inner = outer.device().isPresent() ? inner.device(outer.device().getAsInt()) : inner;
    return outer.timeLimit().map(inner::timeLimit).orElse(inner);
  }
}
