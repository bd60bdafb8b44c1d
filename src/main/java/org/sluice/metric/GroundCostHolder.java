package org.sluice.metric;

/**
 * The base of a public value that stands for a {@link GroundCost}. The engine reads the cost
 * through {@link GroundCosts#of}, and the value's own API does not expose it.
 */
public abstract class GroundCostHolder {
  final GroundCost groundCost;

  protected GroundCostHolder(GroundCost groundCost) {
    this.groundCost = groundCost;
  }
}
