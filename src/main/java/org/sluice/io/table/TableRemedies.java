package org.sluice.io.table;

import org.sluice.transport.Remedy;

/** What a user can say about a table to settle how it is read. */
public final class TableRemedies {
  public static final Remedy DECIMAL_POINT =
      Remedy.of("say that the decimal mark is a point").by("say", "decimal", "point");
  public static final Remedy DECIMAL_COMMA =
      Remedy.of("say that the decimal mark is a comma").by("say", "decimal", "comma");
  public static final Remedy SKIP_FIRST_COLUMN =
      Remedy.of("say that the first column holds labels")
          .by("skip the first column with", "row_labels", "yes");
  static final Remedy KEEP_FIRST_COLUMN =
      Remedy.of("say that the first column holds data").by("keep it with", "row_labels", "no");
  static final Remedy SKIP_FIRST_ROW =
      Remedy.of("say that the first row is a header")
          .by("skip the first row with", "header", "yes");
  static final Remedy KEEP_FIRST_ROW =
      Remedy.of("say that the first row holds data").by("keep it with", "header", "no");
  static final Remedy PICK_COLUMNS =
      Remedy.of("pick the columns to read").by("pick the columns to read with", "columns");
  static final Remedy PICK_WEIGHT_COLUMN =
      Remedy.of("pick one weight column").by("pick one with", "weight_column");

  public static final Remedy NODES_ARE_LABELS =
      Remedy.of("say that the nodes are labels")
          .by("take them as labels with", "row_labels", "yes");
  public static final Remedy NODES_ARE_INDICES =
      Remedy.of("say that the nodes are indices from 0")
          .by("count from 0 with", "row_labels", "no");

  private TableRemedies() {}
}
