package org.sluice.gromov;

import java.util.Arrays;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Plan;

/**
 * A plan with its objective.
 *
 * @param smooth the objective without its entropy, which is +∞ if the plan uses a forbidden pair
 * @param entropic ε Σ P log P
 */
record Iterate(
    Plan plan, Evaluation evaluation, double smooth, double entropic, double marginalError) {
  static Iterate of(
      GromovProblem problem,
      Plan plan,
      Evaluation evaluation,
      double entropic,
      double marginalError) {
    double smooth =
        Objective.fuse(problem.alpha(), evaluation.featureCost(), evaluation.distortion());
    return new Iterate(plan, evaluation, smooth, entropic, marginalError);
  }

  /** The same for a plan that no solver has measured. */
  static Iterate measured(GromovProblem problem, Plan plan, Evaluation evaluation) {
    double entropic = problem.epsilon() == 0 ? 0 : problem.epsilon() * entropy(plan);
    return of(problem, plan, evaluation, entropic, marginalError(problem, plan));
  }

  /** The search's next plan, if that is not one that a solver returned. */
  Iterate movedTo(GromovProblem problem, Plan next, Workers workers) {
    return measured(problem, next, evaluation.movedTo(next, workers));
  }

  static double marginalError(GromovProblem problem, Plan plan) {
    double[] b = problem.targetWeights();
    double rows =
        Vectors.distance(plan.apply(Vectors.filled(plan.columns(), 1)), problem.sourceWeights());
    double columns =
        Vectors.distance(
            plan.applyTransposed(Vectors.filled(plan.rows(), 1)),
            Vectors.scaled(b, problem.mass() / Sum.of(b)));
    return (rows + columns) / problem.mass();
  }

  private static double entropy(Plan plan) {
    if (plan instanceof ProductPlan product) {
      return entropy(product.rowFactor())
          + Sum.of(product.rowFactor()) * entropy(product.columnFactor());
    }
    var sum = new Sum();
    plan.forEachEntry((i, j, mass) -> sum.add(mass > 0 ? mass * Math.log(mass) : 0));
    return sum.value();
  }

  private static double entropy(double[] masses) {
    return Arrays.stream(masses).filter(mass -> mass > 0).map(mass -> mass * Math.log(mass)).sum();
  }

  double objective() {
    return smooth + entropic;
  }
}
