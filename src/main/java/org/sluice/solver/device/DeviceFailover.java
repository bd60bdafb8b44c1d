package org.sluice.solver.device;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.sluice.backend.cuda.Driver;
import org.sluice.backend.cuda.GpuException;
import org.sluice.transport.DeviceException;

/**
 * Runs one solve on a GPU, and starts it again elsewhere if that GPU fails. It tries each live
 * device, the least busy first, or only the one that the options name, which may be all that a
 * cluster has granted.
 *
 * <p>Under {@code auto} it then leaves the solve to the CPU. Under {@code cuda} it waits for memory
 * that this process's other solves hold, and gives a device that is still alive a second chance.
 */
public final class DeviceFailover<T> {

  /** A solve that can start afresh on any device. */
  public interface Solve<T> {
    /** Whether the device is there, and has room for the solve. */
    boolean fits(int device);

    /** Opens the device, solves, and closes it. */
    T solveOn(int device);

    /** The answer of a solve that is out of time or asked to stop, while it waits for memory. */
    Optional<T> abandonIfStopped();
  }

  /** How often a solve that waits for memory looks at its time limit and its stop request. */
  private static final long POLL_MILLIS = 20;

  private final Solve<T> solve;
  private final boolean forced;
  private final Deque<Integer> untried;
  private final Set<Integer> retried = new HashSet<>();
  private final List<DeviceAttempt> crowdedOut = new ArrayList<>();

  private Optional<RuntimeException> failure = Optional.empty();

  /**
   * Tries no device yet.
   *
   * @param forced whether the user asked for a GPU, so that the CPU may not take over
   * @param device the only one to try, if the user named one
   */
  public DeviceFailover(Solve<T> solve, boolean forced, OptionalInt device) {
    this.solve = solve;
    this.forced = forced;
    untried = new ArrayDeque<>(candidates(device));
  }

  /** The devices to try, in order. With none alive, opening the first one says why. */
  private static List<Integer> candidates(OptionalInt device) {
    if (device.isPresent()) {
      return List.of(device.getAsInt());
    }
    List<Integer> live = Driver.liveDevices();
    return live.isEmpty() ? List.of(0) : live;
  }

  /** The result, or nothing if the CPU is to take the solve. */
  public Optional<T> solve() {
    Optional<T> result = Optional.empty();
    while (result.isEmpty() && !(untried.isEmpty() && crowdedOut.isEmpty())) {
      result = untried.isEmpty() ? awaitMemory() : run(DeviceAttempt.startOnLeastBusy(untried));
    }
    if (result.isEmpty() && forced) {
      throw failure.orElseThrow();
    }
    return result;
  }

  private Optional<T> awaitMemory() {
    Optional<T> abandoned = solve.abandonIfStopped();
    if (abandoned.isPresent()) {
      return abandoned;
    }
    try {
      return DeviceAttempt.retryOneOf(crowdedOut, POLL_MILLIS).flatMap(this::run);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      return solve.abandonIfStopped();
    }
  }

  private Optional<T> run(DeviceAttempt attempt) {
    try {
      if (forced || solve.fits(attempt.device())) {
        return Optional.of(solve.solveOn(attempt.device()));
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

  private void planRetry(DeviceAttempt attempt, DeviceException fault) {
    boolean othersHoldMemory = fault.isFull() && attempt.ranOutOfMemory();
    if (!forced || fault.isDead()) {
      return;
    }
    if (othersHoldMemory) {
      crowdedOut.add(attempt);
    } else if (retried.add(attempt.device())) {
      untried.addLast(attempt.device());
    }
  }
}
