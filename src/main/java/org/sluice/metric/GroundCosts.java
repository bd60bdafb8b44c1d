package org.sluice.metric;

import java.util.List;

/** The ground costs that users can name. */
public final class GroundCosts {
  private static final List<GroundCost> ALL =
      List.of(
          SquaredEuclidean.COST,
          Euclidean.COST,
          CityBlock.COST,
          Cosine.COST,
          Chebyshev.COST,
          Haversine.COST);

  private GroundCosts() {}

  public static List<GroundCost> all() {
    return ALL;
  }

  /** The cost that a problem has unless it names another. */
  public static GroundCost standard() {
    return SquaredEuclidean.COST;
  }

  public static GroundCost of(GroundCostHolder holder) {
    return holder.groundCost;
  }

  /** The name must be one of theirs. */
  public static GroundCost named(String name) {
    for (GroundCost cost : ALL) {
      if (cost.name().equals(name)) {
        return cost;
      }
    }
    throw new IllegalArgumentException("there is no ground cost named " + name);
  }
}
