package org.sluice.transport;

import java.util.Locale;

/**
 * How the search for a local optimum ended. A problem that is not convex has no certificate of its
 * global optimum, so its best ending is {@link #STATIONARY}, and never {@link Status#CONVERGED}.
 */
public enum LocalStatus {
  /** No small change improves the answer by more than the tolerance. A better one may exist. */
  STATIONARY,
  ITERATION_LIMIT,
  TIME_LIMIT,
  /** Floating point could not carry the method to the tolerance. */
  NUMERICAL_FAILURE,
  /** The forbidden pairs leave no plan with these marginals. */
  INFEASIBLE,
  INTERRUPTED;

  /** The ending of a search whose inner solve ended so. It is stationary if that converged. */
  public static LocalStatus of(Status inner) {
    return switch (inner) {
      case CONVERGED -> STATIONARY;
      case ITERATION_LIMIT -> ITERATION_LIMIT;
      case TIME_LIMIT -> TIME_LIMIT;
      case DIVERGED, NUMERICAL_FAILURE -> NUMERICAL_FAILURE;
      case INFEASIBLE -> INFEASIBLE;
      case INTERRUPTED -> INTERRUPTED;
    };
  }

  /** The name in printed results, such as {@code stationary}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
