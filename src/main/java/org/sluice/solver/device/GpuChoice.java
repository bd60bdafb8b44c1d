package org.sluice.solver.device;

import org.sluice.backend.cuda.CudaProbe;
import org.sluice.core.Remedies;
import org.sluice.geometry.Geometry;
import org.sluice.transport.InvalidInputException;

/** What decides whether passes over a geometry can go to a GPU. */
public final class GpuChoice {

  /** A method that makes only some hundred passes needs this many pairs to repay starting a GPU. */
  public static final long MIN_PAIRS_FOR_FEW_PASSES = 1L << 26;

  private GpuChoice() {}

  /** Whether there is a GPU, and it takes such costs. This loads CUDA's classes, so ask it last. */
  public static boolean isPossible(Geometry geometry) {
    return geometry.listedPairs().isEmpty() && CudaProbe.found();
  }

  /** Refuses costs that no GPU takes. */
  public static void requireSupported(Geometry geometry) {
    if (geometry.listedPairs().isPresent()) {
      throw InvalidInputException.of("a GPU cannot take a sparse cost", Remedies.USE_CPU);
    }
  }
}
