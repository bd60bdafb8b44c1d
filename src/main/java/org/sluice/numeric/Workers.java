package org.sluice.numeric;

import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs numbered tasks on a fixed set of threads, the caller's among them. A fork-join pool takes
 * tens of microseconds to wake and allocates on each call, which is too much for one solver step;
 * these threads spin briefly before they sleep, and a call allocates nothing.
 *
 * <p>Which thread runs a task varies. So that results repeat, a task writes only to memory that
 * belongs to its number, and sums across tasks are taken afterwards, in order.
 */
public final class Workers implements Resource {
  /** One of a call's tasks. */
  @FunctionalInterface
  public interface Task {
    void run(int index);
  }

  /** Work on the indices [from, to). */
  @FunctionalInterface
  public interface RangeTask {
    void run(int from, int to);
  }

  /** Longer than the gaps within a solver's step, so that a thread seldom has to be woken. */
  private static final long SPIN_NANOS = 200_000;

  /** After this many spins a thread gives way, in case the one it awaits needs this core. */
  private static final int SPINS_BEFORE_YIELD = 2000;

  /** Reading the clock costs about as much as a short step. */
  private static final int STEPS_PER_CHECK = 256;

  /** How often a helper that has given way looks whether it may go on. */
  private static final long GIVE_WAY_NANOS = 2_000_000;

  private static final Task IDLE = index -> {};

  /** Starting a thread can take a tenth of a small solve, so one waits this long for the next. */
  private static final long KEEP_ALIVE_SECONDS = 1;

  private static final Executor THREADS =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          KEEP_ALIVE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          DaemonThreads.named("sluice-worker"));

  private final int threads;
  private final BooleanSupplier cancelled = CancellableThread.cancellationOfCaller();
  private final List<Thread> helpers = new CopyOnWriteArrayList<>();
  private boolean started;

  /** The number of tasks in the high half, and the next one to claim in the low half. */
  private final AtomicLong claims = new AtomicLong();

  private final AtomicInteger unfinished = new AtomicInteger();
  private final AtomicInteger sleepers = new AtomicInteger();
  private volatile Task task = IDLE;
  private volatile @Nullable Throwable failure;
  private volatile boolean closed;
  private volatile OptionalLong deadline = OptionalLong.empty();

  /** Threads start on first need. Once closed, everything runs on the caller's thread. */
  public Workers(int threads) {
    this.threads = threads;
  }

  public int threads() {
    return threads;
  }

  /** After this {@link System#nanoTime}, calls of {@link #run} and checks fail. */
  public void setDeadline(OptionalLong nanoTime) {
    deadline = nanoTime;
  }

  /**
   * Long tasks call this now and then, and so end in {@link DeadlineExceeded} when it is time, or
   * once the thread that made these workers is cancelled.
   */
  public void checkDeadline() {
    OptionalLong end = deadline;
    if (cancelled.getAsBoolean() || (end.isPresent() && System.nanoTime() - end.getAsLong() > 0)) {
      throw new DeadlineExceeded();
    }
  }

  /** The same, for a loop of short steps: it reads the clock only at some indices. */
  public void checkDeadline(int index) {
    if (index % STEPS_PER_CHECK == 0) {
      checkDeadline();
    }
  }

  /** How many slices to cut work into: one per thread, while each gets {@code grain} of it. */
  public int slices(long work, long grain) {
    return (int) Math.max(1, Math.min(threads, work / grain));
  }

  /** Where slice {@code index} of {@code slices} starts in [0, size). */
  public static int boundary(int size, int index, int slices) {
    return (int) ((long) size * index / slices);
  }

  /** Cuts [0, size) into a range per thread, each at least {@code grain} long, and runs them. */
  public void runRanges(int size, int grain, RangeTask work) {
    int slices = slices(size, grain);
    run(slices, s -> work.run(boundary(size, s, slices), boundary(size, s + 1, slices)));
  }

  /** Runs tasks 0 to count − 1, and returns when all have ended. Tasks must not call this. */
  public void run(int count, Task work) {
    checkDeadline();
    if (count <= 1 || threads == 1 || closed) {
      for (int index = 0; index < count; index++) {
        work.run(index);
      }
      return;
    }
    if (!started) {
      startHelpers();
    }
    task = work;
    unfinished.set(count);
    claims.set((long) count << 32);
    if (sleepers.get() > 0) {
      wakeHelpers();
    }
    drain();
    for (int spins = 0; unfinished.get() > 0; spins = Math.min(spins + 1, SPINS_BEFORE_YIELD)) {
      pause(spins);
    }
    task = IDLE;
    rethrowFailure();
  }

  @SuppressWarnings("ThreadPriorityCheck")
  private static void pause(int spins) {
    if (spins < SPINS_BEFORE_YIELD) {
      Thread.onSpinWait();
    } else {
      Thread.yield();
    }
  }

  private void rethrowFailure() {
    Throwable thrown = failure;
    failure = null;
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown instanceof RuntimeException exception) {
      throw exception;
    }
  }

  private static boolean hasWork(long state) {
    return (int) state < (int) (state >>> 32);
  }

  private void drain() {
    for (long state = claims.get(); hasWork(state); state = claims.get()) {
      if (claims.compareAndSet(state, state + 1)) {
        try {
          task.run((int) state);
        } catch (RuntimeException | Error thrown) {
          failure = thrown;
        } finally {
          unfinished.decrementAndGet();
        }
      }
    }
  }

  private void startHelpers() {
    started = true;
    for (int k = 1; k < threads; k++) {
      boolean givesWay = k == 1 && threads >= Runtime.getRuntime().availableProcessors();
      THREADS.execute(() -> serve(givesWay));
    }
  }

  /**
   * One helper leaves its core to the compiler, while the others would run slow code for want of
   * it.
   */
  private void serve(boolean givesWay) {
    helpers.add(Thread.currentThread());
    while (!closed) {
      while (givesWay && JitTiered.isWarmingUp() && !closed) {
        LockSupport.parkNanos(GIVE_WAY_NANOS);
      }
      drain();
      long idleSince = System.nanoTime();
      for (int spins = 0;
          !hasWork(claims.get()) && !closed && System.nanoTime() - idleSince < SPIN_NANOS;
          spins++) {
        pause(spins);
      }
      sleepers.incrementAndGet();
      if (!hasWork(claims.get()) && !closed) {
        LockSupport.park(this);
      }
      sleepers.decrementAndGet();
    }
  }

  private void wakeHelpers() {
    for (Thread helper : helpers) {
      LockSupport.unpark(helper);
    }
  }

  @Override
  public void close() {
    closed = true;
    wakeHelpers();
  }
}
