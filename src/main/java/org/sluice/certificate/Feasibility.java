package org.sluice.certificate;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Workers;
import org.sluice.problem.EntryList;
import org.sluice.problem.ExactWeights;
import org.sluice.problem.GivenProblem;
import org.sluice.problem.Instance;
import org.sluice.problem.Marginal;
import org.sluice.transport.ListedPairs;

/**
 * Whether the forbidden pairs leave any plan. The answer is exact: a maximum flow in doubles gives
 * it where its rounding cannot matter, and otherwise the flow is finished in exact arithmetic.
 *
 * @param infeasibleShare see {@link #infeasibleShare(GivenProblem, Workers)}
 * @param components if present, no feasible plan has mass on a pair between two of them. They are
 *     found only for listed pairs and fixed marginals (Dulmage and Mendelsohn, 1958)
 */
public record Feasibility(double infeasibleShare, Optional<StrongComponents> components) {
  /** Doubles settle a share that is larger than this, to more digits than a message shows. */
  private static final double CLEAR_SHARE = 0x1p-24;

  /** The share of the mass that no plan can move: 0 only if the problem is feasible. */
  public static double infeasibleShare(GivenProblem given, Workers workers) {
    return of(given, workers).infeasibleShare;
  }

  public static Feasibility of(GivenProblem given, Workers workers) {
    Instance instance = given.instance();
    Geometry geometry = instance.geometry();
    boolean capacities = instance.source().isConstrained() && instance.target().isConstrained();
    if (!geometry.forbidsPairs()) {
      return withShare(capacities && !instance.isBalanced() ? shareOverTotals(instance) : 0);
    }
    if (!capacities) {
      double stranded =
          strandedMass(instance.source(), geometry, workers)
              + strandedMass(instance.target(), geometry.transposed(), workers);
      return withShare(stranded == 0 ? 0 : Math.nextUp(stranded / instance.mass()));
    }
    if (geometry.listedPairs().isPresent()) {
      return ofListed(given, geometry.listedPairs().get(), workers);
    }
    return finishExactly(
        geometry, new ExactPlan(instance.n(), given.exactWeights(), new EntryList()), workers);
  }

  private static Feasibility withShare(double share) {
    return new Feasibility(share, Optional.empty());
  }

  /** Presolve may have dropped points that had no allowed pair, and their capacity with them. */
  private static double shareOverTotals(Instance instance) {
    double most = Math.min(instance.source().total(), instance.target().total());
    return Math.max(0, instance.mass() - most) / instance.mass();
  }

  /** A penalised side takes any sums, so a fixed point needs only one allowed pair. */
  private static double strandedMass(Marginal side, Geometry geometry, Workers workers) {
    var mass = new Sum();
    for (int i = 0; side.isFixed() && i < geometry.rows(); i++) {
      workers.checkDeadline(i);
      mass.add(geometry.allowsAny(i) ? 0 : side.weights()[i]);
    }
    return mass.value();
  }

  private static Feasibility ofListed(GivenProblem given, ListedPairs pairs, Workers workers) {
    Instance instance = given.instance();
    var flow = new PairFlow(pairs, instance.source().weights(), instance.target().weights());
    Buckets byColumn = flow.byColumn();
    double totals = instance.source().total() + instance.target().total();
    double shortfall = instance.mass() - maximise(flow, byColumn, instance, workers);
    if (shortfall > CLEAR_SHARE * totals) {
      return withShare(shortfall / instance.mass());
    }
    double doubt = flow.measure() + GivenProblem.WEIGHT_ROUNDING * totals;
    double moved = instance.source().total() - flow.totalExcess();
    if (moved - doubt - instance.mass() > CLEAR_SHARE * totals) {
      return withShare(0);
    }
    Lazy<ExactWeights> weights = new Lazy<>(given::exactWeights);
    if (instance.isBalanced()) {
      Optional<StrongComponents> components =
          balancedComponents(flow, byColumn, doubt, weights, workers);
      if (components.isPresent()) {
        return new Feasibility(0, components.filter(found -> found.count() > 1));
      }
    }
    var entries = new EntryList();
    for (int entry = 0; entry < flow.count(); entry++) {
      if (flow.mass(entry) > 0) {
        entries.add(flow.rowNode(entry), pairs.column(entry), flow.mass(entry));
      }
    }
    ExactPlan start =
        ExactRounding.refilling(
                instance, weights.get(), entries, flow.rowSums(), flow.columnSums(), workers)
            .orElseGet(() -> new ExactPlan(instance.n(), weights.get(), new EntryList()));
    return finishExactly(instance.geometry(), start, workers);
  }

  /** Makes the flow a maximum one, and returns a cut's capacity, which no flow can exceed. */
  private static double maximise(
      PairFlow flow, Buckets byColumn, Instance instance, Workers workers) {
    var method = new PushRelabel(flow, byColumn, workers);
    method.run();
    // With next to nothing left over, the cut round all the sources spares a search.
    if (flow.totalExcess() <= CLEAR_SHARE * instance.mass()) {
      return instance.source().total();
    }
    boolean[] cutOff = method.cutOff();
    var capacity = new Sum();
    for (int node = 0; node < flow.nodes; node++) {
      capacity.add(cutOff[node] == (node >= flow.n) ? Math.abs(flow.signedWeight(node)) : 0);
    }
    return capacity.value();
  }

  /**
   * Components that prove a nearly feasible flow feasible: each one's weights balance exactly, and
   * it is held together by masses so large that all its errors can be evened out over them.
   *
   * @param doubt how far the excesses may be from the true ones, in all
   */
  private static Optional<StrongComponents> balancedComponents(
      PairFlow flow, Buckets byColumn, double doubt, Lazy<ExactWeights> weights, Workers workers) {
    double error = doubt + Arrays.stream(flow.excess).map(Math::abs).sum();
    var components = StrongComponents.of(flow, byColumn, 2 * error, workers);
    boolean proved =
        components.count() == 1
            || (flow.massBetween(components.ofNode()) <= error / 2
                && ExactPlan.balances(weights.get(), flow.n, components.ofNode()));
    return proved ? Optional.of(components) : Optional.empty();
  }

  private static Feasibility finishExactly(Geometry geometry, ExactPlan plan, Workers workers) {
    new DinicMaxFlow(plan, geometry, workers, Long.MAX_VALUE)
        .fill((i, j) -> geometry.cost(i, j) < Double.POSITIVE_INFINITY);
    return withShare(plan.missing().ceilDividedBy(plan.total));
  }
}
