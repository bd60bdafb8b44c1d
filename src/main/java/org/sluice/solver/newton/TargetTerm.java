package org.sluice.solver.newton;

import java.util.function.DoubleUnaryOperator;
import org.sluice.backend.HeldColumns;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Marginal;

/**
 * The target marginal's term of the semi-dual, in units of η, as a function of a shift (g − g₀) /
 * η. The defaults are those of a linear term with no bounds. Methods about the columns' state
 * describe the last {@link #evaluate}.
 */
interface TargetTerm {
  /** The term around g, which is first projected onto the marginal's bounds, in place. */
  static TargetTerm around(Marginal marginal, double eta, double[] g) {
    if (marginal.isFixed()) {
      return new Fixed(marginal.weights(), marginal.total());
    }
    return marginal.prices().isPresent()
        ? new BoundedTerm(marginal, eta, g)
        : new KlTerm(marginal.updateRule(eta), g);
  }

  /** Writes the gradient in the variables that are free to move, and returns the error's 1-norm. */
  double evaluate(double[] shift, double[] columnSums, double[] gradient);

  /** The sums that the free columns should have. Shared, not copied. */
  double[] wanted();

  default HeldColumns held() {
    return HeldColumns.NONE;
  }

  default boolean isHeld(int column) {
    return false;
  }

  /** The term's curvature per unit of wanted mass, η / ρ. */
  default double softness() {
    return 0;
  }

  /** How far the term rises between two shifts. */
  double change(double[] from, double[] to);

  /**
   * Steps along a direction that was found with these columns held, and projects onto the bounds.
   */
  default void move(
      double[] from, double length, double[] direction, HeldColumns held, double[] out) {
    Vectors.addScaled(from, length, direction, out);
  }

  /** Sinkhorn's step, in place, with no entry longer than the limit. */
  void sinkhornStep(double[] shift, double[] columnSums, double limit);

  /** Whether that step would take a free column to a bound. */
  default boolean nearsBound(double[] shift, double[] columnSums) {
    return false;
  }

  /** The term's derivative along the constant vector, as a function of the step along it. */
  DoubleUnaryOperator wantedTotal();

  /** The part of a step along the constant vector that the bounds allow. */
  default double allowedTranslation(double[] shift, double step) {
    return step;
  }

  static double clamp(double value, double limit) {
    return value > limit ? limit : value < -limit ? -limit : value;
  }

  /** ⟨b, g⟩. */
  @SuppressWarnings("ArrayRecordComponent")
  record Fixed(double[] wanted, double total) implements TargetTerm {
    @Override
    public double evaluate(double[] shift, double[] columnSums, double[] gradient) {
      Vectors.addScaled(wanted, -1, columnSums, gradient);
      return Vectors.distance(columnSums, wanted);
    }

    @Override
    public double change(double[] from, double[] to) {
      return Vectors.weightedChange(wanted, from, to);
    }

    @Override
    public void sinkhornStep(double[] shift, double[] columnSums, double limit) {
      for (int j = 0; j < shift.length; j++) {
        shift[j] += clamp(Math.log(wanted[j] / columnSums[j]), limit);
      }
    }

    @Override
    public DoubleUnaryOperator wantedTotal() {
      return step -> total;
    }
  }
}
