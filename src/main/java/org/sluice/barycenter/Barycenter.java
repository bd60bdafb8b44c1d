package org.sluice.barycenter;

import java.util.Optional;
import org.sluice.solver.Options;
import org.sluice.transport.Certificate;
import org.sluice.transport.Diagnosis;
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
  private final long iterations;
  private final double seconds;

  Barycenter(
      double[] masses, Certificate certificate, Status status, long iterations, double seconds) {
    this.masses = masses;
    this.certificate = certificate;
    this.status = status;
    this.iterations = iterations;
    this.seconds = seconds;
  }

  /** Solves the problem with the default options. */
  public static Barycenter of(BarycenterProblem problem) {
    return of(problem, Options.defaults());
  }

  /**
   * Solves the problem by iterated Bregman projections. The options' solver and warm start play no
   * part.
   *
   * @throws InvalidInputException if ε is 0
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

  /** The objective of {@link #masses} is no larger, and so neither is the least one. */
  public double upperBound() {
    return certificate.upperBound();
  }

  /** The distance between the bounds, relative to Σ λ_k ⟨|C|, P_k⟩ + ε. */
  public double gap() {
    return certificate.gap();
  }

  /** The weighted mean over the plans of ‖P_k 1 − q‖₁ + ‖P_kᵀ 1 − a_k‖₁. */
  public double marginalError() {
    return certificate.marginalError();
  }

  /** The number of iterations, each of which updates every plan once. */
  public long iterations() {
    return iterations;
  }

  /** The time that the run took, with its bounds. */
  public double solveSeconds() {
    return seconds;
  }

  /** Where the iterations ran: {@code cpu} or {@code cuda}. */
  public String backend() {
    return "cpu";
  }

  /** Why the run did not converge, and what to do about it. */
  public Optional<Diagnosis> diagnosis() {
    return converged() ? Optional.empty() : Optional.of(Diagnosis.of("stopped without bounds"));
  }
}
