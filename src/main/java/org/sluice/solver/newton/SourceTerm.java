package org.sluice.solver.newton;

import java.util.Optional;
import org.sluice.numeric.Exponentials;
import org.sluice.numeric.Vectors;
import org.sluice.problem.UpdateRule;

/**
 * The source marginal's term of the semi-dual, in units of η, with f eliminated. It is a function
 * of the rows' log-sums L, which lower their balanced potentials by η L. Its derivative by L_i is
 * minus the row's sum.
 *
 * @param balanced the rows' balanced potentials at L = 0
 */
@SuppressWarnings("ArrayRecordComponent")
record SourceTerm(UpdateRule rule, double[] balanced) {
  /** The term of rows that sum to these weights, whatever their potentials. */
  static SourceTerm fixed(double[] weights) {
    return new SourceTerm(UpdateRule.balancing(weights, 1), new double[weights.length]);
  }

  /** The term at these potentials, unless a clamp has hidden some row's balanced potential. */
  static Optional<SourceTerm> behind(UpdateRule rule, double[] f) {
    double[] balanced = new double[f.length];
    for (int i = 0; i < f.length; i++) {
      double offset = rule.offset(i);
      if (f[i] <= offset + rule.low() || f[i] >= offset + rule.high()) {
        return Optional.empty();
      }
      balanced[i] = offset + (f[i] - offset) / rule.exponent();
    }
    return Optional.of(new SourceTerm(rule, balanced));
  }

  double potential(int row, double logSum) {
    return rule.potential(row, balanced[row] - rule.eta() * logSum);
  }

  /** The plan's mass, if every log-sum rises by so much more. */
  double mass(double[] logSums, double rise) {
    double mass = 0;
    for (int i = 0; i < balanced.length; i++) {
      mass += rule.sum(i, balanced[i] - rule.eta() * (logSums[i] + rise));
    }
    return mass;
  }

  /** How far the term rises between two log-sums. It does not cancel as a difference would. */
  double change(double[] from, double[] to) {
    if (rule.isIdentity()) {
      return -Vectors.weightedChange(rule.weights(), from, to);
    }
    double change = 0;
    for (int i = 0; i < from.length; i++) {
      double multiplier = balanced[i] - rule.offset(i) - rule.eta() * from[i];
      double rise = to[i] - from[i];
      change -=
          rule.weights()[i]
              * (rule.rho() < Double.POSITIVE_INFINITY
                  ? penalised(multiplier, rise)
                  : clamped(multiplier, rise));
    }
    return change;
  }

  /** The integral of a row's sum over its weight, under a KL penalty. */
  private double penalised(double multiplier, double rise) {
    double scale = rule.rho() + rule.eta();
    double rate = rule.eta() / scale;
    return expDifference(-multiplier / scale, rate * rise) / rate;
  }

  /** The same with clamps. The ratio is 1 between them, and exponential beyond. */
  private double clamped(double multiplier, double rise) {
    double first = (multiplier - rule.high()) / rule.eta();
    double last = (multiplier - rule.low()) / rule.eta();
    double from = Math.min(Math.max(0, first), last);
    double to = Math.min(Math.max(rise, first), last);
    return (to - from) + expDifference(-from, rise - (to - from));
  }

  /** exp(x + step) − exp(x). */
  private static double expDifference(double x, double step) {
    return step > 0
        ? -Math.exp(x + step) * Exponentials.expm1(-step)
        : Math.exp(x) * Exponentials.expm1(step);
  }

  /** The rise of Σ a·(the dual term of f), in the cost's units, between two updates of f. */
  static double changeOfPotentials(UpdateRule rule, double[] from, double[] to) {
    if (rule.rho() == Double.POSITIVE_INFINITY) {
      return Vectors.weightedChange(rule.weights(), from, to);
    }
    double change = 0;
    for (int i = 0; i < from.length; i++) {
      change -=
          rule.weights()[i]
              * expDifference(
                  (rule.offset(i) - from[i]) / rule.rho(), (from[i] - to[i]) / rule.rho());
    }
    return rule.rho() * change;
  }
}
