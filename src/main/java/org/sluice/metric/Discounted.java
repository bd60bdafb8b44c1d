package org.sluice.metric;

import java.util.Optional;

/** max(0, c − discount), for another ground cost c. It has scalar kernels only. */
public record Discounted(GroundCost cost, double discount) implements GroundCost {
  @Override
  public String name() {
    return "discounted " + cost.name();
  }

  @Override
  public double between(double[] x, int xAt, double[] y, int yAt, int dimension) {
    return Math.max(0, cost.between(x, xAt, y, yAt, dimension) - discount);
  }

  @Override
  public Cloud project(Cloud centres) {
    return cost.project(centres);
  }

  @Override
  public double largestIn(double[] low, double[] high) {
    return Math.max(0, cost.largestIn(low, high) - discount);
  }

  @Override
  public boolean convex() {
    return cost.convex();
  }

  @Override
  public Optional<BoxBound> boxBound() {
    return cost.boxBound().map(bound -> new Bound(bound, discount));
  }

  private record Bound(BoxBound undiscounted, double discount) implements BoxBound {
    @Override
    public double lowerBound(double[] x, double[] boxes, int at) {
      return undiscounted.lowerBound(x, boxes, at) - discount * (1 + SLACK);
    }

    @Override
    public double maxSlope() {
      return undiscounted.maxSlope();
    }
  }
}
