package org.sluice.loss;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.sluice.Sluice;
import org.sluice.metric.Cloud;
import org.sluice.metric.GroundCosts;
import org.sluice.metric.PointSets;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Options;
import org.sluice.transport.PointCost;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/**
 * OT(a, a): the transport from one measure to itself, which a {@link Divergence} subtracts. Make
 * one for each measure that is compared with several others, and it is solved only once.
 *
 * <pre>{@code
 * SelfTransport self = SelfTransport.ofSource(problem);
 * Divergence d = Divergence.of(problem, options, self, SelfTransport.ofTarget(problem));
 * }</pre>
 *
 * <p>It is solved by the first divergence that needs it, with that one's options and within its
 * time limit. It then serves either side of any problem with the same measure, ε, metric, marginals
 * and regulariser. It holds O(n) memory and no threads. Calls from several threads take turns.
 */
public final class SelfTransport {
  /** The start's marginal error, as a share of the tolerance. It leaves the gap within that too. */
  private static final double START_SHARE = 0.01;

  private final Problem problem;
  private final PointCost cost;

  /** By tolerance, so that no answer depends on which others were asked for first. */
  private final Map<Double, Result> solved = new HashMap<>();

  private SelfTransport(Problem whole, Side side) {
    problem = side.toItself(Divergence.served(whole));
    cost = (PointCost) problem.cost();
  }

  /**
   * The term of this problem's sources. Nothing is solved yet.
   *
   * @throws org.sluice.transport.InvalidInputException if the problem has no divergence
   */
  public static SelfTransport ofSource(Problem problem) {
    return new SelfTransport(problem, Side.SOURCE);
  }

  /** The same for its targets. */
  public static SelfTransport ofTarget(Problem problem) {
    return new SelfTransport(problem, Side.TARGET);
  }

  /** Whether this is the term of that side of a problem whose regulariser has been chosen. */
  boolean isOf(Problem whole, Side side) {
    var other = (PointCost) whole.cost();
    Cloud own = PointSets.cloud(cost.source());
    Cloud points = PointSets.cloud(side.measure(other));
    return whole.epsilon() == problem.epsilon()
        && whole.marginals().equals(problem.marginals())
        && whole.regularizer() == problem.regularizer()
        && other.pointMetric().equals(cost.pointMetric())
        && side.isNormalized(whole) == problem.isNormalized()
        && Arrays.equals(side.proportions(whole), problem.sourceProportions())
        && points.dimension() == own.dimension()
        && Arrays.equals(points.coordinates(), own.coordinates());
  }

  /** Whether exchanging a problem's two measures would change nothing. */
  static boolean isSymmetric(Problem problem) {
    return problem.cost() instanceof PointCost points
        && !GroundCosts.of(points.pointMetric()).arbitrary()
        && problem.marginals().sourceRho() == problem.marginals().targetRho();
  }

  /** Whether the term is 0 with no solve: no built-in cost is negative, and staying put is free. */
  boolean isZero() {
    return problem.epsilon() == 0 && !GroundCosts.of(cost.pointMetric()).arbitrary();
  }

  /**
   * The result at this tolerance, unless there is no time to begin. One that a limit cut short is
   * not kept.
   */
  synchronized Optional<Result> solve(double tolerance, TimeBudget budget) {
    Result known = solved.get(tolerance);
    if (known != null || budget.stopRequest().isPresent()) {
      return Optional.ofNullable(known);
    }
    Optional<Potentials> start = start(tolerance, budget);
    if (budget.stopRequest().isPresent()) {
      return Optional.empty();
    }
    Options options = budget.remainingBeforeAnother().tolerance(tolerance);
    Result result = Sluice.solve(problem, start.map(options::warmStart).orElse(options));
    if (result.converged() || result.status() == Status.NUMERICAL_FAILURE) {
      solved.put(tolerance, result);
    }
    return Optional.of(result);
  }

  /**
   * The symmetric steps run on the CPU. A caller's own start is for OT(a, b), and must be replaced.
   */
  private Optional<Potentials> start(double tolerance, TimeBudget budget) {
    Options options = budget.remaining();
    boolean suits =
        problem.epsilon() > 0 && isSymmetric(problem) && options.backend() != BackendChoice.CUDA;
    Optional<Potentials> symmetric =
        suits
            ? SymmetricStart.of(problem, START_SHARE * tolerance, options.threads(), budget)
            : Optional.empty();
    double[] zero = new double[cost.rows()];
    return symmetric.or(() -> options.warmStart().map(other -> Potentials.of(zero, zero)));
  }
}
