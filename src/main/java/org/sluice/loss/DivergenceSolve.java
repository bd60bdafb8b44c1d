package org.sluice.loss;

import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import org.sluice.Sluice;
import org.sluice.core.Remedies;
import org.sluice.outer.InnerSolves;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.PreparedProblem;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Marginals;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Remedy;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/**
 * Solves the terms of a divergence. Each is first solved a little more tightly than the tolerance,
 * which is enough if the divergence is as large as its terms. Where they cancel, they are solved
 * again from their potentials, so that the bounds come within the tolerance of the divergence
 * itself.
 */
final class DivergenceSolve {
  /** The first tolerance of each term, as a share of the divergence's. */
  private static final double FIRST_SHARE = 0.1;

  /** The second is no tighter than this share, nor than doubles can commonly certify. */
  private static final double LAST_SHARE = 1e-4;

  private static final double MIN_TOLERANCE = 1e-13;

  /** The share of the allowed width that a second solve of OT(a, b) aims to take. */
  private static final double CROSS_SHARE = 0.25;

  /**
   * A second solve that convergence does not need may take this many iterations beyond the first's.
   */
  private static final long EXTRA_ITERATIONS = 100;

  private final Problem problem;
  private final Options options;
  private final Map<Side, SelfTransport> selves;
  private final TimeBudget budget;
  private final double tolerance;
  private long iterations;

  DivergenceSolve(Problem problem, Options options, SelfTransport source, SelfTransport target) {
    this.problem = problem;
    this.options = options;
    selves = new EnumMap<>(Map.of(Side.SOURCE, source, Side.TARGET, target));
    budget = new TimeBudget(options);
    tolerance = options.tolerance();
  }

  Divergence run() {
    if (problem.marginals().isBalanced()) {
      // Unequal totals are refused before any time goes on the other terms.
      Presolve.balancingFactor(problem.sourceMass(), problem.targetMass());
    }
    DivergenceTerms.Form form = form();
    DivergenceTerms terms =
        form == DivergenceTerms.Form.THREE_TERMS
            ? solveThree()
            : new DivergenceTerms(
                form, counted(Sluice.solve(problem, budget.remaining())), Map.of());
    var result = new CrossResult(terms.cross(), tolerance, iterations, budget.seconds());
    return new Divergence(terms, result, failure(terms), options.threads());
  }

  private DivergenceTerms.Form form() {
    if (selves.values().stream().allMatch(self -> self.isOf(problem, Side.SOURCE))) {
      return DivergenceTerms.Form.EQUAL_MEASURES;
    }
    return selves.values().stream().allMatch(SelfTransport::isZero)
        ? DivergenceTerms.Form.OBJECTIVE
        : DivergenceTerms.Form.THREE_TERMS;
  }

  /** The quick terms come first, so that a time limit still leaves bounds. */
  private DivergenceTerms solveThree() {
    double first = Math.max(FIRST_SHARE * tolerance, Double.MIN_VALUE);
    Map<Side, Result> solved = new EnumMap<>(Side.class);
    selves.forEach(
        (side, self) -> {
          if (solved.values().stream().noneMatch(result -> result.status() == Status.TIME_LIMIT)) {
            self.solve(first, budget).ifPresent(result -> solved.put(side, result));
          }
        });
    try (PreparedProblem prepared = Sluice.prepare(problem)) {
      Result cross = counted(prepared.solve(budget.remaining().tolerance(first)));
      var terms = new DivergenceTerms(DivergenceTerms.Form.THREE_TERMS, cross, solved);
      // Only a divergence that has not yet converged is worth a certificate in exact arithmetic.
      double least = terms.meets(tolerance) ? InnerSolves.MIN_TOLERANCE : MIN_TOLERANCE;
      double last = Math.max(LAST_SHARE * tolerance, least);
      boolean improvable =
          last < first && terms.isComplete() && terms.results().allMatch(Result::converged);
      return improvable ? tightened(terms, prepared, last) : terms;
    }
  }

  private DivergenceTerms tightened(DivergenceTerms terms, PreparedProblem prepared, double last) {
    Interval bounds = terms.interval();
    double allowed = tolerance * Math.max(0, Math.max(bounds.lower(), -bounds.upper()));
    if (bounds.width() <= allowed) {
      return terms;
    }
    Map<Side, Result> solved = new EnumMap<>(terms.selves());
    selves.forEach(
        (side, self) ->
            solved.computeIfPresent(
                side,
                (same, old) ->
                    width(old) > allowed / 2 && old.gap() > last
                        ? self.solve(last, budget).map(again -> narrower(old, again)).orElse(old)
                        : old));
    Result cross = terms.cross();
    if (width(cross) > allowed / 2 && cross.gap() > last && budget.stopRequest().isEmpty()) {
      double needed = cross.gap() * CROSS_SHARE * allowed / width(cross);
      Options again =
          budget
              .remainingUnobserved()
              .tolerance(Math.max(last, needed))
              .warmStart(cross.potentials());
      long limit = terms.meets(tolerance) ? cross.iterations() + EXTRA_ITERATIONS : Long.MAX_VALUE;
      if (options.maxIterations().isPresent()) {
        limit = Math.min(limit, Math.max(0, options.maxIterations().getAsLong() - iterations));
      }
      again = limit < Long.MAX_VALUE ? again.maxIterations(limit) : again;
      cross = narrower(cross, counted(prepared.solve(again)));
    }
    return new DivergenceTerms(terms.form(), cross, solved);
  }

  private Result counted(Result cross) {
    iterations += cross.iterations();
    return cross;
  }

  private static double width(Result result) {
    return Interval.ofObjective(result).width();
  }

  private Result narrower(Result first, Result second) {
    return width(second) < width(first) && second.certificate().meets(tolerance) ? second : first;
  }

  /** How a divergence that did not converge ended. */
  record Failure(Status status, Diagnosis diagnosis) {}

  private Optional<Failure> failure(DivergenceTerms terms) {
    if (terms.interval().upper() < 0) {
      return Optional.of(new Failure(Status.NUMERICAL_FAILURE, whyNegative()));
    }
    if (terms.meets(tolerance)) {
      return Optional.empty();
    }
    Optional<Result> unfinished = terms.results().filter(part -> !part.converged()).findFirst();
    if (unfinished.isPresent()) {
      return unfinished.map(part -> new Failure(part.status(), part.diagnosis().orElseThrow()));
    }
    boolean spent = iterations >= options.maxIterations().orElse(Long.MAX_VALUE);
    Status status =
        budget.stopRequest().orElse(spent ? Status.ITERATION_LIMIT : Status.NUMERICAL_FAILURE);
    String cause =
        status == Status.NUMERICAL_FAILURE
            ? "the divergence's terms cancel too far for double precision to certify it"
            : "stopped before the divergence's terms were within the tolerance";
    return Optional.of(new Failure(status, Diagnosis.of(cause, Remedies.LOOSEN_TOLERANCE)));
  }

  private Diagnosis whyNegative() {
    String negative = "the divergence is negative, as it may be ";
    Marginals marginals = problem.marginals();
    if (marginals.sourceRho() != marginals.targetRho()) {
      return Diagnosis.of(
          negative + "when the sides have different rho", Remedy.of("give both sides one rho"));
    }
    if (!marginals.isBalanced() && problem.regularizer() != Regularizer.KL) {
      return Diagnosis.of(
          negative + "for unbalanced transport with the entropy regulariser",
          Remedy.of("use the KL regulariser").by("use", "regularizer", "kl"));
    }
    return Diagnosis.of(
        negative + "under a metric whose kernel exp(-cost / eps) is not positive definite",
        Remedy.of("lower eps").by("lower", "eps"),
        Remedy.of("use the metric sqeuclidean").by("use", "metric", "sqeuclidean"));
  }
}
