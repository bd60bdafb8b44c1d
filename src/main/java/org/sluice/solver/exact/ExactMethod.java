package org.sluice.solver.exact;

import java.util.Optional;
import org.sluice.geometry.Geometry;
import org.sluice.geometry.Hierarchy;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Workers;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.problem.Instance;
import org.sluice.solver.common.IterationBudget;
import org.sluice.solver.common.SolveContext;
import org.sluice.solver.common.SolverExit;

/**
 * The solver for ε = 0: a multiscale network simplex with column generation. It minimises ⟨C, P⟩
 * over P ≥ 0 with P1 = a and Pᵀ1 = b, as a minimum-cost flow with an arc for each pair. Other
 * piecewise linear marginals take that form once they have {@link Slack} nodes.
 *
 * <ol>
 *   <li>Round a and b to integers, so that no pivot rounds a flow ({@link IntegerMasses}).
 *   <li>With no slack nodes: if C is a Monge matrix, take the {@link MonotoneCoupling}. If it holds
 *       distances on a grid, use {@link LatticeTransport}. If the weights are all equal, try an
 *       {@link Assignment}. After any of these, go to step 6.
 *   <li>Solve a {@link CoarseProblem} by steps 3 to 5, and prolong its plan and its best arcs
 *       (Schmitzer, arXiv:1510.05466). If there is none, start by {@link CostScaling} where the
 *       pairs are listed, and else from a greedy {@link InitialPlan}.
 *   <li>Run the {@link NetworkSimplex} on the candidate arcs, with strongly feasible trees.
 *   <li>Search all pairs for reduced costs C_ij − f_i − g_j below 0. If there are any, make the
 *       best of them candidates, and return to step 4 ({@link ColumnGeneration}).
 *   <li>Drop the flows that only rounding caused ({@link RoundoffFilter}). If huge potentials have
 *       hidden the small costs, return to step 4 with potentials from 0.
 *   <li>If the certificate shows that rounding fixed weights mattered, repeat all this on what it
 *       left out ({@link IterativeRefinement}).
 * </ol>
 *
 * <p>For the network simplex, see Ahuja, Magnanti and Orlin, <i>Network Flows</i>, chapter 11.
 */
public final class ExactMethod {
  /** Potentials this many times the typical cost have lost too many of its digits. */
  private static final double MAX_POTENTIAL_RATIO = 0x1p14;

  /** A small problem is refined for up to so many rounds, which span the range of doubles. */
  private static final int MAX_ROUNDS = 60;

  /** A larger problem is refined only while each round halves the gap. */
  private static final long MAX_PATIENT_PAIRS = 1 << 12;

  private final PivotBudget pivots;

  private final Slack slack;
  private final double[] a;
  private final double[] b;
  private final IntegerMasses masses;
  private final ColumnGeneration finest;
  private final RoundoffFilter filter;

  /** The optimum for the integer masses, before any flow is dropped. */
  private final Solution optimum;

  /** Steps 1 to 5, for the instance's marginals on these levels. */
  private ExactMethod(
      SolveContext context,
      Hierarchy levels,
      PivotBudget pivots,
      Slack slack,
      Optional<double[]> nearOptimum) {
    this.pivots = pivots;
    this.slack = slack;
    a = slack.rowWeights();
    b = slack.columnWeights();
    masses = slack.masses();
    finest = new ColumnGeneration(levels, slack, masses, context.cpu(), pivots, false);
    filter = new RoundoffFilter(finest.network(), masses);
    optimum =
        nearOptimum
            .map(finest::solveFrom)
            .or(() -> bySpecialCase(levels.geometry(), context.cpu().workers()))
            .orElseGet(() -> finest.solve(context.warmStart(), context.earlierPlan()));
  }

  /** Step 2, which holds only where both marginals are fixed. */
  private Optional<Solution> bySpecialCase(Geometry geometry, Workers workers) {
    if (!slack.isEmpty()) {
      return Optional.empty();
    }
    return MonotoneCoupling.solve(geometry, masses)
        .or(
            () ->
                geometry
                    .lattice()
                    .map(lattice -> LatticeTransport.solve(lattice, masses, workers, pivots)))
        .or(() -> Assignment.solve(geometry, masses, workers, pivots));
  }

  /** Whether potentials near the optimum would save work: not where step 2 has a quicker way. */
  public static boolean gainsFromStart(Instance instance) {
    Geometry geometry = instance.geometry();
    if (!instance.isBalanced()
        || geometry.forbidsPairs()
        || geometry.monge()
        || geometry.lattice().isPresent()) {
      return false;
    }
    // An assignment needs stored costs, and points in few dimensions have none.
    return geometry.prunes() || !Assignment.suits(geometry, new Slack(instance).masses());
  }

  /**
   * Solves the context's instance.
   *
   * @param nearOptimum target potentials that replace steps 2 and 3, if it {@link #gainsFromStart}
   */
  public static SolverExit solve(SolveContext context, Optional<double[]> nearOptimum) {
    Instance instance = context.instance();
    var slack = new Slack(instance);
    var pivots =
        new PivotBudget(context, context.startBudget(Long.MAX_VALUE), slack, context.observed());
    var first = new ExactMethod(context, context.hierarchy(), pivots, slack, nearOptimum);
    Candidate candidate = first.postprocess(first.optimum);
    if (pivots.budget().limit().isEmpty()) {
      try {
        Candidate rounded = candidate;
        candidate =
            context
                .certifiedOrRepaired(rounded)
                .or(() -> slack.isEmpty() ? first.refine(context, rounded) : Optional.empty())
                .orElse(rounded);
      } catch (DeadlineExceeded late) {
        return SolverExit.outOfTime(Optional.of(candidate), pivots.count());
      }
    }
    return SolverExit.of(Optional.of(candidate), pivots.budget());
  }

  /**
   * An optimum for the instance's weights under other costs, to start another solver. The pivots
   * are neither counted nor reported, and only the time limit or an interruption stops them.
   */
  public static Candidate underOtherCosts(SolveContext context, Geometry geometry) {
    double[] a = context.instance().source().fixedSums();
    double[] b = context.instance().target().fixedSums();
    var slack = new Slack(context.instance());
    var pivots =
        new PivotBudget(context, new IterationBudget(context, Long.MAX_VALUE), slack, false);
    var method =
        new ExactMethod(context, new Hierarchy(geometry, a, b), pivots, slack, Optional.empty());
    // Between nearly equal measures, flows as small as roundoff are real.
    Candidate optimum =
        geometry.forbidsPairs()
            ? method.postprocess(method.optimum)
            : new Candidate(
                method.masses.coupling(a, b, method.optimum.plan()), method.optimum.g());
    context.cpu().releaseIf(opened -> !opened.equals(context.instance().geometry()));
    return optimum;
  }

  /** Step 7. Returns the first answer that is certified, if one is. */
  private Optional<Candidate> refine(SolveContext context, Candidate rounded) {
    var refinement = new IterativeRefinement(a.length, context.presolve().exactWeights());
    boolean patient = context.instance().pairs() <= MAX_PATIENT_PAIRS;
    double gap = context.certificate(rounded).gap();
    ExactMethod round = this;
    for (int k = 0; k < MAX_ROUNDS && !pivots.mustStop(); k++) {
      refinement.settle(round.optimum.plan(), round.masses);
      var rest =
          Instance.balanced(
              refinement.sourceWeights(),
              refinement.targetWeights(),
              context.instance().geometry(),
              0);
      round =
          new ExactMethod(context, context.hierarchy(), pivots, new Slack(rest), Optional.empty());
      Candidate residual = round.postprocess(round.optimum);
      var whole =
          new Candidate(refinement.completed((Coupling.Sparse) residual.plan()), residual.g());
      double previous = gap;
      gap = context.certificate(whole).gap();
      Optional<Candidate> certified = context.certifiedOrRepaired(whole);
      if (certified.isPresent() || !(patient || gap < previous / 2)) {
        return certified;
      }
    }
    return Optional.empty();
  }

  /**
   * Step 6. A huge cost in the basis inflates the potentials even if its arc has no real flow. A
   * restart from the filtered plan leaves that arc out, and is repeated while it halves them.
   */
  private Candidate postprocess(Solution solution) {
    double previous = Double.POSITIVE_INFINITY;
    while (true) {
      double typical = filter.typicalCost(solution.plan());
      IntegerPlan filtered = filter.apply(solution.plan(), typical);
      double size =
          meanMagnitude(solution.f(), masses.supply())
              + meanMagnitude(solution.g(), masses.demand());
      if (pivots.budget().limit().isPresent()
          || size <= MAX_POTENTIAL_RATIO * typical
          || growsAlongPaths(typical)
          || !(size < previous / 2)) {
        return slack.restrict(
            finest.network(), masses.coupling(a, b, filtered), roundedDown(solution.g(), typical));
      }
      previous = size;
      solution = finest.improve(filtered, new double[a.length]);
    }
  }

  /** Whether large potentials come from long paths of ordinary costs, which no restart shortens. */
  private boolean growsAlongPaths(double typicalCost) {
    return finest.startedTight()
        && finest.network().magnitude() <= MAX_POTENTIAL_RATIO * typicalCost;
  }

  private static double meanMagnitude(double[] potentials, long[] units) {
    double share = 1 / (double) IntegerMasses.total(units);
    double mean = 0;
    for (int i = 0; i < units.length; i++) {
      mean += share * (double) units[i] * Math.abs(potentials[i]);
    }
    return mean;
  }

  /** Rounds huge g_j down, so that their rounding error cannot lower f_i = min_j C_ij − g_j. */
  private static double[] roundedDown(double[] g, double typicalCost) {
    for (int j = 0; j < g.length; j++) {
      if (typicalCost > 0 && g[j] > MAX_POTENTIAL_RATIO * typicalCost) {
        g[j] = Math.nextDown(g[j]);
      }
    }
    return g;
  }
}
