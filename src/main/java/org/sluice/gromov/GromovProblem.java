package org.sluice.gromov;

import java.util.List;
import java.util.Optional;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Plan;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;

/**
 * Minimise (1 − α) ⟨M, P⟩ + α Σ (D_ik − E_jl)² P_ij P_kl + ε Σ P log P over plans P ≥ 0 whose rows
 * sum to the source weights, and whose columns sum to the target weights. The structures D and E
 * are the costs within each side. Without features M, α is 1. Immutable: each setter returns a new
 * problem.
 */
public final class GromovProblem {
  private final Structure source;
  private final Structure target;

  /** The weights and ε, which every step's transport problem shares. Its cost is not used. */
  private Problem transport;

  private PointMetric metric = PointMetric.of(Metric.SQEUCLIDEAN);
  private Optional<Cost> features = Optional.empty();
  private double alpha = 1;
  private Optional<Plan> start = Optional.empty();

  private GromovProblem(Structure source, Structure target, Problem transport) {
    this.source = source;
    this.target = target;
    this.transport = transport;
  }

  private static GromovProblem of(Structure source, Structure target) {
    Cost none = Cost.sparse(source.size(), target.size(), new int[0], new int[0], new double[0]);
    return new GromovProblem(source, target, Problem.of(none));
  }

  /**
   * The problem between two structure matrices, with uniform weights that total 1. They may be
   * asymmetric or negative. They are not copied: leave them unchanged while the problem is in use.
   *
   * @throws InvalidInputException if a matrix is not square, or has an entry that is not finite
   */
  public static GromovProblem of(double[][] sourceStructure, double[][] targetStructure) {
    return of(Structure.of("source", sourceStructure), Structure.of("target", targetStructure));
  }

  /**
   * The problem between two point clouds, which may differ in dimension. The structures are their
   * squared Euclidean distances, unless a {@link #metric(Metric) metric} is set.
   */
  public static GromovProblem between(Measure source, Measure target) {
    return of(Structure.of("source", source), Structure.of("target", target))
        .sourceWeights(source.weights())
        .targetWeights(target.weights());
  }

  private GromovProblem with(Problem changedTransport) {
    var copy = new GromovProblem(source, target, changedTransport);
    copy.metric = metric;
    copy.features = features;
    copy.alpha = alpha;
    copy.start = start;
    return copy;
  }

  /** This problem with another metric within both sides. Only for points. */
  public GromovProblem metric(Metric metric) {
    return metric(PointMetric.of(metric));
  }

  /** The same, for any metric, power or function. */
  public GromovProblem metric(PointMetric metric) {
    for (Structure side : List.of(source, target)) {
      side.within(
          side.points()
              .orElseThrow(
                  () ->
                      new InvalidInputException(
                          "a metric applies to points, not to structure matrices")),
          metric);
    }
    GromovProblem changed = with(transport);
    changed.metric = metric;
    return changed;
  }

  PointMetric metric() {
    return metric;
  }

  /** This problem with other source weights, which are used as given and may include zeros. */
  public GromovProblem sourceWeights(double[] weights) {
    return with(transport.sourceWeights(weights));
  }

  /** A copy of the source weights. */
  public double[] sourceWeights() {
    return transport.sourceWeights();
  }

  /** This problem with other target weights. By the solve, the totals must agree to 1e-6. */
  public GromovProblem targetWeights(double[] weights) {
    return with(transport.targetWeights(weights));
  }

  /** A copy of the target weights. */
  public double[] targetWeights() {
    return transport.targetWeights();
  }

  /** This problem with both sides scaled to total 1. */
  public GromovProblem normalized() {
    return with(transport.normalized());
  }

  /** This problem with regularisation ε, in the objective's own units; 0 is exact. */
  public GromovProblem epsilon(double epsilon) {
    return with(transport.epsilon(epsilon));
  }

  /** The regularisation ε. */
  public double epsilon() {
    return transport.epsilon();
  }

  /**
   * The fused problem, which also pays for the cost between the features of matched points.
   *
   * @param cost M, with a row for each source and a column for each target. A pair that it forbids
   *     is forbidden at every α
   * @param alpha the weight of the structures, from 0 to 1. The features have 1 − α
   */
  public GromovProblem features(Cost cost, double alpha) {
    requireShape("the feature cost", cost.rows(), cost.columns());
    if (!(alpha >= 0 && alpha <= 1)) {
      throw new InvalidInputException("alpha is " + alpha + ", but must be from 0 to 1");
    }
    GromovProblem changed = with(transport);
    changed.features = Optional.of(cost);
    changed.alpha = Math.abs(alpha);
    return changed;
  }

  Optional<Cost> features() {
    return features;
  }

  /** The weight α of the structures, which is 1 if there are no features. */
  public double alpha() {
    return alpha;
  }

  /**
   * This problem with one start, in place of those that a solve would try. By the solve, its sums
   * must be the weights, to a thousandth of the mass.
   */
  public GromovProblem start(Plan plan) {
    requireShape("the start", plan.rows(), plan.columns());
    GromovProblem changed = with(transport);
    changed.start = Optional.of(plan);
    return changed;
  }

  /** The same, for a plan given as a matrix, which is copied. */
  public GromovProblem start(double[][] plan) {
    requireShape("the start", plan.length, plan.length == 0 ? 0 : plan[0].length);
    for (int i = 0; i < plan.length; i++) {
      requireShape("the start", plan.length, plan[i].length);
      for (int j = 0; j < plan[i].length; j++) {
        if (!(plan[i][j] >= 0 && plan[i][j] < Double.POSITIVE_INFINITY)) {
          throw new InvalidInputException(
              "the start has %s in row %s, column %s, but a mass must be finite and not negative"
                  .formatted(plan[i][j], i + 1, j + 1));
        }
      }
    }
    return start(StoredPlan.of(plan));
  }

  Optional<Plan> start() {
    return start;
  }

  Structure source() {
    return source;
  }

  Structure target() {
    return target;
  }

  /** The total of the source weights. */
  double mass() {
    return transport.sourceMass();
  }

  /** The transport problem with these weights and this ε, under a cost. */
  Problem transportUnder(Cost cost) {
    return Problem.of(cost, sourceWeights(), targetWeights()).epsilon(epsilon());
  }

  private void requireShape(String what, int rows, int columns) {
    if (rows != source.size() || columns != target.size()) {
      throw new InvalidInputException(
          "%s is %s x %s, but there are %s sources and %s targets"
              .formatted(what, rows, columns, source.size(), target.size()));
    }
  }
}
