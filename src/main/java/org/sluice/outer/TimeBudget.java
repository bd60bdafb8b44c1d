package org.sluice.outer;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.sluice.solver.Options;
import org.sluice.transport.Status;

/** One time limit, and one request to stop, for several solves in a row. */
public final class TimeBudget {
  /** How long a solve may take past a short limit, to finish its step and certify it. */
  private static final Duration OVERRUN = Duration.ofMillis(500);

  private final Options options;
  private final long startNanos = System.nanoTime();

  public TimeBudget(Options options) {
    this.options = options;
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  public double seconds() {
    return (double) elapsed().toNanos() * 1e-9;
  }

  /** The options, with what is left of their time limit. */
  public Options remaining() {
    return options
        .timeLimit()
        .map(limit -> limit.minus(elapsed()))
        .map(left -> options.timeLimit(left.isNegative() ? Duration.ZERO : left))
        .orElse(options);
  }

  /** The same for a solve that the caller did not ask for by name, and so does not observe. */
  public Options remainingUnobserved() {
    return options.observer().isPresent() ? remaining().observer(progress -> {}) : remaining();
  }

  /**
   * The same for a solve that another must follow. Each may overrun its limit a little, so this
   * one's ends early, and only the last overrun shows.
   */
  public Options remainingBeforeAnother() {
    Options left = remainingUnobserved();
    return left.timeLimit()
        .map(
            limit ->
                left.timeLimit(Collections.max(List.of(limit.minus(OVERRUN), limit.dividedBy(2)))))
        .orElse(left);
  }

  /** Why no more work should start. */
  public Optional<Status> stopRequest() {
    if (Thread.currentThread().isInterrupted()
        || options.stopWhen().filter(BooleanSupplier::getAsBoolean).isPresent()) {
      return Optional.of(Status.INTERRUPTED);
    }
    return options
        .timeLimit()
        .filter(limit -> elapsed().compareTo(limit) >= 0)
        .map(limit -> Status.TIME_LIMIT);
  }

  /** When a pass is abandoned, in the terms of {@link System#nanoTime}. */
  public OptionalLong deadline() {
    return options
        .timeLimit()
        .filter(limit -> limit.toDays() < ChronoUnit.CENTURIES.getDuration().toDays())
        .map(limit -> OptionalLong.of(startNanos + limit.toNanos()))
        .orElse(OptionalLong.empty());
  }
}
