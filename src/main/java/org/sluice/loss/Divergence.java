package org.sluice.loss;

import java.util.Optional;
import org.sluice.solver.Options;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.PointCost;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Remedy;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/**
 * The Sinkhorn divergence OT(a, b) − ½ OT(a, a) − ½ OT(b, b) + ½ ε (Σa − Σb)², where OT is the
 * objective. Unlike the objective, it is 0 between equal measures. Its bounds come from the
 * certificates of its three terms. A number that does not exist is NaN.
 *
 * <pre>{@code
 * Divergence loss = Divergence.of(Problem.between(x, y).epsilon(1e-3));
 * double[][] step = loss.gradients().sourcePoints().orElseThrow();
 * }</pre>
 *
 * <p>It has {@link Status#CONVERGED} if its {@link #gap} and every term's marginal error are within
 * the tolerance. It is then never negative. Some metrics and options can make the true value
 * negative: it is then reported as it is, with {@link Status#NUMERICAL_FAILURE} and the reason.
 */
public final class Divergence {
  private final DivergenceTerms terms;
  private final Interval bounds;
  private final Result result;
  private final Optional<DivergenceSolve.Failure> failure;
  private final int threads;

  Divergence(
      DivergenceTerms terms,
      Result result,
      Optional<DivergenceSolve.Failure> failure,
      int threads) {
    this.terms = terms;
    this.bounds = terms.interval();
    this.result = result;
    this.failure = failure;
    this.threads = threads;
  }

  /** The divergence between the problem's measures, to a tolerance of 1e-6. */
  public static Divergence of(Problem problem) {
    return of(problem, Options.defaults());
  }

  /**
   * The divergence between the problem's measures. The regulariser is KL unless the problem has
   * chosen one. The time limit and a request to stop cover all three terms, and the iteration limit
   * applies to each. The observer and the warm start are for OT(a, b).
   *
   * @throws InvalidInputException if the cost is a matrix, the marginals are partial, or a solve
   *     would refuse the problem
   */
  public static Divergence of(Problem problem, Options options) {
    return of(problem, options, SelfTransport.ofSource(problem), SelfTransport.ofTarget(problem));
  }

  /**
   * The same, with terms that other divergences share.
   *
   * @throws InvalidInputException also if a term was made for another measure or other settings
   */
  public static Divergence of(
      Problem problem, Options options, SelfTransport source, SelfTransport target) {
    Problem served = served(problem);
    if (!source.isOf(served, Side.SOURCE) || !target.isOf(served, Side.TARGET)) {
      throw new InvalidInputException(
          "the %s's self-transport is for other points, weights or settings than this problem has"
              .formatted(source.isOf(served, Side.SOURCE) ? "target" : "source"));
    }
    return new DivergenceSolve(served, options, source, target).run();
  }

  /**
   * The problem as a divergence solves it: with the KL regulariser, unless it has chosen one.
   *
   * @throws InvalidInputException if the cost is a matrix, or the marginals are partial
   */
  public static Problem served(Problem problem) {
    if (!(problem.cost() instanceof PointCost)) {
      throw InvalidInputException.of(
          "a divergence needs the costs within each side, which a cost matrix does not have",
          Remedy.of("give points or grids"));
    }
    if (problem.marginals().isPartial()) {
      throw InvalidInputException.of(
          "partial transport has no divergence: the formula would not tell measures apart, and"
              + " could be negative",
          Remedy.of("use an unbalanced penalty").by("use", "unbalanced"));
    }
    return problem.regularizer(problem.chosenRegularizer().orElse(Regularizer.KL));
  }

  /** The divergence. It is 0 if it has converged with bounds on both sides of 0. */
  public double value() {
    boolean likeZero = converged() && bounds.lower() <= 0;
    return likeZero ? 0 : Math.max(bounds.lower(), Math.min(bounds.upper(), bounds.value()));
  }

  /** The true divergence is no smaller. */
  public double lowerBound() {
    return bounds.lower();
  }

  /** The true divergence is no larger. */
  public double upperBound() {
    return bounds.upper();
  }

  /**
   * (upper − lower) / (|divergence| + ε × the larger total mass). At ε = 0, where the divergence is
   * the objective, it is the gap of the {@link #result}.
   */
  public double gap() {
    return terms.gap();
  }

  public Status status() {
    return failure.map(DivergenceSolve.Failure::status).orElse(Status.CONVERGED);
  }

  public boolean converged() {
    return failure.isEmpty();
  }

  /** Why the divergence did not converge, and what to change. */
  public Optional<Diagnosis> diagnosis() {
    return failure.map(DivergenceSolve.Failure::diagnosis);
  }

  /** The result of OT(a, b). It may have converged although the divergence has not. */
  public Result result() {
    return result;
  }

  /** The time for all the terms that this had to solve. The {@link #result} gives the same. */
  public double solveSeconds() {
    return result.solveSeconds();
  }

  /**
   * The gradients of the divergence. Keep them: another call computes them anew.
   *
   * @throws InvalidInputException if a term ended with no plan
   */
  public Gradients gradients() {
    if (!terms.isComplete()) {
      throw new InvalidInputException(
          "the divergence ended as " + status().label() + " too soon to have gradients");
    }
    Problem problem = result.problem();
    if (terms.form() == DivergenceTerms.Form.EQUAL_MEASURES && SelfTransport.isSymmetric(problem)) {
      SideGradient zero = SideGradient.zero(((PointCost) problem.cost()).source());
      return new Gradients(zero, zero);
    }
    Gradients cross = Gradients.bySolvedWeights(result, threads);
    return new Gradients(gradient(Side.SOURCE, cross), gradient(Side.TARGET, cross))
        .beforeNormalizing(problem);
  }

  private SideGradient gradient(Side side, Gradients cross) {
    if (terms.form() == DivergenceTerms.Form.OBJECTIVE) {
      return cross.side(side);
    }
    Result self = terms.selves().getOrDefault(side, result);
    Problem problem = result.problem();
    double excess = side.mass(problem) - side.other().mass(problem);
    return cross
        .side(side)
        .plus(-1, Gradients.halfOfSelf(self, threads))
        .shifted(() -> problem.marginals().isBalanced() ? 0 : problem.epsilon() * excess);
  }

  @Override
  public String toString() {
    return "%s: %s, within [%s, %s]"
        .formatted(status().label(), value(), lowerBound(), upperBound());
  }
}
