package org.sluice.cli;

import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import picocli.CommandLine.Option;

/** A mixin for when to stop and where to run, whatever the method. */
final class SearchOptions {
  @Option(
      names = "--tol",
      paramLabel = "T",
      description =
          "Bound on the marginal error, and on the gap or the stationarity (default: 1e-6).")
  @Nullable String tolerance;

  @Option(names = "--max-iterations", paramLabel = "N", description = "Stop after N iterations.")
  @Nullable String maxIterations;

  @Option(names = "--time-limit", paramLabel = "SECONDS", description = "Stop after this long.")
  @Nullable String timeLimit;

  @Option(names = "--backend", paramLabel = "NAME", description = "auto (default), cpu or cuda.")
  @Nullable String backend;

  @Option(names = "--device", paramLabel = "N", description = "Which GPU to use, from 0.")
  @Nullable String device;

  @Option(
      names = "--precision",
      paramLabel = "NAME",
      description = "Arithmetic on a GPU: single or double (default).")
  @Nullable String precision;

  @Option(names = "--threads", paramLabel = "N", description = "CPU threads (default: all cores).")
  @Nullable String threads;

  /** The options that were given. */
  Settings settings() {
    return Settings.empty()
        .with("tol", tolerance)
        .with("max_iterations", maxIterations)
        .with("time_limit", timeLimit)
        .with("backend", backend)
        .with("device", device)
        .with("precision", precision)
        .with("threads", threads);
  }
}
