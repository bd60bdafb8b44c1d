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
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.outer.TimeBudget;
import org.sluice.problem.Instance;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;

/**
 * A warm start for transport from a measure to itself. Its two potentials are equal, so g is a
 * fixed point of the row update T. Sinkhorn's g ← T(g) oscillates, but the averaged step g ← (g +
 * T(g)) / 2 at least halves the error if the kernel is positive definite, however small ε is. Each
 * step's length is the secant estimate of Barzilai and Borwein, within limits that keep it a
 * contraction.
 */
final class SymmetricStart {
  /** The step that is best where mass stays in place. */
  private static final double MIN_LENGTH = 0.5;

  /** A full step would be best for the finest modes of a wide plan, but not damp the coarsest. */
  private static final double MAX_LENGTH = 0.85;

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
    double[] weights = instance.target().weights();
    // This is the answer if all mass stays in place.
    double[] g = Arrays.stream(weights).map(w -> epsilon / 2 * Math.log(w)).toArray();
    double[] f = new double[g.length];
    double[] sums = new double[g.length];
    double truncation = Softmin.lossless(g.length);
    try (GibbsOperator operator = cpu.gibbsOperator(instance)) {
      Optional<FastPasses> fast = operator.fastPasses(g, epsilon, truncation);
      try {
        double last = Double.POSITIVE_INFINITY;
        double length = MIN_LENGTH;
        double[] residual = new double[g.length];
        for (int step = 0; step < MAX_STEPS && budget.stopRequest().isEmpty(); step++) {
          fast.ifPresentOrElse(
              passes -> passes.updateRows(g, f, sums),
              () -> operator.updateRows(g, epsilon, truncation, f, sums));
          double error = 0;
          double along = 0;
          double squares = 0;
          for (int j = 0; j < g.length; j++) {
            double next = (f[j] - g[j]) / epsilon;
            double fall = residual[j] - next;
            along += weights[j] * residual[j] * fall;
            squares += weights[j] * fall * fall;
            error += weights[j] * Math.abs(next) / instance.mass();
            residual[j] = next;
          }
          length =
              along > 0
                  ? Math.max(MIN_LENGTH, Math.min(MAX_LENGTH, length * along / squares))
                  : MIN_LENGTH;
          Vectors.addScaled(g, length * epsilon, residual, g);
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
