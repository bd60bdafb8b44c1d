package org.sluice.solver;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.sluice.backend.Backend;
import org.sluice.backend.RetiredDevices;
import org.sluice.backend.cuda.Driver;
import org.sluice.backend.cuda.GpuException;
import org.sluice.core.Heap;
import org.sluice.numeric.DaemonThreads;
import org.sluice.solver.device.DeviceAttempt;
import org.sluice.transport.DeviceException;
import org.sluice.transport.InvalidInputException;

/**
 * Runs the small solves of a {@link SolveQueue} on the GPUs. Each solve has a thread, which sleeps
 * through the launches.
 */
final class SharedLaunches {
  /** What becomes of a solve that has left a GPU. */
  enum Outcome {
    /** It has a result, or has failed through a fault of its own. */
    DONE,
    WAIT_AGAIN,
    RUN_ALONE
  }

  /** About two blocks for each multiprocessor of the largest GPUs. */
  static final int SOLVES_PER_DEVICE = 256;

  /** Running solves may take this share of the heap. */
  private static final double HEAP_SHARE = 0.5;

  /** What the running solves of every queue in this process take. */
  private static final AtomicLong RUNNING_BYTES = new AtomicLong();

  private static final DoubleAdder HELD_BYTES = new DoubleAdder();

  private record Gpu(BatcherLease lease, AtomicInteger running) {
    int index() {
      return lease.device();
    }

    boolean isAlive() {
      return RetiredDevices.faultOf(index()).isEmpty();
    }
  }

  private final BiConsumer<QueuedSolve, Outcome> ended;
  private final List<Gpu> gpus = new CopyOnWriteArrayList<>();

  /** The devices that have been opened or have failed to, where empty stands for all of them. */
  private final Set<OptionalInt> opened = ConcurrentHashMap.newKeySet();

  private final ExecutorService threads =
      Executors.newCachedThreadPool(DaemonThreads.named("sluice-gpu-solve"));

  SharedLaunches(BiConsumer<QueuedSolve, Outcome> ended) {
    this.ended = ended;
  }

  /** Opens this device, or else every live one, unless that has been tried. */
  synchronized void open(OptionalInt named) {
    if (opened.contains(named)) {
      return;
    }
    for (int index : named.isPresent() ? List.of(named.getAsInt()) : Driver.liveDevices()) {
      try {
        if (gpus.stream().noneMatch(gpu -> gpu.index() == index)) {
          gpus.add(new Gpu(BatcherLease.take(index), new AtomicInteger()));
        }
      } catch (DeviceException | InvalidInputException unusable) {
        // Its solves go elsewhere. One that has nowhere else runs alone, and reports the cause.
      }
    }
    opened.add(named);
  }

  /** How many solves can run at once, counting one device until any is open. */
  int capacity() {
    return SOLVES_PER_DEVICE * (int) Math.max(1, gpus.stream().filter(Gpu::isAlive).count());
  }

  int freePlaces() {
    return capacity()
        - gpus.stream().filter(Gpu::isAlive).mapToInt(gpu -> gpu.running().get()).sum();
  }

  /** The {@link QueuedSolve#heldBytes} of the running solves of every queue. */
  static double heldBytes() {
    return HELD_BYTES.sum();
  }

  boolean isBusy() {
    return gpus.stream().anyMatch(gpu -> gpu.running().get() > 0);
  }

  /**
   * Takes from the queue the wanted solves that there is room for, and starts each on the least
   * busy device. One thread calls this at a time.
   *
   * @return the solves that it also took because no device is left for them
   */
  List<QueuedSolve> start(
      Deque<QueuedSolve> waiting, Predicate<QueuedSolve> wanted, BooleanSupplier stop) {
    List<QueuedSolve> stranded = new ArrayList<>();
    List<Member> joined = new ArrayList<>();
    for (var each = waiting.iterator(); !opened.isEmpty() && freePlaces() > 0 && each.hasNext(); ) {
      QueuedSolve solve = each.next();
      if (!wanted.test(solve) || !opened.contains(solve.options().device())) {
        continue;
      }
      Optional<Gpu> gpu =
          gpus.stream()
              .filter(candidate -> solve.mayUse(candidate.index()))
              .min(Comparator.comparing(candidate -> candidate.running().get()));
      if (gpu.isEmpty() || solve.job().hasFailed()) {
        each.remove();
        stranded.add(solve);
      } else if (!fitsTheHeap(solve)) {
        break;
      } else if (gpu.get().running().get() < SOLVES_PER_DEVICE) {
        each.remove();
        joined.add(new Member(solve, gpu.get(), stop));
      }
    }
    // All have joined before any starts, so the first launch waits for them all.
    for (Member member : joined) {
      try {
        threads.execute(member::run);
      } catch (OutOfMemoryError noThread) {
        member.backend.close();
        member.release();
        stranded.add(member.solve);
      }
    }
    return stranded;
  }

  private boolean fitsTheHeap(QueuedSolve solve) {
    return !isBusy()
        || (double) RUNNING_BYTES.get() + solve.runningBytes() <= HEAP_SHARE * Heap.budget();
  }

  /** No solve may be running. */
  void close() {
    threads.shutdown();
    gpus.forEach(gpu -> gpu.lease().close());
  }

  /** A solve that has joined a device's launches. */
  private final class Member {
    private final QueuedSolve solve;
    private final Gpu gpu;
    private final Options options;
    private final Backend backend;

    Member(QueuedSolve solve, Gpu gpu, BooleanSupplier stop) {
      this.solve = solve;
      this.gpu = gpu;
      Options given = solve.options();

      options =
          given
              .solver(given.solver().resolve(solve.problem()))
              .threads(1)
              .stopWhen(solve.stopRequest(stop));
      boolean single = options.precision() == Precision.SINGLE;
      backend = gpu.lease().batcher().join(single, options.timeLimit());
      gpu.running().incrementAndGet();
      HELD_BYTES.add(solve.heldBytes());
      RUNNING_BYTES.addAndGet((long) solve.runningBytes());
    }

    /** Recording the attempt lets a large solve wait for the memory that this one holds. */
    @SuppressWarnings("try")
    void run() {
      Outcome outcome = Outcome.DONE;
      try (var attempt = DeviceAttempt.start(gpu.index());
          backend;
          var prepared = PreparedProblem.of(solve.problem())) {
        solve.succeed(
            prepared.solveOn(
                backend, options.solver(options.solver().checkedFor(solve.problem()))));
      } catch (DeviceException | GpuException failure) {
        solve.failOn(gpu.index());
        outcome = Outcome.WAIT_AGAIN;
      } catch (OutOfMemoryError crowded) {
        outcome = Outcome.RUN_ALONE;
      } catch (RuntimeException | Error failure) {
        solve.fail(failure);
      }
      release();
      ended.accept(solve, outcome);
    }

    void release() {
      RUNNING_BYTES.addAndGet(-(long) solve.runningBytes());
      HELD_BYTES.add(-solve.heldBytes());
      gpu.running().decrementAndGet();
    }
  }
}
