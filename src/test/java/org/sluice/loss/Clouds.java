package org.sluice.loss;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;

/** Two weighted clouds, which can be moved along a direction and made into a problem. */
@SuppressWarnings("ArrayRecordComponent")
record Clouds(double[][] x, double[][] y, double[] a, double[] b) {
  /** Points in the unit square, with weights that total 1 and this. */
  static Clouds random(Random random, int n, int m, double targetMass) {
    return new Clouds(
        points(random, n),
        points(random, m),
        weights(random, n, 1),
        weights(random, m, targetMass));
  }

  static double[][] points(Random random, int count) {
    return Stream.generate(() -> random.doubles(2).toArray()).limit(count).toArray(double[][]::new);
  }

  private static double[] weights(Random random, int count, double total) {
    double[] weights = random.doubles(count, 0.3, 1).toArray();
    return Vectors.scaled(weights, total / Sum.of(weights));
  }

  static Clouds of(Gradients gradients) {
    return new Clouds(
        gradients.sourcePoints().orElseThrow(),
        gradients.targetPoints().orElseThrow(),
        gradients.sourceWeights(),
        gradients.targetWeights());
  }

  Problem problem() {
    return Problem.between(Measure.of(x, a), Measure.of(y, b));
  }

  Clouds zeros() {
    return moved(-1, this);
  }

  Clouds moved(double step, Clouds direction) {
    return new Clouds(
        moved(x, step, direction.x),
        moved(y, step, direction.y),
        moved(a, step, direction.a),
        moved(b, step, direction.b));
  }

  private static double[][] moved(double[][] from, double step, double[][] direction) {
    return IntStream.range(0, from.length)
        .mapToObj(i -> moved(from[i], step, direction[i]))
        .toArray(double[][]::new);
  }

  private static double[] moved(double[] from, double step, double[] direction) {
    return IntStream.range(0, from.length)
        .mapToDouble(i -> from[i] + step * direction[i])
        .toArray();
  }

  double dot(Clouds other) {
    return IntStream.range(0, x.length).mapToDouble(i -> Vectors.dot(x[i], other.x[i])).sum()
        + IntStream.range(0, y.length).mapToDouble(j -> Vectors.dot(y[j], other.y[j])).sum()
        + Vectors.dot(a, other.a)
        + Vectors.dot(b, other.b);
  }
}
