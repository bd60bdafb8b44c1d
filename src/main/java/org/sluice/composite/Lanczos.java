package org.sluice.composite;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.sluice.numeric.Vectors;

/**
 * The spectral norm of a symmetric operator by the Lanczos iteration (Lanczos, 1950), without
 * reorthogonalisation, which the extreme Ritz values do not need.
 */
final class Lanczos {
  /** The extreme Ritz values converge first, so a few dozen products are enough. */
  private static final int MAX_STEPS = 60;

  /** A check solves the tridiagonal eigenproblem, so it is not made at every step. */
  private static final int STEPS_PER_CHECK = 10;

  /** The iteration stops once the estimate grows by less than this between checks. */
  private static final double RELATIVE_TOLERANCE = 2e-3;

  /** Ritz values approach the norm from below, and step sizes need a bound from above. */
  private static final double SAFETY_FACTOR = 1.02;

  /** A next vector this small beside the product means that the Krylov space is invariant. */
  private static final double BREAKDOWN = 1e-10;

  private Lanczos() {}

  /** A little over the largest absolute eigenvalue; empty if a product is not finite. */
  static OptionalDouble norm(int size, UnaryOperator<double[]> symmetric) {
    int steps = Math.min(size, MAX_STEPS);
    double[] diagonal = new double[steps];
    double[] offDiagonal = new double[steps];
    double[] previous = new double[size];
    double[] current = VectorAlgebra.gaussian(size, 4);
    current = VectorAlgebra.times(1 / VectorAlgebra.norm(current), current);
    double estimate = 0;
    for (int k = 0; k < steps; k++) {
      double[] product = symmetric.apply(current);
      diagonal[k] = Vectors.dot(product, current);
      double[] next = Vectors.plus(product, -diagonal[k], current);
      next = Vectors.plus(next, k == 0 ? 0 : -offDiagonal[k - 1], previous);
      offDiagonal[k] = VectorAlgebra.norm(next);
      if (!Double.isFinite(offDiagonal[k])) {
        return OptionalDouble.empty();
      }
      boolean exhausted =
          k == steps - 1 || offDiagonal[k] <= BREAKDOWN * VectorAlgebra.norm(product);
      if (exhausted || (k + 1) % STEPS_PER_CHECK == 0) {
        double before = estimate;
        estimate = largestRitzValue(Arrays.copyOf(diagonal, k + 1), Arrays.copyOf(offDiagonal, k));
        if (exhausted || estimate - before <= RELATIVE_TOLERANCE * estimate) {
          break;
        }
      }
      previous = current;
      current = VectorAlgebra.times(1 / offDiagonal[k], next);
    }
    return OptionalDouble.of(SAFETY_FACTOR * estimate);
  }

  private static double largestRitzValue(double[] diagonal, double[] offDiagonal) {
    return offDiagonal.length == 0
        ? Math.abs(diagonal[0])
        : Vectors.maxNorm(new EigenDecompositionSymmetric(diagonal, offDiagonal).getEigenvalues());
  }
}
