package org.sluice.backend;

import java.util.OptionalDouble;
import org.sluice.numeric.Resource;
import org.sluice.problem.Marginal;
import org.sluice.problem.UpdateRule;

/** A stored Gibbs kernel K, and the scalings of the plan diag(u) K diag(v). */
public interface StoredKernel extends Resource {
  /**
   * Sets K = exp((f ⊕ g − C) / η), and u = v = 1. Entries under exp(−truncation) min(a_i, b_j) may
   * be left out; the truncation may be +∞.
   */
  void rebuild(double[] f, double[] g, double eta, double truncation);

  /**
   * Sinkhorn's iteration: repeats u = a / K v and then v = b / Kᵀ u, at least once, each through
   * its marginal's {@link UpdateRule}.
   *
   * @return the 1-norm of the last update's change in the column sums; empty after an overflow
   */
  default OptionalDouble sweep(int iterations) {
    return sweep(iterations, 1);
  }

  /** As {@link #sweep(int)}, with each update {@linkplain #relaxed over-relaxed} by ω in [1, 2). */
  OptionalDouble sweep(int iterations, double omega);

  void scalings(double[] u, double[] v);

  /**
   * The column update on the CPU: sets v in place from the products Kᵀ u, for a kernel that has
   * absorbed these potentials. Returns the 1-norm of the change in the column sums.
   */
  static double scaleColumns(
      Marginal target, double eta, double[] absorbed, double[] products, double omega, double[] v) {
    UpdateRule rule = target.updateRule(eta);
    if (target.couplesPoints()) {
      double[] balanced = new double[v.length];
      for (int j = 0; j < v.length; j++) {
        balanced[j] = rule.balanced(j, absorbed[j], products[j]);
      }
      rule = target.updateRule(eta, balanced);
    }
    double change = 0;
    for (int j = 0; j < v.length; j++) {
      double scaling = relaxed(v[j], rule.scaling(j, products[j], absorbed[j]), omega);
      change += products[j] * Math.abs(v[j] - scaling);
      v[j] = scaling;
    }
    return change;
  }

  /**
   * Carries an update on past its goal. To first order this is goal × (goal / old)^(ω − 1), the
   * over-relaxation of Thibault, Chizat, Dossal and Papadakis (arXiv:1711.01851). Like their
   * safeguard, it shortens a long step so that the dual still rises: with fixed marginals, by at
   * least 2 − ω times the plain update's gain. So the iteration converges for any ω under 2.
   */
  static double relaxed(double old, double goal, double omega) {
    return omega == 1 ? goal : goal * (1 + (omega - 1) * ((goal - old) / Math.max(goal, old)));
  }
}
