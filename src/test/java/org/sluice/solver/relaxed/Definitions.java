package org.sluice.solver.relaxed;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Marginals;
import org.sluice.transport.Penalty;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;

/**
 * The primal and dual objectives, straight from their definitions and with no code of the engine's.
 */
record Definitions(Problem problem) {
  double primal(double[][] plan) {
    double[] a = problem.sourceWeights();
    double[] b = problem.targetWeights();
    double value = 0;
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < b.length; j++) {
        double p = plan[i][j];
        double entropy = isRelative() ? kl(p, a[i] * b[j]) : p == 0 ? 0 : p * Math.log(p);
        value +=
            (p == 0 ? 0 : p * problem.cost().at(i, j))
                + (problem.epsilon() == 0 ? 0 : problem.epsilon() * entropy);
      }
    }
    return value
        + penalty(rowSums(plan), a, problem.marginals().sourceRho())
        + penalty(columnSums(plan), b, problem.marginals().targetRho());
  }

  /** The 1-norm of what the plan breaks of the constraints. */
  double violation(double[][] plan) {
    Marginals asked = problem.marginals();
    double total = Arrays.stream(rowSums(plan)).sum();
    return violation(rowSums(plan), problem.sourceWeights(), asked.sourceRho())
        + violation(columnSums(plan), problem.targetWeights(), asked.targetRho())
        + (asked.isPartial() ? Math.abs(total - mass()) : 0);
  }

  private double violation(double[] sums, double[] weights, double rho) {
    boolean capacities = problem.marginals().isPartial();
    return rho < Double.POSITIVE_INFINITY
        ? 0
        : IntStream.range(0, sums.length)
            .mapToDouble(
                k ->
                    capacities ? Math.max(0, sums[k] - weights[k]) : Math.abs(sums[k] - weights[k]))
            .sum();
  }

  private double mass() {
    return problem.marginals().mass().orElse(Math.min(problem.sourceMass(), problem.targetMass()));
  }

  /** A lower bound on the optimum, by weak duality, if the potentials are nearly feasible. */
  double dual(Potentials potentials) {
    double epsilon = problem.epsilon();
    double[] f = potentials.f();
    double[] g = potentials.g();
    double value = isRelative() ? epsilon * problem.sourceMass() * problem.targetMass() : 0;
    double worst = 0;
    for (int i = 0; i < f.length; i++) {
      for (int j = 0; j < g.length; j++) {
        double excess = f[i] + g[j] - problem.cost().at(i, j);
        value -= epsilon == 0 ? 0 : epsilon * Math.exp(excess / epsilon);
        worst = epsilon == 0 ? Math.max(worst, excess) : 0;
      }
    }
    double[] a = problem.sourceWeights();
    double[] b = problem.targetWeights();
    return value
        + conjugate(multipliers(f, a, worst), a, problem.marginals().sourceRho())
        + conjugate(multipliers(g, b, 0), b, problem.marginals().targetRho());
  }

  private double[] multipliers(double[] potentials, double[] weights, double lowering) {
    double epsilon = problem.epsilon();
    return IntStream.range(0, weights.length)
        .mapToDouble(
            k ->
                weights[k] == 0
                    ? Double.NaN
                    : potentials[k]
                        - lowering
                        - epsilon * (isRelative() ? Math.log(weights[k]) : -0.5))
        .toArray();
  }

  /** The least of ⟨multipliers, sums⟩ plus the side's term. NaN marks a point with no weight. */
  private double conjugate(double[] multipliers, double[] weights, double rho) {
    int[] ascending =
        Vectors.sortedBy(
            IntStream.range(0, weights.length).filter(k -> weights[k] > 0).toArray(),
            k -> multipliers[k]);
    double left = problem.marginals().isPartial() ? mass() : Double.POSITIVE_INFINITY;
    double value = 0;
    for (int k : ascending) {
      double taken = Math.min(left, weights[k]);
      left -= taken;
      if (rho == Double.POSITIVE_INFINITY) {
        value += taken * multipliers[k];
      } else if (problem.marginals().penalty().orElseThrow() == Penalty.KL) {
        value -= rho * taken * Math.expm1(-multipliers[k] / rho);
      } else {
        value +=
            multipliers[k] < -rho - 1e-9
                ? Double.NEGATIVE_INFINITY
                : taken * Math.min(multipliers[k], rho);
      }
    }
    return value;
  }

  private double penalty(double[] sums, double[] weights, double rho) {
    if (rho == Double.POSITIVE_INFINITY) {
      return 0;
    }
    boolean relative = problem.marginals().penalty().orElseThrow() == Penalty.KL;
    return rho
        * IntStream.range(0, sums.length)
            .mapToDouble(k -> relative ? kl(sums[k], weights[k]) : Math.abs(sums[k] - weights[k]))
            .sum();
  }

  private boolean isRelative() {
    return problem.regularizer() == Regularizer.KL;
  }

  private static double kl(double p, double q) {
    return p == 0 ? q : p * (Math.log(p) - Math.log(q)) - p + q;
  }

  static double[] rowSums(double[][] plan) {
    return Arrays.stream(plan).mapToDouble(row -> Arrays.stream(row).sum()).toArray();
  }

  static double[] columnSums(double[][] plan) {
    return IntStream.range(0, plan[0].length)
        .mapToDouble(j -> Arrays.stream(plan).mapToDouble(row -> row[j]).sum())
        .toArray();
  }
}
