package org.sluice.cli;

import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import picocli.CommandLine.Option;

/** A mixin for the outputs that need only a plan. */
final class PlanOptions {
  @Option(
      names = "--matches",
      paramLabel = "F.csv",
      description = "Write the pairs that carry mass, by label: source, target, mass and cost.")
  @Nullable String matches;

  @Option(
      names = "--top",
      paramLabel = "K",
      description =
          "List only each source's K heaviest matches (default: all but --tol of the mass).")
  @Nullable String top;

  @Option(
      names = "--plan",
      paramLabel = "F",
      description = "Write the plan: .npy or .csv (dense), or .mtx (sparse).")
  @Nullable String plan;

  @Option(
      names = "--map",
      paramLabel = "F",
      description = "Write where each source goes, the weighted mean of its targets: .csv or .npy.")
  @Nullable String map;

  /** The options that were given. */
  Settings settings() {
    return Settings.empty()
        .with("matches", matches)
        .with("top", top)
        .with("plan", plan)
        .with("map", map);
  }
}
