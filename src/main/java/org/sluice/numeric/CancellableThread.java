package org.sluice.numeric;

import java.util.function.BooleanSupplier;

/**
 * A thread whose work can be given up. An interrupt lets a solve finish its step and certify the
 * answer so far. Cancelling wants no answer, and ends the passes of the {@link Workers} that this
 * thread made as a deadline would.
 */
public final class CancellableThread extends Thread {
  private volatile boolean cancelled;

  public CancellableThread(Runnable work, String name) {
    super(work, name);
    setDaemon(true);
  }

  public void cancel() {
    cancelled = true;
  }

  /** A condition, for any thread to test, that is true once the calling thread is cancelled. */
  public static BooleanSupplier cancellationOfCaller() {
    return currentThread() instanceof CancellableThread caller
        ? () -> caller.cancelled
        : () -> false;
  }
}
