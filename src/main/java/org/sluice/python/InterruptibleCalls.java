package org.sluice.python;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.sluice.Sluice;
import org.sluice.barycenter.Barycenter;
import org.sluice.barycenter.BarycenterProblem;
import org.sluice.barycenter.FreeBarycenter;
import org.sluice.barycenter.FreeBarycenterProblem;
import org.sluice.gromov.GromovProblem;
import org.sluice.gromov.GromovWasserstein;
import org.sluice.loss.Divergence;
import org.sluice.numeric.CancellableThread;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.PointCost;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * Solves that Ctrl-C can stop. Python handles a signal only when its main thread runs Python code,
 * so that thread calls back now and then. What the callback throws ends the solve, and is rethrown.
 */
public final class InterruptibleCalls {
  /** Each callback may wait some milliseconds for the interpreter lock. */
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /**
   * Up to the work of this many pairs, a pass is short, and the solver's own checks come often
   * enough. Above it, the time to hand the solve to another thread does not show.
   */
  private static final double MAX_WORK_ON_CALLER = 1 << 26;

  /** So many coordinates of a distance take about as long as the rest of the work on a pair. */
  private static final double COORDINATES_PER_PAIR = 8;

  /** Powers and the metrics outside the enum take up to so many times as long as the others. */
  private static final double SLOW_METRIC_FACTOR = 32;

  private final Runnable handleSignals;

  public InterruptibleCalls(Runnable handleSignals) {
    this.handleSignals = handleSignals;
  }

  public Result solve(Problem problem, Options options) {
    return call(problem, stop -> Sluice.solve(problem, options.stopWhen(stop)));
  }

  public Divergence divergence(Problem problem, Options options) {
    return call(problem, stop -> Divergence.of(problem, options.stopWhen(stop)));
  }

  public List<Result> solveAll(Problem[] problems, Options[] options) {
    return inBackground(
        stop ->
            Sluice.solveAll(
                List.of(problems),
                Arrays.stream(options).map(each -> each.stopWhen(stop)).toList()));
  }

  public Barycenter barycenter(BarycenterProblem problem, Options options) {
    return inBackground(stop -> Barycenter.of(problem, options.stopWhen(stop)));
  }

  public FreeBarycenter freeBarycenter(FreeBarycenterProblem problem, Options options) {
    return inBackground(stop -> FreeBarycenter.of(problem, options.stopWhen(stop)));
  }

  public GromovWasserstein gromov(GromovProblem problem, Options options) {
    return inBackground(stop -> GromovWasserstein.of(problem, options.stopWhen(stop)));
  }

  <T> T call(Problem problem, Function<BooleanSupplier, T> work) {
    return workOfPass(problem.cost()) <= MAX_WORK_ON_CALLER ? onCaller(work) : inBackground(work);
  }

  private static double workOfPass(Cost cost) {
    double pairs = (double) cost.rows() * cost.columns();
    if (!(cost instanceof PointCost points)) {
      return pairs;
    }
    double factor = points.pointMetric().asMetric().isPresent() ? 1 : SLOW_METRIC_FACTOR;
    return pairs * (1 + points.source().dimension() / COORDINATES_PER_PAIR) * factor;
  }

  private <T> T onCaller(Function<BooleanSupplier, T> work) {
    var poll = new Poll();
    T answer = work.apply(poll);
    if (poll.raised.isPresent()) {
      throw poll.raised.get();
    }
    return answer;
  }

  /** A request to stop, which is true once a signal's handler has raised. */
  private final class Poll implements BooleanSupplier {
    private final Thread caller = Thread.currentThread();
    private long lastNanos = System.nanoTime();
    private volatile Optional<RuntimeException> raised = Optional.empty();

    @Override
    public boolean getAsBoolean() {
      if (Thread.currentThread().equals(caller) && System.nanoTime() - lastNanos > POLL_NANOS) {
        lastNanos = System.nanoTime();
        try {
          handleSignals.run();
        } catch (RuntimeException signal) {
          raised = Optional.of(signal);
        }
      }
      return raised.isPresent();
    }
  }

  /** On a signal the caller returns at once, and the solve is given up. */
  <T> T inBackground(Function<BooleanSupplier, T> work) {
    var task = new FutureTask<>(() -> work.apply(CancellableThread.cancellationOfCaller()));
    var thread = new CancellableThread(task, "sluice-solve");
    thread.start();
    try {
      while (true) {
        try {
          return task.get(POLL_NANOS, TimeUnit.NANOSECONDS);
        } catch (TimeoutException running) {
          handleSignals.run();
        }
      }
    } catch (ExecutionException failed) {
      if (failed.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) Objects.requireNonNull(failed.getCause());
    } catch (InterruptedException interrupted) {
      throw new CancellationException("the solve was interrupted");
    } finally {
      if (!task.isDone()) {
        thread.cancel();
      }
    }
  }
}
