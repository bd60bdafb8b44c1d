package org.sluice.batch;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import org.sluice.numeric.JitTiered;
import org.sluice.solver.Gpus;
import org.sluice.solver.SolveQueue;

/** Runs jobs on this machine, with one worker per core. The workers share one queue. */
final class LocalRunner implements Runner {
  /** How often progress is reported: as often as a progress line is redrawn. */
  private static final long TICK_MILLIS = 100;

  private final ExecutionTarget target;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  LocalRunner(ExecutionTarget target) {
    this.target = target;
  }

  @Override
  public void run(DiskQueue jobs, TaskFactory tasks, Recorder recorder) {
    int cores = Runtime.getRuntime().availableProcessors();
    // Counting the GPUs loads the driver, which only a run that demands one is sure to need.
    int gpus = target.forcesGpu() ? Gpus.count() : 0;
    int workers = (int) Math.min(jobs.size(), target.jobsAtOnce(Math.max(cores, gpus)));
    BooleanSupplier stop = () -> failure.get() != null || recorder.stopRequested();
    JitTiered.expectJobs(jobs.size());
    Settings settings = target.settings(Math.max(1, cores / workers));
    try (var queue = new SolveQueue(jobs.size(), stop)) {
      var worker = new JobWorker(queue, tasks, settings, stop, recorder::record);
      var running = new CountDownLatch(workers);
      Runnable body =
          () -> {
            guard(() -> worker.drain(jobs::poll));
            running.countDown();
          };
      for (int k = 0; k < workers; k++) {
        new Thread(body, "sluice-job-worker-" + k).start();
      }
      await(running, recorder);
    }
    if (failure.get() instanceof RuntimeException exception) {
      throw exception;
    }
    if (failure.get() instanceof Error error) {
      throw error;
    }
  }

  /** The workers write to the journal, so they must have ended before anything is thrown. */
  private void await(CountDownLatch running, Recorder recorder) {
    boolean interrupted = false;
    while (running.getCount() > 0) {
      try {
        if (!running.await(TICK_MILLIS, TimeUnit.MILLISECONDS)) {
          guard(recorder::tick);
        }
      } catch (InterruptedException e) {
        interrupted = true;
        failure.compareAndSet(null, new IllegalStateException("the run was interrupted", e));
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void guard(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
    }
  }
}
