package org.sluice.solver.exact;

/**
 * Removes the flows that only the rounding of the weights has caused. In doubles 0.1 + 0.2 is not
 * 0.3, and the difference would otherwise cross a forbidden pair, or one that costs 1e30.
 */
final class RoundoffFilter {
  /** A flow this many bits smaller than both its ends can go without harm to either. */
  private static final int NEGLIGIBLE_BITS = 16;

  /** A cost this many times both the typical one and its point's least stands for +∞. */
  private static final double HUGE_COST_RATIO = 0x1p20;

  private final Network network;
  private final IntegerMasses masses;

  RoundoffFilter(Network network, IntegerMasses masses) {
    this.network = network;
    this.masses = masses;
  }

  /** The mean of |C| over the plan's mass, without roundoff flows. */
  double typicalCost(IntegerPlan plan) {
    double total = 0;
    for (int e = 0; e < plan.count; e++) {
      double cost = Math.abs(network.cost(plan.row[e], plan.column[e]));
      if (plan.units[e] > masses.roundoff() && cost < Double.POSITIVE_INFINITY) {
        total += IntegerMasses.UNIT * (double) plan.units[e] * cost;
      }
    }
    return total / (IntegerMasses.UNIT * (double) IntegerMasses.total(masses.supply()));
  }

  /** The plan without roundoff flows. A point that loses all its pairs takes its cheapest one. */
  IntegerPlan apply(IntegerPlan plan, double typicalCost) {
    if (!network.geometry().forbidsPairs() && masses.uniform()) {
      return plan;
    }
    var kept = new IntegerPlan(masses.supply().length + masses.demand().length);
    for (int e = 0; e < plan.count; e++) {
      if (!isRoundoff(plan.row[e], plan.column[e], plan.units[e], typicalCost)) {
        kept.add(plan.row[e], plan.column[e], plan.units[e]);
      }
    }
    return withEveryPoint(kept);
  }

  /** Gives each point that has no pair its cheapest one, in place. The plan has no cycle. */
  IntegerPlan withEveryPoint(IntegerPlan plan) {
    boolean[] rowServed = new boolean[network.rows()];
    boolean[] columnServed = new boolean[network.columns()];
    for (int e = 0; e < plan.count; e++) {
      rowServed[plan.row[e]] = true;
      columnServed[plan.column[e]] = true;
    }
    for (int i = 0; i < rowServed.length; i++) {
      if (!rowServed[i]) {
        int j = network.cheapestColumn(i);
        plan.add(i, j, masses.supply()[i]);
        columnServed[j] = true;
      }
    }
    for (int j = 0; j < columnServed.length; j++) {
      if (!columnServed[j]) {
        plan.add(cheapestRow(j), j, masses.demand()[j]);
      }
    }
    return plan;
  }

  private boolean isRoundoff(int i, int j, long units, double typicalCost) {
    if (units > masses.roundoff()) {
      return network.geometry().forbidsPairs() && network.cost(i, j) == Double.POSITIVE_INFINITY;
    }
    long supply = masses.supply()[i];
    long demand = masses.demand()[j];
    if (units <= Math.min(supply, demand) >> NEGLIGIBLE_BITS) {
      return true;
    }
    double cost = network.cost(i, j);
    if (network.geometry().unstructured() && cost > HUGE_COST_RATIO * typicalCost) {
      double least =
          supply <= demand
              ? network.cost(i, network.cheapestColumn(i))
              : network.cost(cheapestRow(j), j);
      return cost > HUGE_COST_RATIO * Math.abs(least);
    }
    return false;
  }

  private int cheapestRow(int j) {
    return network.transposed().cheapestColumn(j);
  }
}
