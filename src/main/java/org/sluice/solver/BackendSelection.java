package org.sluice.solver;

import java.util.Optional;
import org.sluice.backend.Backend;
import org.sluice.backend.cuda.CudaBackend;
import org.sluice.backend.cuda.CudaProbe;
import org.sluice.core.Remedies;
import org.sluice.problem.Instance;
import org.sluice.transport.InvalidInputException;

/**
 * Decides whether a solve uses a GPU. A small problem is decided before any CUDA class is loaded.
 */
final class BackendSelection {
  /** With fewer pairs, starting a GPU is likely to take longer than the CPU's whole solve. */
  static final long MIN_GPU_PAIRS = 1L << 22;

  /** The Newton solver makes only some hundred passes, so it needs more to gain. */
  private static final long MIN_GPU_NEWTON_PAIRS = 1L << 26;

  private BackendSelection() {}

  /** The GPU to solve on, which the caller closes. The options name the solver that will run. */
  static Optional<Backend> openGpu(Options options, Instance instance) {
    Optional<String> unserved = whyNoGpu(options, instance);
    if (unserved.isPresent()) {
      if (options.backend() == BackendChoice.CUDA) {
        throw InvalidInputException.of(unserved.get(), Remedies.USE_CPU);
      }
      return Optional.empty();
    }
    int device = options.device().orElse(0);
    boolean onGpu =
        options.backend() == BackendChoice.CUDA
            || (options.backend() == BackendChoice.AUTO && gains(options, instance, device));
    if (!onGpu) {
      return Optional.empty();
    }
    // A forced GPU must be there even for the exact solver, which has no use for it.
    Backend gpu =
        CudaBackend.open(device, options.precision() == Precision.SINGLE, options.tolerance());
    if (instance.epsilon() == 0) {
      gpu.close();
      return Optional.empty();
    }
    return Optional.of(gpu);
  }

  /** What the GPU's kernels cannot do for this solve, if anything. */
  private static Optional<String> whyNoGpu(Options options, Instance instance) {
    if (instance.epsilon() == 0) {
      return Optional.empty();
    }
    if (instance.geometry().listedPairs().isPresent()) {
      return Optional.of("a GPU cannot take a sparse cost");
    }
    if (instance.target().couplesPoints()) {
      return Optional.of("a GPU cannot take a partial mass that is under both totals");
    }
    return !instance.isBalanced() && options.solver().name().equals("pipgd-newton")
        ? Optional.of("on a GPU, only the Sinkhorn solvers take unbalanced and partial problems")
        : Optional.empty();
  }

  private static boolean gains(Options options, Instance instance, int device) {
    if (instance.epsilon() == 0 || instance.pairs() < MIN_GPU_PAIRS) {
      return false;
    }
    String solver = options.solver().name();
    boolean newton = solver.equals("pipgd-newton");
    // The CPU's trees skip nearly all the pairs that a GPU would visit.
    if (newton && (instance.geometry().prunes() || instance.pairs() < MIN_GPU_NEWTON_PAIRS)) {
      return false;
    }
    boolean matrix = !newton && !solver.equals("sinkhorn-log");
    int costCopies = matrix && solver.startsWith("sinkhorn") ? 2 : 1;
    return CudaProbe.found() && CudaBackend.canTake(device, instance, matrix, costCopies);
  }
}
