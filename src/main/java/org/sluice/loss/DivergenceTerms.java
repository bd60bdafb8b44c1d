package org.sluice.loss;

import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.sluice.numeric.Rounding;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Result;

/**
 * The solves behind a divergence, and the bounds that they give.
 *
 * @param selves the results of OT(a, a) and OT(b, b), as far as they have been solved
 */
record DivergenceTerms(Form form, Result cross, Map<Side, Result> selves) {
  /** Which solves a divergence needs. */
  enum Form {
    /** The measures are the same, so the three terms are too, and cancel. */
    EQUAL_MEASURES,
    /** The terms of the measures with themselves are 0, as they are at ε = 0. */
    OBJECTIVE,
    THREE_TERMS
  }

  /** A few roundings of each total, and of the formulas that they enter. */
  private static final double MASS_ROUNDING = 16 * Rounding.UNIT;

  /** {@link Divergence} documents NaN as a number that does not exist. */
  private static final Interval UNKNOWN = new Interval(Double.NaN, Double.NaN, Double.NaN);

  Stream<Result> results() {
    return Stream.concat(Stream.of(cross), selves.values().stream());
  }

  boolean isComplete() {
    return form != Form.THREE_TERMS || selves.size() == Side.values().length;
  }

  Interval interval() {
    return switch (form) {
      case EQUAL_MEASURES -> Interval.ZERO;
      case OBJECTIVE -> Interval.ofObjective(cross);
      case THREE_TERMS -> isComplete() ? ofThreeTerms() : UNKNOWN;
    };
  }

  private Interval ofThreeTerms() {
    Interval source = Interval.ofObjective(Objects.requireNonNull(selves.get(Side.SOURCE)));
    Interval target = Interval.ofObjective(Objects.requireNonNull(selves.get(Side.TARGET)));
    Interval difference = Interval.ofObjective(cross).minusHalfOf(source);
    return cross.problem().marginals().isBalanced()
        ? difference.minusHalfOf(atSourceMass(target))
        : difference.minusHalfOf(target).plus(massTerm());
  }

  /**
   * A balanced solve scales b by some s near 1 to match the total of a, so OT(b, b) must follow.
   * Its optimal plan scales by s too, and only the regulariser is not linear in that.
   */
  private Interval atSourceMass(Interval target) {
    Problem problem = cross.problem();
    double epsilon = problem.epsilon();
    double mass = problem.sourceMass();
    double scale = mass / problem.targetMass();
    boolean kl = problem.regularizer() == Regularizer.KL;
    double change = kl ? (mass - problem.targetMass()) - Math.log(scale) : Math.log(scale);
    double size = Math.abs(target.value()) + target.width() + epsilon * mass * (kl ? 1 + mass : 1);
    return target.mapped(scale, epsilon * mass * change, MASS_ROUNDING * size);
  }

  /** ½ ε (Σa − Σb)². */
  private Interval massTerm() {
    Problem problem = cross.problem();
    double excess = Math.abs(problem.sourceMass() - problem.targetMass());
    double doubt = MASS_ROUNDING * (problem.sourceMass() + problem.targetMass());
    double least = Math.max(0, excess - doubt);
    double most = excess + doubt;
    double half = problem.epsilon() / 2;
    return new Interval(half * excess * excess, half * least * least, half * most * most);
  }

  /** The width of the bounds over |divergence| + ε × mass, as a result's gap is over its cost. */
  double gap() {
    if (form == Form.OBJECTIVE) {
      return cross.gap();
    }
    Interval bounds = interval();
    Problem problem = cross.problem();
    double mass = Math.max(problem.sourceMass(), problem.targetMass());
    return bounds.width() == 0
        ? 0
        : bounds.width() / (Math.abs(bounds.value()) + problem.epsilon() * mass);
  }

  boolean meets(double tolerance) {
    return cross.certificate().meets(tolerance)
        && gap() <= tolerance
        && results().allMatch(result -> result.marginalError() <= tolerance);
  }
}
