package org.sluice.solver.exact;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.geometry.Hierarchy;
import org.sluice.numeric.Workers;

/** A smaller problem, between clusters of the rows and of the columns of a larger one. */
record CoarseProblem(Hierarchy level, IntegerMasses masses, Merging rows, Merging columns) {
  /** How many arcs of a row cluster reach the finer level, beyond those that its mass needs. */
  private static final int PROLONGED_ARCS = 4;

  /**
   * Points that stay idle would fill the list with arcs that never enter. So with slack nodes, an
   * arc is left out if its reduced cost is over this many times the range of the costs paid.
   */
  private static final double IDLE_WIDTH = 2;

  /** The next smaller problem, unless no points are alike enough to merge. */
  static Optional<CoarseProblem> of(Hierarchy fine, Slack slack, IntegerMasses masses) {
    return fine.coarser()
        .map(
            next -> {
              var rows = new Merging(next.rows(), slack.hasRow());
              var columns = new Merging(next.columns(), slack.hasColumn());
              var merged =
                  new IntegerMasses(
                      rows.totals(masses.supply()),
                      columns.totals(masses.demand()),
                      masses.roundoff());
              return new CoarseProblem(next.level(), merged, rows, columns);
            });
  }

  /**
   * Candidates for the larger problem: all pairs within each row's arcs of least reduced cost, and
   * the slack arcs of their ends.
   *
   * @param arcs this problem's candidates, grouped by row
   * @param solution this problem's
   */
  Arcs prolongArcs(Arcs arcs, Solution solution, Network fine, Workers workers) {
    double[] g = solution.g();
    double width =
        fine.hasSlack() ? IDLE_WIDTH * costSpread(solution.plan()) : Double.POSITIVE_INFINITY;
    int[] quotas = masses.quotas(PROLONGED_ARCS);
    var children = new Arcs(Arrays.stream(quotas).sum() * rows.factor() * columns.factor());
    var topK = new TopK();
    double[] values = new double[g.length];
    for (int from = 0, to = 0; from < arcs.count && rows.isReal(arcs.row[from]); from = to) {
      int cluster = arcs.row[from];
      workers.checkDeadline(cluster);
      for (; to < arcs.count && arcs.row[to] == cluster; to++) {
        int j = arcs.column[to];
        values[to - from] = columns.isReal(j) ? arcs.cost[to] - g[j] : Double.POSITIVE_INFINITY;
      }
      topK.select(
          values,
          to - from,
          Math.min(solution.f()[cluster] + width, Double.MAX_VALUE),
          quotas[cluster]);
      addPairs(rows.first(cluster), arcs.column, from, topK, fine, children);
      if (rows.last(cluster) != rows.first(cluster)) {
        addPairs(rows.last(cluster), arcs.column, from, topK, fine, children);
      }
    }
    if (fine.hasSlack()) {
      boolean[] reached = new boolean[fine.columns()];
      Arrays.stream(children.column, 0, children.count).forEach(j -> reached[j] = true);
      fine.addSlackRow(j -> reached[j], children);
    }
    return children;
  }

  /** The range of the costs of the plan's real pairs. */
  private double costSpread(IntegerPlan plan) {
    DoubleSummaryStatistics costs =
        IntStream.range(0, plan.count)
            .filter(e -> rows.isReal(plan.row[e]) && columns.isReal(plan.column[e]))
            .mapToDouble(e -> level.geometry().cost(plan.row[e], plan.column[e]))
            .summaryStatistics();
    return Math.max(0, costs.getMax() - costs.getMin());
  }

  private void addPairs(int i, int[] clusters, int from, TopK chosen, Network fine, Arcs out) {
    if (chosen.count() > 0) {
      fine.addSlackArc(i, out);
    }
    for (int k = 0; k < chosen.count(); k++) {
      int j = columns.first(clusters[from + chosen.entry(k)]);
      int second = columns.last(clusters[from + chosen.entry(k)]);
      out.add(i, j, fine.cost(i, j));
      if (second != j) {
        out.add(i, second, fine.cost(i, second));
      }
    }
  }
}
