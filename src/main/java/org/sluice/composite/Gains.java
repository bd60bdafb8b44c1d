package org.sluice.composite;

import org.sluice.numeric.Vectors;

/**
 * The parameters of PI–PGD.
 *
 * @param gamma the proximal step γ
 * @param kp the proportional gain
 * @param ki the integral gain
 */
public record Gains(double gamma, double kp, double ki) {
  public Gains {
    Require.positive(gamma, "gamma");
    Require.positive(kp, "kp");
    Require.positive(ki, "ki");
  }

  /**
   * The distance in the paper's weighted norm, √((kp / γ) ‖Δx‖² + ‖Δλ‖²). Slacks count with x where
   * both states have them. For a strongly convex f, affine constraints, kp = ki and γ ≤ 1/L, it
   * never grows between two trajectories (the paper's lemma on weak contractivity).
   */
  public double distance(State first, State second) {
    double primal = squaredDistance(first.x(), second.x(), "the second x");
    if (first.slack().length > 0 && second.slack().length > 0) {
      primal += squaredDistance(first.slack(), second.slack(), "the second slack");
    }
    double dual = squaredDistance(first.lambda(), second.lambda(), "the second lambda");
    return Math.sqrt(kp / gamma * primal + dual);
  }

  private static double squaredDistance(double[] u, double[] v, String name) {
    double[] difference = Vectors.difference(u, Require.length(v, u.length, name));
    return Vectors.dot(difference, difference);
  }
}
