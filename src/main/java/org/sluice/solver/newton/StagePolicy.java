package org.sluice.solver.newton;

import org.sluice.backend.FastPasses;
import org.sluice.backend.TruncatedKernel;
import org.sluice.geometry.Geometry;
import org.sluice.problem.Instance;

/**
 * Sets a stage's goal from the size of the last stage's kernel. In two dimensions, and in a matrix
 * with no structure, the entries per point grow in proportion to truncation × η × points.
 *
 * @param density the entries per point, divided by that product; +∞ if they were too many to store
 * @param unstoredStages how many stages in a row had too many entries to store
 */
record StagePolicy(double density, int unstoredStages) {
  static final StagePolicy FIRST = new StagePolicy(Double.POSITIVE_INFINITY, 0);

  /** Sums of doubles leave about this much marginal error. */
  static final double MIN_ERROR = 0x1p-50;

  /** This many entries per point cost little, and show Newton's steps the links that they need. */
  private static final double CHEAP_ENTRIES = 6;

  /** Smaller entries than exp(−this) leave no room to rescale them before they underflow. */
  private static final double MAX_TRUNCATION = 100;

  /**
   * With fewer entries per point and unit of truncation, the plan's graph is about to fall apart.
   * Mass that is left in the wrong component then takes ever longer steps to move.
   */
  private static final double NEARLY_DISCONNECTED = 0.5;

  /** With more than this, the graph is so well connected that errors even out easily. */
  private static final double WELL_CONNECTED = 5;

  /** The error that an intermediate stage may leave, in points' masses, in those two cases. */
  private static final double MISPLACED_POINTS = 3;

  private static final double MISPLACED_POINTS_NEARLY_DISCONNECTED = 0.3;

  /**
   * The gap is the marginal error times the cost of placing the missing mass, over the plan's own
   * cost. That is a few for points, and hundreds where the plan picks the least of unrelated costs.
   */
  private static final double GAP_PER_ERROR = 10;

  private static final double UNSTRUCTURED_GAP_PER_ERROR = 1000;

  /** After a failed certificate the target falls by a margin times the miss, up to a limit. */
  private static final double TIGHTENING_MARGIN = 10;

  private static final double MAX_TIGHTENING = 1e4;

  /** With more entries per point than this, passes over a pruned geometry beat a stored kernel. */
  private static final double MAX_ENTRIES_PER_POINT = 500;

  /** Without pruning, a pass costs as much as a stored kernel with this share of the pairs. */
  private static final double PASS_COST = 0.08;

  private static final double PASS_COST_PER_COORDINATE = 1.0 / 300;

  /**
   * In units of the time to read a stored entry: Newton's whole stage, for each entry of its
   * kernel.
   */
  private static final double NEWTON_WORK_PER_ENTRY = 400;

  /** And the vector arithmetic of one L-BFGS step, for each point. */
  private static final double LBFGS_WORK_PER_POINT = 300;

  /** L-BFGS is chosen if it can take this many steps in the time of Newton's method. */
  private static final int EXPECTED_PASSES = 60;

  /** Or, for a small error, this many for each factor of e. */
  private static final int PASSES_PER_E_FOLD = 4;

  /** A start and a preconditioner from one level finer save about this many steps. */
  private static final int PASSES_SAVED_BY_LEVEL = 2;

  /** That holds only if the solved level resolves the blur: η is this many times its least. */
  private static final double MIN_ETA_RATIO_TO_SKIP = 3;

  /** With fewer entries per point a plan is too ill-conditioned for it, so is not even sampled. */
  private static final double MIN_WIDE_ENTRIES = 120;

  /**
   * A plan with a smaller share of the pairs is local: g drifts far, and its kernel is often
   * rebuilt.
   */
  private static final double MAX_LOCAL_SHARE = 0.12;

  /** A forest has two entries per point, and a kernel keeps some that vanish with η. */
  private static final double NEAR_FOREST_ENTRIES = 5;

  /** Ties keep a plan wide at any η, but its gap falls in proportion to η over the potentials. */
  private static final double NEAR_LIMIT_ETA = 1e-5;

  StagePolicy after(DualIterate solved) {
    if (solved.kernel.isEmpty()) {
      return new StagePolicy(Double.POSITIVE_INFINITY, unstoredStages + 1);
    }
    double points = points(solved.instance);
    double beyondOne = Math.max(0, (double) solved.kernel.get().entries() / points - 1);
    return new StagePolicy(beyondOne / (solved.truncation * solved.eta * points), 0);
  }

  StageGoal intermediateGoal(Strategy strategy, DualIterate start) {
    double points = points(start.instance);
    double connectivity = connectivity(start);
    double misplaced =
        connectivity < NEARLY_DISCONNECTED
            ? MISPLACED_POINTS_NEARLY_DISCONNECTED
            : MISPLACED_POINTS * Math.max(1, connectivity / WELL_CONNECTED);
    // A plan that stays wide as η falls is full of ties, and its errors grow from stage to stage.
    double growth = Math.pow(NewtonTuning.ETA_RATIO, unstoredStages);
    double loosest = Math.max(strategy.stageError() / growth, MISPLACED_POINTS / points);
    double error = Math.min(Math.min(strategy.stageError(), loosest), misplaced / points);
    return StageGoal.ofIntermediate(error, strategy.stageSteps()).withTruncation(cheapest(start));
  }

  StageGoal finalGoal(double error, int steps, DualIterate start) {
    return StageGoal.ofAnswer(error, steps).withTruncation(cheapest(start));
  }

  /** The marginal error at which the gap is expected to meet the tolerance. */
  double firstTarget(Instance instance, double tolerance) {
    if (instance.source().prices().isEmpty() && instance.target().prices().isEmpty()) {
      // Under two KL penalties the gap is the square of the error, so the plan's accuracy decides.
      return Math.max(MIN_ERROR, tolerance);
    }
    Geometry geometry = instance.geometry();
    boolean selective = geometry.unstructured() && density < Double.POSITIVE_INFINITY;
    return Math.max(
        MIN_ERROR, tolerance / (selective ? UNSTRUCTURED_GAP_PER_ERROR : GAP_PER_ERROR));
  }

  /** The next target, after an error whose gap was {@code miss} times the tolerance. */
  static double tightenedTarget(double error, double miss) {
    double factor = TIGHTENING_MARGIN * Math.max(1, miss);
    return Math.max(MIN_ERROR, error / (factor < MAX_TIGHTENING ? factor : MAX_TIGHTENING));
  }

  /** Whether a solved stage is near enough to η = 0 to be worth a certificate for that. */
  static boolean isNearLimit(DualIterate solved, double firstEta) {
    return solved.eta <= NEAR_LIMIT_ETA * Math.max(solved.magnitude(), firstEta)
        || solved
            .kernel
            .filter(
                kernel ->
                    (double) kernel.entries() <= NEAR_FOREST_ENTRIES * points(solved.instance))
            .isPresent();
  }

  /** Whether the stage may have so many entries that passes beat Newton's method. */
  boolean mayBeWide(StageGoal goal, DualIterate start) {
    return Math.min(
            connectivity(start) * goal.truncation(),
            Math.min(start.instance.n(), start.instance.m()))
        >= MIN_WIDE_ENTRIES;
  }

  /**
   * As many passes as Newton's method would take the time of, or none if that is too few to hope.
   */
  static int passesWorthTrying(FastPasses passes, StageGoal goal, Instance instance) {
    double expected = Math.max(EXPECTED_PASSES, -PASSES_PER_E_FOLD * Math.log(goal.error()));
    double count = NEWTON_WORK_PER_ENTRY * passes.entries() / stepWork(passes, instance);
    double local =
        Math.min(
            MAX_ENTRIES_PER_POINT * points(instance), MAX_LOCAL_SHARE * (double) instance.pairs());
    boolean wide = passes.entries() >= Math.max(local, MIN_WIDE_ENTRIES * points(instance));
    return wide && count >= expected ? (int) count : 0;
  }

  /**
   * Whether the finest level's passes are so cheap that the next level is not worth solving. The
   * solved level must have a kernel to precondition them with.
   */
  static boolean skipsToFinest(DualIterate solved, Levels.Level next, Levels.Level finest) {
    double growth = (double) next.instance().pairs() / (double) solved.instance.pairs();
    double nextWork =
        NEWTON_WORK_PER_ENTRY
            * growth
            * (double) solved.kernel.map(TruncatedKernel::entries).orElse(0L);
    return solved.eta == solved.instance.epsilon()
        && solved.eta >= MIN_ETA_RATIO_TO_SKIP * solved.level.minEta()
        && finest
            .operator()
            .structuredPasses(solved.eta)
            .filter(
                passes -> PASSES_SAVED_BY_LEVEL * stepWork(passes, finest.instance()) < nextWork)
            .isPresent();
  }

  private static double stepWork(FastPasses passes, Instance instance) {
    return passes.work() + LBFGS_WORK_PER_POINT * points(instance);
  }

  /** The most entries at which Newton's method is expected to beat passes over all pairs. */
  static long worthStoring(Instance instance) {
    Geometry geometry = instance.geometry();
    if (geometry.listedPairs().isPresent()) {
      return Long.MAX_VALUE;
    }
    double share =
        geometry.prunes() ? 0 : PASS_COST + PASS_COST_PER_COORDINATE * geometry.workPerPair();
    return (long)
        Math.max(MAX_ENTRIES_PER_POINT * points(instance), share * (double) instance.pairs());
  }

  /** The entries per point that each unit of truncation is expected to add. */
  private double connectivity(DualIterate start) {
    return density * start.eta * points(start.instance);
  }

  /** The truncation that costs next to nothing. */
  private double cheapest(DualIterate start) {
    return Math.min(MAX_TRUNCATION, CHEAP_ENTRIES / connectivity(start));
  }

  private static double points(Instance instance) {
    return Math.max(instance.n(), instance.m());
  }
}
