package org.sluice.composite;

import java.util.Arrays;
import org.sluice.numeric.Vectors;

/**
 * Measures the Karush–Kuhn–Tucker conditions, by the same code whichever flow gave the state.
 *
 * <p>They are measured at the proximal point x⁺ = prox_γg(v), v = x − γ(∇f + Dhᵀλ). Unlike x, it
 * lies in g's domain and has exact zeros, and (v − x⁺) / γ is a subgradient of g there.
 */
final class KktCheck {
  /** No residual is asked to be smaller than this share of the terms that it sums. */
  private static final double ROUNDING = 1e-13;

  /** Where the answer is 0 all terms vanish, and this share of their peak gives the scale. */
  private static final double SHARE_OF_PEAK = 1e-6;

  /** The rows' lengths are estimated from this many random products, as one may be near 0. */
  private static final int ROW_PROBES = 3;

  /** The residuals at a proximal point, and how large each may be. */
  @SuppressWarnings("ArrayRecordComponent")
  record Residuals(
      double[] point,
      double[] multipliers,
      double stationarity,
      double allowedStationarity,
      double[] violation,
      double[] allowedViolation) {
    boolean feasible() {
      for (int i = 0; i < violation.length; i++) {
        if (!(Math.abs(violation[i]) <= allowedViolation[i])) {
          return false;
        }
      }
      return true;
    }

    boolean met() {
      return stationarity <= allowedStationarity && Double.isFinite(stationarity) && feasible();
    }
  }

  private final StandardForm form;
  private final double gamma;
  private final double curvature;
  private final double tolerance;
  private final double[] rowSizes;
  private double peakScale;

  KktCheck(StandardForm form, double[] start, double gamma, Scales scales, double tolerance) {
    this.form = form;
    this.gamma = gamma;
    this.curvature = Math.min(scales.lipschitz(), 1 / gamma);
    this.tolerance = tolerance;
    this.rowSizes = rowSizes(form.h.jacobian(start));
    if (!form.h.isAffine()) {
      double[] nearby = rowSizes(form.h.jacobian(Scales.near(start)));
      Arrays.setAll(rowSizes, i -> nearby[i] > rowSizes[i] ? nearby[i] : rowSizes[i]);
    }
  }

  /** About the length of each row of the Jacobian, near the start. */
  double rowSize(int row) {
    return rowSizes[row];
  }

  Residuals measure(double[] state) {
    double[] x = form.point(state);
    double[] lambda = form.multipliers(state);
    double[] constraintGradient = form.h.jacobian(x).applyTransposed(lambda);
    double[] v = Vectors.plus(x, -gamma, Vectors.plus(form.gradient(x), 1, constraintGradient));
    double[] point = form.prox(v, gamma);

    double[] gradient = form.gradient(point);
    double[] rowsHere = rowSizes;
    if (!form.h.isAffine()) {
      LinearOperator jacobian = form.h.jacobian(point);
      constraintGradient = jacobian.applyTransposed(lambda);
      rowsHere = rowSizes(jacobian);
    }
    double[] residual =
        Vectors.plus(
            Vectors.plus(gradient, 1, constraintGradient), 1 / gamma, Vectors.difference(v, point));
    // The subgradient is known only to the rounding of v, which matters when γ is tiny.
    double stationarity = Vectors.maxNorm(residual) + Math.ulp(Vectors.maxNorm(v)) / gamma;

    double size = Vectors.maxNorm(point);
    double gradientSize = Math.max(Vectors.maxNorm(gradient), Vectors.maxNorm(constraintGradient));
    double scale = Math.max(Math.max(size, gradientSize / curvature), SHARE_OF_PEAK * peakScale);
    // An early proximal point may lie outside f's domain, which must not spoil later measurements.
    if (Double.isFinite(scale)) {
      peakScale = Math.max(peakScale, Math.max(scale, Vectors.maxNorm(x)));
    }
    double[] allowedViolation = new double[rowSizes.length];
    for (int i = 0; i < allowedViolation.length; i++) {
      allowedViolation[i] = allowed(rowSizes[i] * scale, rowsHere[i] * size);
    }
    double allowedStationarity =
        allowed(curvature * scale, Math.max(gradientSize, curvature * size));
    return new Residuals(
        point,
        lambda,
        stationarity,
        Math.max(allowedStationarity, Double.MIN_NORMAL / gamma),
        form.h.value(point),
        allowedViolation);
  }

  /**
   * The tolerance is absolute, but relative for terms under 1, which would otherwise pass at once.
   */
  private double allowed(double scale, double terms) {
    return Math.max(tolerance * Math.min(1, scale), ROUNDING * terms);
  }

  private static double[] rowSizes(LinearOperator jacobian) {
    double[] sizes = new double[jacobian.rows()];
    for (int k = 0; k < ROW_PROBES; k++) {
      double[] product = jacobian.apply(VectorAlgebra.gaussian(jacobian.columns(), 10 + k));
      Arrays.setAll(sizes, i -> Math.max(sizes[i], Math.abs(product[i])));
    }
    return sizes;
  }
}
