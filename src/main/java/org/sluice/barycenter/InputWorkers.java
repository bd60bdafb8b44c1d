package org.sluice.barycenter;

import java.util.ArrayList;
import java.util.List;
import org.sluice.backend.Backend;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.numeric.Resource;

/**
 * Runs a task for each input. A small pass does not divide well among threads, so small inputs run
 * side by side, each on a back end with its share of the threads.
 */
final class InputWorkers implements Resource {

  /** With more points, a single pass keeps every thread busy. */
  private static final int MAX_SMALL_POINTS = 1 << 14;

  /** The work on one input. */
  @FunctionalInterface
  interface Task {
    void run(int input, Softmins softmins, CpuBackend cpu);
  }

  private final ActiveProblem problem;
  private final CpuBackend shared;
  private final SharedDeadline deadline;
  private final List<CpuBackend> cpus = new ArrayList<>();
  private final List<Softmins> softmins = new ArrayList<>();

  private InputWorkers(ActiveProblem problem, CpuBackend shared, SharedDeadline deadline) {
    this.deadline = deadline;
    this.problem = problem;
    this.shared = shared;
  }

  static InputWorkers onCpu(ActiveProblem problem, CpuBackend shared, SharedDeadline deadline) {
    int threads = shared.workers().threads();
    int count = Math.min(threads, problem.inputs.size());
    if (count == 1 || problem.rows.length > MAX_SMALL_POINTS) {
      return on(shared, problem, shared, deadline);
    }
    var workers = new InputWorkers(problem, shared, deadline);
    for (int k = 0; k < count; k++) {
      var cpu = new CpuBackend(threads / count);
      deadline.applyTo(cpu.workers());
      workers.add(cpu, cpu);
    }
    return workers;
  }

  /** One input after another, on a back end that the caller owns. */
  static InputWorkers on(
      Backend backend, ActiveProblem problem, CpuBackend shared, SharedDeadline deadline) {
    var workers = new InputWorkers(problem, shared, deadline);
    workers.add(backend, shared);
    return workers;
  }

  private void add(Backend backend, CpuBackend cpu) {
    softmins.add(new Softmins(backend, problem.geometry(), problem.given.epsilon()));
    cpus.add(cpu);
  }

  void forEachInput(Task task) {
    int count = cpus.size();
    shared
        .workers()
        .run(
            count,
            slice -> {
              for (int k = slice; k < problem.inputs.size(); k += count) {
                deadline.poll();
                task.run(k, softmins.get(slice), cpus.get(slice));
              }
            });
  }

  SharedDeadline deadline() {
    return deadline;
  }

  /** The softmins for work that belongs to no input. */
  Softmins softmins() {
    return softmins.get(0);
  }

  /** The back end with all the threads, for work that belongs to no input. */
  CpuBackend cpu() {
    return shared;
  }

  @Override
  public void close() {
    cpus.stream().filter(cpu -> !cpu.equals(shared)).forEach(CpuBackend::close);
    softmins.forEach(Softmins::close);
  }
}
