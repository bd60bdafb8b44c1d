package org.sluice.barycenter;

import java.util.Optional;
import org.sluice.numeric.Vectors;

/**
 * Estimates the error of q by how far it moved in the last part of the run. The bounds do not show
 * that error: at small ε, q may be many times further from its limit than the plans are from their
 * marginals, and a debiased objective hardly depends on detail finer than √ε.
 */
final class MassChange {

  /** The plain iteration converges linearly, so this share of the run is enough to judge by. */
  private static final double PLAIN_SHARE = 0.1;

  /**
   * The error of a debiased q may fall only as 1 / iterations. It then equals the distance that q
   * moved in the last half of the run.
   */
  private static final double DEBIASED_SHARE = 0.5;

  private static final int MIN_ITERATIONS = 3;

  /**
   * A debiased q counts as settled within this many times the tolerance. At the default that is
   * under one grey level of a picture.
   */
  private static final double DEBIASED_ERROR_RATIO = 1000;

  /**
   * Debiased masses may need tens of thousands of iterations, most of which only add ripples. So a
   * run waits for them up to this many iterations times points, which take some seconds.
   */
  private static final long MAX_DEBIASED_WORK = 1 << 22;

  private final long maxWait;
  private final double share;
  private final double limit;
  private Optional<double[]> earlier = Optional.empty();
  private long earlierIteration;

  MassChange(int points, boolean debiased, double tolerance) {
    maxWait = debiased ? MAX_DEBIASED_WORK / points : Long.MAX_VALUE;
    share = debiased ? DEBIASED_SHARE : PLAIN_SHARE;
    limit = debiased ? DEBIASED_ERROR_RATIO * tolerance : tolerance;
  }

  /** Whether a run should go on only for its masses to settle. */
  boolean isWorthWaiting(long iteration) {
    return iteration < maxWait;
  }

  /** Whether these masses are near earlier ones. If they are not, they take those ones' place. */
  boolean hasSettled(double[] masses, long iteration) {
    // At such a loose tolerance a smooth picture is wanted, so nothing waits for the fine detail.
    if (limit >= 1) {
      return true;
    }
    double wait = Math.max(MIN_ITERATIONS, share * (double) iteration);
    if (earlier.isPresent() && (double) (iteration - earlierIteration) < wait) {
      return false;
    }
    if (earlier.isPresent() && Vectors.distance(earlier.get(), masses) <= limit) {
      return true;
    }
    earlier = Optional.of(masses);
    earlierIteration = iteration;
    return false;
  }
}
