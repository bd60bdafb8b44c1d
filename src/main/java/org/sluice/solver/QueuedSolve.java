package org.sluice.solver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.sluice.backend.RetiredDevices;
import org.sluice.geometry.Geometries;
import org.sluice.transport.Cost;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** One solve of a {@link QueuedJob}. The queue hands it to one thread at a time. */
final class QueuedSolve {
  /** A failed call or a full device may pass, so a device that still answers is tried again. */
  private static final int ATTEMPTS_PER_DEVICE = 2;

  /** A cost matrix, and the plan of its result. */
  private static final int HELD_MATRICES = 2;

  /** What PI–PGD and its certificate hold on the heap while they run. */
  private static final int PIPGD_MATRICES = 16;

  /** The other solvers keep no plan of their own on the heap, but their certificates may. */
  private static final int OTHER_MATRICES = 2;

  private final QueuedJob job;
  private final SolveQueue.Solve solve;
  private final boolean shares;
  private final long queuedNanos = System.nanoTime();
  private final List<Integer> failedOn = new ArrayList<>();
  private Optional<Result> result = Optional.empty();

  QueuedSolve(QueuedJob job, SolveQueue.Solve solve, boolean shares) {
    this.job = job;
    this.solve = solve;
    this.shares = shares;
  }

  QueuedJob job() {
    return job;
  }

  Problem problem() {
    return solve.problem();
  }

  Options options() {
    return solve.options();
  }

  /** Whether it can share launches on a GPU of this machine. */
  boolean shares() {
    return shares;
  }

  boolean forcesGpu() {
    return options().backend() == BackendChoice.CUDA;
  }

  /** Without company, a small solve gains nothing from a GPU. */
  Options optionsAlone() {
    return shares && !forcesGpu() ? options().backend(BackendChoice.CPU) : options();
  }

  double pairs() {
    return (double) problem().cost().rows() * problem().cost().columns();
  }

  long waitedNanos() {
    return System.nanoTime() - queuedNanos;
  }

  /** An upper estimate of the heap that its inputs and its result take. */
  double heldBytes() {
    Cost cost = problem().cost();
    double coordinates = (double) Geometries.workPerPair(cost) * (cost.rows() + cost.columns());
    return Double.BYTES * (HELD_MATRICES * pairs() + coordinates);
  }

  /** An estimate of the heap that it takes besides, while it runs on a GPU. */
  double runningBytes() {
    return heldBytes() + Double.BYTES * workingMatrices(options().solver()) * pairs();
  }

  /** How many matrices of the problem's size a running solver may hold. */
  static int workingMatrices(Solver solver) {
    return solver instanceof PiPgd ? PIPGD_MATRICES : OTHER_MATRICES;
  }

  /** Its own stop request, which the queue and a failure of its job also make. */
  BooleanSupplier stopRequest(BooleanSupplier halt) {
    BooleanSupplier asked = options().stopWhen().orElse(() -> false);
    return () -> halt.getAsBoolean() || job.hasFailed() || asked.getAsBoolean();
  }

  boolean mayUse(int device) {
    return options().device().orElse(device) == device
        && Collections.frequency(failedOn, device) < ATTEMPTS_PER_DEVICE
        && RetiredDevices.faultOf(device).isEmpty();
  }

  void fail(Throwable cause) {
    job.fail(this, cause);
  }

  void failOn(int device) {
    failedOn.add(device);
  }

  void succeed(Result found) {
    result = Optional.of(found);
  }

  /** Empty until it has succeeded. */
  Optional<Result> result() {
    return result;
  }
}
