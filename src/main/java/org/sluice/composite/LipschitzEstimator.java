package org.sluice.composite;

import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.sluice.numeric.Vectors;

/**
 * How to find L, the Lipschitz constant of a gradient.
 *
 * @param from L, given the starting point; it is infinite if it overflows
 * @param global whether that L holds everywhere, and not only near the start
 */
record LipschitzEstimator(ToDoubleFunction<double[]> from, boolean global) {
  /** The step of the finite differences, relative to the start: well clear of rounding. */
  private static final double DIFFERENCE_STEP = 1e-4;

  static LipschitzEstimator given(double constant) {
    return new LipschitzEstimator(start -> constant, true);
  }

  static LipschitzEstimator constant(UnaryOperator<double[]> hessian) {
    return new LipschitzEstimator(
        start -> Lanczos.norm(start.length, hessian).orElse(Double.POSITIVE_INFINITY), true);
  }

  static LipschitzEstimator nearStart(UnaryOperator<double[]> gradient) {
    return new LipschitzEstimator(start -> estimate(gradient, start), false);
  }

  /**
   * The larger of the Hessian's norm, by finite differences, and a secant along the negative
   * gradient. The secant serves a function such as x⁴, which is flat only at the start. An estimate
   * that left f's domain is ignored.
   */
  private static double estimate(UnaryOperator<double[]> gradient, double[] start) {
    double[] slope = gradient.apply(start);
    double scale = Vectors.maxNorm(start) > 0 ? Vectors.maxNorm(start) : 1;
    double step = DIFFERENCE_STEP * scale;
    double local =
        Lanczos.norm(
                start.length,
                v ->
                    VectorAlgebra.times(
                        1 / step,
                        Vectors.difference(gradient.apply(Vectors.plus(start, step, v)), slope)))
            .orElse(0);
    double slopeNorm = VectorAlgebra.norm(slope);
    double length = local > 0 ? Math.min(scale, slopeNorm / local) : scale;
    double[] downhill = Vectors.plus(start, slopeNorm > 0 ? -length / slopeNorm : 0, slope);
    double secant =
        VectorAlgebra.norm(Vectors.difference(gradient.apply(downhill), slope)) / length;
    return Math.max(Double.isFinite(local) ? local : 0, Double.isFinite(secant) ? secant : 0);
  }
}
