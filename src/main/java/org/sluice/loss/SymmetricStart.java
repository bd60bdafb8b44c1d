package org.sluice.loss;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.backend.FastPasses;
import org.sluice.backend.GibbsOperator;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.RowScanner;
import org.sluice.backend.cpu.pairs.Softmin;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Workers;
import org.sluice.outer.SymmetricSinkhorn;
import org.sluice.outer.TimeBudget;
import org.sluice.problem.Instance;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;

/** A warm start for transport from a measure to itself, by {@link SymmetricSinkhorn}. */
final class SymmetricStart {
  /** Enough to halve the error down to rounding. */
  private static final int MAX_STEPS = 60;

  /**
   * The steps end once one leaves more of the error than this. The solver does better from there.
   */
  private static final double MAX_CONTRACTION = 0.9;

  /** With more entries in a row, a dozen passes take longer than a solve from coarse levels. */
  private static final int MAX_ROW_ENTRIES = 600;

  private static final int SAMPLED_ROWS = 16;

  private SymmetricStart() {}

  /**
   * Potentials whose plan has about this marginal error, or the best that there was time for. It is
   * empty where a solver's coarse levels are the quicker start.
   */
  static Optional<Potentials> of(Problem problem, double error, int threads, TimeBudget budget) {
    double[] potentials = new double[problem.cost().columns()];
    try (var cpu = new CpuBackend(threads)) {
      cpu.workers().setDeadline(budget.deadline());
      Presolve presolve = Presolve.of(problem, true, cpu.workers());
      if (suitsCoarseLevels(presolve.instance(), cpu)) {
        return Optional.empty();
      }
      double[] g = fixedPoint(presolve.instance(), cpu, error, budget);
      double[] merged = presolve.instance().target().weights();
      double[] weights = problem.targetWeights();
      for (int j = 0; j < g.length; j++) {
        // A solver reads the first copy of a merged point, which has its share of the mass.
        int point = presolve.columns()[j];
        double share = weights[point] / presolve.massScale() / merged[j];
        potentials[point] = g[j] + problem.epsilon() * Math.log(share);
      }
    } catch (DeadlineExceeded late) {
      return Optional.empty();
    }
    return Optional.of(Potentials.of(potentials, potentials));
  }

  /**
   * Coarse levels stand in well for a wide plan in a few dimensions, unless passes are separable.
   */
  private static boolean suitsCoarseLevels(Instance instance, CpuBackend cpu) {
    CpuGeometry geometry = cpu.open(instance.geometry());
    if (!instance.geometry().prunes() || geometry.separable(instance.epsilon()).isPresent()) {
      return false;
    }
    geometry.search().setPotentials(new double[instance.m()]);
    RowScanner scanner = geometry.search().scanner(0);
    double reach = Softmin.lossless(instance.m()) * instance.epsilon();
    long entries = 0;
    for (int k = 0; k < SAMPLED_ROWS; k++) {
      scanner.scan(Workers.boundary(instance.n(), 2 * k + 1, 2 * SAMPLED_ROWS), reach);
      entries +=
          Arrays.stream(scanner.values(), 0, scanner.length()).filter(v -> v <= reach).count();
    }
    return entries > (long) SAMPLED_ROWS * MAX_ROW_ENTRIES;
  }

  private static double[] fixedPoint(
      Instance instance, CpuBackend cpu, double target, TimeBudget budget) {
    double epsilon = instance.epsilon();
    var iteration = new SymmetricSinkhorn(instance.target().weights(), epsilon);
    double[] g = iteration.potential();
    double[] f = new double[g.length];
    double[] sums = new double[g.length];
    double truncation = Softmin.lossless(g.length);
    try (GibbsOperator operator = cpu.gibbsOperator(instance)) {
      Optional<FastPasses> fast = operator.fastPasses(g, epsilon, truncation);
      try {
        double last = Double.POSITIVE_INFINITY;

        for (int step = 0; step < MAX_STEPS && budget.stopRequest().isEmpty(); step++) {
          fast.ifPresentOrElse(
              passes -> passes.updateRows(g, f, sums),
              () -> operator.updateRows(g, epsilon, truncation, f, sums));
          double error = iteration.step(f) / instance.mass();
          if (error <= target || !(error < MAX_CONTRACTION * last)) {
            break;
          }
          last = error;
        }
      } finally {
        fast.ifPresent(FastPasses::close);
      }
    }
    return g;
  }
}
