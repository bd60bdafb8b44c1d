package org.sluice.job;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Options;
import org.sluice.solver.PiPgd;
import org.sluice.solver.Precision;
import org.sluice.solver.Solver;
import org.sluice.transport.InvalidInputException;

/** How to solve, from settings. */
public final class SolverSettings {
  /** The keys that say when to stop and where to run, whatever the method. */
  public static final Set<String> SEARCH_KEYS =
      Set.of("tol", "max_iterations", "time_limit", "backend", "device", "precision", "threads");

  private static final List<String> PIPGD_KEYS = List.of("preset", "gamma", "kp", "ki", "dt");

  /** Every key that is read here. */
  public static final Set<String> KEYS =
      Stream.of(List.of("solver"), SEARCH_KEYS, PIPGD_KEYS)
          .flatMap(keys -> keys.stream())
          .collect(Collectors.toUnmodifiableSet());

  private static final String PIPGD = "pipgd";

  private SolverSettings() {}

  public static Options options(Settings settings) {
    return options(settings, List.of(settings.text("solver").orElse("auto"))).get(0);
  }

  /** Options for each of these solvers. The parameters of {@code pipgd} go to it alone. */
  public static List<Options> options(Settings settings, List<String> solvers) {
    for (String key : PIPGD_KEYS) {
      if (settings.has(key) && !solvers.contains(PIPGD)) {
        throw new InvalidInputException(
            Settings.option(key) + " is a parameter of pipgd: add --solver pipgd, or drop it");
      }
    }
    Options shared = shared(settings);
    return solvers.stream()
        .map(name -> shared.solver(name.equals(PIPGD) ? piPgd(settings) : Solver.named(name)))
        .toList();
  }

  private static PiPgd piPgd(Settings settings) {
    if (!settings.text("preset").orElse("paper").equals("paper")) {
      throw settings.mustBe("preset", "paper");
    }
    PiPgd solver = settings.has("preset") ? PiPgd.paper() : PiPgd.defaults();
    solver = settings.number("gamma").map(solver::gamma).orElse(solver);
    solver = settings.number("kp").map(solver::kp).orElse(solver);
    solver = settings.number("ki").map(solver::ki).orElse(solver);
    return settings.number("dt").map(solver::dt).orElse(solver);
  }

  private static Options shared(Settings settings) {
    Options options = Options.defaults();
    options = settings.number("tol").map(options::tolerance).orElse(options);
    options = settings.longInteger("max_iterations").map(options::maxIterations).orElse(options);
    options = settings.choice("backend", BackendChoice.class).map(options::backend).orElse(options);
    options = settings.integer("device").map(options::device).orElse(options);
    options = settings.choice("precision", Precision.class).map(options::precision).orElse(options);
    options = settings.integer("threads").map(options::threads).orElse(options);
    if (settings.has("time_limit")) {
      double seconds = settings.number("time_limit").orElseThrow();
      if (!(seconds >= 0)) {
        throw settings.mustBe("time_limit", "a number of seconds, 0 or more");
      }
      options = options.timeLimit(Duration.ofNanos((long) (seconds * 1e9)));
    }
    return options;
  }
}
