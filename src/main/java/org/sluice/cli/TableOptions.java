package org.sluice.cli;

import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import picocli.CommandLine.Option;

/** A mixin for how to read tables. */
final class TableOptions {
  @Option(
      names = "--columns",
      paramLabel = "LIST",
      description = "The columns to read, by name or by number from 1: x,y or 2-4 or PC1-PC30.")
  @Nullable String columns;

  @Option(
      names = "--weight-column",
      paramLabel = "COLUMN",
      description = "The column that holds the masses.")
  @Nullable String weightColumn;

  @Option(
      names = "--header",
      paramLabel = "yes|no",
      description = "Whether a table's first row names its columns (default: detected).")
  @Nullable String header;

  @Option(
      names = "--row-labels",
      paramLabel = "yes|no",
      description = "Whether a table's first column labels its rows (default: detected).")
  @Nullable String rowLabels;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "A table's decimal mark (default: detected).")
  @Nullable String decimal;

  @Option(
      names = "--surface-points",
      paramLabel = "N",
      description =
          "Sample N points from the surface of each mesh, evenly by area, instead of taking its vertices.")
  @Nullable String surfacePoints;

  /** The options that were given. */
  Settings settings() {
    return Settings.empty()
        .with("columns", columns)
        .with("weight_column", weightColumn)
        .with("header", header)
        .with("row_labels", rowLabels)
        .with("decimal", decimal)
        .with("surface_points", surfacePoints);
  }
}
