package org.sluice.solver.presolve;

import java.util.List;
import java.util.Optional;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Sum;
import org.sluice.problem.Marginal;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Marginals;
import org.sluice.transport.Penalty;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Remedy;

/** Turns what a problem asks of the plan's sums into the two terms of its instance. */
record MarginalTerms(Marginal source, Marginal target) {
  /** A partial mass this near a total is taken for that total, whose sum has rounded. */
  private static final double TOTAL_ROUNDING = 0x1p-50;

  /**
   * Such masses cannot be rescaled, since the terms scale differently. Their products must not
   * underflow.
   */
  private static final double MIN_TOTAL = 1e-100;

  /**
   * Multipliers are under a few costs plus ε times a few logarithms, each of which is under 745.
   */
  private static final double EXACT_PENALTY_RATIO = 0x1p16;

  static MarginalTerms of(Problem problem, double[] a, double[] b, Geometry geometry) {
    Marginals asked = problem.marginals();
    if (isBalanced(problem) || isExactPenalty(problem, geometry)) {
      return new MarginalTerms(Marginal.fixed(a), Marginal.fixed(b));
    }
    // At ε = 0 the regulariser only shapes the stages of ε-scaling, and KL suits any weights.
    Regularizer regularizer = problem.epsilon() == 0 ? Regularizer.KL : problem.regularizer();
    if (asked.isPartial()) {
      double mass = partialMass(problem);
      boolean fillsSources = matches(mass, Sum.of(a));
      boolean fillsTargets = matches(mass, Sum.of(b));
      return new MarginalTerms(
          Marginal.linear(
              a, regularizer, fillsSources ? Marginal.Prices.FIXED : Marginal.Prices.AT_MOST),
          fillsSources || fillsTargets
              ? Marginal.linear(
                  b, regularizer, fillsTargets ? Marginal.Prices.FIXED : Marginal.Prices.AT_MOST)
              : Marginal.atMost(b, regularizer, mass));
    }
    Penalty penalty = asked.penalty().orElseThrow();
    return new MarginalTerms(
        penalised(a, regularizer, penalty, asked.sourceRho()),
        penalised(b, regularizer, penalty, asked.targetRho()));
  }

  private static Marginal penalised(
      double[] weights, Regularizer regularizer, Penalty penalty, double rho) {
    return penalty == Penalty.KL && rho < Double.POSITIVE_INFINITY
        ? Marginal.kl(weights, regularizer, rho)
        : Marginal.linear(weights, regularizer, new Marginal.Prices(rho, rho));
  }

  /**
   * Total variation is an exact penalty: once ρ exceeds the balanced problem's multipliers, the two
   * have the same optimum. A far larger ρ would only magnify the rounding of the plan's sums.
   */
  private static boolean isExactPenalty(Problem problem, Geometry geometry) {
    Marginals asked = problem.marginals();
    return asked.penalty().equals(Optional.of(Penalty.TV))
        && matches(problem.sourceMass(), problem.targetMass())
        && Math.min(asked.sourceRho(), asked.targetRho())
            >= EXACT_PENALTY_RATIO
                * (Math.max(geometry.maxCost(), geometry.costRange().magnitude())
                    + problem.epsilon())
        && geometry.costRange().magnitude() + problem.epsilon() > 0;
  }

  /** Whether both sides are fixed, as they also are when a partial mass fills both. */
  static boolean isBalanced(Problem problem) {
    return problem.marginals().isPartial()
        ? reaches(partialMass(problem), Math.max(problem.sourceMass(), problem.targetMass()))
        : problem.marginals().isBalanced();
  }

  private static double partialMass(Problem problem) {
    double smaller = Math.min(problem.sourceMass(), problem.targetMass());
    double mass = problem.marginals().mass().orElse(smaller);
    if (!reaches(smaller, mass)) {
      throw InvalidInputException.of(
          "the partial mass is "
              + mass
              + ", but the "
              + (problem.sourceMass() == smaller ? "source" : "target")
              + " weights total only "
              + smaller,
          Remedy.of("move as much as possible").by("use", "partial", "max"));
    }
    return mass;
  }

  private static boolean matches(double mass, double total) {
    return reaches(mass, total) && reaches(total, mass);
  }

  /** Refuses what has no optimum that doubles can hold. */
  void requireBounded(Geometry geometry, double epsilon) {
    for (Marginal side : List.of(source, target)) {
      if (!(side.total() >= MIN_TOTAL && side.total() <= 1 / MIN_TOTAL)) {
        throw InvalidInputException.of(
            "the weights total "
                + side.total()
                + ", but unbalanced and partial totals must be from 1e-100 to 1e100",
            Remedy.of("scale the weights"));
      }
    }
    double prices = -(source.updateRule(0).low() + target.updateRule(0).low());
    if (epsilon == 0
        && prices < Double.POSITIVE_INFINITY
        && geometry.costRange().low() + prices < 0) {
      throw InvalidInputException.of(
          "a cost of "
              + geometry.costRange().low()
              + " outweighs the two penalties, so the objective has no minimum",
          Remedy.of("raise rho").by("raise", "unbalanced"));
    }
  }

  private static boolean reaches(double mass, double total) {
    return mass >= total * (1 - TOTAL_ROUNDING);
  }
}
