package org.sluice.solver;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.sluice.backend.cuda.CudaProbe;
import org.sluice.transport.Result;

/** A job in a {@link SolveQueue}, which collects the results of its solves or the first failure. */
final class QueuedJob {
  record Failure(QueuedSolve solve, Throwable cause) {}

  private final Optional<SolveQueue.Job> owner;
  private final List<QueuedSolve> solves;
  private final double bytes;
  private final AtomicReference<@Nullable Failure> failure = new AtomicReference<>();
  private int unsolved;

  QueuedJob(SolveQueue.Job job, boolean hasDriver) {
    this(job.solves(), Optional.of(job), hasDriver);
  }

  /** A job whose maker reads the outcome once the queue has closed. */
  QueuedJob(List<SolveQueue.Solve> solves) {
    // Looking for a driver takes longer than a tiny solve.
    this(
        solves,
        Optional.empty(),
        solves.stream().anyMatch(QueuedJob::couldShare) && CudaProbe.found());
  }

  private QueuedJob(
      List<SolveQueue.Solve> given, Optional<SolveQueue.Job> owner, boolean hasDriver) {
    this.owner = owner;
    solves =
        given.stream()
            .map(solve -> new QueuedSolve(this, solve, hasDriver && couldShare(solve)))
            .toList();
    unsolved = solves.size();
    // The number of workers already bounds the solves that run alone.
    bytes = solves.stream().filter(QueuedSolve::shares).mapToDouble(QueuedSolve::heldBytes).sum();
  }

  private static boolean couldShare(SolveQueue.Solve solve) {
    return Gpus.sharesLaunches(solve.problem(), solve.options());
  }

  List<QueuedSolve> solves() {
    return solves;
  }

  /** What the job holds on the heap while it is in the queue. */
  double bytes() {
    return bytes;
  }

  /** Counts a solve that has ended, and says whether it was the last. */
  synchronized boolean countDown() {
    return --unsolved == 0;
  }

  void fail(QueuedSolve solve, Throwable cause) {
    failure.compareAndSet(null, new Failure(solve, cause));
  }

  boolean hasFailed() {
    return failure.get() != null;
  }

  Optional<Failure> failure() {
    return Optional.ofNullable(failure.get());
  }

  /** The results in order, once every solve has ended. It throws the failure, if there was one. */
  List<Result> results() {
    failure()
        .ifPresent(
            first -> {
              throw unchecked(first.cause());
            });
    return solves.stream().map(solve -> solve.result().orElseThrow()).toList();
  }

  /** Hands the outcome to the job. */
  void conclude() {
    owner.ifPresent(
        job ->
            failure()
                .ifPresentOrElse(first -> job.fail(first.cause()), () -> job.finish(results())));
  }

  /** What a solve threw, to be thrown again. An error is thrown here. */
  static RuntimeException unchecked(Throwable cause) {
    if (cause instanceof Error error) {
      throw error;
    }
    return (RuntimeException) cause;
  }
}
