package org.sluice.numeric;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Vector API code is far slower than scalar code until the JIT has compiled it. So a process starts
 * on scalar kernels. Once it has done enough work for vectors to pay, a thread warms them up until
 * they are the faster, and they take over. The two must round alike, so that no result depends on
 * when that happens.
 *
 * <p>The JIT compiles a method after some thousands of calls, which take a cold kernel half a
 * second. So under the launcher a few real calls give a kernel its profile, and empty calls make up
 * the count. A kernel must return from those before its loop, or the JIT takes the loop for a short
 * one.
 */
public final class JitTiered<T> {
  /** Calls each kernel of a group. */
  @FunctionalInterface
  public interface Exercise<T> {
    /** The size is 1 for a short call, and 0 for an empty one. */
    void run(T kernels, int size);
  }

  /** After ten seconds the vector kernels take over, whatever the timings say. */
  private static final long MAX_WARM_UP_NANOS = 10_000_000_000L;

  /** A warm-up that takes longer than this is no longer worth a core. */
  private static final long MAX_PRIORITY_NANOS = 700_000_000;

  /** The best of this many calls is a time that a pause elsewhere cannot lengthen. */
  private static final int CALLS_PER_TRIAL = 20;

  /**
   * The JIT needs the profiles of the Vector API's own methods too. Without them it boxes vectors,
   * and the kernel stays at half speed. The launcher has it gather and trust those early, and says
   * so.
   */
  private static final boolean EARLY_PROFILES = Boolean.getBoolean("sluice.earlyProfiles");

  /** These trials call each of those methods often enough to give it a profile. */
  private static final int PROFILING_TRIALS = 3;

  /**
   * So many calls start the profiling of a kernel itself, which must then see calls of both kinds.
   */
  private static final int EMPTY_CALLS_TO_PROFILE = 300;

  /** The threshold of the optimising compiler is 5,000 calls, and more while it is busy. */
  private static final int EMPTY_CALLS_TO_COMPILE = 10_000;

  /** The rest between trials, which leaves the compiler the core. */
  private static final long REST_NANOS = 1_000_000;

  /** The first job says little about more jobs than this. */
  private static final int MAX_REPEATS = 16;

  private static final AtomicInteger URGENT_WARM_UPS = new AtomicInteger();
  private static volatile int repeats = 1;

  private final Supplier<T> vectors;
  private final Exercise<T> exercise;
  private final AtomicLong workLeft;
  private volatile T current;

  /**
   * Starts on the scalar kernels.
   *
   * @param workBeforeWarmUp a process that does less ends before the vector kernels would be ready
   */
  public JitTiered(T scalars, Supplier<T> vectors, Exercise<T> exercise, long workBeforeWarmUp) {
    this.vectors = vectors;
    this.exercise = exercise;
    workLeft = new AtomicLong(workBeforeWarmUp);
    current = scalars;
  }

  /** Says that so many jobs are to come, so that what the first one does is a reason to warm up. */
  public static void expectJobs(long jobs) {
    repeats = (int) Math.max(1, Math.min(MAX_REPEATS, jobs));
  }

  /** The kernels to do so much work with. It counts towards the start of the warm-up. */
  public T forWork(long work) {
    if (workLeft.get() > 0) {
      long projected = work * repeats;
      long before = workLeft.getAndAdd(-projected);
      if (before > 0 && before <= projected) {
        Thread thread = new Thread(this::warmUp, "sluice-warm-up");
        thread.setDaemon(true);
        thread.start();
      }
    }
    return current;
  }

  /** Whether some kernels are waiting for the compiler, which then needs a core. */
  static boolean isWarmingUp() {
    return URGENT_WARM_UPS.get() > 0;
  }

  private void warmUp() {
    T vectorised = vectors.get();
    boolean ready;
    URGENT_WARM_UPS.incrementAndGet();
    try {
      ready = train(vectorised, MAX_PRIORITY_NANOS);
    } finally {
      URGENT_WARM_UPS.decrementAndGet();
    }
    if (!ready) {
      train(vectorised, MAX_WARM_UP_NANOS);
    }
    current = vectorised;
  }

  /** Returns whether the vector kernels became the faster within this time. */
  private boolean train(T vectorised, long nanos) {
    long start = System.nanoTime();
    for (int trial = 1; System.nanoTime() - start < nanos; trial++) {
      long trialStart = System.nanoTime();
      // In the first trials the scalar kernels may be cold too.
      if (quickest(vectorised) < quickest(current) && trial > PROFILING_TRIALS) {
        return true;
      }
      if (EARLY_PROFILES) {
        callEmpty(
            vectorised, trial < PROFILING_TRIALS ? EMPTY_CALLS_TO_PROFILE : EMPTY_CALLS_TO_COMPILE);
      }
      // Real calls alone take many trials, so they leave the core to others half of the time.
      LockSupport.parkNanos(EARLY_PROFILES ? REST_NANOS : System.nanoTime() - trialStart);
    }
    return false;
  }

  private void callEmpty(T kernels, int calls) {
    for (int k = 0; k < calls; k++) {
      exercise.run(kernels, 0);
    }
  }

  private long quickest(T kernels) {
    long quickest = Long.MAX_VALUE;
    for (int k = 0; k < CALLS_PER_TRIAL; k++) {
      long start = System.nanoTime();
      exercise.run(kernels, 1);
      quickest = Math.min(quickest, System.nanoTime() - start);
    }
    return quickest;
  }
}
