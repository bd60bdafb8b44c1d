package org.sluice.barycenter;

import java.util.Optional;
import org.sluice.backend.Backend;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.backend.cuda.CudaBackend;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.outer.TimeBudget;
import org.sluice.problem.Instance;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Options;
import org.sluice.solver.device.DeviceFailover;
import org.sluice.solver.device.GpuChoice;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Remedy;
import org.sluice.transport.Status;

/** Prepares a barycenter on a fixed support, and runs its {@link BarycenterLoop} on a back end. */
final class BarycenterSolve implements DeviceFailover.Solve<Barycenter> {

  private final ActiveProblem problem;
  private final InputWorkers onCpu;
  private final BarycenterCertifier certifier;
  private final Options options;
  private final TimeBudget budget;

  private BarycenterSolve(
      ActiveProblem problem,
      InputWorkers onCpu,
      double deficit,
      Options options,
      TimeBudget budget) {
    this.problem = problem;
    this.onCpu = onCpu;
    this.options = options;
    this.budget = budget;
    certifier = new BarycenterCertifier(problem, onCpu, options.tolerance(), deficit);
  }

  static Barycenter run(BarycenterProblem given, Options options) {
    var budget = new TimeBudget(options);
    var deadline = new SharedDeadline(options, budget);
    if (given.epsilon() == 0) {
      throw InvalidInputException.of(
          "a barycenter on a grid or a shared support needs eps above 0",
          Remedy.of("set eps, such as to 1 on a grid").by("set", "eps"),
          Remedy.of("use a barycenter with free points, which may be exact"));
    }
    given.warmStart().ifPresent(similar -> similar.warmStart().requireFits(given));
    try (var cpu = new CpuBackend(options.threads())) {
      deadline.applyTo(cpu.workers());
      double deficit =
          given.debiased()
              ? DefiniteKernel.deficit(given.cost(), given.epsilon(), cpu.workers())
              : 0;
      var problem = new ActiveProblem(given, cpu.workers());
      if (!problem.reachesEveryMass()) {
        return Barycenter.unstarted(given, Status.INFEASIBLE, budget.seconds());
      }
      try (var onCpu = InputWorkers.onCpu(problem, cpu, deadline)) {
        var solve = new BarycenterSolve(problem, onCpu, deficit, options, budget);
        return solve.onGpu().orElseGet(() -> solve.loop(onCpu).run(cpu.name()));
      }
    } catch (DeadlineExceeded late) {
      return Barycenter.unstarted(given, Status.TIME_LIMIT, budget.seconds());
    }
  }

  private BarycenterLoop loop(InputWorkers workers) {
    return new BarycenterLoop(problem, workers, certifier, options, budget);
  }

  private Optional<Barycenter> onGpu() {
    Geometry geometry = problem.geometry();
    boolean forced = options.backend() == BackendChoice.CUDA;
    if (forced) {
      GpuChoice.requireSupported(geometry);
    } else if (options.backend() == BackendChoice.CPU
        || geometry.pairs() < GpuChoice.MIN_PAIRS_FOR_FEW_PASSES
        || !GpuChoice.isPossible(geometry)) {
      return Optional.empty();
    }
    return new DeviceFailover<>(this, forced, options.device()).solve();
  }

  @Override
  public boolean fits(int device) {
    Instance instance = Softmins.unweighted(problem.geometry(), problem.given.epsilon());
    return CudaBackend.canTake(device, instance, /* matrix= */ false, /* states= */ 2);
  }

  /** Floats would hide the differences that the acceleration works from. */
  @Override
  public Barycenter solveOn(int device) {
    try (Backend gpu = CudaBackend.open(device, /* single= */ false);
        var workers = InputWorkers.on(gpu, problem, onCpu.cpu(), onCpu.deadline())) {
      return loop(workers).run(gpu.name());
    }
  }

  @Override
  public Optional<Barycenter> abandonIfStopped() {
    return onCpu
        .deadline()
        .stopRequest()
        .map(status -> Barycenter.unstarted(problem.given, status, budget.seconds()));
  }
}
