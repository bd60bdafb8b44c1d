package org.sluice.solver;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.sluice.backend.Backend;
import org.sluice.backend.cuda.Driver;
import org.sluice.backend.cuda.GpuException;
import org.sluice.problem.Instance;
import org.sluice.transport.DeviceException;
import org.sluice.transport.Result;

/**
 * Runs one solve on a GPU, and starts it again elsewhere if that GPU fails. It tries each live
 * device, the least busy first, or only the one that the options name, which may be all that a
 * cluster has granted.
 *
 * <p>Under {@code auto} it then leaves the solve to the CPU. Under {@code cuda} it waits for memory
 * that this process's other solves hold, and gives a device that is still alive a second chance.
 */
final class DeviceFailover {
  /** How often a solve that waits for memory looks at its time limit and its stop request. */
  private static final long POLL_MILLIS = 20;

  private final Options options;
  private final Instance instance;
  private final Function<Backend, Engine> engines;
  private final boolean forced;
  private final Deque<Integer> untried;
  private final Set<Integer> retried = new HashSet<>();
  private final List<DeviceAttempt> crowdedOut = new ArrayList<>();
  private Optional<Engine> lastEngine = Optional.empty();
  private Optional<RuntimeException> failure = Optional.empty();

  /** The engines all count time from the start of the first. */
  DeviceFailover(Options options, Instance instance, Function<Backend, Engine> engines) {
    this.options = options;
    this.instance = instance;
    this.engines = engines;
    forced = options.backend() == BackendChoice.CUDA;
    untried = new ArrayDeque<>(candidates(options));
  }

  /** The devices to try, in order. With none alive, opening the first one says why. */
  private static List<Integer> candidates(Options options) {
    if (options.device().isPresent()) {
      return List.of(options.device().getAsInt());
    }
    List<Integer> live = Driver.liveDevices();
    return live.isEmpty() ? List.of(0) : live;
  }

  /** The result, or nothing if the CPU is to take the solve. */
  Optional<Result> solve() {
    Optional<Result> result = Optional.empty();
    while (result.isEmpty() && !(untried.isEmpty() && crowdedOut.isEmpty())) {
      result = untried.isEmpty() ? awaitMemory() : run(DeviceAttempt.startOnLeastBusy(untried));
    }
    if (result.isEmpty() && forced) {
      throw failure.orElseThrow();
    }
    return result;
  }

  private Optional<Result> awaitMemory() {
    Engine waiting = lastEngine.orElseThrow();
    if (waiting.stopRequest().isPresent()) {
      return Optional.of(waiting.abandon());
    }
    try {
      return DeviceAttempt.retryOneOf(crowdedOut, POLL_MILLIS).flatMap(this::run);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      return Optional.of(waiting.abandon());
    }
  }

  private Optional<Result> run(DeviceAttempt attempt) {
    try {
      if (forced || BackendSelection.fits(options, instance, attempt.device())) {
        return Optional.of(solveOn(attempt.device()));
      }
    } catch (GpuException refusal) {
      // A fault on another device is the better explanation, since that one could have served.
      failure = failure.or(() -> Optional.of(refusal));
    } catch (DeviceException fault) {
      failure = Optional.of(fault);
      planRetry(attempt, fault);
    } finally {
      attempt.close();
    }
    return Optional.empty();
  }

  private Result solveOn(int device) {
    try (Backend gpu = BackendSelection.open(options, device)) {
      Engine engine = engines.apply(gpu);
      lastEngine = Optional.of(engine);
      return engine.solve();
    }
  }

  private void planRetry(DeviceAttempt attempt, DeviceException fault) {
    boolean othersHoldMemory = fault.isFull() && attempt.ranOutOfMemory();
    if (!forced || fault.isDead()) {
      return;
    }
    if (othersHoldMemory && lastEngine.isPresent()) {
      crowdedOut.add(attempt);
    } else if (retried.add(attempt.device())) {
      untried.addLast(attempt.device());
    }
  }
}
