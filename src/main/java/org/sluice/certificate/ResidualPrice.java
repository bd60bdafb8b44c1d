package org.sluice.certificate;

import java.util.List;
import org.sluice.numeric.Vectors;
import org.sluice.problem.GivenProblem;
import org.sluice.problem.Instance;
import org.sluice.problem.Marginal;

/**
 * What a unit of a plan's last, tiny violation may cost to correct, where pairs are forbidden.
 *
 * <p>The difference from a feasible plan splits into paths, and those that correct the violation
 * carry no more mass than it. So they can cross any tree of heavy entries along its own edges, at
 * the cost of a difference between the tree's potentials. Each path need enter each tree only once.
 */
final class ResidualPrice {
  /**
   * An entry is heavy at this many times the violation: it keeps half its mass under twice that.
   */
  private static final double HEAVY = 4;

  /** Moving a share r of the mass changes the entropy by at most r (log (pairs / r) + 2). */
  private static final double LOG_OF_ROUNDING = 40;

  /**
   * Potentials are sums of up to 2³⁰ terms, so they round by less than this share of the largest.
   */
  private static final double POTENTIAL_ROUNDING = 0x1p-20;

  private final Instance instance;
  private final PairFlow flow;
  private final double violation;

  /** For each node, the root of its tree of heavy entries. */
  private final int[] roots;

  private int trees;

  /** The most that crossing one tree costs, and crossing all. */
  private double widest;

  private double totalWidth;

  /** What a path costs beyond that: the curvature of p log p, and rounding. */
  private double rest;

  /** The violation is a bound on the 1-norm, and the forest may be any of the flow's entries. */
  ResidualPrice(Instance instance, PairFlow flow, SpanningForest forest, double violation) {
    this.instance = instance;
    this.flow = flow;
    this.violation = violation;
    double epsilon = instance.epsilon();
    roots = Vectors.indices(flow.nodes);
    trees = flow.nodes;
    double[] potentials = new double[flow.nodes];
    double[] highest = new double[flow.nodes];
    double[] lowest = new double[flow.nodes];
    double largestTerm = 0;
    for (int k = forest.entries.length - 1; k >= 0; k--) {
      double mass = flow.mass(forest.entries[k]);
      if (mass > HEAVY * violation) {
        int leaf = forest.leaves[k];
        int root = roots[forest.parents[k]];
        double cost = flow.pairs.cost(forest.entries[k]);
        double entropySlope = epsilon == 0 ? 0 : epsilon * (1 + Math.log(mass));
        double slope = cost + entropySlope;
        potentials[leaf] = potentials[forest.parents[k]] + (leaf < flow.n ? slope : -slope);
        highest[root] = Math.max(highest[root], potentials[leaf]);
        lowest[root] = Math.min(lowest[root], potentials[leaf]);
        largestTerm = Math.max(largestTerm, Math.abs(cost) + Math.abs(entropySlope) + epsilon);
        rest += HEAVY * epsilon * (violation / mass);
        roots[leaf] = root;
        trees--;
      }
    }
    for (int root = 0; root < flow.nodes; root++) {
      widest = Math.max(widest, highest[root] - lowest[root]);
      totalWidth += highest[root] - lowest[root];
    }
    rest += POTENTIAL_ROUNDING * (largestTerm + totalWidth) + epsilon * weightLogs(instance);
  }

  /** A regulariser that is relative to the weights also charges a path at up to four ends. */
  private static double weightLogs(Instance instance) {
    double logs = 0;
    for (Marginal side : List.of(instance.source(), instance.target())) {
      double[] weights = side.weights();
      logs += 1 + Math.max(-Math.log(Vectors.min(weights)), Math.log(Vectors.max(weights)));
    }
    return 2 * logs;
  }

  /** The most that a unit costs to add to any allowed pair, or to take off. */
  private double perPair() {
    double logs =
        LOG_OF_ROUNDING + Math.log(flow.count() + 1.0) + 2 * Math.abs(Math.log(instance.mass()));
    return instance.geometry().costRange().magnitude() + instance.epsilon() * logs;
  }

  /** The price, provided that the problem has a feasible plan. */
  double overAnyPath() {
    return totalWidth + (trees - 1) * perPair() + rest;
  }

  /**
   * The price for fixed marginals, if each tree's weights balance exactly and next to no mass lies
   * between the trees. That mass is dropped, and no path leaves its tree. Otherwise it is +∞.
   */
  double withinTrees(GivenProblem given) {
    if (trees == 1) {
      return widest + rest;
    }
    double between = flow.massBetween(roots);
    return between <= violation / 2 && ExactPlan.balances(given.exactWeights(), flow.n, roots)
        ? 2 * widest + (between > 0 ? perPair() : 0) + rest
        : Double.POSITIVE_INFINITY;
  }
}
