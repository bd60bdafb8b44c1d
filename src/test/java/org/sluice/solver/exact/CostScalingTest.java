package org.sluice.solver.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import java.util.TreeSet;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.sluice.Sluice;
import org.sluice.transport.Cost;
import org.sluice.transport.Marginals;
import org.sluice.transport.Penalty;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** Listed pairs, against the simplex alone on the same costs as a matrix. */
class CostScalingTest {
  /**
   * A random or banded pattern, at times with full rows and columns, and weights that it allows.
   */
  private static Problem listed(
      Random random, int n, int m, boolean uniform, DoubleSupplier costs) {
    boolean banded = random.nextBoolean();
    int degree = 1 + random.nextInt(8);
    int hubs = random.nextInt(3);
    double[] a = new double[n];
    double[] b = new double[m];
    var pairs = new TreeSet<Integer>();
    for (int k = 0; k < Math.max(n, m); k++) {
      int i = k % n;
      for (int d = 0; d < degree; d++) {
        int j = banded || d == 0 ? (k + d) % m : random.nextInt(m);
        double flow = d == 0 && uniform ? 1 : uniform ? 0 : random.nextInt(d == 0 ? 1 : 0, 20);
        pairs.add(i * m + j);
        a[i] += flow;
        b[j] += flow;
      }
      for (int hub = 0; hub < hubs; hub++) {
        pairs.add(hub * m + k % m);
        pairs.add(i * m + m - 1 - hub);
      }
    }
    int[] sources = pairs.stream().mapToInt(pair -> pair / m).toArray();
    int[] targets = pairs.stream().mapToInt(pair -> pair % m).toArray();
    double[] values = DoubleStream.generate(costs).limit(pairs.size()).toArray();
    return Problem.of(Cost.sparse(n, m, sources, targets, values), a, b);
  }

  private static DoubleSupplier costs(Random random) {
    return switch (random.nextInt(6)) {
      case 0 -> () -> random.nextInt(3);
      case 1 -> () -> 1;
      case 2 -> () -> Math.exp(5 * random.nextGaussian());
      case 3 -> () -> random.nextInt(30) == 0 ? 1e20 : random.nextDouble();
      case 4 -> () -> random.nextDouble() - 0.2;
      default -> random::nextDouble;
    };
  }

  @Property(tries = 150, shrinking = ShrinkingMode.OFF)
  void listedPairsMatchTheirMatrix(@ForAll long seed) {
    var random = new Random(seed);
    int n = 150 + random.nextInt(200);
    int m = random.nextBoolean() ? n : 60 + random.nextInt(400);
    Problem problem = listed(random, n, m, random.nextBoolean(), costs(random));
    Marginals marginals =
        switch (random.nextInt(5)) {
          case 0 -> Marginals.partial(random.nextDouble(0.05, 1) * problem.sourceMass());
          case 1 ->
              Marginals.unbalanced(
                  Penalty.TV, random.nextDouble(0.1, 1), random.nextDouble(0.1, 1));
          case 2 ->
              Marginals.unbalanced(Penalty.TV, Double.POSITIVE_INFINITY, random.nextDouble(0.1, 1));
          default -> Marginals.balanced();
        };
    double expected =
        Optimality.solve(Optimality.asMatrix(problem).marginals(marginals))
            .certificate()
            .objective();
    double found = Optimality.solve(problem.marginals(marginals)).certificate().objective();
    assertEquals(expected, found, 1e-9 * (1 + Math.abs(expected)));
  }

  @Property(tries = 20, shrinking = ShrinkingMode.OFF)
  void roundedWeightsGetOptimalPotentials(@ForAll long seed) {
    var random = new Random(seed);
    Problem problem = listed(random, 300, 300, random.nextBoolean(), random::nextDouble);
    Optimality.assertOptimal(Optimality.solve(problem.normalized()), 1e-11);
  }

  @Test
  void bidsCountTowardsTheIterationLimit() {
    var random = new Random(2);
    Problem problem = listed(random, 400, 400, false, random::nextDouble);
    Result stopped = Sluice.solve(problem, Optimality.OPTIONS.maxIterations(100));
    assertEquals(Status.ITERATION_LIMIT, stopped.status());
    assertEquals(100, stopped.iterations());
    assertTrue(stopped.certificate().lowerBound() <= Optimality.solve(problem).transportCost());
  }
}
