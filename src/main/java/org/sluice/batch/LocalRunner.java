package org.sluice.batch;

import java.util.OptionalInt;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import org.sluice.numeric.JitTiered;

/** Runs jobs on this machine, with one worker per core. The workers take the GPUs in turn. */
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
    int gpus = target.gpus();
    int workers = (int) Math.min(jobs.size(), target.jobsAtOnce(Math.max(cores, gpus)));
    // A group is at most an equal share, or the first worker's would leave other devices idle.
    int share = (int) Math.min(JobWorker.MAX_GROUP_SIZE, (jobs.size() + workers - 1) / workers);
    OptionalInt groupSize = gpus == 0 ? OptionalInt.empty() : OptionalInt.of(share);
    BooleanSupplier stop = () -> failure.get() != null || recorder.stopRequested();
    JitTiered.expectJobs(jobs.size());
    var running = new CountDownLatch(workers);
    for (int k = 0; k < workers; k++) {
      Settings settings = target.settings(Math.max(1, cores / workers), gpus, k);
      var worker = new JobWorker(tasks, settings, groupSize, stop, recorder::record);
      Runnable body =
          () -> {
            guard(() -> worker.drain(jobs::poll));
            running.countDown();
          };
      new Thread(body, "sluice-job-worker-" + k).start();
    }
    await(running, recorder);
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
