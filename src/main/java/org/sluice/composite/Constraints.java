package org.sluice.composite;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.sluice.numeric.Vectors;

/** A differentiable map h, to be held at zero or at most zero. Immutable. */
public abstract class Constraints {
  Constraints() {}

  /** h(x) = Ax − b. */
  public static Constraints affine(double[][] a, double[] b) {
    return affine(new DenseOperator(Require.matrix(a, "A")), b);
  }

  /** h(x) = Ax − b. */
  public static Constraints affine(LinearOperator a, double[] b) {
    double[] target = Require.finite(Require.length(b, a.rows(), "b"), "b").clone();
    return new AffineConstraints(MatrixFree.verified(a, "A"), target);
  }

  /**
   * Any differentiable map.
   *
   * @param count how many values h returns
   * @param jacobian Dh(x), with a row for each value and a column for each variable
   */
  public static Constraints nonlinear(
      int count, UnaryOperator<double[]> h, Function<double[], double[][]> jacobian) {
    return new NonlinearConstraints(Require.count(count, "the number of constraints"), h, jacobian);
  }

  abstract int count();

  abstract boolean isAffine();

  /** Refuses a problem with another number of variables, where that can be known beforehand. */
  void requireDimension(int dimension) {}

  abstract double[] value(double[] x);

  abstract LinearOperator jacobian(double[] x);

  /** h(x) + Dh v, given the Jacobian at x. */
  double[] extrapolate(double[] x, LinearOperator jacobian, double[] v) {
    return Vectors.plus(value(x), 1, jacobian.apply(v));
  }
}
