package org.sluice.barycenter;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.sluice.numeric.Workers;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.common.Deadline;
import org.sluice.transport.Status;

/**
 * When all of a barycenter's threads abandon their work: soon after the time limit, or soon after a
 * request to stop.
 */
final class SharedDeadline {

  /** How long the last step and the bounds may take after a request to stop. */
  static final Duration GRACE = Duration.ofSeconds(2);

  private final TimeBudget budget;
  private final Thread owner = Thread.currentThread();
  private final List<Workers> pools = new ArrayList<>();
  private OptionalLong deadline;
  private boolean interrupted;

  SharedDeadline(Options options, TimeBudget budget) {
    this.budget = budget;
    deadline = Deadline.of(options.timeLimit(), System.nanoTime());
  }

  void applyTo(Workers pool) {
    pools.add(pool);
    pool.setDeadline(deadline);
  }

  /** Why no more steps should start. Only for the thread that runs the solve. */
  Optional<Status> stopRequest() {
    Optional<Status> stop = interrupted ? Optional.of(Status.INTERRUPTED) : budget.stopRequest();
    if (!interrupted && stop.equals(Optional.of(Status.INTERRUPTED))) {
      interrupted = true;
      long end = System.nanoTime() + GRACE.toNanos();
      if (deadline.isEmpty() || end - deadline.getAsLong() < 0) {
        deadline = OptionalLong.of(end);
        pools.forEach(pool -> pool.setDeadline(deadline));
      }
    }
    return stop;
  }

  /** Notices a request to stop. Any thread may call it, but only the solve's own asks the user. */
  void poll() {
    if (Thread.currentThread().equals(owner)) {
      stopRequest();
    }
  }
}
