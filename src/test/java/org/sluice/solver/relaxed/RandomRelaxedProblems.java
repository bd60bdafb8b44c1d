package org.sluice.solver.relaxed;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Cost;
import org.sluice.transport.Marginals;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Penalty;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;

/** Seeded unbalanced and partial problems of every kind, over a wide range of scales. */
final class RandomRelaxedProblems {
  private static final double EXACT = Double.POSITIVE_INFINITY;

  final SplittableRandom random;

  RandomRelaxedProblems(long seed) {
    random = new SplittableRandom(seed);
  }

  double logUniform(double low, double high) {
    return low * Math.pow(high / low, random.nextDouble());
  }

  /** Scattered, on a lattice with repeats, or with far outliers. */
  double[][] points(int size, int dimension, int kind) {
    double[][] points = new double[size][dimension];
    for (double[] point : points) {
      double spread = kind == 2 && random.nextInt(10) == 0 ? 10 : 1;
      Arrays.setAll(point, k -> kind == 1 ? random.nextInt(4) / 4.0 : spread * random.nextDouble());
    }
    return points;
  }

  /** Even, uneven, over six orders of magnitude, or with zeros. */
  double[] weights(int size, int kind, double total) {
    double[] weights = new double[size];
    Arrays.setAll(
        weights,
        i ->
            switch (kind) {
              case 0 -> 1;
              case 1 -> 0.1 + random.nextDouble();
              case 2 -> logUniform(1e-6, 1);
              default -> i > 0 && random.nextInt(4) == 0 ? 0 : 0.1 + random.nextDouble();
            });
    return Vectors.scaled(weights, total / Sum.of(weights));
  }

  /** Points under some metric, or a matrix that may have negative costs. */
  Problem balanced(int maxSize, double sourceTotal, double targetTotal) {
    int n = 1 + random.nextInt(maxSize);
    int m = 1 + random.nextInt(maxSize);
    int dimension = 1 + random.nextInt(3);
    int kind = random.nextInt(3);
    int weighting = random.nextInt(4);
    double[] a = weights(n, weighting, sourceTotal);
    double[] b = weights(m, weighting, targetTotal);
    if (random.nextInt(4) == 0) {
      double offset = random.nextBoolean() ? 0 : -0.002;
      double[][] costs = points(n, m, kind);
      Arrays.stream(costs).forEach(row -> Arrays.setAll(row, j -> row[j] + offset));
      return Problem.of(Cost.dense(costs), a, b);
    }
    Metric metric =
        List.of(Metric.SQEUCLIDEAN, Metric.EUCLIDEAN, Metric.CITYBLOCK).get(random.nextInt(3));
    return Problem.between(
            Measure.of(points(n, dimension, kind), a), Measure.of(points(m, dimension, kind), b))
        .metric(metric);
  }

  Problem next(int maxSize, double epsilon) {
    double total = random.nextBoolean() ? 1 : logUniform(1e-2, 1e2);
    Problem problem =
        balanced(maxSize, total, random.nextBoolean() ? total : total * logUniform(0.3, 3));
    double smaller = Math.min(problem.sourceMass(), problem.targetMass());
    int fixedSide = random.nextInt(6);
    Marginals marginals =
        switch (random.nextInt(7)) {
          case 0, 1 -> Marginals.partial(smaller * logUniform(0.02, 1));
          case 2 -> Marginals.maxPartial();
          default ->
              Marginals.unbalanced(
                  random.nextBoolean() ? Penalty.KL : Penalty.TV,
                  fixedSide == 0 ? EXACT : logUniform(1e-2, 1e2),
                  fixedSide == 1 ? EXACT : logUniform(1e-2, 1e2));
        };
    return problem
        .marginals(marginals)
        .epsilon(epsilon)
        .regularizer(random.nextBoolean() ? Regularizer.KL : Regularizer.ENTROPY);
  }
}
