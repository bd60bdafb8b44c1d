package org.sluice.composite;

import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.sluice.numeric.Vectors;
import org.sluice.transport.InvalidInputException;

/** The differentiable term f. Immutable. */
public final class SmoothFunction {
  private final int dimension;
  private final ToDoubleFunction<double[]> value;
  private final UnaryOperator<double[]> gradient;
  private final LipschitzEstimator lipschitzEstimator;

  private SmoothFunction(
      int dimension,
      ToDoubleFunction<double[]> value,
      UnaryOperator<double[]> gradient,
      LipschitzEstimator lipschitzEstimator) {
    this.dimension = Require.count(dimension, "the number of variables");
    this.value = value;
    this.gradient = gradient;
    this.lipschitzEstimator = lipschitzEstimator;
  }

  /** Any differentiable function. Without {@link #lipschitz}, L is estimated near the start. */
  public static SmoothFunction of(
      int dimension, ToDoubleFunction<double[]> value, UnaryOperator<double[]> gradient) {
    UnaryOperator<double[]> defensive = Require.defensive(gradient, dimension, "the gradient");
    return new SmoothFunction(
        dimension,
        x -> value.applyAsDouble(x.clone()),
        defensive,
        LipschitzEstimator.nearStart(defensive));
  }

  /** cᵀx. */
  public static SmoothFunction linear(double[] c) {
    double[] slope = Require.finite(c, "c").clone();
    return new SmoothFunction(
        slope.length, x -> Vectors.dot(slope, x), x -> slope.clone(), LipschitzEstimator.given(0));
  }

  /** ½ xᵀWx. */
  public static SmoothFunction quadratic(double[][] w) {
    return quadratic(new DenseOperator(Require.matrix(w, "W")), new double[w.length]);
  }

  /** ½ xᵀWx + cᵀx. A W that is not symmetric takes two products for each gradient. */
  public static SmoothFunction quadratic(LinearOperator w, double[] c) {
    if (w.rows() != w.columns()) {
      throw new InvalidInputException(
          "W is " + w.rows() + " x " + w.columns() + ", but must be square");
    }
    double[] slope = Require.finite(Require.length(c, w.rows(), "c"), "c").clone();
    LinearOperator matrix = MatrixFree.verified(w, "W");
    // Of the two products, the transposed one skips the zeros of x in a dense matrix.
    UnaryOperator<double[]> hessian =
        MatrixFree.isSymmetric(matrix)
            ? matrix::applyTransposed
            : x ->
                VectorAlgebra.times(
                    0.5, Vectors.plus(matrix.apply(x), 1, matrix.applyTransposed(x)));
    return new SmoothFunction(
        slope.length,
        x -> Vectors.dot(x, Vectors.plus(slope, 0.5, hessian.apply(x))),
        x -> Vectors.plus(slope, 1, hessian.apply(x)),
        LipschitzEstimator.constant(hessian));
  }

  /** ½ ‖Mx − y‖². */
  public static SmoothFunction leastSquares(LinearOperator m, double[] y) {
    double[] observed = Require.finite(Require.length(y, m.rows(), "y"), "y").clone();
    LinearOperator matrix = MatrixFree.verified(m, "M");
    UnaryOperator<double[]> misfit = x -> Vectors.difference(matrix.apply(x), observed);
    return new SmoothFunction(
        matrix.columns(),
        x -> Math.pow(VectorAlgebra.norm(misfit.apply(x)), 2) / 2,
        x -> matrix.applyTransposed(misfit.apply(x)),
        LipschitzEstimator.constant(x -> matrix.applyTransposed(matrix.apply(x))));
  }

  /** This function, with a known Lipschitz constant L of its gradient. */
  public SmoothFunction lipschitz(double constant) {
    return new SmoothFunction(
        dimension, value, gradient, LipschitzEstimator.given(Require.notNegative(constant, "L")));
  }

  int dimension() {
    return dimension;
  }

  double value(double[] x) {
    return value.applyAsDouble(x);
  }

  double[] gradient(double[] x) {
    return gradient.apply(x);
  }

  LipschitzEstimator lipschitzEstimator() {
    return lipschitzEstimator;
  }
}
