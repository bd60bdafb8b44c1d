package org.sluice.barycenter;

import java.util.Arrays;
import org.sluice.backend.GibbsOperator;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.geometry.Geometries;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Vectors;
import org.sluice.outer.TimeBudget;
import org.sluice.problem.Instance;
import org.sluice.solver.Options;
import org.sluice.transport.Certificate;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Remedy;
import org.sluice.transport.Status;

/** Iterated Bregman projections. */
final class BarycenterSolve {

  private BarycenterSolve() {}

  static Barycenter run(BarycenterProblem problem, Options options) {
    double eps = problem.epsilon();
    if (eps == 0) {
      throw InvalidInputException.of(
          "a barycenter on a grid or a shared support needs eps above 0",
          Remedy.of("set eps, such as to 1 on a grid").by("set", "eps"),
          Remedy.of("use free points"));
    }
    var budget = new TimeBudget(options);
    Geometry geometry = Geometries.of(problem.cost());
    int n = geometry.rows();
    int m = geometry.columns();
    double[] weights = problem.weights();
    try (var cpu = new CpuBackend(options.threads())) {
      GibbsOperator columns =
          cpu.gibbsOperator(
              Instance.balanced(Vectors.filled(n, 1), Vectors.filled(m, 1), geometry, eps));
      GibbsOperator rows =
          cpu.gibbsOperator(
              Instance.balanced(
                  Vectors.filled(m, 1), Vectors.filled(n, 1), geometry.transposed(), eps));
      double[][] f = new double[weights.length][n];
      double[] g = new double[m];
      double[] d = new double[n];
      double[] q = new double[n];
      double change = 1;
      long count = 0;
      for (; change > options.tolerance() && count < options.maxIterations().orElse(300); count++) {
        double[] logQ = d.clone();
        for (int k = 0; k < f.length; k++) {
          double[] a = Histograms.normalized(problem.inputs().get(k));
          columns.updateColumns(f[k], eps, g);
          Arrays.setAll(g, j -> g[j] + eps * Math.log(a[j]));
          rows.updateColumns(g, eps, f[k]);
          Vectors.addScaled(logQ, -weights[k], f[k], logQ);
        }
        for (double[] each : f) {
          Vectors.addScaled(each, 1, logQ, each);
        }
        if (problem.debiased()) {
          columns.updateColumns(d, eps, g);
          Arrays.setAll(d, i -> (d[i] + logQ[i] + g[i]) / 2);
        }
        double[] next = Arrays.stream(logQ).map(x -> Math.exp(x / eps)).toArray();
        change = Vectors.distance(q, next);
        q = next;
      }
      double none = Double.NaN;
      return new Barycenter(
          Histograms.normalized(q),
          new Certificate(none, none, change, none, none, none),
          Status.ITERATION_LIMIT,
          count,
          budget.seconds());
    }
  }
}
