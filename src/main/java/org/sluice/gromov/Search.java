package org.sluice.gromov;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.sluice.Sluice;
import org.sluice.core.Remedies;
import org.sluice.gromov.GromovWasserstein.Ending;
import org.sluice.gromov.GromovWasserstein.Measured;
import org.sluice.numeric.Resource;
import org.sluice.numeric.Workers;
import org.sluice.outer.InnerSolves;
import org.sluice.solver.Options;
import org.sluice.solver.PreparedProblem;
import org.sluice.transport.Cost;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Plan;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/**
 * The conditional gradient method from one start. A step solves the transport problem whose cost is
 * the gradient at the plan P, and moves towards its plan S. The entropy is not linearised (Bredies,
 * Lorenz and Maass, 2009). That problem's certified lower bound gives the gap, which is the most
 * that any plan gains on P under that cost.
 */
final class Search implements Resource {
  /** A distortion under this share of that of a ⊗ b counts as this much in the gap's scale. */
  private static final double LEAST_DISTORTION = 1e-3;

  /**
   * At ε > 0 the plan's error is the root of the gap, so a search aims this far under the
   * tolerance.
   */
  private static final double ENTROPIC_AIM = 1e-2;

  /** The error of a step's solve, as a share of the gap that it must measure. */
  private static final double INNER_SHARE = 0.1;

  /** A change under this share of the gap's scale may be rounding. */
  private static final double ROUNDING = 1e-12;

  /** The weights of earlier plans are corrected once the stationarity is under this. */
  private static final double CORRECTION_STATIONARITY = 1e-2;

  /** At ε > 0, a full step is taken if the curvature is under this share of the gap. */
  private static final double FULL_STEP_CURVATURE = 0.25;

  /** A search has stalled after this many steps in a row that lower neither objective nor gap. */
  private static final int MAX_IDLE_STEPS = 5;

  /** With more pairs, exact steps take too long to go on past the tolerance. */
  private static final long MAX_POLISHED_PAIRS = 1 << 22;

  private final GromovProblem problem;
  private final Objective objective;
  private final Start start;
  private final double leastDistortion;
  private final double tolerance;
  private final Workers workers;
  private Optional<PreparedProblem> prepared = Optional.empty();
  private Optional<Potentials> potentials = Optional.empty();
  private Optional<Duals> duals = Optional.empty();
  private Optional<Iterate> current = Optional.empty();
  private Optional<ActiveSet> active = Optional.empty();
  private Optional<Ending> ending = Optional.empty();

  /** Of the current plan, once a step has measured it. */
  private OptionalDouble stationarity = OptionalDouble.empty();

  private double lastStationarity = 1;
  private double leastStationarity = Double.POSITIVE_INFINITY;
  private double lastGain = Double.POSITIVE_INFINITY;
  private int idleSteps;
  private String backend = "cpu";

  /** The search takes over the workers. */
  Search(
      GromovProblem problem,
      Objective objective,
      Start start,
      double productDistortion,
      double tolerance,
      Workers workers) {
    this.problem = problem;
    this.objective = objective;
    this.start = start;
    this.leastDistortion = LEAST_DISTORTION * productDistortion;
    this.tolerance = tolerance;
    this.workers = workers;
  }

  /** Evaluates the start, if it is a plan. Otherwise the first step finds it. */
  void begin() {
    if (start instanceof Start.At at) {
      current = Optional.of(Iterate.measured(problem, at.plan(), objective.at(at.plan(), workers)));
    }
  }

  /** One outer step, whose transport problem is solved with these options. */
  void step(Options options) {
    if (current.isEmpty()) {
      Cost cost = ((Start.Matching) start).cost().get();
      Result first = solve(cost, options.tolerance(Math.max(tolerance, InnerSolves.MIN_TOLERANCE)));
      // Only the starts of a concave objective are gradients, whose potentials are a warm start.
      potentials = potentials.filter(warm -> objective.concave());
      if (isUsable(first)) {
        current = Optional.of(iterate(first, objective.at(first.plan(), workers)));
      }
      return;
    }
    Iterate from = current.get();
    Evaluation tangent = from.evaluation();
    double atPlan = tangent.gradientAtPlan();
    double scale = scale(from);
    Result result = solve(tangent.gradient(), options.tolerance(innerTolerance(scale, atPlan)));
    if (!isUsable(result)) {
      return;
    }
    duals = Optional.of(new Duals(result.potentials(), tangent));
    if (!isFeasible(from)) {
      moveTo(iterate(result, tangent.movedTo(result.plan())));
      return;
    }
    // A plan that is a little off its marginals may pass the bound, which is an error too.
    double gap = Math.abs(atPlan + from.entropic() - result.lowerBound());
    double relative = gap == 0 ? 0 : gap / scale;
    stationarity = Double.isNaN(relative) ? OptionalDouble.empty() : OptionalDouble.of(relative);
    lastStationarity = relative < 1 ? relative : 1;
    double descent = atPlan + from.entropic() - result.objective();
    boolean exact = problem.epsilon() == 0;
    boolean large = (long) problem.source().size() * problem.target().size() > MAX_POLISHED_PAIRS;
    if (exact
        ? descent <= ROUNDING * scale || (large && relative <= tolerance)
        : relative <= ENTROPIC_AIM * tolerance) {
      finish();
      return;
    }
    Iterate full = iterate(result, tangent.movedTo(result.plan()));
    double curvature =
        objective.concave() ? 0 : full.smooth() - from.smooth() - (result.transportCost() - atPlan);

    boolean fullStep = curvature <= (exact ? 0.5 : FULL_STEP_CURVATURE) * descent || descent <= 0;
    // Full steps go on past the tolerance, since they soon end at a vertex with no gap at all.
    if (exact && !fullStep && relative <= tolerance) {
      finish();
      return;
    }
    Iterate next =
        fullStep
            ? full
            : exact
                ? partialStep(from, full, descent, curvature)
                : dampedStep(from, full, descent, curvature);
    if (fullStep) {
      active = Optional.empty();
    }
    lastGain = Math.max(from.objective() - next.objective(), descent);
    boolean progress =
        from.objective() - next.objective() > ROUNDING * scale || relative < leastStationarity;
    leastStationarity = Math.min(leastStationarity, relative);
    idleSteps = progress ? 0 : idleSteps + 1;
    if (idleSteps >= MAX_IDLE_STEPS || (!progress && relative <= tolerance)) {
      finish();
    } else {
      moveTo(next);
    }
  }

  /** The exact line search, where its minimum is short of the vertex. */
  private Iterate partialStep(Iterate from, Iterate full, double descent, double curvature) {
    ActiveSet set = active.orElseGet(() -> new ActiveSet(from, problem.alpha()));
    active = Optional.of(set);
    set.step(full, descent / (2 * curvature));
    if (lastStationarity <= CORRECTION_STATIONARITY) {
      set.correct(INNER_SHARE * descent);
    }
    StoredPlan plan = set.plan();
    return Iterate.measured(problem, plan, from.evaluation().movedTo(plan));
  }

  /**
   * The better of two steps that both lower the objective, because the entropy is convex. The first
   * is best where the entropy is nearly linear, and the second near a fixed point.
   */
  private Iterate dampedStep(Iterate from, Iterate full, double descent, double curvature) {
    List<StoredPlan> ends =
        List.of(
            StoredPlan.ofDense(from.plan().withThreads(workers.threads())),
            StoredPlan.ofDense(full.plan().withThreads(workers.threads())));
    double slope = full.smooth() - from.smooth() - curvature;
    DoubleFunction<StoredPlan> planAt = t -> StoredPlan.combination(ends, 1 - t, t);
    DoubleUnaryOperator valueAt =
        t -> t * (slope + t * curvature) + problem.epsilon() * planAt.apply(t).entropy();
    double first = Math.min(1, descent / (2 * curvature));
    double second = descent / (descent + curvature);
    StoredPlan plan =
        planAt.apply(valueAt.applyAsDouble(first) < valueAt.applyAsDouble(second) ? first : second);
    return Iterate.measured(problem, plan, from.evaluation().movedTo(plan));
  }

  private Result solve(Cost cost, Options options) {
    Problem transport = problem.transportUnder(cost);
    PreparedProblem solver = prepared.orElseGet(() -> Sluice.prepare(transport));
    prepared = Optional.of(solver);
    Options own = options.threads(workers.threads());
    Result result = solver.solve(transport, potentials.map(own::warmStart).orElse(own));
    if (Double.isFinite(result.lowerBound())) {
      potentials = Optional.of(result.potentials());
    }
    backend = result.backend();
    return result;
  }

  /** Ends the search unless the solve left a plan within the tolerance. */
  private boolean isUsable(Result result) {
    boolean stopped = result.status() == Status.TIME_LIMIT || result.status() == Status.INTERRUPTED;
    boolean usable =
        result.converged()
            || (!stopped
                && result.marginalError() <= tolerance
                && Double.isFinite(result.lowerBound()));
    if (!usable) {
      ending =
          Optional.of(
              new Ending(
                  LocalStatus.of(result.status()),
                  result.diagnosis().map(why -> why.at("a step's transport problem"))));
    }
    return usable;
  }

  private double innerTolerance(double scale, double atPlan) {
    double aim =
        problem.epsilon() == 0
            ? tolerance
            : Math.max(ENTROPIC_AIM * tolerance, ENTROPIC_AIM * lastStationarity);
    double ratio = scale / (Math.abs(atPlan) + problem.epsilon() * problem.mass());
    double needed = INNER_SHARE * aim * (ratio < 1 ? ratio : 1);
    return Math.min(tolerance, Math.max(needed, InnerSolves.MIN_TOLERANCE));
  }

  private Iterate iterate(Result result, Evaluation evaluation) {
    double entropic = problem.epsilon() == 0 ? 0 : result.objective() - result.transportCost();
    return Iterate.of(problem, result.plan(), evaluation, entropic, result.marginalError());
  }

  private boolean isFeasible(Iterate iterate) {
    return Double.isFinite(iterate.smooth()) && iterate.marginalError() <= tolerance;
  }

  /** What the gap is relative to. */
  private double scale(Iterate iterate) {
    Evaluation at = iterate.evaluation();
    return (1 - problem.alpha()) * Math.abs(at.featureCost())
        + problem.alpha() * Math.max(at.distortion(), leastDistortion)
        + problem.epsilon() * problem.mass();
  }

  private void moveTo(Iterate next) {
    current = Optional.of(next);
    stationarity = OptionalDouble.empty();
  }

  /** Only the certified gap grants stationarity. */
  private void finish() {
    ending =
        Optional.of(
            stationarity.stream().anyMatch(gap -> gap <= tolerance)
                ? new Ending(LocalStatus.STATIONARY, Optional.empty())
                : new Ending(
                    LocalStatus.NUMERICAL_FAILURE,
                    Optional.of(
                        Diagnosis.of(
                            "double precision cannot show that the plan is stationary to the tolerance",
                            Remedies.LOOSEN_TOLERANCE))));
  }

  /** The objective of the current plan, or +∞ if there is no feasible one yet. */
  double value() {
    return current
        .filter(this::isFeasible)
        .map(Iterate::objective)
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** Whether the value is lower than another search's by more than rounding. */
  boolean beats(Search other) {
    return value() + ROUNDING * Math.abs(value()) < other.value();
  }

  /** Whether the search has ended at an isometry, to rounding, which no other plan can beat. */
  boolean isGloballyOptimal() {
    return ending.isPresent()
        && problem.epsilon() == 0
        && problem.alpha() == 1
        && value() <= ROUNDING * ROUNDING * leastDistortion;
  }

  /** What the last step gained, or +∞ before the first. */
  double lastGain() {
    return lastGain;
  }

  /**
   * The share of the mass that two exact searches' plans have in common. Other plans count as
   * apart.
   */
  double overlap(Search other) {
    if (problem.epsilon() > 0 || sparsePlan().isEmpty() || other.sparsePlan().isEmpty()) {
      return 0;
    }
    return StoredPlan.ofSparse(sparsePlan().get())
            .overlap(StoredPlan.ofSparse(other.sparsePlan().get()))
        / problem.mass();
  }

  private Optional<Plan> sparsePlan() {
    return current.map(Iterate::plan).filter(plan -> !(plan instanceof ProductPlan));
  }

  boolean mayBeDropped() {
    return start instanceof Start.Matching;
  }

  Optional<Ending> ending() {
    return ending;
  }

  String backend() {
    return backend;
  }

  Optional<Measured> measured() {
    return current
        .filter(at -> Double.isFinite(at.smooth()))
        .map(at -> new Measured(at, stationarity, duals));
  }

  @Override
  public void close() {
    prepared.ifPresent(PreparedProblem::close);
    // The answer may yet compute its pairs' costs, on the caller's thread.
    workers.setDeadline(OptionalLong.empty());
    workers.close();
  }
}
