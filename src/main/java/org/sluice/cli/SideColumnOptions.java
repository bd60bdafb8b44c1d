package org.sluice.cli;

import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import picocli.CommandLine.Option;

/** A mixin that picks the columns of one side alone. */
final class SideColumnOptions {
  @Option(
      names = "--source-columns",
      paramLabel = "LIST",
      description = "As --columns, for X alone.")
  @Nullable String sourceColumns;

  @Option(
      names = "--target-columns",
      paramLabel = "LIST",
      description = "As --columns, for Y alone.")
  @Nullable String targetColumns;

  @Option(
      names = "--source-weight-column",
      paramLabel = "COLUMN",
      description = "As --weight-column, for X or for --source-weights alone.")
  @Nullable String sourceWeightColumn;

  @Option(
      names = "--target-weight-column",
      paramLabel = "COLUMN",
      description = "As --weight-column, for Y or for --target-weights alone.")
  @Nullable String targetWeightColumn;

  /** The options that were given. */
  Settings settings() {
    return Settings.empty()
        .with("source_columns", sourceColumns)
        .with("target_columns", targetColumns)
        .with("source_weight_column", sourceWeightColumn)
        .with("target_weight_column", targetWeightColumn);
  }
}
