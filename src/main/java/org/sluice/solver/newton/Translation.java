package org.sluice.solver.newton;

import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import org.sluice.numeric.Sum;

/**
 * A line search along the constant vector (Séjourné, Vialard and Peyré, arXiv:2201.00730). Where
 * the marginals are not both fixed, adding a constant to g changes the plan's mass, and the best
 * one may be as large as ρ, or millions of η. The rows keep their shapes, so it takes no pass over
 * the pairs.
 */
final class Translation {
  /** Newton's steps take care of a shorter one than this, in units of η. */
  private static final double MIN_STEP = 1;

  /** The search is made if the two totals account for this share of the error. */
  private static final double MIN_ERROR_SHARE = 0.1;

  /** A shift of 2⁶⁰ η would leave none of η's digits in the potentials. */
  private static final double MAX_STEP = 0x1p60;

  /** A difference under this share of the mass may be rounding. */
  private static final double ROUNDING = 0x1p-46;

  private Translation() {}

  /**
   * The best constant to add to the shift, or 0 if that is small.
   *
   * @param mass the plan's mass, as a function of the constant
   */
  static double best(
      TargetTerm target,
      double[] shift,
      double[] columnSums,
      double error,
      DoubleUnaryOperator mass) {
    DoubleUnaryOperator wanted = target.wantedTotal();
    double total = Sum.of(columnSums);
    double shortage = wanted.applyAsDouble(0) - total;
    if (!(Math.abs(shortage) > MIN_ERROR_SHARE * error + ROUNDING * total)) {
      return 0;
    }
    double sign = Math.signum(shortage);
    double limit = Math.abs(target.allowedTranslation(shift, sign * MAX_STEP));
    DoublePredicate rises =
        step -> sign * (wanted.applyAsDouble(sign * step) - mass.applyAsDouble(sign * step)) > 0;
    double low = 0;
    double high = MIN_STEP;
    for (; high < limit && rises.test(high); high *= 2) {
      low = high;
    }
    high = Math.min(high, limit);
    for (double span = high - low; span > MIN_STEP; span /= 2) {
      low += rises.test(low + span / 2) ? span / 2 : 0;
    }
    return sign * low;
  }
}
