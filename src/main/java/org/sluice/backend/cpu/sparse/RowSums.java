package org.sluice.backend.cpu.sparse;

import org.sluice.problem.UpdateRule;

/**
 * The sums of a plan's rows, as the source marginal sets them. Threads may update different rows.
 *
 * @param slopes each row's {@link UpdateRule#slope}; none if the sums are fixed
 * @param minima what makes a row's log-sum L its balanced potential, minimum + η (log a − L)
 */
@SuppressWarnings("ArrayRecordComponent")
record RowSums(UpdateRule rule, double[] sums, double[] slopes, double[] minima) {
  /** A row keeps its shape in its entries, so it stays within this factor of its weight. */
  private static final double MAX_LOG_RATIO = 140;

  private static final double[] NONE = {};

  static RowSums fixed(double[] sums) {
    return new RowSums(UpdateRule.balancing(sums, 1), sums, NONE, NONE);
  }

  /** The sums start as the weights. */
  static RowSums of(UpdateRule rule, double[] minima) {
    return rule.isIdentity()
        ? fixed(rule.weights())
        : new RowSums(rule, rule.weights().clone(), new double[minima.length], minima);
  }

  /** The same slopes, for a part of the entries. */
  RowSums withSums(double[] other) {
    return new RowSums(rule, other, slopes, minima);
  }

  boolean isFixed() {
    return slopes.length == 0;
  }

  double slope(int row) {
    return isFixed() ? 1 : slopes[row];
  }

  /** Follows a row's new log-sum, and returns its new sum. */
  double update(int row, double logSum) {
    if (!isFixed()) {
      double weight = rule.weights()[row];
      double balanced = minima[row] + rule.eta() * (Math.log(weight) - logSum);
      double logRatio = rule.logRatio(row, balanced);
      sums[row] = weight * Math.exp(Math.max(-MAX_LOG_RATIO, Math.min(MAX_LOG_RATIO, logRatio)));
      slopes[row] = rule.slope(row, balanced);
    }
    return sums[row];
  }
}
