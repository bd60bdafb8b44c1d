package org.sluice.composite;

import org.sluice.numeric.Vectors;
import org.sluice.transport.InvalidInputException;

/** h(x) = Ax − b. */
final class AffineConstraints extends Constraints {
  private final LinearOperator a;
  private final double[] b;

  AffineConstraints(LinearOperator a, double[] b) {
    this.a = a;
    this.b = b;
  }

  @Override
  int count() {
    return b.length;
  }

  @Override
  boolean isAffine() {
    return true;
  }

  @Override
  void requireDimension(int dimension) {
    if (a.columns() != dimension) {
      throw new InvalidInputException(
          "A has " + a.columns() + " columns, but f has " + dimension + " variables");
    }
  }

  @Override
  double[] value(double[] x) {
    return Vectors.difference(a.apply(x), b);
  }

  @Override
  LinearOperator jacobian(double[] x) {
    return a;
  }

  /** One product with A where the general form takes two. */
  @Override
  double[] extrapolate(double[] x, LinearOperator jacobian, double[] v) {
    return value(Vectors.plus(x, 1, v));
  }
}
