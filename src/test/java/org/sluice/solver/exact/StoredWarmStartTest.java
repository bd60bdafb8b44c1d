package org.sluice.solver.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sluice.Sluice;
import org.sluice.solver.Options;
import org.sluice.solver.PreparedProblem;
import org.sluice.transport.Cost;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

class StoredWarmStartTest {
  @Test
  void aGoodGuessSavesPivotsAndAPoorOneIsPassedOver() {
    var random = new Random(1);
    double[][] points = new double[230][];
    Arrays.setAll(points, k -> random.doubles(2).toArray());
    double[][] costs = new double[120][110];
    for (int i = 0; i < costs.length; i++) {
      double[] x = points[i];
      Arrays.setAll(
          costs[i],
          j -> Math.pow(x[0] - points[120 + j][0], 2) + Math.pow(x[1] - points[120 + j][1], 2));
    }
    Problem problem = Problem.of(Cost.dense(costs));
    Options options = Options.defaults().threads(1);
    Result cold = Sluice.solve(problem, options);

    Result good = Sluice.solve(problem, options.warmStart(cold.potentials()));
    assertTrue(good.converged());
    assertEquals(cold.objective(), good.objective(), 1e-12);
    assertTrue(good.iterations() < cold.iterations());

    var far = Potentials.of(new double[120], random.doubles(110, 0, 100).toArray());
    assertEquals(cold.iterations(), Sluice.solve(problem, options.warmStart(far)).iterations());
  }

  @Test
  void aPreparedProblemAlsoStartsFromItsLastPlan() {
    var random = new Random(2);
    double[][] costs = new double[120][];
    Arrays.setAll(costs, i -> random.doubles(110).toArray());
    double[][] moved = new double[120][];
    Arrays.setAll(
        moved, i -> Arrays.stream(costs[i]).map(c -> c + 1e-4 * random.nextDouble()).toArray());
    Problem near = Problem.of(Cost.dense(moved));
    double[] uneven = random.doubles(120, 1, 2).toArray();
    Options options = Options.defaults().threads(1);

    try (PreparedProblem prepared = Sluice.prepare(Problem.of(Cost.dense(costs)))) {
      Options warm = options.warmStart(prepared.solve(options).potentials());
      Result alone = Sluice.solve(near, warm);
      Result after = prepared.solve(near, warm);
      assertEquals(alone.objective(), after.objective(), 1e-14);
      assertTrue(after.iterations() < alone.iterations() / 4);

      // That plan does not fit other weights, and must only guide the start.
      Problem reweighted = near.sourceWeights(uneven).normalized();
      Result guided = prepared.solve(reweighted, warm);
      assertTrue(guided.converged());
      assertEquals(Sluice.solve(reweighted, options).objective(), guided.objective(), 1e-14);

      // Nor does it suit unrelated costs, and is passed over.
      Arrays.setAll(costs, i -> random.doubles(110).toArray());
      Problem unrelated = Problem.of(Cost.dense(costs));
      Result cold = Sluice.solve(unrelated, options);
      assertEquals(cold.objective(), prepared.solve(unrelated, warm).objective(), 1e-14);
    }
  }
}
