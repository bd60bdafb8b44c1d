package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.sluice.backend.HeldColumns;
import org.sluice.backend.TruncatedKernel;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/**
 * The semi-dual on a truncated kernel, as a function of the shift, with the steps that raise it.
 */
final class KernelDual {
  /** Keeps the Hessian positive definite beyond the rounding of its products. */
  private static final double MIN_DAMPING = 1e-13;

  /** A column with no residual still gets this share of the mean damping. */
  private static final double SHARED_DAMPING = 1e-3;

  /** Newton's step for exp is poor outside these multiples of a column's weight. */
  private static final double UNDERFULL = 0.7;

  private static final double OVERFULL = 1.4;

  /** Further Sinkhorn steps gain less than the Newton step that follows. */
  private static final int MAX_SMOOTHING_STEPS = 2;

  /** The rounding of a gain, per unit of the logarithms' size, and that size before any shift. */
  private static final double ROUNDING = 0x1p-48;

  private static final double LOG_SUM_SIZE = 30;

  /** A longer translation than this could overflow a kernel's scaling. */
  static final double MAX_TRANSLATION = 64;

  final double[] shift;
  final double[] logSums;
  final double[] gradient;

  private final Supplier<TruncatedKernel> kernel;
  private SourceTerm source;
  private TargetTerm target;
  private ToDoubleFunction<double[]> scale = sums -> 1;
  private double mass;
  private double startMass;
  private final double[] columnSums;
  private final double[] damping;

  /** The line search's start and direction. */
  private final double[] startShift;

  private final double[] startLogSums;
  private final double[] direction;

  private HeldColumns heldByDirection = HeldColumns.NONE;

  private double error;

  /**
   * Must be {@linkplain #restart restarted} whenever the kernel changes. It keeps the sums current.
   */
  KernelDual(
      Supplier<TruncatedKernel> kernel, SourceTerm source, TargetTerm target, double[] columnSums) {
    this.kernel = kernel;
    this.source = source;
    this.target = target;
    this.columnSums = columnSums;
    int m = columnSums.length;
    logSums = new double[source.balanced().length];
    startLogSums = new double[logSums.length];
    shift = new double[m];
    gradient = new double[m];
    damping = new double[m];
    startShift = new double[m];
    direction = new double[m];
  }

  /**
   * Starts from no shift, with the terms around the new kernel's potentials.
   *
   * @param scale the mass that errors and gains are relative to, given the column sums
   */
  void restart(SourceTerm source, TargetTerm target, ToDoubleFunction<double[]> scale) {
    this.source = source;
    this.target = target;
    this.scale = scale;
    Arrays.fill(shift, 0);
    evaluate();
  }

  TargetTerm target() {
    return target;
  }

  /** Whether a constant added to the shift changes nothing. */
  boolean isShiftInvariant() {
    return source.rule().isIdentity() && target instanceof TargetTerm.Fixed;
  }

  /** The best constant to add to the shift, or 0. */
  double bestTranslation() {
    return isShiftInvariant()
        ? 0
        : Translation.best(
            target,
            shift,
            columnSums,
            error * mass * (1 + target.softness()),
            step -> source.mass(logSums, step));
  }

  /** Adds a constant to the shift, or as much of it as the kernel can take at once. */
  void translate(double step) {
    if (step != 0) {
      Arrays.setAll(shift, j -> shift[j] + TargetTerm.clamp(step, MAX_TRANSLATION));
      evaluate();
    }
  }

  TruncatedKernel kernel() {
    return kernel.get();
  }

  double mass() {
    return mass;
  }

  /** The marginal error. */
  double error() {
    return error;
  }

  /** How far the potentials have moved apart since the kernel was built. */
  double drift() {
    return Vectors.range(shift);
  }

  /** A gain under this may be rounding. */
  double noise() {
    return ROUNDING * (LOG_SUM_SIZE + drift());
  }

  /** Sinkhorn's step corrects each column's relative error, however light the column is. */
  void smoothBySinkhornSteps(double maxStep) {
    translate(bestTranslation());
    for (int k = 0;
        k < MAX_SMOOTHING_STEPS && (anyColumnFarOff() || target.nearsBound(shift, columnSums));
        k++) {
      target.sinkhornStep(shift, columnSums, maxStep);
      evaluate();
    }
  }

  private boolean anyColumnFarOff() {
    double[] b = target.wanted();
    for (int j = 0; j < b.length; j++) {
      if ((columnSums[j] <= UNDERFULL * b[j] || columnSums[j] > OVERFULL * b[j])
          && !target.isHeld(j)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Solves for the Levenberg–Marquardt direction, and returns the dual's slope along it. The
   * Hessian is a Laplacian, so by the maximum principle a damping of |gradient| / radius keeps each
   * entry of the direction within the radius.
   */
  double findDirection(double radius, double relativeResidual) {
    double floor = MIN_DAMPING + SHARED_DAMPING * error / radius;
    double[] b = target.wanted();
    double softness = target.softness();
    for (int j = 0; j < damping.length; j++) {
      double larger = b[j] > columnSums[j] && !target.isHeld(j) ? b[j] : columnSums[j];
      damping[j] =
          Math.abs(gradient[j]) / radius + floor * larger + softness * b[j] + Double.MIN_NORMAL;
    }
    heldByDirection = target.held();
    kernel().newtonDirection(gradient, damping, heldByDirection, relativeResidual, direction);
    // CG is inexact. Restore two properties of the exact step: zero weighted mean, and the radius.
    double mean = isShiftInvariant() ? Vectors.dot(damping, direction) / Sum.of(damping) : 0;
    for (int j = 0; j < direction.length; j++) {
      direction[j] = TargetTerm.clamp(direction[j] - mean, radius);
    }
    System.arraycopy(shift, 0, startShift, 0, shift.length);
    System.arraycopy(logSums, 0, startLogSums, 0, logSums.length);
    startMass = mass;
    return Vectors.dot(gradient, direction) / mass;
  }

  /** Moves to this multiple of the direction from where it was found. */
  void step(double length) {
    target.move(startShift, length, direction, heldByDirection, shift);
    evaluate();
  }

  /** How far the dual has risen since the direction was found. */
  double gain() {
    return (target.change(startShift, shift) + source.change(startLogSums, logSums)) / startMass;
  }

  /** Returns to where the direction was found. */
  void undoStep() {
    System.arraycopy(startShift, 0, shift, 0, shift.length);
    evaluate();
  }

  /** Follows a change of the shift. */
  void evaluate() {
    kernel().evaluate(shift, logSums, columnSums);
    mass = scale.applyAsDouble(columnSums);
    error = target.evaluate(shift, columnSums, gradient) / mass;
  }
}
