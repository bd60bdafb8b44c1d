package org.sluice.gromov;

import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.solver.Options;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Plan;
import org.sluice.transport.Potentials;

/**
 * The answer to a {@link GromovProblem}: the best of the local optima that were reached from a few
 * starts. The problem is not convex, so a better plan may exist, and no lower bound is given. A
 * number that does not exist is NaN.
 *
 * <pre>{@code
 * GromovWasserstein match = GromovWasserstein.of(GromovProblem.between(x, y));
 * double[][] plan = match.plan().toDense();
 * }</pre>
 */
public final class GromovWasserstein {
  /** What is known of a plan. */
  record Measured(Iterate iterate, OptionalDouble stationarity, Optional<Duals> duals) {}

  /** How a search ended, and why if it is not stationary. */
  record Ending(LocalStatus status, Optional<Diagnosis> diagnosis) {}

  private final GromovProblem problem;
  private final Optional<Measured> answer;
  private final Ending ending;
  private final long iterations;
  private final double solveSeconds;
  private final String backend;

  GromovWasserstein(
      GromovProblem problem,
      Optional<Measured> answer,
      Ending ending,
      long iterations,
      double solveSeconds,
      String backend) {
    this.problem = problem;
    this.answer = answer;
    this.ending = ending;
    this.iterations = iterations;
    this.solveSeconds = solveSeconds;
    this.backend = backend;
  }

  /** Solves the problem to a tolerance of 1e-6. */
  public static GromovWasserstein of(GromovProblem problem) {
    return of(problem, Options.defaults());
  }

  /**
   * Solves the problem. The options cover the whole run. An iteration is one outer step of every
   * start that is still running. After each, the observer is told of the best plan so far, with its
   * objective as the transport cost. The solver is that of each step's transport problem.
   *
   * @throws org.sluice.transport.InvalidInputException if the totals differ, the start does not fit
   *     the weights, the solver does not suit ε, or the problem is too large for the heap
   */
  public static GromovWasserstein of(GromovProblem problem, Options options) {
    return new GromovSolve(problem, options).run();
  }

  /** The problem that was solved. */
  public GromovProblem problem() {
    return problem;
  }

  /** The best plan found. It has no entries if the run produced none. */
  public Plan plan() {
    return iterate()
        .map(Iterate::plan)
        .orElseGet(() -> new StoredPlan(problem.source().size(), problem.target().size()));
  }

  /** The plan's (1 − α) {@link #featureCost} + α {@link #distortion} + ε Σ P log P. */
  public double objective() {
    return iterate().map(Iterate::objective).orElse(Double.NaN);
  }

  /** The quadratic part Σ (D_ik − E_jl)² P_ij P_kl, without α. It is never negative. */
  public double distortion() {
    return iterate().map(at -> at.evaluation().distortion()).orElse(Double.NaN);
  }

  /** The linear part ⟨M, P⟩, without 1 − α. It is 0 if there are no features. */
  public double featureCost() {
    return iterate().map(at -> at.evaluation().featureCost()).orElse(Double.NaN);
  }

  /**
   * What a unit of mass between two points costs, given the rest of the plan: (1 − α) M_ij + α Σ_kl
   * (D_ik − E_jl)² P_kl. Weighted by the plan, these sum to the objective without its entropy.
   * Asymmetric structures count in both directions, by half.
   */
  public synchronized double pairCost(int source, int target) {
    return answer.isPresent()
        ? answer.get().iterate().evaluation().pairCost(source, target)
        : Double.NaN;
  }

  /**
   * The potentials of the last step's transport problem, if there was one. Its cost is the gradient
   * of the objective without its entropy.
   */
  public synchronized Optional<Potentials> potentials() {
    return answer.flatMap(Measured::duals).map(duals -> duals.ofTrueGradient(problem));
  }

  /**
   * The Frank–Wolfe gap: a bound on what any other plan gains if the quadratic part is replaced by
   * its tangent at this one. It is relative to (1 − α) |⟨M, P⟩| + α × distortion + ε × mass, where
   * the distortion counts as at least a thousandth of that of the plan a ⊗ b. It is NaN if the run
   * stopped before it was measured.
   */
  public double stationarity() {
    return answer.map(at -> at.stationarity().orElse(Double.NaN)).orElse(Double.NaN);
  }

  /** The plan's (‖P1 − a‖₁ + ‖Pᵀ1 − b‖₁) / total mass. */
  public double marginalError() {
    return iterate().map(Iterate::marginalError).orElse(Double.NaN);
  }

  /** How the run ended. */
  public LocalStatus status() {
    return ending.status();
  }

  /**
   * Whether the run finished, with the stationarity and the marginal error within the tolerance.
   */
  public boolean stationary() {
    return status() == LocalStatus.STATIONARY;
  }

  /** Why the answer is not stationary, and what to change. */
  public Optional<Diagnosis> diagnosis() {
    return ending.diagnosis();
  }

  /** The outer steps of the start that ran longest. */
  public long iterations() {
    return iterations;
  }

  /** The time for all the starts. */
  public double solveSeconds() {
    return solveSeconds;
  }

  /** The back end of the last transport problem: {@code cpu} or {@code cuda}. */
  public String backend() {
    return backend;
  }

  private Optional<Iterate> iterate() {
    return answer.map(Measured::iterate);
  }

  @Override
  public String toString() {
    return "%s: %s".formatted(status().label(), objective());
  }
}
