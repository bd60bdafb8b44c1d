package org.sluice.solver.exact;

import java.util.OptionalDouble;
import org.sluice.solver.common.IterationBudget;
import org.sluice.solver.common.SolveContext;

/** Counts the pivots of a solve, and holds it to the user's limits. */
final class PivotBudget {
  /** Reading the clock at every pivot would slow the small problems. */
  private static final int PIVOTS_BETWEEN_CHECKS = 256;

  private final SolveContext context;
  private final IterationBudget budget;
  private final Slack slack;
  private final boolean reports;

  PivotBudget(SolveContext context, IterationBudget budget, Slack slack, boolean reports) {
    this.slack = slack;
    this.context = context;
    this.budget = budget;
    this.reports = reports;
  }

  /** Counts a pivot, unless a limit forbids it. */
  boolean allowsPivot() {
    boolean due = budget.count() % PIVOTS_BETWEEN_CHECKS == 0 || budget.remaining() == 0;
    if (due ? budget.exhausted() : budget.limit().isPresent()) {
      return false;
    }
    budget.spend(1);
    return true;
  }

  /** Counts a step that is long enough to check the limits for, unless one forbids it. */
  boolean allowsRound() {
    return !mustStop() && allowsPivot();
  }

  /** Checks every limit but that on pivots, which only a further pivot can break. */
  boolean mustStop() {
    return budget.stopRequested();
  }

  IterationBudget budget() {
    return budget;
  }

  long count() {
    return budget.count();
  }

  /**
   * Tells the observer the cost of the tree's plan, which always meets its marginals. Slack arcs do
   * not count.
   */
  void report(SpanningTree tree) {
    if (reports) {
      double cost = 0;
      double moved = 0;
      double units = 0;
      int slackRow = slack.hasRow() ? tree.rows - 1 : tree.root;
      int slackColumn = slack.hasColumn() ? tree.root - 1 : tree.root;
      for (int node = 0; node < tree.root; node++) {
        double flow = IntegerMasses.UNIT * (double) tree.flow[node];
        int parent = tree.parent[node];
        units += flow;
        if (Math.min(node, parent) != slackRow && Math.max(node, parent) != slackColumn) {
          cost += flow * tree.cost[node];
          moved += flow;
        }
      }
      double mass = slack.networkMass();
      context.report(count(), 0, moved / units * mass, OptionalDouble.of(cost / units * mass));
    }
  }
}
