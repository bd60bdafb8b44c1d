package org.sluice.solver;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.core.Heap;
import org.sluice.geometry.Geometries;
import org.sluice.numeric.DaemonThreads;
import org.sluice.solver.SolveQueue.Solve;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** Runs one list of solves through a {@link SolveQueue}, on a bounded number of threads. */
final class SolveList {
  private final List<Solve> solves;
  private final int threads;
  private final Semaphore freeThreads;
  private final Thread caller = Thread.currentThread();
  private final BooleanSupplier interrupted = new StopLatch(caller::isInterrupted);

  /** Solves that share a stop request share its latch, so that one reading stops them all. */
  private final IdentityHashMap<BooleanSupplier, StopLatch> latches = new IdentityHashMap<>();

  private final AtomicReference<@Nullable Throwable> workerFailure = new AtomicReference<>();

  SolveList(List<Solve> solves) {
    this.solves = solves;
    threads = solves.stream().mapToInt(solve -> solve.options().threads()).max().orElse(1);
    // Fair, or small solves would keep a large one from ever getting its threads.
    freeThreads = new Semaphore(threads, true);
  }

  List<Result> solve() {
    // A solver that does not suit is refused before any work is done.
    for (int k = 0; k < solves.size(); k++) {
      try {
        solves.get(k).options().solver().checkedFor(solves.get(k).problem());
      } catch (InvalidInputException refusal) {
        throw placed(refusal, k);
      }
    }
    var shares = new ThreadShares(solves, threads, Heap.budget());
    List<Integer> order = shares.largestFirst();
    var job = new QueuedJob(order.stream().map(k -> scheduled(k, shares.of(k))).toList());
    run(job);
    job.failure()
        .ifPresent(
            failure -> {
              throw placed(failure.cause(), order.get(job.solves().indexOf(failure.solve())));
            });
    Result[] results = new Result[solves.size()];
    for (int place = 0; place < results.length; place++) {
      int k = order.get(place);
      try {
        results[k] = job.solves().get(place).result().orElseGet(() -> unstarted(solves.get(k)));
      } catch (InvalidInputException refusal) {
        throw placed(refusal, k);
      }
    }
    return List.of(results);
  }

  private Solve scheduled(int index, int share) {
    Solve solve = solves.get(index);
    BooleanSupplier asked =
        latches.computeIfAbsent(solve.options().stopWhen().orElse(StopLatch.NEVER), StopLatch::new);
    return new Solve(
        solve.problem(),
        solve
            .options()
            .threads(share)
            .stopWhen(() -> interrupted.getAsBoolean() || asked.getAsBoolean()));
  }

  /** The caller is one of the workers, so a list of one starts no thread. */
  private void run(QueuedJob job) {
    BooleanSupplier stop =
        () ->
            interrupted.getAsBoolean()
                || job.hasFailed()
                || workerFailure.get() != null
                || latches.values().stream().allMatch(StopLatch::isSet);
    try (var queue = SolveQueue.of(job, stop, this::solveOnFreeThreads)) {
      Runnable worker = () -> guard(() -> queue.work(Optional::empty));
      List<CompletableFuture<Void>> others = new ArrayList<>();
      guard(
          () -> {
            for (int k = 1; k < Math.min(threads, solves.size()); k++) {
              others.add(CompletableFuture.runAsync(worker, SolveList::startThread));
            }
          });
      worker.run();
      others.forEach(CompletableFuture::join);
    }
    Throwable failure = workerFailure.get();
    if (failure != null) {
      throw QueuedJob.unchecked(failure);
    }
  }

  private static void startThread(Runnable body) {
    DaemonThreads.named("sluice-list-worker").newThread(body).start();
  }

  private void guard(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException | Error failure) {
      workerFailure.compareAndSet(null, failure);
    }
  }

  /** The shares rest on estimates, so a solve that runs out of heap tries once more alone. */
  private Result solveOnFreeThreads(Solve solve) {
    int share = solve.options().threads();
    try {
      return solveHolding(share, solve);
    } catch (OutOfMemoryError crowded) {
      if (share == threads) {
        throw crowded;
      }
      return solveHolding(threads, solve);
    }
  }

  private Result solveHolding(int permits, Solve solve) {
    freeThreads.acquireUninterruptibly(permits);
    try {
      boolean stopped =
          solve.options().stopWhen().filter(BooleanSupplier::getAsBoolean).isPresent();
      return stopped ? unstarted(solve) : solve.run();
    } finally {
      freeThreads.release(permits);
    }
  }

  /** The result of a solve that was stopped before its turn. It sorts and stores nothing. */
  private static Result unstarted(Solve solve) {
    Problem problem = solve.problem();
    Options options =
        solve.options().solver(solve.options().solver().resolve(problem)).stopWhen(() -> true);
    try (var cpu = new CpuBackend(1)) {
      var presolve = Presolve.of(problem, Geometries.of(problem.cost()), false, cpu.workers());
      return new Engine(Preparation.of(presolve, cpu), cpu, options, System.nanoTime()).abandon();
    }
  }

  private static RuntimeException placed(Throwable cause, int index) {
    return cause instanceof InvalidInputException refusal
        ? refusal.at("problem " + index)
        : QueuedJob.unchecked(cause);
  }

  /** A stop request that stays true once it has been. */
  private static final class StopLatch implements BooleanSupplier {
    static final BooleanSupplier NEVER = () -> false;

    private final BooleanSupplier request;
    private volatile boolean set;

    StopLatch(BooleanSupplier request) {
      this.request = request;
    }

    @Override
    public boolean getAsBoolean() {
      if (!set && request.getAsBoolean()) {
        set = true;
      }
      return set;
    }

    /**
     * Unlike a reading, this runs none of the user's code, so the queue may call it in its lock.
     */
    boolean isSet() {
      return set;
    }
  }
}
