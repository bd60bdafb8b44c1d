package org.sluice.job;

import java.util.List;
import org.sluice.io.table.Labels;
import org.sluice.io.table.Table;

/**
 * The sources or the targets, as the file of points or costs lists them.
 *
 * @param labels the ways in which the file names them, the best first; there may be none
 */
record Nodes(String file, int count, List<Labels> labels, Naming naming) {
  /** What the labels are worth beside the nodes' order. */
  enum Naming {
    /** The order is the user's own, so that weights may follow it. */
    ORDERED,
    /** The labels are the words of a comment, and may be no labels at all. */
    DOUBTFUL,
    /** The order is that of first appearance in an edge list, so that only the labels count. */
    UNORDERED
  }

  static Nodes rowsOf(String file, Table table) {
    return new Nodes(file, table.rows().length, table.labelColumns(), Naming.ORDERED);
  }

  static Nodes columnsOf(String file, Table table) {
    return new Nodes(
        file,
        table.rows()[0].length,
        table.names().isEmpty() ? List.of() : List.of(new Labels("", table.names())),
        table.namedByComment() ? Naming.DOUBTFUL : Naming.ORDERED);
  }

  /** These nodes, which take these labels if they have none of their own. */
  Nodes orLabelled(List<String> others) {
    return labels.isEmpty() && !others.isEmpty()
        ? new Nodes(file, count, List.of(new Labels("", others)), naming)
        : this;
  }

  /** The labels for the outputs. */
  List<String> shown() {
    return labels.isEmpty() ? List.of() : labels.get(0).values();
  }
}
