package org.sluice.transport;

import java.util.Optional;
import org.sluice.metric.Cloud;
import org.sluice.metric.GroundCost;
import org.sluice.metric.GroundCostHolder;
import org.sluice.metric.GroundCosts;
import org.sluice.metric.Power;
import org.sluice.numeric.Vectors;

/** A cost computed from two sets of points, or the pixels of two grids, and never stored. */
public final class PointCost extends GroundCostHolder implements Cost {
  /** Leaves headroom for sums of costs along paths. */
  static final double MAX_COST = 1e290;

  private final Measure source;
  private final Measure target;
  private final PointMetric metric;
  private final GroundCost groundCost;

  PointCost(Measure source, Measure target, PointMetric metric) {
    super(GroundCosts.of(metric).restrictedTo(source.points(), target.points()));
    if (source.dimension() != target.dimension()) {
      throw new InvalidInputException(
          "the source points have "
              + source.dimension()
              + " coordinates, but the target points have "
              + target.dimension());
    }
    groundCost = GroundCosts.of(this);
    requireDefined(groundCost, source, "source");
    requireDefined(groundCost, target, "target");
    this.source = source;
    this.target = target;
    this.metric = metric;
    if (groundCost instanceof Power && metric.power() > 1) {
      requireNoOverflow();
    }
  }

  public Measure source() {
    return source;
  }

  public Measure target() {
    return target;
  }

  /**
   * The metric, if it is one of the enum's. {@link #pointMetric} serves every metric.
   *
   * @throws IllegalStateException if no constant gives these costs
   */
  public Metric metric() {
    return metric
        .asMetric()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "the metric " + metric + " is not a constant of Metric: use pointMetric()"));
  }

  public PointMetric pointMetric() {
    return metric;
  }

  @Override
  public int rows() {
    return source.size();
  }

  @Override
  public int columns() {
    return target.size();
  }

  @Override
  public double at(int row, int column) {
    int d = source.dimension();
    return groundCost.between(
        source.points().coordinates(), row * d, target.points().coordinates(), column * d, d);
  }

  /**
   * Writes the derivatives of {@link #at} in the source point's coordinates and in the target's. At
   * a kink they are a subgradient. Between equal points they are 0, even under a concave power.
   *
   * @throws InvalidInputException if the metric is a custom one that was given no gradient
   */
  public void gradient(int row, int column, double[] inSource, double[] inTarget) {
    if (!groundCost.hasGradient()) {
      throw InvalidInputException.of(
          "the custom metric has no gradient", Remedy.of("give one to PointMetric.custom"));
    }
    int d = source.dimension();
    groundCost.gradient(
        source.points().coordinates(),
        row * d,
        target.points().coordinates(),
        column * d,
        d,
        inSource,
        inTarget);
  }

  private void requireNoOverflow() {
    Cloud x = groundCost.embed(source.points());
    double[] low = Vectors.filled(x.dimension(), Double.POSITIVE_INFINITY);
    double[] high = Vectors.filled(x.dimension(), Double.NEGATIVE_INFINITY);
    x.enclose(low, high);
    groundCost.embed(target.points()).enclose(low, high);
    if (!(groundCost.afterEmbedding().largestIn(low, high) <= MAX_COST)) {
      throw InvalidInputException.of(
          "the cost " + metric + " passes 1e290 across the box that holds the points",
          Remedy.of("lower the power").by("lower", "power"),
          Remedy.of("scale the points down"));
    }
  }

  private static void requireDefined(GroundCost cost, Measure measure, String side) {
    for (int i = 0; i < measure.size(); i++) {
      Optional<String> reason = cost.whyUndefinedAt(measure.points(), i);
      if (reason.isPresent()) {
        throw new InvalidInputException(side + " point " + (i + 1) + " " + reason.get());
      }
    }
  }
}
