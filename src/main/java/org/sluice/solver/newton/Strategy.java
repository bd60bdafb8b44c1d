package org.sluice.solver.newton;

import org.sluice.geometry.CostScale;
import org.sluice.geometry.Geometry;
import org.sluice.problem.Instance;

/**
 * How boldly ε-scaling proceeds.
 *
 * @param firstEta the η to start near, unless ε is larger
 * @param startsCoarse whether to start on the coarsest level
 * @param stageError the most error that an intermediate stage may leave
 * @param stageSteps how many Newton steps such a stage may take
 * @param finalSteps how many Newton steps the last stage may take
 * @param survivesStalls whether to go on after a stage that stalled
 */
record Strategy(
    double firstEta,
    boolean startsCoarse,
    double stageError,
    int stageSteps,
    int finalSteps,
    boolean survivesStalls) {
  /** At this share of the costs' spread, a few steps from g = 0 solve a stage. */
  private static final double FAST_START_SHARE = 1.0 / 32;

  /** A stage only has to start the next within Newton's region of convergence. */
  private static final double FAST_STAGE_ERROR = 0.05;

  private static final double CAREFUL_STAGE_ERROR = 1e-3;

  /** Ordinary stages take under ten steps, so past these counts starting again is cheaper. */
  private static final int FAST_STAGE_STEPS = 60;

  private static final int FAST_FINAL_STEPS = 150;

  /** Nothing follows the careful strategy, so it waits longer. */
  private static final int CAREFUL_STAGE_STEPS = 100;

  private static final int CAREFUL_FINAL_STEPS = 1000;

  /** Merging can hide a far point, but past this many pairs a large η on them all is too slow. */
  private static final long MAX_UNMERGED_PAIRS = 1L << 30;

  /** Leaves room for η times a logarithm. */
  private static final double MAX_ETA = 1e300;

  /** This strategy for ε = 0, which needs a first η even if all the costs are equal. */
  Strategy towards(Instance instance) {
    double rho =
        Math.min(instance.source().updateRule(0).rho(), instance.target().updateRule(0).rho());
    return instance.epsilon() > 0 || firstEta > 0
        ? this
        : new Strategy(rho, startsCoarse, stageError, stageSteps, finalSteps, survivesStalls);
  }

  /** Starts at the scale of the typical costs, and solves each stage loosely. */
  static Strategy fast(Geometry geometry, double epsilon) {
    double spread = CostScale.spread(geometry, epsilon);
    double eta =
        FAST_START_SHARE * (spread > 0 || geometry.unstructured() ? spread : fullSpread(geometry));
    return new Strategy(eta, true, FAST_STAGE_ERROR, FAST_STAGE_STEPS, FAST_FINAL_STEPS, false);
  }

  /** For when a little mass must cross a cost that a sample misses, or a loose stage overlooks. */
  static Strategy careful(Geometry geometry, double finalError) {
    return new Strategy(
        fullSpread(geometry),
        (long) geometry.rows() * geometry.columns() > MAX_UNMERGED_PAIRS,
        Math.min(CAREFUL_STAGE_ERROR, finalError),
        CAREFUL_STAGE_STEPS,
        CAREFUL_FINAL_STEPS,
        true);
  }

  private static double fullSpread(Geometry geometry) {
    Geometry.CostRange range = geometry.costRange();
    return Math.min(range.high() - range.low(), MAX_ETA);
  }
}
