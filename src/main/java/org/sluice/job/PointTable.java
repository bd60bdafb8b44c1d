package org.sluice.job;

import java.util.List;
import org.sluice.io.table.ColumnName;
import org.sluice.io.table.Table;

/** An input of points, and the table that it holds. */
record PointTable(ProblemInput input, Table table, List<ColumnName> columns) {
  static PointTable read(ProblemInput input) {
    return of(input, input.table());
  }

  static PointTable of(ProblemInput input, Table table) {
    return new PointTable(input, table, table.names().stream().map(ColumnName::of).toList());
  }

  String file() {
    return input.name();
  }

  List<String> names() {
    return table.names();
  }

  /** Names as the value of an option, in quotes if a shell would need them. */
  static String argument(List<String> names) {
    String list = String.join(",", names).replaceAll("\\R", " ");
    return list.matches("[\\p{L}\\d_.,:-]+") ? list : "'" + list.replace("'", "'\\''") + "'";
  }
}
