package org.sluice.loss;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.numeric.Workers;
import org.sluice.problem.Marginal;
import org.sluice.problem.UpdateRule;
import org.sluice.transport.Penalty;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;

/**
 * The derivative of the objective by one side's weights, from the envelope theorem: it is the
 * derivative of the dual objective with the potentials held still. A point with multiplier u adds a
 * φ(u) to the dual, so its derivative is φ(u). The KL regulariser holds the weights too, and adds ε
 * (Σb − r / a), where r is the point's sum in the plan.
 *
 * <p>Each multiplier is found anew from the other side's potentials. That gives one to a point with
 * no mass, and corrects that of a point too light for the tolerance to have noticed.
 */
final class WeightGradient {
  /** Totals this near are equal but for the rounding of their sums. */
  private static final double TOTAL_ROUNDING = 0x1p-50;

  private WeightGradient() {}

  static double[] of(Problem problem, Potentials potentials, Side side, Workers workers) {
    double epsilon = problem.epsilon();
    double[] other = side.other().potentials(potentials);
    double[] otherWeights = side.other().proportions(problem);
    if (epsilon == 0) {
      // An empty point adds nothing to the dual, so it binds least at its lowest multiplier.
      double lowest = unitMarginal(problem, side.other()).updateRule(0).low();
      Arrays.setAll(other, j -> otherWeights[j] > 0 ? other[j] : lowest);
    }
    double[] transform = new CTransform(problem.cost(), side, other, epsilon).values(workers);

    double[] weights = side.weights(problem);
    // Under entropy the derivative at 0 is −∞. The least normal weight stands in for 0.
    Arrays.setAll(weights, i -> Math.max(weights[i], Double.MIN_NORMAL));
    UpdateRule offsets =
        Marginal.linear(weights, problem.regularizer(), Marginal.Prices.FIXED).updateRule(epsilon);
    double massPrice = hasCapacities(problem, side) ? highest(side, potentials, offsets) : 0;
    Marginal unit = unitMarginal(problem, side);
    UpdateRule rule = unit.updateRule(epsilon);
    boolean kl = epsilon > 0 && problem.regularizer() == Regularizer.KL;
    double otherMass = side.other().mass(problem);

    double[] gradient = new double[weights.length];
    for (int i = 0; i < gradient.length; i++) {
      double balanced = transform[i] + (epsilon * Math.log(weights[i]) - offsets.offset(i));
      gradient[i] = unit.dualTerm(0, rule.potential(0, balanced - massPrice));
      if (kl) {
        boolean connected = balanced < Double.POSITIVE_INFINITY;
        gradient[i] += epsilon * (otherMass - (connected ? rule.sum(0, balanced - massPrice) : 0));
      }
    }
    return gradient;
  }

  /** Whether both sides' sums are fixed, so that the two gradients share a free constant. */
  static boolean isBalanced(Problem problem) {
    return Arrays.stream(Side.values()).allMatch(side -> unitMarginal(problem, side).isFixed());
  }

  /** The side's term for one point of weight 1, whose potential is its multiplier. */
  private static Marginal unitMarginal(Problem problem, Side side) {
    double[] one = {1};
    double rho = side.rho(problem.marginals());
    if (hasCapacities(problem, side)) {
      return Marginal.linear(one, Regularizer.KL, Marginal.Prices.AT_MOST);
    }
    return rho < Double.POSITIVE_INFINITY
            && problem.marginals().penalty().equals(Optional.of(Penalty.KL))
        ? Marginal.kl(one, Regularizer.KL, rho)
        : Marginal.linear(one, Regularizer.KL, new Marginal.Prices(rho, rho));
  }

  /** When as much as possible must move, the smaller side's weights set the mass, and are fixed. */
  private static boolean hasCapacities(Problem problem, Side side) {
    return problem.marginals().isPartial()
        && (problem.marginals().mass().isPresent()
            || side.mass(problem) * (1 - TOTAL_ROUNDING) > side.other().mass(problem));
  }

  /** The multiplier of the points with room to spare, which is that of the plan's total. */
  private static double highest(Side side, Potentials potentials, UpdateRule offsets) {
    double[] own = side.potentials(potentials);
    return IntStream.range(0, own.length)
        .filter(i -> offsets.weights()[i] > Double.MIN_NORMAL)
        .mapToDouble(i -> own[i] - offsets.offset(i))
        .max()
        .orElse(0);
  }
}
