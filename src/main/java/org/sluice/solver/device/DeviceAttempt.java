package org.sluice.solver.device;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * One attempt at a solve on a GPU, which knows what other solves of this process used the device
 * meanwhile. That tells a device that is full for now from one that will stay full.
 *
 * <p>A solve waits only between its attempts, when it holds no memory, and a new solve never waits:
 * so there is no deadlock. It tries again only once another has finished, or with the device to
 * itself: so solves cannot go on crowding each other out.
 */
public final class DeviceAttempt implements AutoCloseable {
  /** The attempts under way. It is also the lock for everything here. */
  private static final List<DeviceAttempt> RUNNING = new ArrayList<>();

  /** For each device, how many attempts have ended otherwise than for lack of memory. */
  private static final Map<Integer, Long> FINISHED = new HashMap<>();

  private final int device;
  private final Thread thread = Thread.currentThread();
  private final long finishedBefore;
  private boolean shared;
  private boolean outOfMemory;

  private DeviceAttempt(int device) {
    this.device = device;
    finishedBefore = FINISHED.getOrDefault(device, 0L);
  }

  /**
   * Starts on the device with the fewest attempts under way, the first of equals, and takes it off
   * the list.
   */
  static DeviceAttempt startOnLeastBusy(Collection<Integer> devices) {
    synchronized (RUNNING) {
      int device = Collections.min(devices, Comparator.comparingLong(DeviceAttempt::attemptsOn));
      devices.remove(device);
      return start(device);
    }
  }

  private static long attemptsOn(int device) {
    return RUNNING.stream().filter(attempt -> attempt.device == device).count();
  }

  public static DeviceAttempt start(int device) {
    synchronized (RUNNING) {
      var attempt = new DeviceAttempt(device);
      for (DeviceAttempt other : RUNNING) {
        if (other.device == device && !other.thread.equals(attempt.thread)) {
          other.shared = true;
          attempt.shared = true;
        }
      }
      RUNNING.add(attempt);
      return attempt;
    }
  }

  /**
   * Starts an attempt in place of one of these that ran out of memory, which it takes off the list,
   * if some may have been freed since. Otherwise it waits until an attempt ends, or for this long
   * at most.
   */
  static Optional<DeviceAttempt> retryOneOf(List<DeviceAttempt> crowdedOut, long millis)
      throws InterruptedException {
    synchronized (RUNNING) {
      Optional<DeviceAttempt> ready =
          crowdedOut.stream().filter(DeviceAttempt::mayFitNow).findFirst();
      if (ready.isEmpty()) {
        TimeUnit.MILLISECONDS.timedWait(RUNNING, millis);
      }
      ready.ifPresent(crowdedOut::remove);
      return ready.map(attempt -> start(attempt.device));
    }
  }

  private boolean mayFitNow() {
    return FINISHED.getOrDefault(device, 0L) > finishedBefore || attemptsOn(device) == 0;
  }

  int device() {
    return device;
  }

  /** Records that memory ran out, and says whether waiting for other solves could free some. */
  boolean ranOutOfMemory() {
    synchronized (RUNNING) {
      outOfMemory = true;
      // A solve that an observer started must not wait, since the solve around it holds memory.
      return shared
          && RUNNING.stream().filter(attempt -> attempt.thread.equals(thread)).count() == 1;
    }
  }

  @Override
  public void close() {
    synchronized (RUNNING) {
      RUNNING.remove(this);
      if (!outOfMemory) {
        FINISHED.merge(device, 1L, Long::sum);
      }
      RUNNING.notifyAll();
    }
  }
}
