package org.sluice.solver;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sluice.problem.Coupling;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Potentials;

/** How to solve. Immutable: each setter returns new options. */
public final class Options {
  /** A larger count is a mistake, and would only exhaust the process. */
  private static final int MAX_THREADS = 1024;

  private Solver solver = Solver.auto();
  private @Nullable Double tolerance;
  private OptionalLong maxIterations = OptionalLong.empty();
  private @Nullable Duration timeLimit;
  private BackendChoice backend = BackendChoice.AUTO;
  private OptionalInt device = OptionalInt.empty();
  private Precision precision = Precision.DOUBLE;
  private int threads = Runtime.getRuntime().availableProcessors();
  private @Nullable WarmStart warmStart;
  private @Nullable Observer observer;
  private @Nullable BooleanSupplier stopRequest;

  private Options() {}

  /** The fastest solver for the problem, a tolerance of 1e-6, and every core. */
  public static Options defaults() {
    return new Options();
  }

  private Options copy() {
    var copy = new Options();
    copy.solver = solver;
    copy.tolerance = tolerance;
    copy.maxIterations = maxIterations;
    copy.timeLimit = timeLimit;
    copy.backend = backend;
    copy.device = device;
    copy.precision = precision;
    copy.threads = threads;
    copy.warmStart = warmStart;
    copy.observer = observer;
    copy.stopRequest = stopRequest;
    return copy;
  }

  public Options solver(Solver solver) {
    Options changed = copy();
    changed.solver = solver;
    return changed;
  }

  public Solver solver() {
    return solver;
  }

  /** The bound on both the marginal error and the gap. */
  public Options tolerance(double tolerance) {
    if (!(tolerance > 0 && tolerance < 1)) {
      throw new InvalidInputException(
          "the tolerance is " + tolerance + ", but must be above 0 and below 1");
    }
    Options changed = copy();
    changed.tolerance = tolerance;
    return changed;
  }

  /** The tolerance that was set, or else the solver's default. */
  public double tolerance() {
    return tolerance != null ? tolerance : solver.defaultTolerance();
  }

  /** Stops after this many iterations. Without it, each solver has a limit of its own. */
  public Options maxIterations(long maxIterations) {
    if (maxIterations < 0) {
      throw new InvalidInputException(
          "the iteration limit is " + maxIterations + ", but must not be negative");
    }
    Options changed = copy();
    changed.maxIterations = OptionalLong.of(maxIterations);
    return changed;
  }

  public OptionalLong maxIterations() {
    return maxIterations;
  }

  /** Stops iterating after this long. Certifying the answer so far takes a little longer. */
  public Options timeLimit(Duration timeLimit) {
    if (timeLimit.isNegative()) {
      throw new InvalidInputException("the time limit must not be negative");
    }
    Options changed = copy();
    changed.timeLimit = timeLimit;
    return changed;
  }

  public Optional<Duration> timeLimit() {
    return Optional.ofNullable(timeLimit);
  }

  public Options backend(BackendChoice backend) {
    Options changed = copy();
    changed.backend = backend;
    return changed;
  }

  public BackendChoice backend() {
    return backend;
  }

  /** Which GPU to use, from 0. */
  public Options device(int device) {
    if (device < 0) {
      throw new InvalidInputException("device is " + device + ", but devices count from 0");
    }
    Options changed = copy();
    changed.device = OptionalInt.of(device);
    return changed;
  }

  public OptionalInt device() {
    return device;
  }

  public Options precision(Precision precision) {
    Options changed = copy();
    changed.precision = precision;
    return changed;
  }

  public Precision precision() {
    return precision;
  }

  /** CPU threads. With the same number on the same machine, a solve repeats. */
  public Options threads(int threads) {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new InvalidInputException(
          "threads is " + threads + ", but must be from 1 to " + MAX_THREADS);
    }
    Options changed = copy();
    changed.threads = threads;
    return changed;
  }

  public int threads() {
    return threads;
  }

  /** Starts from the potentials of a similar problem of the same shape. */
  public Options warmStart(Potentials potentials) {
    Options changed = copy();
    // Callers may pass null, to remove a warm start.
    changed.warmStart =
        Optional.ofNullable(potentials)
            .map(given -> new WarmStart(given, Optional.empty()))
            .orElse(null);
    return changed;
  }

  /** Adds a plan to the warm start, if there is one. */
  Options warmPlan(Optional<Coupling.Sparse> plan) {
    Options changed = copy();
    changed.warmStart = warmStart().map(given -> new WarmStart(given, plan)).orElse(null);
    return changed;
  }

  Optional<Coupling.Sparse> warmPlan() {
    return Optional.ofNullable(warmStart).flatMap(WarmStart::plan);
  }

  public Optional<Potentials> warmStart() {
    return Optional.ofNullable(warmStart).map(WarmStart::potentials);
  }

  public Options observer(Observer observer) {
    Options changed = copy();
    changed.observer = observer;
    return changed;
  }

  public Optional<Observer> observer() {
    return Optional.ofNullable(observer);
  }

  /**
   * Ends the solve as {@code interrupted}, with its answer so far, once this returns true.
   * Interrupting the solving thread does the same.
   */
  public Options stopWhen(BooleanSupplier stopRequest) {
    Options changed = copy();
    changed.stopRequest = stopRequest;
    return changed;
  }

  public Optional<BooleanSupplier> stopWhen() {
    return Optional.ofNullable(stopRequest);
  }
}
