package org.sluice.solver.exact;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.sluice.geometry.Geometry;
import org.sluice.transport.ListedPairs;

/**
 * The costs of a balanced flow problem: a geometry's, and those of any {@link Slack} nodes, which
 * are the last row and the last column.
 *
 * @param toSlack the arcs from the real rows to the slack column
 * @param fromSlack the arcs from the slack row to the real columns
 * @param joinsSlacks whether the slack row may send to the slack column, which costs nothing
 */
record Network(Geometry geometry, SlackArcs toSlack, SlackArcs fromSlack, boolean joinsSlacks) {
  int rows() {
    return geometry.rows() + (fromSlack.exist() ? 1 : 0);
  }

  int columns() {
    return geometry.columns() + (toSlack.exist() ? 1 : 0);
  }

  boolean hasSlack() {
    return toSlack.exist() || fromSlack.exist();
  }

  boolean isReal(int i, int j) {
    return i < geometry.rows() && j < geometry.columns();
  }

  double cost(int i, int j) {
    if (i < geometry.rows()) {
      return j < geometry.columns() ? geometry.cost(i, j) : toSlack.cost()[i];
    }
    if (j < geometry.columns()) {
      return fromSlack.cost()[j];
    }
    return joinsSlacks ? 0 : Double.POSITIVE_INFINITY;
  }

  Network transposed() {
    return new Network(geometry.transposed(), fromSlack, toSlack, joinsSlacks);
  }

  /** The first of the columns that cost this row least. */
  int cheapestColumn(int i) {
    IntStream candidates =
        geometry
            .listedPairs()
            .filter(pairs -> i < geometry.rows())
            .map(
                pairs ->
                    IntStream.concat(
                        IntStream.range(pairs.start(i), pairs.start(i + 1)).map(pairs::column),
                        IntStream.range(geometry.columns(), columns())))
            .orElseGet(() -> IntStream.range(0, columns()));
    return candidates.reduce((best, j) -> cost(i, j) < cost(i, best) ? j : best).orElse(0);
  }

  /** An estimate of the largest magnitude of a cost that is not +∞. */
  double magnitude() {
    return Math.max(
        geometry.costRange().magnitude(), Math.max(toSlack.magnitude(), fromSlack.magnitude()));
  }

  /** Adds a real row's arc to the slack column, if there is one. */
  void addSlackArc(int i, Arcs out) {
    if (toSlack.exist() && toSlack.cost()[i] < Double.POSITIVE_INFINITY) {
      out.add(i, geometry.columns(), toSlack.cost()[i]);
    }
  }

  /** Adds the arcs from the slack row, if there is one, to these columns. */
  void addSlackRow(IntPredicate chosen, Arcs out) {
    for (int j = 0; fromSlack.exist() && j < columns(); j++) {
      double cost = cost(geometry.rows(), j);
      if (cost < Double.POSITIVE_INFINITY && chosen.test(j)) {
        out.add(geometry.rows(), j, cost);
      }
    }
  }

  /** Every arc that is allowed, grouped by row, given the geometry's listed pairs. */
  Arcs allArcs(ListedPairs pairs) {
    var arcs = new Arcs(pairs.size() + toSlack.cost().length + fromSlack.cost().length + 1);
    for (int i = 0; i < geometry.rows(); i++) {
      for (int k = pairs.start(i); k < pairs.start(i + 1); k++) {
        arcs.add(i, pairs.column(k), pairs.cost(k));
      }
      addSlackArc(i, arcs);
    }
    addSlackRow(j -> true, arcs);
    return arcs;
  }

  /** Every arc of the slack nodes. */
  Arcs slackArcs() {
    var arcs = new Arcs(toSlack.cost().length + fromSlack.cost().length + 1);
    for (int i = 0; i < toSlack.cost().length; i++) {
      addSlackArc(i, arcs);
    }
    addSlackRow(j -> true, arcs);
    return arcs;
  }
}
