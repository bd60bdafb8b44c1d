package org.sluice.problem;

import org.sluice.metric.CostError;
import org.sluice.numeric.Rounding;
import org.sluice.transport.Cost;

/**
 * The problem as the user gave it, and how the solvers' instance departs from it. The certificate
 * answers for this problem, so it accounts for every departure.
 */
public interface GivenProblem {
  /** Normalising, balancing and merging leave each of the instance's weights off by this share. */
  double WEIGHT_ROUNDING = 10 * Rounding.UNIT;

  Instance instance();

  /** The user's own costs, in the user's order. No solver reads them through this. */
  Cost cost();

  /** The coordinates that one of the user's costs visits, however the instance holds them. */
  int workPerPair();

  /** A user's index for each of the instance's rows. Shared, not copied. */
  int[] rows();

  /** A user's index for each of the instance's columns. Shared, not copied. */
  int[] columns();

  /** The error of the user's {@link Cost#at}, which is exact where it gives 0. */
  CostError formulaError();

  /** The error of the costs that the instance's geometry and its kernels compute. */
  CostError kernelError();

  /** Computed anew on each call, in the instance's order and scale. */
  ExactWeights exactWeights();

  /** An instance's weight that is no more than this may stand for any smaller one. */
  double minWeight();

  /** The power of two that turns the instance's masses into the user's. */
  double massScale();

  /**
   * What the user's regulariser adds to Σ P log P for a plan with these sums, apart from a
   * constant. For entropy, that comes from scaling the plan, and splitting it among merged points.
   */
  double regularizerOffset(double[] rowSums, double[] columnSums);

  /** The part of the user's objective that no plan changes. It is never negative. */
  double constant();
}
