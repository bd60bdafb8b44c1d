package org.sluice.cli;

import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import picocli.CommandLine.Option;

/** A mixin for the masses of the sources and the targets. */
final class WeightOptions {
  @Option(
      names = "--source-weights",
      paramLabel = "F",
      description = "The sources' masses, used as given (default: uniform, total 1).")
  @Nullable String sourceWeights;

  @Option(names = "--target-weights", paramLabel = "F", description = "The targets' masses.")
  @Nullable String targetWeights;

  @Option(names = "--normalize", description = "Scale both sides to total 1.")
  boolean normalize;

  /** The options that were given. */
  Settings settings() {
    return Settings.empty()
        .with("source_weights", sourceWeights)
        .with("target_weights", targetWeights)
        .with("normalize", normalize ? "true" : null);
  }
}
