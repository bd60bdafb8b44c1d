package org.sluice.gromov;

import static org.sluice.gromov.StepRule.ROUNDING;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.sluice.Sluice;
import org.sluice.core.Remedies;
import org.sluice.gromov.GromovWasserstein.Ending;
import org.sluice.gromov.GromovWasserstein.Measured;
import org.sluice.gromov.StepRule.Gap;
import org.sluice.gromov.StepRule.Segment;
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

  /** A search has stalled after this many steps in a row that lower neither objective nor gap. */
  private static final int MAX_IDLE_STEPS = 5;

  private final GromovProblem problem;
  private final Objective objective;
  private final Start start;
  private final double leastDistortion;
  private final double tolerance;
  private final StepRule rule;
  private final Workers own;
  private Optional<PreparedProblem> prepared = Optional.empty();
  private Optional<Potentials> potentials = Optional.empty();
  private Optional<Duals> duals = Optional.empty();
  private Optional<Iterate> current = Optional.empty();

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
    rule = StepRule.of(problem, tolerance);
    own = workers;
    if (start instanceof Start.At at) {
      current = Optional.of(at.iterate());
    }
  }

  /** Its share of the threads, while other searches run beside it. */
  Workers workers() {
    return own;
  }

  /** One outer step. The options are for its transport problem, and the workers for the rest. */
  void step(Options options, Workers workers) {
    if (current.isEmpty()) {
      match(options, workers);
      return;
    }
    Iterate from = current.get();
    Evaluation tangent = from.evaluation();
    double atPlan = tangent.gradientAtPlan();
    Result result =
        solve(tangent.gradient(), options.tolerance(innerTolerance(scale(from), atPlan)));
    if (!isUsable(result)) {
      return;
    }
    duals = Optional.of(new Duals(result.potentials(), tangent));
    if (!isFeasible(from)) {
      moveTo(iterate(result, tangent.movedTo(result.plan(), workers)));
      return;
    }
    Gap gap = measure(from, atPlan, result);
    if (rule.endsAt(gap)) {
      finish();
      return;
    }
    Iterate to = iterate(result, tangent.movedTo(result.plan(), workers));
    double curvature =
        objective.concave() ? 0 : to.smooth() - from.smooth() - (result.transportCost() - atPlan);
    rule.next(new Segment(from, to, gap, curvature), workers)
        .ifPresentOrElse(next -> advance(from, next, gap), this::finish);
  }

  /** The first step, where the start is the optimal plan under a cost. */
  private void match(Options options, Workers workers) {
    var matching = (Start.Matching) start;
    Cost cost = matching.cost().apply(workers);
    Result first = solve(cost, options.tolerance(Math.max(tolerance, InnerSolves.MIN_TOLERANCE)));
    potentials = potentials.filter(warm -> matching.isGradient());
    if (isUsable(first)) {
      current = Optional.of(iterate(first, objective.at(first.plan(), workers)));
    }
  }

  /** Records the stationarity of the current plan, from the solve under its gradient. */
  private Gap measure(Iterate from, double atPlan, Result result) {
    double linearised = atPlan + from.entropic();
    // A plan that is a little off its marginals may pass the bound, which is an error too.
    double gap = Math.abs(linearised - result.lowerBound());
    double relative = gap == 0 ? 0 : gap / scale(from);
    stationarity = Double.isNaN(relative) ? OptionalDouble.empty() : OptionalDouble.of(relative);
    lastStationarity = relative < 1 ? relative : 1;
    return new Gap(linearised - result.objective(), relative, scale(from));
  }

  /** Moves to the next plan, unless the search has stalled. */
  private void advance(Iterate from, Iterate next, Gap gap) {
    double gain = from.objective() - next.objective();
    lastGain = Math.max(gain, gap.descent());
    boolean progress = gain > ROUNDING * gap.scale() || gap.stationarity() < leastStationarity;
    leastStationarity = Math.min(leastStationarity, gap.stationarity());
    idleSteps = progress ? 0 : idleSteps + 1;
    if (idleSteps >= MAX_IDLE_STEPS || (!progress && gap.stationarity() <= tolerance)) {
      finish();
    } else {
      moveTo(next);
    }
  }

  private Result solve(Cost cost, Options options) {
    Problem transport = problem.transportUnder(cost);
    PreparedProblem solver = prepared.orElseGet(() -> Sluice.prepare(transport));
    prepared = Optional.of(solver);
    // Another number of threads would make the solver forget its last plan.
    Options shared = options.threads(own.threads());
    Result result = solver.solve(transport, potentials.map(shared::warmStart).orElse(shared));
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

    double ratio = scale / (Math.abs(atPlan) + problem.epsilon() * problem.mass());
    double needed = StepRule.INNER_SHARE * rule.aim(lastStationarity) * (ratio < 1 ? ratio : 1);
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
    own.setDeadline(OptionalLong.empty());
    own.close();
  }
}
