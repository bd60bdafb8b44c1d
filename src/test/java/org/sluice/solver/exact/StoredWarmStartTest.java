package org.sluice.solver.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sluice.Sluice;
import org.sluice.solver.Options;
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
}
