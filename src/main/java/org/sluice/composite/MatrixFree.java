package org.sluice.composite;

import java.util.function.UnaryOperator;
import org.sluice.numeric.Vectors;
import org.sluice.transport.InvalidInputException;

/** An operator whose products are the caller's code. */
final class MatrixFree implements LinearOperator {
  /** For the dot-product test of the transpose. It is wide enough for single precision. */
  private static final double ADJOINT_TOLERANCE = 1e-5;

  /** A matrix is symmetric if its two products differ only by rounding. */
  private static final double SYMMETRY_TOLERANCE = 1e-13;

  private final int rows;
  private final int columns;
  private final UnaryOperator<double[]> times;
  private final UnaryOperator<double[]> transposed;

  MatrixFree(
      int rows, int columns, UnaryOperator<double[]> times, UnaryOperator<double[]> transposed) {
    this.rows = Require.count(rows, "the operator's number of rows");
    this.columns = Require.count(columns, "the operator's number of columns");
    this.times = Require.defensive(times, rows, "the operator's product");
    this.transposed = Require.defensive(transposed, columns, "the operator's transposed product");
  }

  /** The operator, once its two products agree: a wrong transpose would give a wrong optimum. */
  static LinearOperator verified(LinearOperator given, String name) {
    if (given instanceof DenseOperator) {
      return given;
    }
    LinearOperator operator =
        given instanceof MatrixFree
            ? given
            : new MatrixFree(given.rows(), given.columns(), given::apply, given::applyTransposed);
    double[] x = VectorAlgebra.gaussian(operator.columns(), 1);
    double[] y = VectorAlgebra.gaussian(operator.rows(), 2);
    double[] forward = Require.finite(operator.apply(x), "a product with " + name);
    double[] back = Require.finite(operator.applyTransposed(y), "a product with " + name);
    double mismatch = Math.abs(Vectors.dot(y, forward) - Vectors.dot(x, back));
    if (mismatch > ADJOINT_TOLERANCE * (VectorAlgebra.norm(forward) + VectorAlgebra.norm(back))) {
      throw new InvalidInputException(
          "the two products of " + name + " are not transposes of each other");
    }
    return operator;
  }

  static boolean isSymmetric(LinearOperator square) {
    double[] x = VectorAlgebra.gaussian(square.columns(), 3);
    double[] forward = square.apply(x);
    double mismatch = VectorAlgebra.norm(Vectors.difference(forward, square.applyTransposed(x)));
    return mismatch <= SYMMETRY_TOLERANCE * VectorAlgebra.norm(forward);
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public double[] apply(double[] x) {
    return times.apply(Require.length(x, columns, "the vector"));
  }

  @Override
  public double[] applyTransposed(double[] y) {
    return transposed.apply(Require.length(y, rows, "the vector"));
  }
}
