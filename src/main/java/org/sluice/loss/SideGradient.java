package org.sluice.loss;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;

/**
 * The derivatives by one side's weights, and by its points if it has any. Each takes passes over
 * the pairs, so it is computed only once it is asked for.
 */
final class SideGradient {
  private final Lazy<double[]> weights;
  private final Lazy<Optional<double[][]>> points;

  SideGradient(Supplier<double[]> weights, Supplier<Optional<double[][]>> points) {
    this.weights = new Lazy<>(weights);
    this.points = new Lazy<>(points);
  }

  static SideGradient zero(Measure measure) {
    return new SideGradient(
        () -> new double[measure.size()],
        () -> Optional.of(new double[measure.size()][measure.dimension()]));
  }

  double[] weights() {
    return weights.get();
  }

  Optional<double[][]> points() {
    return points.get();
  }

  /** This plus a multiple of another gradient for the same points. */
  SideGradient plus(double factor, SideGradient other) {
    return new SideGradient(
        () -> Vectors.plus(weights(), factor, other.weights()),
        () -> points().map(own -> plus(own, factor, other.points().orElseThrow())));
  }

  private static double[][] plus(double[][] x, double factor, double[][] y) {
    double[][] sum = new double[x.length][];
    Arrays.setAll(sum, i -> Vectors.plus(x[i], factor, y[i]));
    return sum;
  }

  SideGradient scaled(double factor) {
    return new SideGradient(
        () -> Vectors.scaled(weights(), factor), () -> points().map(own -> scaled(own, factor)));
  }

  private static double[][] scaled(double[][] rows, double factor) {
    return Arrays.stream(rows).map(row -> Vectors.scaled(row, factor)).toArray(double[][]::new);
  }

  /** This with a constant added to the derivative by every weight. */
  SideGradient shifted(DoubleSupplier constant) {
    return new SideGradient(() -> shiftedWeights(constant.getAsDouble()), this::points);
  }

  private double[] shiftedWeights(double constant) {
    return Arrays.stream(weights()).map(w -> w + constant).toArray();
  }

  /** The mean derivative by the weights, over the points that have mass. */
  double mean(double[] masses) {
    double[] derivatives = weights();
    var sum = new Sum();
    for (int i = 0; i < masses.length; i++) {
      sum.add(masses[i] > 0 ? masses[i] * derivatives[i] : 0);
    }
    return sum.value() / Sum.of(masses);
  }

  /** The derivatives by the weights as they were given: the chain rule through a = w / Σw. */
  SideGradient beforeNormalizing(Problem problem, Side side) {
    if (!side.isNormalized(problem)) {
      return this;
    }
    return new SideGradient(
        () ->
            Vectors.scaled(
                shiftedWeights(-mean(side.weights(problem))),
                1 / Sum.of(side.proportions(problem))),
        this::points);
  }
}
