package org.sluice.batch;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.resource.ResourceInformation;
import org.sluice.backend.RetiredDevices;
import org.sluice.job.Settings;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;

/**
 * Runs a group of jobs on an executor, and gives an encoded {@link Report}. If its GPU dies, the
 * task fails, so that Spark tries it again.
 *
 * @param backlog how many jobs the whole run has, from which {@code auto} decides
 * @param local whether the executor is the driver's own process
 */
record SparkTask(TaskFactory tasks, ExecutionTarget target, long backlog, boolean local)
    implements Function<String[], String> {
  /** A task is sized to take this long, so that Spark's milliseconds of overhead do not count. */
  static final double SECONDS = 2;

  /** Spark hands the driver a task's failure as text, in which this marks a GPU's fault. */
  private static final String DEVICE_FAULT = "the task's GPU has died: ";

  /**
   * What a task did. It travels as text, which passes through any serializer.
   *
   * @param started how many of its jobs it ran, from the first. It hands the others back
   * @param sharedLaunches whether it had a GPU, and most of its jobs were small enough to share it
   * @param lines for the journal
   */
  record Report(double seconds, int started, boolean sharedLaunches, List<String> lines) {
    String encode() {
      return seconds + " " + started + " " + sharedLaunches + "\n" + String.join("\n", lines);
    }

    static Report decode(String text) {
      List<String> all = text.lines().toList();
      String[] head = all.get(0).split(" ", -1);
      return new Report(
          Double.parseDouble(head[0]),
          Integer.parseInt(head[1]),
          Boolean.parseBoolean(head[2]),
          all.subList(1, all.size()));
    }
  }

  /** The GPU's fault, if that is what this message of Spark's reports. */
  static Optional<String> deviceFault(String message) {
    int at = message.indexOf(DEVICE_FAULT);
    return at < 0 ? Optional.empty() : Optional.of(message.substring(at + DEVICE_FAULT.length()));
  }

  @Override
  @SuppressWarnings("deprecation") // Earlier releases of Spark 4 have only cpus().
  public String call(String[] encoded) {
    long start = System.nanoTime();
    TaskContext context = TaskContext.get();
    OptionalInt gpu = usableGpu(context);
    Settings settings = target.settings(context.cpus());
    // A GPU that Spark has not given to this task belongs to another.
    settings =
        gpu.isPresent() ? settings.with("device", gpu.getAsInt()) : settings.with("backend", "cpu");
    Queue<String> jobs = new ArrayDeque<>(List.of(encoded));
    List<String> lines = new ArrayList<>();
    BooleanSupplier stop = () -> context.isInterrupted() || faultOf(gpu).isPresent();
    try (var queue = new SolveQueue(backlog, stop)) {
      var worker = new JobWorker(queue, tasks, settings, stop, entry -> lines.add(entry.text()));
      // A task on a GPU is sent many jobs in the hope that they are small, and keeps them if so.
      BooleanSupplier handBack =
          () ->
              gpu.isPresent()
                  && jobs.size() < encoded.length
                  && secondsSince(start) > SECONDS
                  && !worker.mostlyShares();
      try {
        worker.drain(
            () ->
                Optional.ofNullable(handBack.getAsBoolean() ? null : jobs.poll()).map(Job::decode));
      } finally {
        faultOf(gpu).ifPresent(this::fail);
      }
      boolean shared = gpu.isPresent() && worker.mostlyShares();
      return new Report(secondsSince(start), encoded.length - jobs.size(), shared, lines).encode();
    }
  }

  /** Under auto, a retry that finds its GPU dead uses the CPU. */
  private OptionalInt usableGpu(TaskContext context) {
    ResourceInformation assigned = context.resourcesJMap().get("gpu");
    if (assigned == null || assigned.addresses().length == 0 || target.forbidsGpu()) {
      return OptionalInt.empty();
    }
    OptionalInt gpu = GpuAddress.index(assigned.addresses()[0]);
    if (gpu.isEmpty() && target.forcesGpu()) {
      throw new InvalidInputException(GpuAddress.whyNotFound(assigned.addresses()[0]));
    }
    return faultOf(gpu).isPresent() && !target.forcesGpu() ? OptionalInt.empty() : gpu;
  }

  private static Optional<Diagnosis> faultOf(OptionalInt gpu) {
    return gpu.isPresent() ? RetiredDevices.faultOf(gpu.getAsInt()) : Optional.empty();
  }

  /**
   * A dead context lasts as long as its process. Where the run needs a GPU, this therefore throws
   * what Spark takes for a fatal error: it reports the task, and replaces the executor.
   */
  private void fail(Diagnosis fault) {
    String message = DEVICE_FAULT + fault.cause();
    if (target.forcesGpu() && !local) {
      throw new InternalError(message);
    }
    throw new IllegalStateException(message);
  }

  private static double secondsSince(long startNanos) {
    return (double) (System.nanoTime() - startNanos) / 1e9;
  }
}
