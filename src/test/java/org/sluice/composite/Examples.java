package org.sluice.composite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.sluice.testing.Reference.json;
import static org.sluice.testing.Reference.matrix;
import static org.sluice.testing.Reference.vector;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Random;
import org.sluice.numeric.Vectors;

/** The reference problems, and small builders for the others. */
public final class Examples {
  public static final JsonNode LASSO = json("composite.json").get("lasso");
  public static final JsonNode NONLINEAR = json("composite.json").get("nonlinear_lasso");

  private Examples() {}

  static double[] array(double... values) {
    return values;
  }

  static CompositeProblem lasso(double alpha) {
    return CompositeProblem.minimize(
            SmoothFunction.quadratic(matrix(LASSO.get("W"))), Prox.l1(alpha))
        .subjectTo(Constraints.affine(matrix(LASSO.get("A")), vector(LASSO.get("b"))));
  }

  static CompositeProblem nonlinear() {
    double[] centre = {1, 2, -1};
    var f =
        SmoothFunction.of(
            3,
            x -> Math.pow(VectorAlgebra.norm(Vectors.difference(x, centre)), 2),
            x -> VectorAlgebra.times(2, Vectors.difference(x, centre)));
    var h =
        Constraints.nonlinear(
            2,
            x -> array(x[0] * x[0] + x[1] - 1, Math.sin(x[1]) + x[2] - 0.5),
            x -> new double[][] {{2 * x[0], 1, 0}, {0, Math.cos(x[1]), 1}});
    return CompositeProblem.minimize(f, Prox.l1(0.5)).subjectTo(h);
  }

  /** ½ ‖x − centre‖². */
  static SmoothFunction distanceTo(double... centre) {
    int n = centre.length;
    return SmoothFunction.leastSquares(LinearOperator.of(n, n, x -> x, y -> y), centre);
  }

  /** row · x − b. */
  static Constraints plane(double b, double... row) {
    return Constraints.affine(new double[][] {row}, array(b));
  }

  /** ‖x‖² − squaredRadius. */
  static Constraints sphere(double squaredRadius) {
    return Constraints.nonlinear(
        1,
        x -> array(Vectors.dot(x, x) - squaredRadius),
        x -> new double[][] {VectorAlgebra.times(2, x)});
  }

  public static double[] gaussian(Random random, int length) {
    double[] values = new double[length];
    Arrays.setAll(values, i -> random.nextGaussian());
    return values;
  }

  public static double[][] gaussian(Random random, int rows, int columns) {
    double[][] values = new double[rows][];
    Arrays.setAll(values, i -> gaussian(random, columns));
    return values;
  }

  public static void assertSolves(CompositeResult result, double[] x, double[] lambda) {
    assertThat(result.converged()).as(result.toString()).isTrue();
    assertThat(result.x()).containsExactly(x, within(1e-6));
    assertThat(result.lambda()).containsExactly(lambda, within(1e-6));
  }

  public static void assertSolves(CompositeResult result, JsonNode answer) {
    assertSolves(result, vector(answer.get("x")), vector(answer.get("lambda")));
  }
}
