package org.sluice.outer;

import java.util.Arrays;
import org.sluice.numeric.Vectors;

/**
 * Finds the potential g of the plan exp((g ⊕ g − C) / ε) from a measure to itself, as the fixed
 * point of Sinkhorn's update T. The plain g ← T(g) oscillates, but the averaged step g ← (g + T(g))
 * / 2 at least halves the error if the kernel is positive definite, however small ε is (Feydy and
 * others, arXiv:1810.08278). Each step's length is the secant estimate of Barzilai and Borwein,
 * within limits that keep it a contraction.
 */
public final class SymmetricSinkhorn {
  /** The step that is best where mass stays in place. */
  private static final double MIN_LENGTH = 0.5;

  /** A full step would be best for the finest modes of a wide plan, but not damp the coarsest. */
  private static final double MAX_LENGTH = 0.85;

  private final double[] weights;
  private final double epsilon;
  private final double[] g;
  private final double[] residual;
  private double length = MIN_LENGTH;

  /** Starts from the answer if all mass stays in place. The weights must be above 0. */
  public SymmetricSinkhorn(double[] weights, double epsilon) {
    this.weights = weights;
    this.epsilon = epsilon;
    g = Arrays.stream(weights).map(w -> epsilon / 2 * Math.log(w)).toArray();
    residual = new double[g.length];
  }

  /** The potential itself, which each step changes. */
  public double[] potential() {
    return g;
  }

  /**
   * Moves the potential towards its update T(g).
   *
   * @return Σ w |T(g) − g| / ε before the move, which is about the mass that the plan missed
   */
  public double step(double[] updated) {
    double error = 0;
    double along = 0;
    double squares = 0;
    for (int j = 0; j < g.length; j++) {
      double next = (updated[j] - g[j]) / epsilon;
      double fall = residual[j] - next;
      along += weights[j] * residual[j] * fall;
      squares += weights[j] * fall * fall;
      error += weights[j] * Math.abs(next);
      residual[j] = next;
    }
    length =
        along > 0
            ? Math.max(MIN_LENGTH, Math.min(MAX_LENGTH, length * along / squares))
            : MIN_LENGTH;
    Vectors.addScaled(g, length * epsilon, residual, g);
    return error;
  }
}
