package org.sluice.job;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.sluice.core.Excerpts;
import org.sluice.io.table.Table;
import org.sluice.transport.InvalidInputException;

/** A square matrix from a file, with the labels of its nodes. */
@SuppressWarnings("ArrayRecordComponent")
record GromovStructure(double[][] matrix, Nodes nodes) {
  /**
   * If the header has the rows' labels in another order, the columns are put in that of the rows.
   */
  static GromovStructure read(ProblemInput input, Consumer<String> warn) {
    Table table = input.denseMatrix("a structure");
    table.warnings().forEach(warning -> warn.accept(OptionWording.of(warning)));
    Nodes rows = Nodes.rowsOf(input.name(), table);
    Nodes columns = Nodes.columnsOf(input.name(), table);
    if (rows.count() != columns.count()) {
      throw new InvalidInputException(
          "%s: has %s rows of %s values, but a structure must be square"
              .formatted(input.name(), rows.count(), columns.count()));
    }
    requireFinite(input.name(), table.rows());
    if (columns.labels().isEmpty()) {
      return new GromovStructure(table.rows(), rows);
    }
    Optional<JoinKeys> same =
        rows.labels().stream()
            .map(labels -> JoinKeys.of(labels, columns.labels().get(0)))
            .filter(JoinKeys::isOneToOne)
            .findFirst();
    if (same.isPresent()) {
      return new GromovStructure(AxisOrder.of(same.get().places()).fromFile(table.rows()), rows);
    }
    if (rows.labels().stream().allMatch(LabelText::isRowNumbers)) {
      return new GromovStructure(table.rows(), columns);
    }
    if (sharesMisplacedLabel(rows.shown(), columns.shown())) {
      throw new InvalidInputException(
          "%s: its columns (%s) and its rows (%s) share only some labels, in different places, but a structure has a column for each row"
              .formatted(
                  input.name(), Excerpts.list(columns.shown()), Excerpts.list(rows.shown())));
    }
    return new GromovStructure(table.rows(), rows);
  }

  /**
   * A cost may be infinite, and so is the distance between two parts of a graph, but a structure
   * may not.
   */
  private static void requireFinite(String file, double[][] matrix) {
    for (int i = 0; i < matrix.length; i++) {
      for (int k = 0; k < matrix.length; k++) {
        if (!Double.isFinite(matrix[i][k])) {
          throw new InvalidInputException(
              "%s: row %s, column %s is %s, but a structure needs finite numbers"
                  .formatted(file, i + 1, k + 1, matrix[i][k]));
        }
      }
    }
  }

  /**
   * R respells some names in a header, so labels may differ. But one that moved shows another
   * order.
   */
  private static boolean sharesMisplacedLabel(List<String> rows, List<String> columns) {
    Set<String> known = new HashSet<>(rows);
    return IntStream.range(0, rows.size())
        .anyMatch(k -> !columns.get(k).equals(rows.get(k)) && known.contains(columns.get(k)));
  }
}
