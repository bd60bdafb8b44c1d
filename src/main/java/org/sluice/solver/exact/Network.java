package org.sluice.solver.exact;

import org.sluice.geometry.Geometry;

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

  /** An estimate of the largest magnitude of a cost that is not +∞. */
  double magnitude() {
    return Math.max(
        geometry.costRange().magnitude(), Math.max(toSlack.magnitude(), fromSlack.magnitude()));
  }

  /** Adds a real row's arc to the slack column, if there is one. */
  void addSlackArc(int i, Arcs out) {
    if (toSlack.exist()) {
      out.add(i, geometry.columns(), toSlack.cost()[i]);
    }
  }

  /** Adds the arcs of the slack row, if there is one. */
  void addSlackRow(Arcs out) {
    for (int j = 0; fromSlack.exist() && j < columns(); j++) {
      out.add(geometry.rows(), j, cost(geometry.rows(), j));
    }
  }

  /** Every arc of the slack nodes. */
  Arcs slackArcs() {
    var arcs = new Arcs(toSlack.cost().length + fromSlack.cost().length + 1);
    for (int i = 0; i < toSlack.cost().length; i++) {
      addSlackArc(i, arcs);
    }
    addSlackRow(arcs);
    return arcs;
  }
}
