package org.sluice.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sluice.job.Settings;
import org.sluice.job.SolverSettings;
import org.sluice.solver.Options;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A mixin for how to solve. Each command has its own {@code --solver}, since some take a list. */
final class SolverOptions {
  @Mixin SearchOptions search = new SearchOptions();

  @Option(
      names = "--preset",
      paramLabel = "paper",
      description = "pipgd: take the paper's parameters, not ones derived from the problem.")
  @Nullable String preset;

  @Option(names = "--gamma", paramLabel = "X", description = "pipgd: the proximal step size.")
  @Nullable String gamma;

  @Option(names = "--kp", paramLabel = "X", description = "pipgd: the proportional gain.")
  @Nullable String kp;

  @Option(names = "--ki", paramLabel = "X", description = "pipgd: the integral gain.")
  @Nullable String ki;

  @Option(names = "--dt", paramLabel = "X", description = "pipgd: the Euler time step.")
  @Nullable String dt;

  /** The options that were given. */
  Settings settings() {
    return search
        .settings()
        .with("preset", preset)
        .with("gamma", gamma)
        .with("kp", kp)
        .with("ki", ki)
        .with("dt", dt);
  }

  Options options(String solver) {
    return SolverSettings.options(settings().with("solver", solver));
  }

  /** Options for each solver. The parameters of {@code pipgd} go to it alone. */
  List<Options> options(List<String> solvers) {
    return SolverSettings.options(settings(), solvers);
  }
}
