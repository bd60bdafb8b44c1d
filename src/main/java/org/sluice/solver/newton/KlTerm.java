package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.sluice.backend.HeldColumns;
import org.sluice.numeric.Exponentials;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.problem.UpdateRule;

/** The dual of a KL penalty, ρ Σ b (1 − exp(−ψ / ρ)). Column j wants the sum b_j exp(−ψ_j / ρ). */
final class KlTerm implements TargetTerm {
  /**
   * Columns that hold under this share of the error are left alone: a kernel may lack their
   * entries.
   */
  private static final double NEGLIGIBLE_SHARE = 1e-3;

  /** Keeps the wanted sums, and their products, finite. */
  private static final double MAX_LOG_RATIO = 140;

  private final double[] b;
  private final double total;
  private final double softness;

  /** log(wanted / b) at no shift. */
  private final double[] logRatios;

  private final double[] wantedAtNoShift;
  private final double[] wanted;
  private final boolean[] negligible;
  private HeldColumns held = HeldColumns.NONE;

  KlTerm(UpdateRule rule, double[] g) {
    b = rule.weights();
    total = Sum.of(b);
    softness = rule.eta() / rule.rho();
    logRatios = new double[g.length];
    Arrays.setAll(logRatios, j -> (rule.offset(j) - g[j]) / rule.rho());
    wantedAtNoShift = new double[g.length];
    Arrays.setAll(wantedAtNoShift, j -> wantedFor(j, logRatios[j]));
    wanted = new double[g.length];
    negligible = new boolean[g.length];
  }

  private double wantedAt(int j, double shift) {
    return shift == 0 ? wantedAtNoShift[j] : wantedFor(j, logRatios[j] - softness * shift);
  }

  private double wantedFor(int j, double logRatio) {
    return b[j] * Math.exp(logRatio < MAX_LOG_RATIO ? logRatio : MAX_LOG_RATIO);
  }

  /** The error is the change that Sinkhorn's step would make in the sums, to first order. */
  @Override
  public double evaluate(double[] shift, double[] columnSums, double[] gradient) {
    for (int j = 0; j < b.length; j++) {
      wanted[j] = wantedAt(j, shift[j]);
      gradient[j] = wanted[j] - columnSums[j];
    }
    double norm = Vectors.distance(wanted, columnSums);
    double share = NEGLIGIBLE_SHARE * Math.min(norm, Sum.of(columnSums)) / total;
    for (int j = 0; j < b.length; j++) {
      negligible[j] = Math.max(wanted[j], columnSums[j]) <= share * b[j];
    }
    held = HeldColumns.of(negligible, false);
    held.fill(gradient, 0);
    return norm / (1 + softness);
  }

  @Override
  public double[] wanted() {
    return wanted;
  }

  @Override
  public HeldColumns held() {
    return held;
  }

  @Override
  public boolean isHeld(int column) {
    return negligible[column];
  }

  @Override
  public double softness() {
    return softness;
  }

  @Override
  public double change(double[] from, double[] to) {
    double change = 0;
    for (int j = 0; j < b.length; j++) {
      double fall = softness * (to[j] - from[j]);
      change +=
          fall >= -1
              ? -wantedAt(j, from[j]) * Exponentials.expm1(-fall)
              : wantedAt(j, from[j]) - wantedAt(j, to[j]);
    }
    return change / softness;
  }

  @Override
  public void sinkhornStep(double[] shift, double[] columnSums, double limit) {
    for (int j = 0; j < b.length; j++) {
      if (!negligible[j]) {
        double logRatio = logRatios[j] - softness * shift[j] + Math.log(b[j] / columnSums[j]);
        shift[j] += TargetTerm.clamp(logRatio / (1 + softness), limit);
      }
    }
  }

  @Override
  public DoubleUnaryOperator wantedTotal() {
    double now = Math.max(Sum.of(wanted), Double.MIN_NORMAL);
    return step -> now * Math.exp(-softness * step);
  }
}
