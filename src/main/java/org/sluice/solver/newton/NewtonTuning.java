package org.sluice.solver.newton;

/** The constants of {@link NewtonMethod}'s loops. Each helper class has its own at its top. */
final class NewtonTuning {
  /** Far more than any solve that converges takes. */
  static final long DEFAULT_MAX_ITERATIONS = 100_000;

  /** Each stage divides η by this. In the plane, that halves the plan's width, as a level does. */
  static final double ETA_RATIO = 4;

  /** Below this share of the potentials' size, η would be lost in their rounding. */
  static final double MIN_RELATIVE_ETA = 0x1p-44;

  /** On the way to ε = 0, η falls to this share of its first value at most. */
  static final double MIN_ETA_SHARE = 0x1p-100;

  /** A warm start that needs more steps than a cold one is given up. */
  static final int WARM_START_STEPS = 40;

  /** Where ε-scaling suits nearly equal measures at all, the last stage takes no more than this. */
  static final int NEARLY_EQUAL_TRIAL_STEPS = 10;

  /** If L-BFGS needs more passes, the problem is ill-conditioned, and a wide plan is stored. */
  static final int PASSES_BEFORE_STORING = 50;

  /** A stage that cannot store its plan may take this many passes in place of each Newton step. */
  static final int PASSES_PER_NEWTON_STEP = 30;

  /** The usual constant of Armijo's condition: the share of the slope that a step must gain. */
  static final double ARMIJO = 1e-4;

  /** A step that must be shorter than 2⁻¹² of Newton's is no ascent, but rounding. */
  static final int MAX_STEP_HALVINGS = 12;

  /**
   * Where a multiplier meets its bound, the curvature jumps. That may be any distance along a step,
   * and a move that only just passes it shows the next step the true curvature. So with bounds, a
   * step is halved until little but rounding is left of it.
   */
  static final int MAX_BOUNDED_STEP_HALVINGS = 44;

  /** Each halving of a move takes a pass over all pairs, and after this many little is left. */
  static final int MAX_MOVE_HALVINGS = 8;

  /** A linear solve aims at this share of the expected contraction, and is never looser. */
  static final double FORCING = 0.3;

  /** The share of the error that a step is expected to leave before one has been seen. */
  static final double FIRST_CONTRACTION = 0.1;

  private NewtonTuning() {}
}
