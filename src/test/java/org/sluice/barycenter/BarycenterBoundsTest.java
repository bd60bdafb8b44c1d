package org.sluice.barycenter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sluice.numeric.Vectors;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.Metric;
import org.sluice.transport.Status;

/** The bounds of finished and unfinished runs, against plain loops that share no code with them. */
class BarycenterBoundsTest {
  private static final int TRIES = Integer.getInteger("sluice.tries", 60);

  /** What the plain loops may be off by. */
  private static final double SLACK = 1e-11;

  @Test
  void theBoundsHoldTheOptimumAndTheAnswersOwnObjective() {
    for (int seed = 0; seed < TRIES; seed++) {
      var random = new Random(seed * 7919L);
      boolean debiased = seed % 3 == 0;
      Cost cost = debiased || seed % 3 == 1 ? gridCost(random) : matrixCost(random);
      double[][] inputs = new double[1 + random.nextInt(3)][];
      Arrays.setAll(inputs, k -> masses(random, cost.columns()));
      var problem =
          BarycenterProblem.onSupport(cost, inputs)
              .weights(masses(random, inputs.length))
              .epsilon(0.4 + 2 * random.nextDouble())
              .debiased(debiased);
      Barycenter finished = Barycenter.of(problem, Options.defaults().threads(1));
      assertThat(finished.status()).as("seed %s", seed).isEqualTo(Status.CONVERGED);
      double least = objective(problem, inputs, finished.masses());
      assertThat(least)
          .as("seed %s", seed)
          .isBetween(finished.lowerBound() - SLACK, finished.upperBound() + SLACK);

      Barycenter early =
          Barycenter.of(problem, Options.defaults().threads(1).maxIterations(random.nextInt(6)));
      assertThat(early.lowerBound()).as("seed %s", seed).isLessThanOrEqualTo(least + SLACK);
      assertThat(objective(problem, inputs, early.masses()))
          .as("seed %s", seed)
          .isBetween(finished.lowerBound() - SLACK, early.upperBound() + SLACK);
    }
  }

  private static Cost gridCost(Random random) {
    double[][] grid = new double[1 + random.nextInt(2)][2 + random.nextInt(2)];
    grid[0][0] = 1;
    return BarycenterProblem.onGrids(grid)
        .metric(random.nextBoolean() ? Metric.SQEUCLIDEAN : Metric.EUCLIDEAN)
        .cost();
  }

  private static Cost matrixCost(Random random) {
    double[][] costs = new double[1 + random.nextInt(6)][];
    int columns = 1 + random.nextInt(6);
    Arrays.setAll(costs, i -> random.doubles(columns, -1, 3).toArray());
    return Cost.dense(costs);
  }

  /** A third of them are 0. */
  private static double[] masses(Random random, int size) {
    double[] masses = random.doubles(size).map(u -> Math.max(0, u - 1.0 / 3)).toArray();
    masses[random.nextInt(size)] = 0.5;
    return Vectors.normalized(masses);
  }

  private static double objective(BarycenterProblem problem, double[][] inputs, double[] q) {
    double sum = 0;
    for (int k = 0; k < inputs.length; k++) {
      double value = transport(problem, q, inputs[k]);
      if (problem.debiased()) {
        value -= (transport(problem, q, q) + transport(problem, inputs[k], inputs[k])) / 2;
      }
      sum += problem.weights()[k] * value;
    }
    return sum;
  }

  /** The dual value after Sinkhorn's iteration, whose error is the square of the marginals'. */
  private static double transport(BarycenterProblem problem, double[] a, double[] b) {
    double[][] kernel = new double[a.length][b.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < b.length; j++) {
        kernel[i][j] = Math.exp(-problem.cost().at(i, j) / problem.epsilon());
      }
    }
    double[] u = new double[a.length];
    double[] v = Vectors.filled(b.length, 1);
    double error = 1;
    while (error > 1e-10) {
      double[] sums = new double[b.length];
      for (int i = 0; i < a.length; i++) {
        u[i] = a[i] / Vectors.dot(kernel[i], v);
        Vectors.addScaled(sums, u[i], kernel[i], sums);
      }
      error = 0;
      for (int j = 0; j < b.length; j++) {
        error += Math.abs(v[j] * sums[j] - b[j]);
        v[j] = b[j] / sums[j];
      }
    }
    return problem.epsilon() * (meanLog(a, u) + meanLog(b, v));
  }

  private static double meanLog(double[] masses, double[] scalings) {
    return IntStream.range(0, masses.length)
        .filter(i -> masses[i] > 0)
        .mapToDouble(i -> masses[i] * Math.log(scalings[i]))
        .sum();
  }
}
