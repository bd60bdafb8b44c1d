package org.sluice.barycenter;

import java.util.Optional;
import org.sluice.certificate.Certified;
import org.sluice.core.Remedies;
import org.sluice.numeric.Vectors;
import org.sluice.solver.Options;
import org.sluice.transport.Certificate;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Remedy;
import org.sluice.transport.Status;

/**
 * The answer to a {@link BarycenterProblem}: masses on a fixed support, with bounds on the
 * objective. A run that does not converge still returns its answer so far. A value that does not
 * exist is NaN.
 */
public final class Barycenter {

  private final double[] masses;
  private final Certificate certificate;
  private final Status status;
  private final boolean massesSettled;
  private final Effort effort;
  private final WarmStart warmStart;

  record Effort(long iterations, double seconds, String backend) {}

  Barycenter(
      double[] masses,
      Certificate certificate,
      Status status,
      boolean massesSettled,
      Effort effort,
      WarmStart warmStart) {
    this.masses = masses;
    this.certificate = certificate;
    this.status = status;
    this.massesSettled = massesSettled;
    this.effort = effort;
    this.warmStart = warmStart;
  }

  /** The answer of a run that ended before its first iteration: equal masses, and no bounds. */
  static Barycenter unstarted(BarycenterProblem problem, Status status, double seconds) {
    int size = problem.cost().rows();
    double[] masses = Vectors.filled(size, 1.0 / size);
    return new Barycenter(
        masses,
        Certified.NOTHING,
        status,
        /* massesSettled= */ false,
        new Effort(0, seconds, "cpu"),
        new WarmStart(problem, masses));
  }

  /** Solves the problem with the default options. */
  public static Barycenter of(BarycenterProblem problem) {
    return of(problem, Options.defaults());
  }

  /**
   * Solves the problem by iterated Bregman projections. The options' solver and warm start play no
   * part.
   *
   * @throws org.sluice.transport.InvalidInputException if ε is 0, or the cost does not suit
   *     debiasing
   * @throws org.sluice.transport.DeviceException if the options force a GPU, and every one that
   *     they allow has failed
   */
  public static Barycenter of(BarycenterProblem problem, Options options) {
    return BarycenterSolve.run(problem, options);
  }

  /** A copy of q, which totals 1. On a grid the pixels come row by row. */
  public double[] masses() {
    return masses.clone();
  }

  /** How the run ended. Only the bounds and the marginal error grant {@code CONVERGED}. */
  public Status status() {
    return status;
  }

  /** Whether the gap and the marginal error are both within the tolerance. */
  public boolean converged() {
    return status == Status.CONVERGED;
  }

  /**
   * Whether the masses had stopped moving, which the bounds do not show. They are then accurate in
   * the 1-norm to about the tolerance, or to about 1,000 times that if the problem is debiased.
   * This is an estimate.
   */
  public boolean massesSettled() {
    return massesSettled;
  }

  /** Σ λ_k OT(q, a_k), or the same sum of Sinkhorn divergences if the problem is debiased. */
  public double objective() {
    return certificate.objective();
  }

  /** Σ λ_k ⟨C, P_k⟩, where P_k is the plan from q to input k. */
  public double transportCost() {
    return certificate.transportCost();
  }

  /** No masses on this support have a smaller objective. */
  public double lowerBound() {
    return certificate.lowerBound();
  }

  /** The objective of {@link #masses()} is no larger, and so neither is the least one. */
  public double upperBound() {
    return certificate.upperBound();
  }

  /** The distance between the bounds, relative to Σ λ_k |⟨C, P_k⟩| + ε. */
  public double gap() {
    return certificate.gap();
  }

  /** The weighted mean over the plans of ‖P_k 1 − q‖₁ + ‖P_kᵀ 1 − a_k‖₁. */
  public double marginalError() {
    return certificate.marginalError();
  }

  /** The number of iterations, each of which updates every plan once. */
  public long iterations() {
    return effort.iterations();
  }

  /** The time that the run took, with its bounds. */
  public double solveSeconds() {
    return effort.seconds();
  }

  /** Where the iterations ran: {@code cpu} or {@code cuda}. */
  public String backend() {
    return effort.backend();
  }

  /** Why the run did not converge, and what to do about it. */
  public Optional<Diagnosis> diagnosis() {
    return converged() ? Optional.empty() : Optional.of(diagnose());
  }

  private Diagnosis diagnose() {

    return switch (status) {
      case ITERATION_LIMIT, INTERRUPTED -> Remedies.forStop(status);
      case TIME_LIMIT ->
          Double.isNaN(gap())
              ? Remedies.forTimeLimitBefore("both bounds")
              : Remedies.forStop(status);
      case INFEASIBLE ->
          Diagnosis.of(
              "the forbidden pairs leave no masses that can be sent to every input",
              Remedy.of("allow more pairs"));
      default ->
          Diagnosis.of(
              "double precision cannot certify this problem to the tolerance",
              Remedies.LOOSEN_TOLERANCE,
              Remedies.RAISE_EPSILON);
    };
  }

  WarmStart warmStart() {
    return warmStart;
  }
}
