package org.sluice.solver.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.ListedPairs;

/**
 * A nearly optimal start for the simplex on listed pairs, which have no coarse problem: a {@link
 * FlowAuction} with ε-scaling and global price updates. Here ε is the auction's tolerance, as a
 * share of the spread of a row's costs.
 */
final class CostScaling {
  /** The first phase's ε. A larger one would say little about the potentials. */
  private static final double FIRST_EPSILON = 0.1;

  /** Each phase divides ε by up to this. */
  private static final double SCALING = 6;

  /** A phase before the last may leave unsent this many times ε of the mass. */
  private static final double UNSENT_PER_EPSILON = 0.1;

  /** A global update takes about as long as this many bids for each row, so it waits for them. */
  private static final int BIDS_PER_UPDATE = 6;

  /** A flow with fewer split points than this share is like an assignment. */
  private static final double MAX_SPLIT_SHARE = 0.25;

  /** Where points are split, the simplex takes over at an ε of this over √(n + m). */
  private static final double HANDOVER = 2.5;

  /**
   * Arcs with a reduced cost of up to this share of the spread are the simplex's first candidates.
   * With fewer, flow round a long cycle needs a search of all pairs every few pivots.
   */
  private static final double CANDIDATE_WIDTH = 0.3;

  /** Bids cannot lower a potential that is more than this many times ε. */
  private static final double MAX_POTENTIAL_RATIO = 0x1p46;

  /** Enough rows for a median. */
  private static final int SAMPLED_ROWS = 256;

  /**
   * What the simplex starts from.
   *
   * @param finished whether the auction placed all the mass, so that the basis has only listed
   *     pairs
   */
  record Start(StartingBasis basis, Arcs candidates, boolean finished) {}

  private final SparseFlow flow;
  private final IntegerMasses masses;
  private final PivotBudget pivots;
  private final double spread;
  private final FlowAuction auction;
  private final GlobalPriceUpdate update;
  private double epsilon = FIRST_EPSILON;

  private CostScaling(
      SparseFlow flow, double spread, IntegerMasses masses, Workers workers, PivotBudget pivots) {
    this.flow = flow;
    this.masses = masses;
    this.pivots = pivots;
    this.spread = spread;
    auction = new FlowAuction(flow, spread, workers);
    update = new GlobalPriceUpdate(flow, workers);
  }

  /** The plan may miss the marginals by their roundoff, for which the pairs may have no route. */
  static Start solve(
      Network network,
      ListedPairs pairs,
      IntegerMasses masses,
      Workers workers,
      PivotBudget pivots) {
    var flow = new SparseFlow(network, pairs, masses, workers);
    double spread = spread(flow);
    new CostScaling(flow, spread, masses, workers, pivots).run();
    boolean finished = IntegerMasses.total(flow.excess) <= masses.roundoff();
    IntegerPlan plan = flow.plan();
    if (!finished) {
      plan.addNorthWestCorner(flow.excess, flow.deficit);
    }
    IntegerPlan forest = SupportForest.of(plan, flow.n, flow.m, workers);
    new RoundoffFilter(network, masses).withEveryPoint(forest);
    flow.findMinima(workers);
    return new Start(
        ComponentLinks.join(forest, flow, workers),
        flow.arcsWithin(CANDIDATE_WIDTH * spread),
        finished);
  }

  /** Twice the gap from a row's least cost to its median, in a typical row. It ignores barriers. */
  private static double spread(SparseFlow flow) {
    double[] gaps =
        IntStream.range(0, SAMPLED_ROWS)
            .map(k -> Workers.boundary(flow.n, k, SAMPLED_ROWS))
            .distinct()
            .mapToObj(
                i ->
                    Arrays.stream(flow.cost, flow.rowStart[i], flow.rowStart[i + 1])
                        .sorted()
                        .toArray())
            .filter(costs -> costs.length > 1)
            .mapToDouble(costs -> costs[costs.length / 2] - costs[0])
            .filter(gap -> gap > 0)
            .sorted()
            .toArray();
    if (gaps.length > 0) {
      return 2 * gaps[gaps.length / 2];
    }
    double range = Vectors.range(Arrays.copyOf(flow.cost, flow.row.length));
    return range > 0 ? range : 1;
  }

  /** Runs the phases. The last ε is chosen anew after each, and only its phase sends everything. */
  private void run() {
    double total = (double) IntegerMasses.total(masses.supply());
    double last = 0;
    while (runPhase(epsilon > last ? (long) (UNSENT_PER_EPSILON * epsilon * total) : 0)
        && epsilon > last) {
      last = Math.min(epsilon, lastEpsilon());
      epsilon = Math.max(last, epsilon / SCALING);
    }
  }

  /**
   * In an assignment, phases get cheaper as ε falls, and go on until few pivots can be left. Where
   * points are split they get dearer, and soon cost more than the pivots that they save.
   */
  private double lastEpsilon() {
    long splits = (long) flow.usedArcs() - Math.max(flow.n, flow.m);
    double nodes = (double) flow.n + flow.m;
    return splits < MAX_SPLIT_SHARE * Math.min(flow.n, flow.m)
        ? 1 / nodes
        : HANDOVER / Math.sqrt(nodes);
  }

  /** Bids until at most this much is unsent, or can be sent. Returns whether it got that far. */
  private boolean runPhase(long unsent) {
    double tolerance = epsilon * spread;
    auction.startPhase(tolerance);
    long work = 0;
    while (auction.waitingUnits() > Math.max(unsent, masses.roundoff())) {
      if (work > (long) BIDS_PER_UPDATE * flow.n) {
        work = 0;
        update.run(tolerance);
        auction.resume(update::reached);
      }
      if (pivots.budget().limit().isPresent() || (work == 0 && !resolves(tolerance))) {
        return false;
      }
      work += auction.runRound(pivots);
    }
    return true;
  }

  private boolean resolves(double tolerance) {
    return Vectors.maxNorm(flow.g) < MAX_POTENTIAL_RATIO * tolerance;
  }
}
