package org.sluice.solver;

import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.solver.common.SolveContext;
import org.sluice.solver.common.SolverExit;
import org.sluice.solver.euler.EulerLoop;
import org.sluice.solver.euler.EulerSettings;
import org.sluice.solver.euler.EulerStart;
import org.sluice.transport.InvalidInputException;

/**
 * The paper's proportional–integral proximal gradient dynamics, by forward Euler. With Ã p the row
 * sums and all column sums but the last, d their targets, and λ = (u, v), one step is
 *
 * <pre>
 * Q  = max(0, P − γ (ε log max(P, floor) + ε + C + u ⊕ v))
 * λ += Δt ((ki − kp) Ã p + kp Ã q − ki d)
 * P += Δt (Q − P)
 * </pre>
 *
 * <p>It stores the n × m plan. Immutable: each setter returns a new solver.
 */
public final class PiPgd extends Solver {
  private final EulerSettings settings;

  private PiPgd(EulerSettings settings) {
    this.settings = settings;
  }

  /**
   * Parameters derived from the problem, and adjusted as the run goes on. One that is set stays
   * fixed, and the others are fitted around it. At most 2,000,000 steps unless told otherwise.
   */
  public static PiPgd defaults() {
    return new PiPgd(EulerSettings.DERIVED);
  }

  /**
   * The paper's experiment: γ = 0.01, kp = ki = 100, Δt = 0.01 and a log floor of 1e-10, with a
   * default tolerance of 1e-5 and at most 500,000 steps. It suits some 100 points in pixel units.
   */
  public static PiPgd paper() {
    return new PiPgd(EulerSettings.PAPER);
  }

  /** Fixes the proximal step γ. */
  public PiPgd gamma(double gamma) {
    EulerSettings s = settings;
    return new PiPgd(
        new EulerSettings(positive("gamma", gamma), s.kp(), s.ki(), s.dt(), s.paper(), s.start()));
  }

  /** Fixes the proportional gain. */
  public PiPgd kp(double kp) {
    EulerSettings s = settings;
    return new PiPgd(
        new EulerSettings(s.gamma(), positive("kp", kp), s.ki(), s.dt(), s.paper(), s.start()));
  }

  /** Fixes the integral gain. */
  public PiPgd ki(double ki) {
    EulerSettings s = settings;
    return new PiPgd(
        new EulerSettings(s.gamma(), s.kp(), positive("ki", ki), s.dt(), s.paper(), s.start()));
  }

  /** Fixes the Euler step Δt. */
  public PiPgd dt(double dt) {
    EulerSettings s = settings;
    return new PiPgd(
        new EulerSettings(s.gamma(), s.kp(), s.ki(), positive("dt", dt), s.paper(), s.start()));
  }

  /**
   * Starts from this state, which is copied, in place of any warm start. Only u ⊕ v matters, so the
   * paper's λ is u followed by v without its last entry, when that is 0. A result's target
   * potentials are g = −v.
   *
   * @param plan n rows of m masses
   * @param u a multiplier for each row
   * @param v a multiplier for each column
   */
  public PiPgd startingAt(double[][] plan, double[] u, double[] v) {
    EulerSettings s = settings;
    Optional<EulerStart> start = Optional.of(EulerStart.copyOf(plan, u, v));
    return new PiPgd(new EulerSettings(s.gamma(), s.kp(), s.ki(), s.dt(), s.paper(), start));
  }

  private static OptionalDouble positive(String name, double value) {
    if (!(value > 0 && value < Double.POSITIVE_INFINITY)) {
      throw new InvalidInputException(name + " is " + value + ", but must be finite and above 0");
    }
    return OptionalDouble.of(value);
  }

  @Override
  public String name() {
    return "pipgd";
  }

  @Override
  SolverExit solve(SolveContext context) {
    return EulerLoop.solve(context, settings);
  }

  /** Sorting changes which column's constraint is dropped, and so the trajectory. */
  @Override
  boolean allowsRearranging() {
    return !settings.paper() && settings.start().isEmpty();
  }

  @Override
  double defaultTolerance() {
    return settings.paper() ? 1e-5 : super.defaultTolerance();
  }

  @Override
  boolean relaxesMarginals() {
    return false;
  }
}
