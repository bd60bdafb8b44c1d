package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.sluice.backend.HeldColumns;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Marginal;
import org.sluice.problem.UpdateRule;

/**
 * ⟨b, ψ⟩ with bounds on the multipliers ψ: the dual of capacities, or of total variation. A column
 * is held if it is at a bound and its gradient points outwards (Bertsekas, 1982).
 *
 * <p>If the marginal couples its points, the upper bound is the variable λ = max ψ, and the term is
 * ⟨b, ψ − λ⟩ + λ × mass. The held columns then move with λ, and share what the free ones leave of
 * the mass.
 */
final class BoundedTerm implements TargetTerm {
  /** A multiplier is at a bound if it is within this share of η, or within its own rounding. */
  private static final double AT_BOUND = 1e-10;

  private static final double ROUNDING = 0x1p-50;

  private final Marginal marginal;
  private final double[] b;
  private final boolean tied;

  /** The shifts at which each column meets its bounds, if λ does not move. */
  private final double[] lower;

  private final double[] upper;
  private final boolean[] isHeld;
  private HeldColumns held = HeldColumns.NONE;

  /** Projects g in place. */
  BoundedTerm(Marginal marginal, double eta, double[] g) {
    this.marginal = marginal;
    b = marginal.weights();
    tied = marginal.couplesPoints();
    UpdateRule rule = marginal.updateRule(eta);
    double[] offsets = new double[g.length];
    Arrays.setAll(offsets, rule::offset);
    lower = new double[g.length];
    upper = new double[g.length];
    isHeld = new boolean[g.length];
    double high = tied ? highest(g, offsets) : rule.high();
    for (int j = 0; j < g.length; j++) {
      double near = AT_BOUND * eta + ROUNDING * (Math.abs(g[j]) + Math.abs(offsets[j]));
      double top = offsets[j] + high;
      double bottom = offsets[j] + rule.low();
      g[j] = g[j] >= top - near ? top : g[j] <= bottom + near ? bottom : g[j];
      upper[j] = (top - g[j]) / eta;
      lower[j] = (bottom - g[j]) / eta;
    }
  }

  private static double highest(double[] values, double[] origins) {
    double highest = Double.NEGATIVE_INFINITY;
    for (int j = 0; j < values.length; j++) {
      highest = Math.max(highest, values[j] - origins[j]);
    }
    return highest;
  }

  /** How far λ has moved. */
  private double level(double[] shift) {
    return tied ? highest(shift, upper) : 0;
  }

  @Override
  public double evaluate(double[] shift, double[] columnSums, double[] gradient) {
    double level = level(shift);
    double norm = 0;
    int leastOverfull = 0;
    double leastExcess = Double.POSITIVE_INFINITY;
    for (int j = 0; j < b.length; j++) {
      gradient[j] = b[j] - columnSums[j];
      boolean atTop = shift[j] - upper[j] >= level - AT_BOUND;
      isHeld[j] = gradient[j] >= 0 ? atTop : shift[j] <= lower[j] + AT_BOUND;
      norm += isHeld[j] ? 0 : Math.abs(gradient[j]);
      if (atTop && -gradient[j] < leastExcess) {
        leastExcess = -gradient[j];
        leastOverfull = j;
      }
    }
    // Some column must stand for λ.
    isHeld[leastOverfull] |= tied;
    held = HeldColumns.of(isHeld, tied);
    double missing = tied ? missingFromHeld(columnSums) : 0;
    double share = missing / held.total(b);
    for (int j : held.columns()) {
      gradient[j] = share * b[j];
    }
    return norm + Math.abs(missing);
  }

  private double missingFromHeld(double[] columnSums) {
    var missing = new Sum();
    missing.add(marginal.planTotal().orElseThrow());
    for (int j = 0; j < b.length; j++) {
      missing.add(isHeld[j] ? -columnSums[j] : -b[j]);
    }
    return missing.value();
  }

  @Override
  public double[] wanted() {
    return b;
  }

  @Override
  public HeldColumns held() {
    return held;
  }

  @Override
  public boolean isHeld(int column) {
    return isHeld[column];
  }

  @Override
  public double change(double[] from, double[] to) {
    double before = level(from);
    double after = level(to);
    double change = marginal.planTotal().orElse(0) * (after - before);
    for (int j = 0; j < b.length; j++) {
      // A capacity may be huge, so the rounding of a column at its bound must not count.
      boolean stays = Math.min(from[j] - before, to[j] - after) >= upper[j] - AT_BOUND;
      change += stays ? 0 : b[j] * ((to[j] - from[j]) - (after - before));
    }
    return change;
  }

  @Override
  public void move(
      double[] from, double length, double[] direction, HeldColumns held, double[] out) {
    double level = tied ? level(from) + length * direction[held.columns()[0]] : 0;
    Vectors.addScaled(from, length, direction, out);
    project(out, level);
  }

  private void project(double[] shift, double level) {
    for (int j = 0; j < shift.length; j++) {
      double top = upper[j] + level;
      shift[j] = shift[j] >= top - AT_BOUND ? top : Math.max(shift[j], lower[j]);
    }
  }

  @Override
  public void sinkhornStep(double[] shift, double[] columnSums, double limit) {
    double before = level(shift);
    double[] balanced = new double[b.length];
    Arrays.setAll(balanced, j -> shift[j] + Math.log(b[j] / columnSums[j]));
    double level = tied ? before + TargetTerm.clamp(bestLevel(balanced) - before, limit) : 0;
    for (int j = 0; j < b.length; j++) {
      shift[j] += TargetTerm.clamp(balanced[j] - shift[j], limit);
    }
    project(shift, level);
  }

  /** The marginal's own update, in units of η and measured from the bounds. */
  private double bestLevel(double[] balanced) {
    UpdateRule unit = marginal.updateRule(1);
    double[] potentials = new double[b.length];
    Arrays.setAll(potentials, j -> balanced[j] - upper[j] + unit.offset(j));
    return marginal.updateRule(1, potentials).high();
  }

  @Override
  public boolean nearsBound(double[] shift, double[] columnSums) {
    double level = level(shift);
    for (int j = 0; j < b.length; j++) {
      double step = (b[j] - columnSums[j]) / b[j];
      if (!isHeld[j] && (shift[j] + step > upper[j] + level || shift[j] + step < lower[j])) {
        return true;
      }
    }
    return false;
  }

  @Override
  public DoubleUnaryOperator wantedTotal() {
    double total = marginal.planTotal().orElse(marginal.total());
    return step -> total;
  }

  @Override
  public double allowedTranslation(double[] shift, double step) {
    for (int j = 0; !tied && j < b.length; j++) {
      step = Math.max(Math.min(step, upper[j] - shift[j]), lower[j] - shift[j]);
    }
    return step;
  }
}
