package org.sluice.solver.exact;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.geometry.Hierarchy;
import org.sluice.numeric.Workers;

/** A smaller problem, between clusters of the rows and of the columns of a larger one. */
record CoarseProblem(Hierarchy level, IntegerMasses masses, Merging rows, Merging columns) {
  /** How many arcs of a row cluster reach the finer level, beyond those that its mass needs. */
  private static final int PROLONGED_ARCS = 4;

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
   * every slack arc.
   *
   * @param arcs this problem's candidates, grouped by row
   * @param g this problem's potentials
   */
  Arcs prolongArcs(Arcs arcs, double[] g, Network fine, Workers workers) {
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
      topK.select(values, to - from, Double.MAX_VALUE, quotas[cluster]);
      addPairs(rows.first(cluster), arcs.column, from, topK, fine, children);
      if (rows.last(cluster) != rows.first(cluster)) {
        addPairs(rows.last(cluster), arcs.column, from, topK, fine, children);
      }
    }
    fine.addSlackRow(children);
    return children;
  }

  private void addPairs(int i, int[] clusters, int from, TopK chosen, Network fine, Arcs out) {
    fine.addSlackArc(i, out);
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
