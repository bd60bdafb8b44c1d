package org.sluice.solver.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.geometry.Geometry;
import org.sluice.geometry.Hierarchy;
import org.sluice.numeric.Lazy;
import org.sluice.problem.Coupling;
import org.sluice.transport.ListedPairs;

/** Column generation on one level: pivots on the candidate arcs, prices all pairs, and repeats. */
final class ColumnGeneration {
  /** Up to this many pairs, it is quicker to make all of them candidates than to search. */
  private static final int MAX_ENUMERATED_PAIRS = 100;

  /** A coarse level with up to this many points skips pricing, as the next level is cheap too. */
  private static final int MAX_UNPRICED_POINTS = 200;

  /** With fewer points, the simplex alone solves listed pairs in well under a millisecond. */
  private static final int MIN_SCALED_POINTS = 200;

  /** A search that improves at most this share of the rows shows that the optimum is near. */
  private static final double SMALL_ROW_SHARE = 0.05;

  /** How many candidates a search gives a point, beyond those that its mass needs. */
  private static final int QUOTA = 4;

  /** The search's kernels and {@link Geometry#cost} may differ by this share of a cost. */
  private static final double COST_ROUNDING = 0x1p-49;

  /** An alternating cycle has at most 2 min(n, m) arcs, and M exceeds its cost twice over. */
  private static final double BIG_M_FACTOR = 4;

  /**
   * A guess at g for stored costs beats a coarse problem if the rows' best pairs reach this share
   * of the columns.
   */
  private static final double MIN_REACHED = 0.9;

  /**
   * An earlier plan is the best start if this share of its pairs are still among their rows' best.
   */
  private static final double MIN_KEPT = 0.5;

  /** About this many rows show that share, which spares a search of them all. */
  private static final int SAMPLED_ROWS = 32;

  private final Hierarchy level;
  private final Slack slack;
  private final Network network;
  private final Geometry geometry;
  private final IntegerMasses masses;
  private final CpuBackend cpu;
  private final PivotBudget pivots;
  private final boolean isCoarse;
  private final int n;
  private final int m;
  private final Lazy<Pricing> pricing;
  private Arcs arcs = new Arcs(0);
  private boolean startedTight;

  /** A coarse level only prepares a finer one, and stops a little short of its optimum. */
  ColumnGeneration(
      Hierarchy level,
      Slack slack,
      IntegerMasses masses,
      CpuBackend cpu,
      PivotBudget pivots,
      boolean isCoarse) {
    this.level = level;
    this.geometry = level.geometry();
    this.masses = masses;
    this.cpu = cpu;
    this.pivots = pivots;
    this.isCoarse = isCoarse;
    this.slack = slack;
    network = slack.network(geometry, cpu);
    n = network.rows();
    m = network.columns();
    pricing = new Lazy<>(() -> new Pricing(geometry, cpu.open(geometry)));
  }

  Network network() {
    return network;
  }

  /** Whether the first basis had the least spread of potentials that its plan allows. */
  boolean startedTight() {
    return startedTight;
  }

  /**
   * Starts from a good guess at g for stored costs, with the earlier plan if that still suits them.
   * Otherwise it starts from a coarser problem, or any guess.
   */
  Solution solve(Optional<double[]> guess, Optional<Coupling.Sparse> earlier) {
    if ((long) n * m <= MAX_ENUMERATED_PAIRS
        || Math.min(geometry.rows(), geometry.columns()) == 1) {
      arcs = Arcs.everyPair(network);
      return improve(InitialPlan.northWestCorner(network, masses), new double[n]);
    }
    cpu.workers().checkDeadline();
    Optional<ListedPairs> listed =
        geometry.listedPairs().filter(pairs -> n + m >= MIN_SCALED_POINTS);
    if (listed.isPresent()) {
      CostScaling.Start start =
          CostScaling.solve(network, listed.get(), masses, cpu.workers(), pivots);
      arcs = start.candidates();
      startedTight = start.finished();
      return improve(start.basis());
    }
    if (guess.isPresent() && !network.hasSlack() && geometry.storedRows().isPresent()) {
      // Costs that have left an earlier plan behind have left its potentials behind too.
      Optional<Solution> warm =
          earlier.isPresent()
              ? solveFromPlan(earlier.get(), guess.get())
              : solveFromGuess(guess.get());
      if (warm.isPresent()) {
        return warm.get();
      }
    }
    Optional<CoarseProblem> coarser = CoarseProblem.of(level, slack, masses);
    if (coarser.isEmpty()) {
      return network.hasSlack()
          ? solveFromCheapest()
          : solveFrom(guess.orElseGet(() -> priceColumns(new double[n], 1).minima()));
    }
    CoarseProblem coarse = coarser.get();
    Solution start = solveCoarse(coarse);
    cpu.workers().checkDeadline();
    IntegerPlan plan = PlanProlongation.of(start.plan(), coarse, network, masses);
    return improve(plan, coarse.rows().prolong(start.f()));
  }

  /** Also takes this level's first candidates from the coarse level's. */
  private Solution solveCoarse(CoarseProblem coarse) {
    var solver = new ColumnGeneration(coarse.level(), slack, coarse.masses(), cpu, pivots, true);
    Solution solution = solver.solve(Optional.empty(), Optional.empty());
    arcs = coarse.prolongArcs(solver.arcs, solution, network, cpu.workers());
    return solution;
  }

  /** Solves from a greedy plan on each row's and column's best pairs, given a guess at g. */
  Solution solveFrom(double[] guess) {
    return solveFrom(pricing.get().best(guess, masses.quotas(2 * QUOTA)));
  }

  /** Empty unless most columns are among some row's best. */
  private Optional<Solution> solveFromGuess(double[] guess) {
    Pricing.Found byRow = pricing.get().best(guess, masses.quotas(2 * QUOTA));
    var seen = new BitSet(m);
    byRow.arcs().forEach(list -> Arrays.stream(list.column, 0, list.count).forEach(seen::set));
    return seen.cardinality() >= MIN_REACHED * m ? Optional.of(solveFrom(byRow)) : Optional.empty();
  }

  /** Empty unless enough of the plan's pairs are among their rows' best. */
  private Optional<Solution> solveFromPlan(Coupling.Sparse plan, double[] guess) {
    double[][] costs = geometry.storedRows().orElseThrow();
    int[] quotas = masses.quotas(2 * QUOTA);
    int sampled = 0;
    int kept = 0;
    for (int i = 0; i < n; i += 1 + n / SAMPLED_ROWS) {
      for (int k = plan.rowStart()[i]; k < plan.rowStart()[i + 1]; k++) {
        sampled++;
        kept += rank(costs[i], guess, plan.column()[k]) < quotas[i] ? 1 : 0;
      }
    }
    return kept >= MIN_KEPT * sampled
        ? Optional.of(
            improve(InitialPlan.onForest(network, masses, plan), pricing.get().minima(guess)))
        : Optional.empty();
  }

  /** How many of a row's C_ij − g_j are less than this column's. */
  private static int rank(double[] costs, double[] g, int column) {
    double own = costs[column] - g[column];
    int rank = 0;
    for (int j = 0; j < costs.length; j++) {
      rank += costs[j] - g[j] < own ? 1 : 0;
    }
    return rank;
  }

  private Solution solveFrom(Pricing.Found byRow) {
    double[] f = byRow.minima();
    Pricing.Found byColumn = priceColumns(f, QUOTA);
    add(byRow);
    add(byColumn);
    return improve(InitialPlan.greedy(network, masses, arcs, f, byColumn.minima()), f);
  }

  /** Where points may be left out, the costs themselves say which to serve first. */
  private Solution solveFromCheapest() {
    double[] f = new double[n];
    double[] g = new double[m];
    add(pricing.get().best(g, masses.quotas(2 * QUOTA)));
    add(priceColumns(f, QUOTA));
    IntegerPlan plan = InitialPlan.greedy(network, masses, arcs, f, g);
    arcs = Arcs.union(n, m, List.of(arcs, network.slackArcs()));
    return improve(plan, f);
  }

  /** About {@code count} of each column's best pairs by C_ij − f_i, and always its very best. */
  private Pricing.Found priceColumns(double[] f, int count) {
    int[] quota = new int[m];
    Arrays.fill(quota, count);
    Pricing.Found found =
        new Pricing(geometry.transposed(), cpu.open(geometry).transposed()).best(f, quota);
    found.arcs().forEach(Arcs::transpose);
    return found;
  }

  /** The big-M method: at this cost for a forbidden pair, any way round it is cheaper. */
  private double bigM() {
    double largest = network.magnitude();
    return BIG_M_FACTOR * Math.min(n, m) * (largest > 0 ? largest : 1);
  }

  /** Makes candidates of the arcs, and returns where in the list the pivot rule should start. */
  private int add(Pricing.Found found) {
    // Appending a few is cheaper than merging. But prolongation needs a list grouped by row.
    if (!isCoarse && found.rows() <= n * SMALL_ROW_SHARE) {
      int first = arcs.count;
      found.arcs().forEach(arcs::addAll);
      return arcs.count > first ? first : 0;
    }
    List<Arcs> lists = new ArrayList<>(found.arcs());
    lists.add(arcs);
    arcs = Arcs.union(n, m, lists);
    return 0;
  }

  /** Pivots from this plan to an optimal one. Each component starts at the f of one of its rows. */
  Solution improve(IntegerPlan plan, double[] f) {
    return improve(StartingBasis.of(plan, f));
  }

  private Solution improve(StartingBasis start) {
    cpu.workers().checkDeadline();
    var tree = new SpanningTree(n, m, start, costsOf(start.plan()));
    cpu.workers().checkDeadline();
    var basis = new Basis(tree);

    optimise(basis, 0);

    boolean improving = !isCoarse || n + m > MAX_UNPRICED_POINTS;
    while (improving && !pivots.mustStop()) {
      Pricing.Found found = improvingArcs(basis);
      long before = pivots.count();
      if (found.rows() > 0) {
        optimise(basis, add(found));
      }

      improving = pivots.count() > before && (!isCoarse || found.rows() > n * SMALL_ROW_SHARE);
    }
    cpu.workers().checkDeadline();
    return new Solution(basis.tree.plan(), basis.f(), basis.g());
  }

  /**
   * Idling a pair takes a pivot at each slack node, so the pivot rule should meet both together.
   */
  private void optimise(Basis basis, int firstArc) {
    if (slack.hasRow() && slack.hasColumn()) {
      NetworkSimplex.optimise(basis, arcs.withRowSpread(n - 1, m), 0, pivots);
    } else {
      NetworkSimplex.optimise(basis, arcs, firstArc, pivots);
    }
  }

  private Pricing.Found improvingArcs(Basis basis) {
    double[] thresholds = thresholds(basis);
    double[] g = basis.g();
    Pricing.Found found = pricing.get().below(thresholds, g, masses.quotas(QUOTA));
    // The simplex drops an arc whose reduced cost is only rounding, and may need it again.
    Arcs slackArcs = network.slackArcs();
    var improving = new Arcs(0);
    for (int e = 0; e < slackArcs.count; e++) {
      if (slackArcs.cost[e] - g[slackArcs.column[e]] < thresholds[slackArcs.row[e]]) {
        improving.add(slackArcs.row[e], slackArcs.column[e], slackArcs.cost[e]);
      }
    }
    return found.with(improving);
  }

  /**
   * A pair improves the plan if C_ij − g_j is below its row's threshold, which is just under f_i.
   */
  private static double[] thresholds(Basis basis) {
    double[] thresholds = basis.f();
    for (int i = 0; i < thresholds.length; i++) {
      thresholds[i] -= basis.tolerance() + COST_ROUNDING * Math.abs(thresholds[i]);
    }
    return thresholds;
  }

  private double[] costsOf(IntegerPlan plan) {
    double[] arcCost = new double[plan.count];
    double penalty = 0;
    for (int e = 0; e < plan.count; e++) {
      arcCost[e] = network.cost(plan.row[e], plan.column[e]);
      if (arcCost[e] == Double.POSITIVE_INFINITY) {
        penalty = penalty > 0 ? penalty : bigM();
        arcCost[e] = penalty;
      }
    }
    return arcCost;
  }
}
