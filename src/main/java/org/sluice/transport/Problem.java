package org.sluice.transport;

import java.util.Optional;
import java.util.function.Function;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/**
 * Minimise ⟨C, P⟩ + ε Σ P log P over plans P ≥ 0 whose rows sum to the source weights a, and whose
 * columns sum to the target weights b. Immutable: each setter returns a new problem.
 *
 * <p>The totals of a and b must agree to 1e-6 by the time of the solve. What difference is left is
 * removed by scaling b. Unbalanced and partial problems ask less of the sums, and their totals may
 * differ: see {@link Marginals}.
 */
public final class Problem {
  private final Cost cost;
  private final Side source;
  private final Side target;
  private final double epsilon;
  private final Marginals marginals;
  private final Optional<Regularizer> regularizer;

  /** Weights, and the values that they were scaled from, whose ratios have no rounding. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Side(double[] weights, double[] proportions, boolean scaled) {
    Side(double[] weights) {
      this(weights, weights, false);
    }

    Side normalized() {
      return new Side(Vectors.normalized(proportions), proportions, true);
    }
  }

  private Problem(Cost cost, Side source, Side target, double epsilon) {
    this(cost, source, target, epsilon, Marginals.balanced(), Optional.empty());
  }

  private Problem(
      Cost cost,
      Side source,
      Side target,
      double epsilon,
      Marginals marginals,
      Optional<Regularizer> regularizer) {
    this.marginals = marginals;
    this.regularizer = regularizer;
    this.cost = cost;
    this.source = source;
    this.target = target;
    this.epsilon = epsilon;
  }

  /** Exact transport between two point clouds, under the squared Euclidean cost. */
  public static Problem between(Measure source, Measure target) {
    var cost = new PointCost(source, target, PointMetric.of(Metric.SQEUCLIDEAN));
    return new Problem(cost, new Side(source.ownWeights()), new Side(target.ownWeights()), 0);
  }

  /**
   * Exact transport between two histograms on pixel grids, each scaled to total 1, under the
   * squared distance in pixels. Pixel (row, column) has index {@code row * width + column}.
   */
  public static Problem betweenGrids(double[][] source, double[][] target) {
    return between(Grids.measure(source, "source"), Grids.measure(target, "target")).normalized();
  }

  /**
   * Exact transport between two histograms on 3-D grids, each scaled to total 1, under the squared
   * distance in voxels. Voxel (layer, row, column) has index {@code (layer * height + row) * width
   * + column}.
   */
  public static Problem betweenGrids(double[][][] source, double[][][] target) {
    return between(Grids.measure(source, "source"), Grids.measure(target, "target")).normalized();
  }

  /** Exact transport under this cost, with uniform weights that total 1. */
  public static Problem of(Cost cost) {
    return new Problem(
        cost, new Side(Weights.uniform(cost.rows())), new Side(Weights.uniform(cost.columns())), 0);
  }

  /** Exact transport under this cost, with the weights as given. */
  public static Problem of(Cost cost, double[] sourceWeights, double[] targetWeights) {
    return of(cost).sourceWeights(sourceWeights).targetWeights(targetWeights);
  }

  /** This problem with regularisation ε, in the cost's own units; 0 is exact transport. */
  public Problem epsilon(double epsilon) {
    if (!(epsilon == 0 || (epsilon >= 1e-290 && epsilon <= 1e290))) {
      throw new InvalidInputException(
          "eps is " + epsilon + ", but must be 0, or from 1e-290 to 1e290");
    }
    return new Problem(cost, source, target, Math.abs(epsilon), marginals, regularizer);
  }

  public double epsilon() {
    return epsilon;
  }

  /** This problem with other demands on the plan's sums. */
  public Problem marginals(Marginals marginals) {
    return new Problem(cost, source, target, epsilon, marginals, regularizer);
  }

  public Marginals marginals() {
    return marginals;
  }

  /** This problem with the penalty ρ KL on both sides, in place of the constraints. */
  public Problem unbalanced(double rho) {
    return marginals(Marginals.unbalanced(Penalty.KL, rho, rho));
  }

  /** This problem with the weights as capacities, and only this much mass to move. */
  public Problem partial(double mass) {
    return marginals(Marginals.partial(mass));
  }

  /** This problem with another term for ε to multiply. */
  public Problem regularizer(Regularizer regularizer) {
    return new Problem(cost, source, target, epsilon, marginals, Optional.of(regularizer));
  }

  /** The one that was set. The default is KL if the marginals have a penalty, and else entropy. */
  public Regularizer regularizer() {
    return regularizer.orElse(
        marginals.penalty().isPresent() ? Regularizer.KL : Regularizer.ENTROPY);
  }

  /** The regulariser, if one was set. */
  public Optional<Regularizer> chosenRegularizer() {
    return regularizer;
  }

  /** This problem under another metric. Only for points and grids. */
  public Problem metric(Metric metric) {
    return metric(PointMetric.of(metric));
  }

  /** The same, for any metric, power or function. */
  public Problem metric(PointMetric metric) {
    if (!(cost instanceof PointCost points)) {
      throw new InvalidInputException("a metric applies to points and grids, not to a cost matrix");
    }
    var changed = new PointCost(points.source(), points.target(), metric);
    return new Problem(changed, source, target, epsilon, marginals, regularizer);
  }

  /** This problem from its source to its source, with all else kept. Only for points and grids. */
  public Problem sourceToItself() {
    return toItself(PointCost::source, source);
  }

  /** This problem from its target to its target, with all else kept. Only for points and grids. */
  public Problem targetToItself() {
    return toItself(PointCost::target, target);
  }

  private Problem toItself(Function<PointCost, Measure> measureOf, Side side) {
    if (!(cost instanceof PointCost points)) {
      throw new InvalidInputException(
          "a cost matrix does not give the costs within one side: use points or grids");
    }
    Measure measure = measureOf.apply(points);
    var within = new PointCost(measure, measure, points.pointMetric());
    return new Problem(within, side, side, epsilon, marginals, regularizer);
  }

  /** This problem with both sides scaled to total 1. */
  public Problem normalized() {
    return new Problem(
        cost, source.normalized(), target.normalized(), epsilon, marginals, regularizer);
  }

  /** This problem with other source weights. */
  public Problem sourceWeights(double[] weights) {
    return new Problem(
        cost,
        new Side(Weights.checked(weights, cost.rows(), "source weights")),
        target,
        epsilon,
        marginals,
        regularizer);
  }

  /** A copy of a. */
  public double[] sourceWeights() {
    return source.weights().clone();
  }

  /** A copy of a as it was before {@link #normalized}. Results hold for these exact ratios. */
  public double[] sourceProportions() {
    return source.proportions().clone();
  }

  /** Whether a comes from {@link #normalized}, so that its true total is exactly 1. */
  public boolean isNormalized() {
    return source.scaled();
  }

  /** Whether b comes from {@link #normalized}. */
  public boolean isTargetNormalized() {
    return target.scaled();
  }

  /** This problem with other target weights. */
  public Problem targetWeights(double[] weights) {
    return new Problem(
        cost,
        source,
        new Side(Weights.checked(weights, cost.columns(), "target weights")),
        epsilon,
        marginals,
        regularizer);
  }

  /** A copy of b. */
  public double[] targetWeights() {
    return target.weights().clone();
  }

  /** A copy of b as it was before {@link #normalized}. */
  public double[] targetProportions() {
    return target.proportions().clone();
  }

  public Cost cost() {
    return cost;
  }

  /** The total of a. */
  public double sourceMass() {
    return Sum.of(source.weights());
  }

  /** The total of b. */
  public double targetMass() {
    return Sum.of(target.weights());
  }
}
