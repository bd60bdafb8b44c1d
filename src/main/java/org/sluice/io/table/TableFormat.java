package org.sluice.io.table;

import java.util.Optional;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Remedy;

/**
 * What the user has said about a table. Whatever is left empty is detected.
 *
 * @param columns the columns to read, such as {@code x,y} or {@code 2-4}
 */
public record TableFormat(
    Optional<Boolean> header,
    Optional<Boolean> rowLabels,
    Optional<Decimal> decimal,
    Optional<String> columns,
    Optional<String> weightColumn) {
  public static final TableFormat DETECTED =
      new TableFormat(
          Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());

  /** The mark between a number's whole part and its fraction. */
  public enum Decimal {
    POINT,
    COMMA
  }

  /** Whether any column is picked, for the values or for the weights. */
  public boolean picksColumns() {
    return columns.isPresent() || weightColumn.isPresent();
  }

  /** This format with no columns picked. */
  public TableFormat allColumns() {
    return new TableFormat(header, rowLabels, decimal, Optional.empty(), Optional.empty());
  }

  /** This format's decimal mark, with everything else detected. */
  public TableFormat decimalOnly() {
    return new TableFormat(
        Optional.empty(), Optional.empty(), decimal, Optional.empty(), Optional.empty());
  }

  /** This format with the first column taken as data. */
  TableFormat withoutRowLabels() {
    return new TableFormat(header, Optional.of(false), decimal, columns, weightColumn);
  }

  /** Refuses to pick columns from a file that is no table. */
  public void requireAllColumns(String file) {
    if (picksColumns()) {
      throw InvalidInputException.of(
          file + ": is not a table, so its columns cannot be picked",
          Remedy.of("read all the columns").by("drop", "columns"));
    }
  }
}
