package org.sluice.solver;

import java.util.List;
import java.util.Optional;
import org.sluice.backend.BlockLimits;
import org.sluice.backend.cuda.CudaProbe;
import org.sluice.backend.cuda.Driver;
import org.sluice.backend.cuda.GpuException;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** This machine's NVIDIA GPUs, and a way to keep them busy with small problems. */
public final class Gpus {
  private Gpus() {}

  /** How many GPUs {@link Options#device} can name. It is 0, at once, where there is no driver. */
  public static int count() {
    try {
      return CudaProbe.found() ? Driver.devices().size() : 0;
    } catch (GpuException none) {
      return 0;
    }
  }

  /**
   * Whether {@link #solveAll} can put this problem in a launch with others, given a GPU. That takes
   * ε above 0, and at most 1,024 rows and columns for the default solver, or 256 for {@code pipgd}
   * and the Sinkhorn solvers.
   */
  public static boolean sharesLaunches(Problem problem, Options options) {
    return options.backend() != BackendChoice.CPU
        && BlockLimits.takes(problem, options.solver().resolve(problem).name());
  }

  /**
   * Solves each problem, and returns the results in order. Those that can share launches do, on the
   * options' device or else on all: always with {@link BackendChoice#CUDA}, and with {@link
   * BackendChoice#AUTO} if together they are enough work. The rest are solved one after another.
   * The problems of a GPU that fails go to another, or with {@code AUTO} to the CPU.
   *
   * <p>Problems that share launches run on threads of their own, which call the options' observer
   * and stop request. Their time limits and seconds include the launches that they share, but not
   * the wait for a place on a GPU.
   *
   * @throws org.sluice.transport.InvalidInputException if a problem is refused
   * @throws org.sluice.transport.DeviceException if a GPU is demanded, and every one has failed
   */
  public static List<Result> solveAll(List<Problem> problems, Options options) {
    var job =
        new QueuedJob(problems.stream().map(each -> new SolveQueue.Solve(each, options)).toList());
    try (var queue = SolveQueue.of(job, () -> false, SolveQueue.Solve::run)) {
      queue.work(Optional::empty);
    }
    return job.results();
  }
}
