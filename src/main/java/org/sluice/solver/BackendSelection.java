package org.sluice.solver;

import org.sluice.backend.Backend;
import org.sluice.backend.cuda.CudaBackend;
import org.sluice.backend.cuda.Driver;
import org.sluice.problem.Instance;
import org.sluice.solver.device.GpuChoice;
import org.sluice.solver.exact.ExactMethod;
import org.sluice.transport.InvalidInputException;

/**
 * Decides whether a solve uses a GPU. A small problem is decided before any CUDA class is loaded.
 */
final class BackendSelection {
  /** With fewer pairs, starting a GPU is likely to take longer than the CPU's whole solve. */
  static final long MIN_GPU_PAIRS = 1L << 22;

  /** With fewer points on a side, the simplex needs few pivots from any start. */
  private static final int MIN_STARTED_SIDE = 500;

  private BackendSelection() {}

  static Backend open(Options options, int device) {
    return CudaBackend.open(device, options.precision() == Precision.SINGLE);
  }

  /**
   * Whether to look for a device. The options name the solver that will run.
   *
   * @throws InvalidInputException if they force a GPU that is not there, or cannot take the solve
   */
  static boolean wantsGpu(Options options, Instance instance) {
    return switch (options.backend()) {
      case CPU -> false;
      case AUTO -> gains(options, instance) && GpuChoice.isPossible(instance.geometry());
      case CUDA -> usesForcedGpu(options, instance);
    };
  }

  /** Whether the device is there, and has room for the solve in double precision. */
  static boolean fits(Options options, Instance instance, int device) {
    String solver = options.solver().name();
    boolean matrix = !takesNewtonSteps(options) && !solver.equals("sinkhorn-log");
    int costCopies = matrix && solver.startsWith("sinkhorn") ? 2 : 1;
    return CudaBackend.canTake(device, instance, matrix, costCopies);
  }

  private static boolean usesForcedGpu(Options options, Instance instance) {
    if (instance.epsilon() == 0 && (isSparse(instance) || !helpsExact(instance))) {
      // The GPU must be there all the same, so that a mistake in the setup shows at once.
      options.device().ifPresentOrElse(device -> open(options, device).close(), Driver::devices);
      return false;
    }
    GpuChoice.requireSupported(instance.geometry());
    return true;
  }

  private static boolean isSparse(Instance instance) {
    return instance.geometry().listedPairs().isPresent();
  }

  private static boolean gains(Options options, Instance instance) {
    if (instance.pairs()
        < (takesNewtonSteps(options) ? GpuChoice.MIN_PAIRS_FOR_FEW_PASSES : MIN_GPU_PAIRS)) {
      return false;
    }
    // Where searches prune, the simplex's coarse levels are nearly as good a start as a GPU's.
    return instance.epsilon() > 0 || (!instance.geometry().prunes() && helpsExact(instance));
  }

  /** Whether the exact solver has work for a GPU: an {@link EntropicStart}, or all its steps. */
  private static boolean helpsExact(Instance instance) {
    return !Exact.isLinear(instance)
        || (Math.min(instance.n(), instance.m()) >= MIN_STARTED_SIDE
            && ExactMethod.gainsFromStart(instance));
  }

  /** What the exact solver gives a GPU is always a run of Newton's method. */
  private static boolean takesNewtonSteps(Options options) {
    return options.solver() instanceof PiPgdNewton || options.solver() instanceof Exact;
  }
}
