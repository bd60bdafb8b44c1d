package org.sluice.barycenter;

import org.sluice.geometry.Geometries;
import org.sluice.metric.CostError;
import org.sluice.metric.GroundCost;
import org.sluice.numeric.Exponentials;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/**
 * Lower bounds on a barycenter's objective that hold for every q, by weak duality. For any g_k,
 * with s_k its softmin along the rows, OT(q, a_k) ≥ ⟨g_k, a_k⟩ + ⟨s_k + ε log q, q⟩. Each computed
 * term is lowered by all that rounding could have hidden.
 */
final class BarycenterDual {

  /**
   * A softmin rounds fewer times than this at the size of its potentials and of its result, whether
   * it goes pair by pair or along three axes. That leaves room for the sums that follow.
   */
  private static final double SIZE_ROUNDINGS = 128;

  /** And so many times at the size of ε, beyond once for each term. */
  private static final double EPSILON_ROUNDINGS = 8192;

  /** Each round leaves a fraction of the shortfall that it found. */
  private static final int COVERING_ROUNDS = 4;

  private final ActiveProblem problem;
  private final Softmins softmins;
  private final double epsilon;
  private final CostError costError;

  /** Σ λ_k ⟨g_k, a_k⟩. */
  private final double linear;

  /** Σ λ_k s_k. */
  private final double[] minima;

  /** The workers must be the CPU's. */
  BarycenterDual(ActiveProblem problem, InputWorkers workers, double[][] g) {
    this.problem = problem;
    softmins = workers.softmins();
    epsilon = problem.given.epsilon();
    costError = Geometries.error(problem.given.cost(), GroundCost::kernelError);
    double[][] each = new double[problem.inputs.size()][];
    workers.forEachInput(
        (k, own, cpu) ->
            each[k] = widened(own.ofRows(problem.atColumns(k, g[k]), epsilon), g[k], -1));
    minima = new double[problem.rows.length];
    var sum = new Sum();
    for (int k = 0; k < each.length; k++) {
      ActiveProblem.Input input = problem.inputs.get(k);
      Vectors.addScaled(minima, input.weight(), each[k], minima);
      for (int j = 0; j < g[k].length; j++) {
        sum.add(input.weight() * input.masses()[j] * g[k][j]);
      }
    }
    linear = sum.value();
  }

  /** Moves each softmin of these potentials by its error: down for −1, and up for 1. */
  private double[] widened(double[] softmin, double[] potentials, int direction) {
    double largest = Vectors.maxNorm(potentials);
    double terms = EPSILON_ROUNDINGS + problem.rows.length + problem.columns.length;
    double roundings = SIZE_ROUNDINGS + problem.inputs.size();
    // A row's mean cost exceeds its softmin, less its potentials, by at most ε times its entropy.
    double entropy = epsilon * Math.log(terms);
    double[] moved = new double[softmin.length];
    for (int i = 0; i < moved.length; i++) {
      double size = Math.abs(softmin[i]) + largest;
      double error =
          Rounding.UNIT * (roundings * size + terms * epsilon) + 2 * costError.at(size + entropy);
      moved[i] = softmin[i] + direction * error;
    }
    return moved;
  }

  /** A bound on Σ λ_k OT(q, a_k). The least of ⟨s + ε log q, q⟩ is the softmin of s. */
  double plain() {
    return linear - LogDomain.total(Vectors.scaled(minima, -1), epsilon);
  }

  /**
   * A bound on Σ λ_k OT(q, a_k) − ½ OT(q, q). If the kernel K is positive semidefinite, Jensen's
   * and the Cauchy–Schwarz inequality give, for any d ≥ 0, ε ⟨log q, q⟩ − ½ OT(q, q) ≥ ε ⟨log K d,
   * q⟩ − ½ ε log dᵀK d. What is left is linear in q, and so is least at one point.
   *
   * @param logD ε log d
   * @param deficit see {@link DefiniteKernel#deficit}
   */
  double debiased(double[] logD, double deficit) {
    double[] cover = covering(logD);
    double[] softmin = softmins.ofRows(cover, epsilon);
    double least = Vectors.min(Vectors.difference(minima, widened(softmin, cover, 1)));
    double norm = LogDomain.total(Vectors.difference(cover, widened(softmin, cover, -1)), epsilon);
    return linear + least - norm / 2 - 2 * epsilon * deficit;
  }

  /**
   * At the optimum K d ≥ exp(−s / ε), with equality where q has mass. The bound would charge in
   * full for the point that falls furthest short, however light it is. So d is raised where it
   * does.
   */
  private double[] covering(double[] logD) {
    double[] softmin = softmins.ofRows(logD, epsilon);
    double offset =
        LogDomain.total(Vectors.difference(logD, softmin), epsilon)
            - LogDomain.total(Vectors.difference(logD, minima), epsilon);
    double[] cover = logD.clone();
    for (int round = 0; round <= COVERING_ROUNDS; round++) {
      double[] reached = round == 0 ? softmin : softmins.ofRows(cover, epsilon);
      double[] shortfall = new double[cover.length];
      for (int i = 0; i < cover.length; i++) {
        double wanted = offset - minima[i];
        double share = -Exponentials.expm1(-(reached[i] + wanted) / epsilon);
        shortfall[i] = share > 0 ? wanted + epsilon * Math.log(share) : Double.NEGATIVE_INFINITY;
      }
      if (Vectors.max(shortfall) == Double.NEGATIVE_INFINITY) {
        break;
      }
      // Neighbours share a shortfall v as v² / K v. In the last round each point makes up its own.
      double[] shared =
          round < COVERING_ROUNDS ? softmins.ofRows(shortfall, epsilon) : new double[0];
      for (int i = 0; i < cover.length; i++) {
        if (shortfall[i] > Double.NEGATIVE_INFINITY) {
          double discount =
              shared.length > 0 ? shortfall[i] + shared[i] : problem.geometry().cost(i, i);
          cover[i] = LogDomain.add(cover[i], shortfall[i] + discount, epsilon);
        }
      }
    }
    return cover;
  }
}
