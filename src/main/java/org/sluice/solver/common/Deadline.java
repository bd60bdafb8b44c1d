package org.sluice.solver.common;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * When all work is abandoned. Solvers stop at the time limit itself, between steps. A short grace
 * lets the last step and its certificate finish, and the deadline cuts short those that cannot.
 */
public final class Deadline {
  /** A limit is kept to within 10% or a second. The grace takes half, and unwinding the rest. */
  private static final double GRACE_SHARE = 0.05;

  private static final double MIN_GRACE_SECONDS = 0.5;

  /** A longer limit is none, and would overflow the clock's arithmetic. */
  private static final double MAX_LIMIT_SECONDS = 1e9;

  private Deadline() {}

  /** In the terms of {@link System#nanoTime}. */
  public static OptionalLong of(Optional<Duration> timeLimit, long startNanos) {
    if (timeLimit.isEmpty() || timeLimit.get().toSeconds() > MAX_LIMIT_SECONDS) {
      return OptionalLong.empty();
    }
    long limit = timeLimit.get().toNanos();
    double grace = Math.max(MIN_GRACE_SECONDS * 1e9, GRACE_SHARE * (double) limit);
    return OptionalLong.of(startNanos + limit + (long) grace);
  }
}
