package org.sluice.transport;

import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;

/** What a problem asks of its plan's row sums P1 and column sums Pᵀ1. Immutable. */
public final class Marginals {
  private static final double EXACT = Double.POSITIVE_INFINITY;
  private static final Marginals BALANCED =
      new Marginals(Optional.empty(), EXACT, EXACT, false, OptionalDouble.empty());

  private final Optional<Penalty> penalty;
  private final double sourceRho;
  private final double targetRho;
  private final boolean partial;
  private final OptionalDouble mass;

  private Marginals(
      Optional<Penalty> penalty,
      double sourceRho,
      double targetRho,
      boolean partial,
      OptionalDouble mass) {
    this.penalty = penalty;
    this.sourceRho = sourceRho;
    this.targetRho = targetRho;
    this.partial = partial;
    this.mass = mass;
  }

  /** P1 = a and Pᵀ1 = b. */
  public static Marginals balanced() {
    return BALANCED;
  }

  /**
   * The objective gains ρ₁ D(P1, a) + ρ₂ D(Pᵀ1, b), where D is the penalty. The totals may differ.
   * Each ρ is in the cost's own units, and +∞ keeps that side exact.
   */
  public static Marginals unbalanced(Penalty penalty, double sourceRho, double targetRho) {
    return new Marginals(
        Optional.of(penalty),
        checkedRho(sourceRho),
        checkedRho(targetRho),
        false,
        OptionalDouble.empty());
  }

  /** P1 ≤ a and Pᵀ1 ≤ b, and the plan's total is this mass. */
  public static Marginals partial(double mass) {
    if (!(mass > 0 && mass < Double.POSITIVE_INFINITY)) {
      throw new InvalidInputException(
          "the partial mass is " + mass + ", but must be positive and finite");
    }
    return new Marginals(Optional.empty(), EXACT, EXACT, true, OptionalDouble.of(mass));
  }

  /** Partial transport of the smaller total: the other side's weights are capacities. */
  public static Marginals maxPartial() {
    return new Marginals(Optional.empty(), EXACT, EXACT, true, OptionalDouble.empty());
  }

  private static double checkedRho(double rho) {
    if (!(rho == EXACT || (rho >= 1e-290 && rho <= 1e290))) {
      throw new InvalidInputException(
          "rho is "
              + rho
              + ", but must be positive: from 1e-290 to 1e290, or inf for an exact side");
    }
    return rho;
  }

  /** Whether both sides must be met exactly. That includes a penalty whose every ρ is +∞. */
  public boolean isBalanced() {
    return !partial && sourceRho == EXACT && targetRho == EXACT;
  }

  public boolean isPartial() {
    return partial;
  }

  /** The penalty, if these are {@link #unbalanced}. */
  public Optional<Penalty> penalty() {
    return penalty;
  }

  /** ρ₁, which is +∞ if there is no penalty. */
  public double sourceRho() {
    return sourceRho;
  }

  /** ρ₂, which is +∞ if there is no penalty. */
  public double targetRho() {
    return targetRho;
  }

  /** The mass that was given to {@link #partial}. It is empty for {@link #maxPartial}. */
  public OptionalDouble mass() {
    return mass;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Marginals that
        && penalty.equals(that.penalty)
        && sourceRho == that.sourceRho
        && targetRho == that.targetRho
        && partial == that.partial
        && mass.equals(that.mass);
  }

  @Override
  public int hashCode() {
    return Objects.hash(penalty, sourceRho, targetRho, partial, mass);
  }

  @Override
  public String toString() {
    if (partial) {
      return "partial " + (mass.isPresent() ? String.valueOf(mass.getAsDouble()) : "max");
    }
    return penalty
        .map(d -> "unbalanced " + d.label() + " " + sourceRho + "," + targetRho)
        .orElse("balanced");
  }
}
