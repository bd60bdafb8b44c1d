package org.sluice.solver.sinkhorn;

import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.solver.common.IterationBudget;
import org.sluice.solver.common.SolveContext;
import org.sluice.solver.common.SolverExit;
import org.sluice.transport.Certificate;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Status;

/** Runs Sinkhorn's iteration, and decides when to check the error, to certify and to stop. */
final class SinkhornLoop {
  private static final long DEFAULT_MAX_ITERATIONS = 1_000_000;

  /** Checks of the error and the clock are at most this many pairs and iterations apart. */
  private static final long MAX_PAIRS_PER_CHECK = 50_000_000;

  private static final int MAX_ITERATIONS_PER_CHECK = 100;

  /** And at most this share of the iterations so far, which bounds those wasted at the end. */
  private static final int CHECKS_PER_DOUBLING = 8;

  /** A certificate costs about as much as this many iterations on a stored kernel. */
  private static final long MIN_ITERATIONS_PER_CERTIFICATE = 100;

  /** After a failed certificate the target falls by the miss, up to a limit, and by a margin. */
  private static final double MAX_MISS = 10;

  private static final double TIGHTENING_MARGIN = 1.5;

  /** The error that rounding leaves, per unit of the exponents' size, and that size at least. */
  private static final double ROUNDING = 0x1p-50;

  private static final double MIN_EXPONENT_SIZE = 16;

  /** An error that stays above this is a plateau, which the iteration leaves in time. */
  private static final double MAX_ROUNDING_ERROR = 1e-3;

  private final SolveContext context;
  private final IterationBudget budget;
  private final Diagnosis overflow;
  private double error = Double.POSITIVE_INFINITY;

  /** Whether rounding has stopped the error from falling. */
  private boolean stalled;

  SinkhornLoop(SolveContext context, Diagnosis overflow) {
    this.context = context;
    this.budget = context.startBudget(DEFAULT_MAX_ITERATIONS);
    this.overflow = overflow;
  }

  /** Iterates at the final ε until the certificate is met, or cannot be. */
  SolverExit finish(SinkhornIterate iterate, Relaxation relaxation) {
    double tolerance = context.tolerance();
    long start = budget.count();
    double target = tolerance;
    for (long maxIterations = Long.MAX_VALUE; ; ) {
      Optional<SolverExit> exit = iterate(iterate, relaxation, target, maxIterations);
      if (exit.isPresent()) {
        return exit.get();
      }
      Candidate candidate = Candidate.of(iterate.plan());
      Certificate certificate = context.certificate(candidate);
      if (certificate.meets(tolerance) || stalled || error == 0) {
        return SolverExit.finished(candidate, budget.count());
      }
      double miss = Math.max(certificate.gap(), certificate.marginalError()) / tolerance;
      target = error / (TIGHTENING_MARGIN * (miss < MAX_MISS ? miss : MAX_MISS));
      // Where convergence is sublinear, the certificate is met long before that target is.
      maxIterations =
          Math.max(MIN_ITERATIONS_PER_CERTIFICATE, (budget.count() - start) / CHECKS_PER_DOUBLING);
    }
  }

  /**
   * Iterates until the error is within the target, or rounding holds it up, or for so many
   * iterations. Returns the exit if, instead, a limit or an overflow ends the whole solve.
   */
  Optional<SolverExit> iterate(
      SinkhornIterate iterate, Relaxation relaxation, double target, long maxIterations) {
    double previous = Double.POSITIVE_INFINITY;
    double floor = 0;
    stalled = false;
    for (long done = 0; done < maxIterations && !stalled; previous = error) {
      if (budget.exhausted()) {
        return Optional.of(SolverExit.of(latest(iterate), budget));
      }
      // Over-relaxation amplifies rounding, and its error does not fall at every step.
      Relaxation applied = previous > Math.max(floor, target) ? relaxation : Relaxation.NONE;
      double omega = applied.omega();
      int count = Math.min(iterationsBeforeCheck(done), applied.maxIterations());
      OptionalDouble change;
      try {
        change = iterate.advance(count, omega);
      } catch (DeadlineExceeded late) {
        return Optional.of(SolverExit.outOfTime(latest(iterate), budget.count()));
      }
      if (change.isEmpty()) {
        return Optional.of(
            SolverExit.failed(Status.NUMERICAL_FAILURE, latest(iterate), budget.count(), overflow));
      }
      error = change.getAsDouble() / context.instance().mass();
      done += count;
      budget.spend(count, error);
      floor = error <= MAX_ROUNDING_ERROR ? roundingError(iterate.plan()) : 0;
      applied.observe(count, error, Math.max(target, floor));
      // A weakly penalised column barely changes, and so hides the error of over-relaxed rows.
      if (error <= target && (omega == 1 || context.instance().isBalanced())) {
        break;
      }
      stalled = omega == 1 && error >= previous && error <= floor;
    }
    return Optional.empty();
  }

  private static Optional<Candidate> latest(SinkhornIterate iterate) {
    return Optional.of(Candidate.of(iterate.plan()));
  }

  private int iterationsBeforeCheck(long done) {
    long affordable =
        Math.min(MAX_ITERATIONS_PER_CHECK, MAX_PAIRS_PER_CHECK / context.instance().pairs());
    long wanted = Math.max(1, Math.min(affordable, 1 + done / CHECKS_PER_DOUBLING));
    return (int) Math.min(wanted, budget.remaining());
  }

  /** An exponent is known to an ulp of its potentials, and the marginals no better. */
  private static double roundingError(Coupling.Gibbs plan) {
    double size = (Vectors.maxNorm(plan.f()) + Vectors.maxNorm(plan.g())) / plan.eta();
    return Math.min(MAX_ROUNDING_ERROR, ROUNDING * (MIN_EXPONENT_SIZE + size));
  }
}
