package org.sluice.solver;

import java.util.Optional;
import java.util.OptionalLong;
import org.sluice.backend.Backend;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.geometry.Geometries;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Workers;
import org.sluice.problem.Coupling;
import org.sluice.problem.Instance;
import org.sluice.solver.common.Deadline;
import org.sluice.solver.device.DeviceFailover;
import org.sluice.solver.presolve.PostsolvedResult;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * A problem that is solved more than once. The first solve builds the thread pool, sorts the points
 * and builds their trees and coarse levels. Later solves reuse those, and give the very answers
 * that separate solves would. The exception is an exact solve with a warm start, which may also
 * start from the last plan, and so end at another of several optimal ones.
 *
 * <pre>{@code
 * try (PreparedProblem prepared = Sluice.prepare(problem)) {
 *   Result first = prepared.solve(options);
 *   Result second = prepared.solve(problem.epsilon(1e-5), options.warmStart(first.potentials()));
 * }
 * }</pre>
 *
 * <p>It holds threads and memory until it is closed. Its results stay valid after that. Calls from
 * several threads take turns.
 */
public final class PreparedProblem implements AutoCloseable {
  private final Problem problem;
  private Optional<CpuBackend> cpu = Optional.empty();
  private Optional<Preparation> preparation = Optional.empty();
  private Optional<LastPlan> lastPlan = Optional.empty();
  private boolean closed;

  private PreparedProblem(Problem problem) {
    this.problem = problem;
  }

  /** Builds nothing yet: what is needed depends on the options of the first solve. */
  public static PreparedProblem of(Problem problem) {
    return new PreparedProblem(problem);
  }

  public Problem problem() {
    return problem;
  }

  /** Solves the problem as the options say. */
  public Result solve(Options options) {
    return solve(problem, options);
  }

  /**
   * Solves a changed problem, and rebuilds only what the change affects. Another ε affects nothing.
   * Other weights affect the coarse levels, and also the order and trees if other points are empty.
   * Another cost keeps only the pool, and another number of threads keeps nothing.
   *
   * @throws InvalidInputException if the totals differ, or the solver cannot take this problem
   * @throws org.sluice.transport.DeviceException if the options force a GPU, and every one that
   *     they allow has failed
   * @throws IllegalStateException if this has been closed
   */
  public synchronized Result solve(Problem changed, Options options) {
    long startNanos = System.nanoTime();
    Options resolved = options.solver(options.solver().checkedFor(changed));
    Workers workers = cpuFor(resolved).workers();
    workers.setDeadline(Deadline.of(resolved.timeLimit(), startNanos));

    try {
      Preparation prepared = prepare(changed, resolved);
      Result result =
          solveOnGpu(prepared, resolved, startNanos)
              .orElseGet(() -> solveOnCpu(prepared, resolved, startNanos));
      lastPlan = LastPlan.of(result);
      return result;
    } catch (DeadlineExceeded late) {
      // Only sorting the points and computing the costs let this out. The result needs neither.
      var unsorted =
          Preparation.of(
              Presolve.of(changed, Geometries.of(changed.cost()), false, workers),
              cpuFor(resolved));
      return new Engine(unsorted, unsorted.cpu(), resolved, startNanos).abandon();
    } finally {
      workers.setDeadline(OptionalLong.empty());
    }
  }

  private Optional<Coupling.Sparse> lastPlanFor(Instance instance) {
    return lastPlan
        .filter(last -> last.rows() == instance.n() && last.columns() == instance.m())
        .map(LastPlan::plan);
  }

  /** The plan of the last solve, if that was exact. It is in the order of that solve's instance. */
  private record LastPlan(Coupling.Sparse plan, int rows, int columns) {
    static Optional<LastPlan> of(Result result) {
      if (result.problem().epsilon() == 0
          && result instanceof PostsolvedResult solved
          && solved.certified().isPresent()
          && solved.certified().get().plan() instanceof Coupling.Sparse plan) {
        Instance instance = solved.presolve().instance();
        return Optional.of(new LastPlan(plan, instance.n(), instance.m()));
      }
      return Optional.empty();
    }
  }

  private Result solveOnCpu(Preparation prepared, Options options, long startNanos) {
    Options warm = options.warmPlan(lastPlanFor(prepared.presolve().instance()));
    return new Engine(prepared.withStoredCosts(), prepared.cpu(), warm, startNanos).solve();
  }

  private static Optional<Result> solveOnGpu(
      Preparation prepared, Options options, long startNanos) {
    Instance instance = prepared.presolve().instance();
    if (!BackendSelection.wantsGpu(options, instance)) {
      return Optional.empty();
    }
    return new DeviceFailover<>(
            new GpuSolve(prepared, options, startNanos),
            options.backend() == BackendChoice.CUDA,
            options.device())
        .solve();
  }

  /**
   * Solves on a back end that the caller owns, and nowhere else if it fails. The options name a
   * solver that suits.
   */
  synchronized Result solveOn(Backend backend, Options options) {
    long startNanos = System.nanoTime();
    Preparation prepared = prepare(problem, options);
    prepared.cpu().workers().setDeadline(Deadline.of(options.timeLimit(), startNanos));
    try {
      return new Engine(prepared, backend, options, startNanos).solve();
    } finally {
      prepared.cpu().workers().setDeadline(OptionalLong.empty());
    }
  }

  private CpuBackend cpuFor(Options options) {
    if (closed) {
      throw new IllegalStateException("the prepared problem has been closed");
    }
    if (cpu.isEmpty() || cpu.get().workers().threads() != options.threads()) {
      release();
      cpu = Optional.of(new CpuBackend(options.threads()));
    }
    return cpu.get();
  }

  synchronized Preparation prepare(Problem changed, Options options) {
    CpuBackend backend = cpuFor(options);
    boolean rearrange = options.solver().allowsRearranging();
    Preparation prepared =
        preparation.isPresent()
            ? preparation.get().updatedFor(changed, rearrange)
            : Preparation.of(changed, rearrange, backend);
    preparation = Optional.of(prepared);
    return prepared;
  }

  private void release() {
    cpu.ifPresent(CpuBackend::close);
    cpu = Optional.empty();
    preparation = Optional.empty();
    lastPlan = Optional.empty();
  }

  /** Stops the threads and frees the trees. Closing twice is harmless. */
  @Override
  public synchronized void close() {
    closed = true;
    release();
  }
}
