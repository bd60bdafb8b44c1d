package org.sluice.cli;

import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import picocli.CommandLine.Option;

/** A mixin for the cost between two points. */
final class MetricOptions {
  @Option(
      names = "--metric",
      completionCandidates = Choices.Metrics.class,
      paramLabel = "NAME",
      description =
          "sqeuclidean (default), euclidean, cityblock, chebyshev, cosine, or haversine: kilometres"
              + " between points that are a latitude and a longitude.")
  @Nullable String metric;

  @Option(
      names = "--power",
      paramLabel = "P",
      description = "The cost is the metric to this power, as in --metric euclidean --power 3.")
  @Nullable String power;

  /** The options that were given. */
  Settings settings() {
    return Settings.empty().with("metric", metric).with("power", power);
  }
}
