package org.sluice.loss;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;

/**
 * The derivatives by one side's weights, and by its points if it has any.
 *
 * @param weights by the weights that the problem was solved with, after any normalising
 */
@SuppressWarnings("ArrayRecordComponent")
record SideGradient(double[] weights, Optional<double[][]> points) {
  /** This plus a multiple of another gradient for the same points. */
  SideGradient plus(double factor, SideGradient other) {
    return new SideGradient(
        plus(weights, factor, other.weights),
        points.map(
            own -> {
              double[][] sum = new double[own.length][];
              Arrays.setAll(sum, i -> plus(own[i], factor, other.points.orElseThrow()[i]));
              return sum;
            }));
  }

  private static double[] plus(double[] x, double factor, double[] y) {
    double[] sum = new double[x.length];
    Vectors.addScaled(x, factor, y, sum);
    return sum;
  }

  static SideGradient zero(Measure measure) {
    return new SideGradient(
        new double[measure.size()], Optional.of(new double[measure.size()][measure.dimension()]));
  }

  SideGradient scaled(double factor) {
    return new SideGradient(
        Vectors.scaled(weights, factor),
        points.map(
            own ->
                Arrays.stream(own).map(p -> Vectors.scaled(p, factor)).toArray(double[][]::new)));
  }

  /** This with a constant added to the derivative by every weight. */
  SideGradient shifted(double constant) {
    return new SideGradient(Arrays.stream(weights).map(w -> w + constant).toArray(), points);
  }

  /** The mean derivative by the weights, over the points that have mass. */
  double mean(double[] masses) {
    var sum = new Sum();
    for (int i = 0; i < masses.length; i++) {
      sum.add(masses[i] > 0 ? masses[i] * weights[i] : 0);
    }
    return sum.value() / Sum.of(masses);
  }

  /** The derivatives by the weights as they were given: the chain rule through a = w / Σw. */
  SideGradient beforeNormalizing(Problem problem, Side side) {
    if (!side.isNormalized(problem)) {
      return this;
    }
    double[] centred = shifted(-mean(side.weights(problem))).weights;
    return new SideGradient(Vectors.scaled(centred, 1 / Sum.of(side.proportions(problem))), points);
  }
}
