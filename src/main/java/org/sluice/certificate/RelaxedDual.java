package org.sluice.certificate;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Sum;
import org.sluice.problem.GivenProblem;
import org.sluice.problem.Instance;
import org.sluice.problem.Marginal;
import org.sluice.problem.UpdateRule;

/**
 * The dual objective where the marginals are not both fixed (Chizat, Peyré, Schmitzer and Vialard,
 * arXiv:1607.05816): the two marginals' terms at their multipliers, less ε times the mass of the
 * Gibbs plan. Each term rises with its multiplier, so it is taken at the least that rounding
 * allows.
 */
final class RelaxedDual {
  /** A term's weight is rounded, and so are its exponential, their product and the sum. */
  private static final double TERM_ROUNDING = GivenProblem.WEIGHT_ROUNDING + 8 * Rounding.UNIT;

  /** A multiplier is a difference of rounded terms, and may come from a few more. */
  private static final double MULTIPLIER_ROUNDING = 8 * Rounding.UNIT;

  private final Instance instance;
  private final Sum value = new Sum();
  private double magnitude;

  /** The most by which a multiplier was moved to one of its bounds. */
  private double moved;

  /** The derivative of the value by a change in all the costs. */
  private double mass;

  /** Takes g and its plain c-transform. */
  RelaxedDual(GivenProblem given, double[] transform, double[] g) {
    instance = given.instance();
    addColumns(g);
    addRows(transform);
  }

  /** Raises the potentials whose multipliers are under their bound, where the dual is −∞. */
  static double[] withinDomain(Instance instance, double[] g) {
    UpdateRule rule = instance.target().updateRule(instance.epsilon());
    if (rule.low() == Double.NEGATIVE_INFINITY) {
      return g;
    }
    double[] raised = g.clone();
    Arrays.setAll(raised, j -> Math.max(g[j], rule.offset(j) + rule.low()));
    return raised;
  }

  double value() {
    return value.value();
  }

  double rounding() {
    double points = (double) instance.n() + instance.m();
    return TERM_ROUNDING * magnitude
        + 2 * moved * mass
        + (magnitude > 0 ? 2 * points * Double.MIN_VALUE : 0);
  }

  double mass() {
    return mass;
  }

  private void addColumns(double[] g) {
    Marginal target = instance.target();
    UpdateRule rule = target.updateRule(instance.epsilon());
    double level = 0;
    if (target.couplesPoints()) {
      level =
          IntStream.range(0, g.length).mapToDouble(j -> g[j] - rule.offset(j)).max().orElseThrow();
      add(level * instance.mass());
    }
    double high = target.couplesPoints() ? 0 : rule.high();
    for (int j = 0; j < g.length; j++) {
      double multiplier = g[j] - rule.offset(j) - level;
      double error = error(rule, j, g[j]) + MULTIPLIER_ROUNDING * Math.abs(level);
      // Snapping to a bound spares a charge in proportion to a capacity, which may be huge.
      double bound = multiplier - error < rule.low() ? rule.low() : high;
      if (Math.abs(multiplier - bound) <= 2 * error) {
        moved = Math.max(moved, 3 * error);
        add(target.dualTerm(j, bound));
      } else {
        add(target.dualTerm(j, multiplier - error));
      }
    }
  }

  private void addRows(double[] transform) {
    Marginal source = instance.source();
    double epsilon = instance.epsilon();
    UpdateRule rule = source.updateRule(epsilon);
    for (int i = 0; i < transform.length; i++) {
      double least =
          transform[i] - error(rule, i, transform[i]) - DualBound.softminRounding(instance);
      double multiplier = rule.clamped(rule.exponent() * (least - rule.offset(i)));
      add(source.dualTerm(i, multiplier));
      if (epsilon > 0) {
        double sum = rule.sum(i, least);
        add(-epsilon * sum);
        mass += sum;
      } else {
        // No multiplier is feasible under the low bound, unless the costs are raised by the
        // difference.
        moved = Math.max(moved, multiplier - least);
        mass += source.weights()[i] * Math.exp(-multiplier / rule.rho());
      }
    }
    if (epsilon == 0) {
      // Total variation may add mass, but some optimal plan adds no more than the targets lack.
      double added = rule.low() > Double.NEGATIVE_INFINITY ? instance.target().total() : 0;
      mass = instance.hasFixedMass() ? instance.mass() : mass + added;
    }
  }

  private static double error(UpdateRule rule, int point, double potential) {
    return MULTIPLIER_ROUNDING * (Math.abs(potential) + Math.abs(rule.offset(point)))
        + 2 * GivenProblem.WEIGHT_ROUNDING * rule.eta();
  }

  private void add(double term) {
    value.add(term);
    magnitude += Math.abs(term);
  }
}
