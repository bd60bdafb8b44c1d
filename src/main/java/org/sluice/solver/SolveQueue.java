package org.sluice.solver;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.sluice.backend.cuda.CudaProbe;
import org.sluice.core.Heap;
import org.sluice.numeric.Lazy;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * Schedules the solves of many jobs on the CPU and the GPUs. Worker threads load jobs, run the
 * solves that need a thread to themselves, and finish jobs. Small solves wait to {@linkplain
 * Gpus#sharesLaunches share launches}, whichever worker loaded them, and a worker with nothing else
 * to do takes one of those that the CPU may run. A solve's clock starts when it leaves the queue.
 *
 * <p>Use it for more jobs than the heap holds at once. {@code Sluice.solveAll} is simpler for a
 * list of problems.
 */
public final class SolveQueue implements AutoCloseable {
  /** A problem, and how to solve it. */
  public record Solve(Problem problem, Options options) {
    Result run() {
      return options.solver().solve(problem, options);
    }
  }

  /** Solves whose results are wanted together. A worker calls one of the last two methods. */
  public interface Job {
    List<Solve> solves();

    /** The results are in the order of the solves. */
    void finish(List<Result> results);

    void fail(Throwable cause);
  }

  /** Loaded jobs may hold this share of the heap with their results, while not on a GPU. */
  private static final double LOADED_HEAP_SHARE = 0.25;

  /** Where jobs load slowly, a launch is not kept waiting for more solves longer than this. */
  private static final long MAX_WAIT_NANOS = TimeUnit.SECONDS.toNanos(5);

  /** How often an idle worker looks for a request to stop. */
  private static final long POLL_MILLIS = 100;

  /** At the end of a run, the CPU gets at most one in so many of the waiting solves. */
  private static final int CPU_SHARE_DIVISOR = 4;

  /** What the loaded jobs of every queue in this process hold, since they share the heap. */
  private static final DoubleAdder ALL_LOADED_BYTES = new DoubleAdder();

  /** Whether idle workers take small solves beside the GPUs, which timing then decides. */
  private final boolean cpuHelps;

  private final BooleanSupplier stop;
  private final Backlog backlog;
  private final Lazy<Boolean> driverFound = new Lazy<>(CudaProbe::found);
  private final Function<Solve, Result> loneSolver;
  private final SharedLaunches gpus = new SharedLaunches(this::ended);

  private final Deque<QueuedSolve> waiting = new ArrayDeque<>();
  private final Deque<QueuedSolve> alone = new ArrayDeque<>();
  private final Deque<QueuedJob> solved = new ArrayDeque<>();
  private int workers;
  private int loading;
  private int unsolvedJobs;
  private double loadedBytes;
  private boolean sourceEmpty;
  private volatile boolean interrupted;
  private volatile boolean closed;

  /**
   * Loads no driver until a solve needs it.
   *
   * @param jobs how many jobs the whole run has, from which {@code auto} decides
   * @param stop once this is true, the workers return, and leave their jobs unfinished
   */
  public SolveQueue(long jobs, BooleanSupplier stop) {
    this(jobs, stop, true, Solve::run);
  }

  SolveQueue(
      long jobs, BooleanSupplier stop, boolean cpuHelps, Function<Solve, Result> loneSolver) {
    this.backlog = new Backlog(jobs);
    this.stop = stop;
    this.cpuHelps = cpuHelps;
    this.loneSolver = loneSolver;
  }

  /**
   * A queue that holds this one job, and in which the place of a solve does not depend on timing.
   *
   * @param loneSolver runs a solve that shares no launches, on the worker's thread
   */
  static SolveQueue of(QueuedJob job, BooleanSupplier stop, Function<Solve, Result> loneSolver) {
    var queue = new SolveQueue(1, stop, false, loneSolver);
    queue.enqueue(job).forEach(queue.gpus::open);
    return queue;
  }

  /**
   * Solves a list on all cores and GPUs, as {@code Sluice.solveAll} describes. The largest number
   * of threads that any of the options allow bounds the whole.
   */
  public static List<Result> solveAll(List<Solve> solves) {
    return new SolveList(List.copyOf(solves)).solve();
  }

  /**
   * Works until every job of the source is finished. Several threads may share one source, which
   * loads a job on each call and is empty at the end. What the source or a job throws ends this
   * call.
   */
  public void work(Supplier<Optional<Job>> source) {
    addWorkers(1);
    try {
      for (var step = next(source); step.isPresent(); step = next(source)) {
        step.get().run();
      }
    } finally {
      addWorkers(-1);
    }
  }

  private synchronized void addWorkers(int count) {
    workers += count;
  }

  private synchronized void addLoaded(double bytes) {
    loadedBytes += bytes;
    ALL_LOADED_BYTES.add(bytes);
  }

  /** Finishing comes first and loading last but one, so that few jobs are on the heap. */
  private synchronized Optional<Runnable> next(Supplier<Optional<Job>> source) {
    while (!stop.getAsBoolean()) {
      interrupted |= Thread.currentThread().isInterrupted();
      dispatch();
      if (!solved.isEmpty()) {
        QueuedJob job = solved.remove();
        addLoaded(-job.bytes());
        return Optional.of(job::conclude);
      }
      if (!alone.isEmpty()) {
        QueuedSolve solve = alone.remove();
        return Optional.of(() -> solveAlone(solve));
      }
      if (!sourceEmpty && hasRoom()) {
        loading++;
        return Optional.of(() -> load(source));
      }
      if (sourceEmpty && loading == 0 && unsolvedJobs == 0) {
        break;
      }
      if (!isStalled() || !moveToCpu()) {
        await();
      }
    }
    return Optional.empty();
  }

  /** One solve waits for each place on the GPUs, so that a free place is filled at once. */
  private boolean hasRoom() {
    return (unsolvedJobs == 0 && solved.isEmpty())
        || (waiting.size() < gpus.capacity()
            && ALL_LOADED_BYTES.sum() - SharedLaunches.heldBytes()
                < LOADED_HEAP_SHARE * Heap.budget());
  }

  /** Whether no more solves will come until some leave the queue. */
  private boolean isStalled() {
    return sourceEmpty ? loading == 0 : !hasRoom();
  }

  private synchronized boolean hasDriver() {
    return driverFound.get();
  }

  private void load(Supplier<Optional<Job>> source) {
    boolean empty = false;
    try {
      Optional<Job> job = source.get();
      empty = job.isEmpty();
      if (job.isPresent()) {
        // Opening a device is slow, so the other workers go on loading meanwhile.
        enqueue(new QueuedJob(job.get(), hasDriver())).forEach(gpus::open);
      }
    } finally {
      endLoading(empty);
    }
  }

  /** Returns the devices that the waiting solves name and that may not be open yet. */
  private synchronized Set<OptionalInt> enqueue(QueuedJob job) {
    addLoaded(job.bytes());
    if (job.solves().isEmpty()) {
      solved.add(job);
    } else {
      unsolvedJobs++;
    }
    List<QueuedSolve> shared = job.solves().stream().filter(QueuedSolve::shares).toList();
    job.solves().stream().filter(solve -> !solve.shares()).forEach(alone::add);
    waiting.addAll(shared);
    boolean wasWorthAGpu = backlog.worthAGpu();
    backlog.add(shared);
    return (wasWorthAGpu == backlog.worthAGpu() ? shared.stream() : waiting.stream())
        .filter(this::wantsGpu)
        .map(solve -> solve.options().device())
        .collect(Collectors.toSet());
  }

  private synchronized void endLoading(boolean empty) {
    loading--;
    if (empty && !sourceEmpty) {
      sourceEmpty = true;
      // The last launch could take everything, and leave the cores idle.
      int share = Math.min(cpuHelps ? workers : 0, waiting.size() / CPU_SHARE_DIVISOR);
      for (int k = 0; k < share; k++) {
        moveToCpu();
      }
    }
    notifyAll();
  }

  private boolean wantsGpu(QueuedSolve solve) {
    return solve.forcesGpu() || backlog.worthAGpu();
  }

  /** Gives the CPU the first waiting solve that it may take, if there is one. */
  private boolean moveToCpu() {
    for (var each = waiting.iterator(); each.hasNext(); ) {
      QueuedSolve solve = each.next();
      if (!solve.forcesGpu() && (cpuHelps || !wantsGpu(solve))) {
        each.remove();
        alone.add(solve);
        return true;
      }
    }
    return false;
  }

  /** Starts waiting solves once they fill the GPUs, or no more are coming soon. */
  private void dispatch() {
    if (waiting.isEmpty() || closed || stop.getAsBoolean()) {
      return;
    }
    boolean due =
        waiting.size() >= gpus.freePlaces()
            || isStalled()
            || waiting.element().waitedNanos() > MAX_WAIT_NANOS;
    if (due) {
      alone.addAll(gpus.start(waiting, this::wantsGpu, this::isHalted));
    }
  }

  private boolean isHalted() {
    return interrupted || closed || stop.getAsBoolean();
  }

  private void solveAlone(QueuedSolve solve) {
    if (!solve.job().hasFailed()) {
      try {
        Options options = solve.optionsAlone().stopWhen(solve.stopRequest(this::isHalted));
        solve.succeed(loneSolver.apply(new Solve(solve.problem(), options)));
      } catch (RuntimeException | Error failure) {
        solve.fail(failure);
      }
    }
    ended(solve, SharedLaunches.Outcome.DONE);
  }

  private synchronized void ended(QueuedSolve solve, SharedLaunches.Outcome outcome) {
    switch (outcome) {
      case DONE -> {
        if (solve.job().countDown()) {
          unsolvedJobs--;
          solved.add(solve.job());
        }
      }
      case WAIT_AGAIN -> waiting.addFirst(solve);
      case RUN_ALONE -> alone.add(solve);
    }
    dispatch();
    notifyAll();
  }

  /** An interrupt only tells the solves to stop, and is left set for the caller. */
  @SuppressWarnings("WaitNotInLoop") // The callers loop.
  private void await() {
    boolean wasInterrupted = Thread.interrupted();
    try {
      wait(POLL_MILLIS);
    } catch (InterruptedException e) {
      wasInterrupted = true;
    }
    if (wasInterrupted) {
      interrupted = true;
      Thread.currentThread().interrupt();
    }
  }

  /** Stops the solves that are still on a GPU, and waits for them before it frees their memory. */
  @Override
  public synchronized void close() {
    closed = true;
    while (gpus.isBusy()) {
      await();
    }
    addLoaded(-loadedBytes);
    gpus.close();
  }
}
