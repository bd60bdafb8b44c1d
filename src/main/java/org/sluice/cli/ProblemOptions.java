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

  @Mixin WeightOptions weights = new WeightOptions();

  @Option(
      names = "--keep-mass",
      description = "Take a grid's values as masses, without scaling them to total 1.")
  boolean keepMass;

  @Mixin MetricOptions metric = new MetricOptions();

  @Mixin ObjectiveOptions objective = new ObjectiveOptions();

  @Mixin TableOptions table = new TableOptions();

  @Mixin SideColumnOptions sides = new SideColumnOptions();

  /** The options that were given. */
  Settings settings() {
    return objective
        .settings()
        .with("source", source)
        .with("target", target)
        .with("cost", cost)
        .with("grid", grid ? "true" : null)
        .with(weights.settings())
        .with("keep_mass", keepMass ? "true" : null)
        .with(metric.settings())
        .with(table.settings())
        .with(sides.settings());
  }
}
