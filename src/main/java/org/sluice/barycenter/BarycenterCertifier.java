package org.sluice.barycenter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.certificate.Certifier;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.Certificate;
import org.sluice.transport.Problem;

/**
 * Measures an iterate on the CPU. The upper bound is the {@link Certifier}'s for each transport
 * problem from q, and the lower bound is {@link BarycenterDual}'s.
 */
final class BarycenterCertifier {

  /** Lighter masses of q are set to 0, which keeps every product of masses a normal number. */
  private static final double MIN_MASS = 0x1p-200;

  /** A weight λ, its product with a bound, and the sum of those round this many times at most. */
  private static final double TERM_ROUNDINGS = 16;

  /** The bounds of the transport problems may take this share of the gap. */
  private static final double TERM_SHARE = 0.5;

  /** The marginal error of a plan from a measure to itself, as a share of the tolerance. */
  private static final double SELF_ERROR_SHARE = 1e-4;

  /** The masses in the user's order, and what is proved of them. */
  @SuppressWarnings("ArrayRecordComponent")
  record Measured(double[] masses, Certificate certificate) {}

  private record Term(double weight, Certificate proof) {}

  private final ActiveProblem problem;
  private final InputWorkers workers;
  private final double tolerance;
  private final double deficit;
  private final double epsilon;
  private final Lazy<List<Term>> inputsToThemselves = new Lazy<>(this::certifyInputsToThemselves);

  /** The workers must be the CPU's. */
  BarycenterCertifier(
      ActiveProblem problem, InputWorkers workers, double tolerance, double deficit) {
    this.problem = problem;
    this.workers = workers;
    this.tolerance = tolerance;
    this.deficit = deficit;
    epsilon = problem.given.epsilon();
  }

  /** The lower bound is the quicker, so it comes first. It stands alone if the time then ends. */
  Measured certify(BregmanProjections.Iterate iterate) {
    double[] q = Arrays.stream(iterate.masses()).map(mass -> mass < MIN_MASS ? 0 : mass).toArray();
    double[] masses = problem.forUser(q);
    double lower = problem.given.debiased() ? leastDivergence() : Double.NaN;
    try {
      lower =
          problem.given.debiased()
              ? Math.max(lower, debiasedLowerBound(iterate))
              : new BarycenterDual(problem, workers, iterate.state()).plain();
      return new Measured(masses, withUpperBound(iterate, masses, lower));
    } catch (DeadlineExceeded late) {
      return new Measured(
          masses,
          new Certificate(Double.NaN, Double.NaN, Double.NaN, lower, Double.NaN, Double.NaN));
    }
  }

  /** No divergence is negative, if the kernel is semidefinite. */
  private double leastDivergence() {
    return -2 * epsilon * deficit + 0.0;
  }

  private double debiasedLowerBound(BregmanProjections.Iterate iterate) {
    var dual = new BarycenterDual(problem, workers, iterate.state());
    double[] logD = Vectors.scaled(iterate.state()[problem.inputs.size()], epsilon / iterate.eta());
    return Rounding.addDown(dual.debiased(logD, deficit), bound(inputsToThemselves.get(), -1));
  }

  private Certificate withUpperBound(
      BregmanProjections.Iterate iterate, double[] masses, double dual) {
    Term[] plans = new Term[problem.inputs.size()];
    workers.forEachInput(
        (k, softmins, cpu) -> {
          double[] g = problem.atColumns(k, iterate.state()[k]);
          var plan = new Coupling.Gibbs(iterate.f()[k], g, iterate.eta());
          plans[k] = new Term(problem.inputs.get(k).weight(), certify(masses, given(k), plan, cpu));
        });
    List<Term> terms = new ArrayList<>(List.of(plans));
    double cost = sum(terms, Certificate::transportCost);
    double error = sum(terms, Certificate::marginalError);
    double scale = epsilon + sum(terms, proof -> Math.abs(proof.transportCost()));

    if (problem.given.debiased()) {
      terms.addAll(inputsToThemselves.get());
      terms.add(new Term(-0.5, certifyToItself(masses, workers.softmins(), workers.cpu())));
    }
    double objective = sum(terms, Certificate::objective);
    objective = problem.given.debiased() ? Math.max(objective, leastDivergence()) : objective;
    double upper = bound(terms, 1);
    // The plans miss their marginals a little, so their value may lie under the optimum.
    double lower = objective < dual ? objective : dual;
    return new Certificate(cost, objective, error, lower, upper, (upper - lower) / scale);
  }

  private double[] given(int input) {
    return problem.given.inputs().get(problem.inputs.get(input).index());
  }

  private static double sum(List<Term> terms, ToDoubleFunction<Certificate> value) {
    return terms.stream()
        .mapToDouble(term -> term.weight() * value.applyAsDouble(term.proof()))
        .sum();
  }

  /** A bound on the weighted sum of the optimal values: from below for −1, and from above for 1. */
  private static double bound(List<Term> terms, int direction) {
    var sum = new Sum();
    for (Term term : terms) {
      Certificate proof = term.proof();
      double value =
          term.weight() * (term.weight() * direction > 0 ? proof.upperBound() : proof.lowerBound());
      sum.add(value);
      sum.add(direction * TERM_ROUNDINGS * Rounding.UNIT * Math.abs(value));
    }
    return sum.value();
  }

  private List<Term> certifyInputsToThemselves() {
    Term[] terms = new Term[problem.inputs.size()];
    workers.forEachInput(
        (k, softmins, cpu) ->
            terms[k] =
                new Term(
                    -problem.inputs.get(k).weight() / 2, certifyToItself(given(k), softmins, cpu)));
    return List.of(terms);
  }

  private Certificate certifyToItself(double[] masses, Softmins softmins, CpuBackend cpu) {
    double[] own = Vectors.select(Vectors.normalized(masses), problem.rows);
    // Scaling may round a mass to 0, but the certificate needs a potential for it.
    Arrays.setAll(own, i -> masses[problem.rows[i]] > 0 ? Math.max(own[i], Double.MIN_VALUE) : 0);
    double[] p = softmins.symmetricPotential(own, epsilon, SELF_ERROR_SHARE * tolerance);
    return certify(masses, masses, new Coupling.Gibbs(p, p, epsilon), cpu);
  }

  /** The masses are in the user's order, and the plan is in the iteration's. */
  private Certificate certify(
      double[] source, double[] target, Coupling.Gibbs plan, CpuBackend cpu) {
    Problem transport =
        Problem.of(problem.given.cost(), source, target).normalized().epsilon(epsilon);
    Presolve presolve =
        Presolve.of(transport, problem.whole, /* rearrange= */ false, cpu.workers());
    double[] f = ActiveProblem.scatter(plan.f(), problem.rows, source.length);
    double[] g = ActiveProblem.scatter(plan.g(), problem.columns, target.length);
    var kept =
        new Coupling.Gibbs(
            Vectors.select(f, presolve.rows()), Vectors.select(g, presolve.columns()), plan.eta());
    Geometry geometry = presolve.instance().geometry();
    try {
      return new Certifier(presolve, cpu.open(geometry))
          .certify(Candidate.of(kept), TERM_SHARE * tolerance)
          .certificate();
    } finally {
      cpu.releaseIf(geometry::equals);
    }
  }
}
