package org.sluice.problem;

/**
 * A marginal's half of a Sinkhorn iteration, as data, so that kernels stay fused on every back end
 * (Chizat, Peyré, Schmitzer and Vialard, arXiv:1607.05816).
 *
 * <p>A kernel first finds the <em>balanced potential</em>, which makes a row or column sum to its
 * weight. The rule turns that into a {@linkplain Marginal multiplier}, multiplies it by the
 * exponent, and clamps it to [low, high]. A fixed marginal leaves it as it is.
 *
 * @param logWeights the weights' logarithms under the KL regulariser, and else none
 * @param rho the weight of a KL penalty, or +∞. A rule has either that or clamps
 */
@SuppressWarnings("ArrayRecordComponent")
public record UpdateRule(
    double[] weights, double[] logWeights, double eta, double rho, double low, double high) {
  /** The rule of a fixed marginal with these weights. */
  public static UpdateRule balancing(double[] weights, double eta) {
    double none = Double.POSITIVE_INFINITY;
    return new UpdateRule(weights, new double[0], eta, none, -none, none);
  }

  /** Whether the regulariser is KL. */
  public boolean isRelative() {
    return logWeights.length > 0;
  }

  /** ρ / (ρ + η). */
  public double exponent() {
    return 1 / (1 + eta / rho);
  }

  /** A line's potential less its multiplier: the part of the regulariser that is linear in P. */
  public double offset(int line) {
    return isRelative() ? eta * logWeights[line] : -eta / 2;
  }

  /** The balanced potential of a line whose entries sum to this at the potential {@code at}. */
  public double balanced(int line, double at, double sum) {
    double ratio = weights[line] / sum;
    return at
        + eta
            * (ratio < Double.POSITIVE_INFINITY
                ? Math.log(ratio)
                : Math.log(weights[line]) - Math.log(sum));
  }

  /** The line's new potential. */
  public double potential(int line, double balanced) {
    if (isIdentity()) {
      return balanced;
    }
    double offset = offset(line);
    return offset + clamped(exponent() * (balanced - offset));
  }

  /** The line's sum at its new potential. */
  public double sum(int line, double balanced) {
    return isIdentity() ? weights[line] : weights[line] * Math.exp(logRatio(line, balanced));
  }

  /** The logarithm of that sum divided by the line's weight. */
  public double logRatio(int line, double balanced) {
    double multiplier = balanced - offset(line);
    return rho < Double.POSITIVE_INFINITY
        ? -multiplier / (rho + eta)
        : (clamped(multiplier) - multiplier) / eta;
  }

  /** The derivative of the new potential by the balanced one. */
  public double slope(int line, double balanced) {
    double multiplier = balanced - offset(line);
    return multiplier < low || multiplier > high ? 0 : exponent();
  }

  /** The same rule for the scaling of a line whose kernel has absorbed a potential. */
  public double scaling(int line, double product, double absorbed) {
    if (isIdentity()) {
      return weights[line] / product;
    }
    // Truncation may empty a light line. A clamp then sets its potential, or it keeps the one it
    // has.
    double potential = potential(line, balanced(line, absorbed, product));
    return product == 0 && potential == Double.POSITIVE_INFINITY
        ? 1
        : Math.exp((potential - absorbed) / eta);
  }

  public double clamped(double multiplier) {
    return multiplier < low ? low : multiplier > high ? high : multiplier;
  }

  public boolean isIdentity() {
    return rho == Double.POSITIVE_INFINITY
        && low == Double.NEGATIVE_INFINITY
        && high == Double.POSITIVE_INFINITY;
  }
}
