package org.sluice.cli;

import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A mixin for what to solve. Each command has its own {@code --eps}, since some take a list. */
final class ProblemOptions {
  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "X",
      description = "The source points, one per row: a table, .npy, FILE.npz#NAME, or - for stdin.")
  @Nullable String source;

  @Parameters(index = "1", arity = "0..1", paramLabel = "Y", description = "The target points.")
  @Nullable String target;

  @Option(
      names = "--cost",
      paramLabel = "C",
      description =
          "A cost matrix, instead of X and Y. inf forbids a pair. A sparse one (.mtx, SciPy's .npz, or"
              + " a table of source,target,cost) forbids the pairs that it does not list.")
  @Nullable String cost;

  @Option(
      names = "--grid",
      description = "X and Y are pictures, matrices or 3-D NumPy arrays: histograms on a grid.")
  boolean grid;

  @Option(
      names = "--source-weights",
      paramLabel = "F",
      description = "The sources' masses, used as given (default: uniform, total 1).")
  @Nullable String sourceWeights;

  @Option(names = "--target-weights", paramLabel = "F", description = "The targets' masses.")
  @Nullable String targetWeights;

  @Option(names = "--normalize", description = "Scale both sides to total 1.")
  boolean normalize;

  @Option(
      names = "--keep-mass",
      description = "Take a grid's values as masses, without scaling them to total 1.")
  boolean keepMass;

  @Mixin MetricOptions metric = new MetricOptions();

  @Mixin ObjectiveOptions objective = new ObjectiveOptions();

  @Option(
      names = "--columns",
      paramLabel = "LIST",
      description = "The columns to read, by name or by number from 1: x,y or 2-4.")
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

  /** The options that were given. */
  Settings settings() {
    return objective
        .settings()
        .with("source", source)
        .with("target", target)
        .with("cost", cost)
        .with("grid", grid ? "true" : null)
        .with("source_weights", sourceWeights)
        .with("target_weights", targetWeights)
        .with("normalize", normalize ? "true" : null)
        .with("keep_mass", keepMass ? "true" : null)
        .with(metric.settings())
        .with("columns", columns)
        .with("weight_column", weightColumn)
        .with("header", header)
        .with("row_labels", rowLabels)
        .with("decimal", decimal);
  }
}
