package org.sluice.job;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.gromov.GromovWasserstein;
import org.sluice.metric.PointSets;
import org.sluice.solver.Options;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Plan;

/** One Gromov–Wasserstein solve from files to files. Whatever can be refused is refused first. */
public final class GromovJob {
  /** Every key that a job takes. */
  public static final Set<String> KEYS =
      Stream.of(
              GromovSettings.KEYS,
              SolverSettings.SEARCH_KEYS,
              PlanOutputs.FILE_KEYS,
              List.of("top"))
          .flatMap(keys -> keys.stream())
          .collect(Collectors.toUnmodifiableSet());

  private final Settings settings;
  private final Options options;
  private final PlanOutputs outputs;
  private final GromovSettings.Loaded loaded;

  private GromovJob(Settings settings) {
    this.settings = settings;
    options = SolverSettings.options(settings);
    outputs = new PlanOutputs(settings);
    requireMappable(settings);
    OutputChecks.requireOwnFiles(outputs(settings), inputs(settings));
    loaded = GromovSettings.load(settings);
    int n = loaded.problem().sourceWeights().length;
    int m = loaded.problem().targetWeights().length;
    outputs.requireSpace(n, m, (long) n * m, loaded.problem().epsilon());
  }

  /** Checks the settings and the outputs, and reads the inputs. */
  public static GromovJob prepare(Settings settings) {
    return new GromovJob(settings);
  }

  /** The files that the job reads. Nothing is opened. */
  public static List<Path> inputs(Settings settings) {
    return GromovSettings.inputs(settings);
  }

  /** The files that the job writes. */
  public static List<Path> outputs(Settings settings) {
    return PlanOutputs.FILE_KEYS.stream().map(settings::path).flatMap(Optional::stream).toList();
  }

  public Options options() {
    return options;
  }

  /** A line for each reading of the inputs that may not be what the user meant. */
  public List<String> warnings() {
    return loaded.warnings();
  }

  /** Solves with the job's options as adjusted: with a device, say, or a way to stop. */
  public GromovWasserstein solve(UnaryOperator<Options> adjust) {
    return GromovWasserstein.of(loaded.problem(), adjust.apply(options));
  }

  /**
   * Writes the outputs. A run that gave no plan leaves older files as they are.
   *
   * @return the files that were asked for, but not written
   */
  public List<Path> write(GromovWasserstein answer) {
    if (!Double.isFinite(answer.marginalError())) {
      return outputs(settings);
    }
    Plan plan = answer.plan().withThreads(options.threads());
    outputs.writePlan(() -> plan);
    outputs.writeMap(
        () ->
            plan.barycentricProjection(
                PointSets.cloud(loaded.targetPoints().orElseThrow()).rows()));
    double leftOut = loaded.problem().epsilon() > 0 ? options.tolerance() : 0;
    outputs.writeMatches(() -> plan, leftOut, answer::pairCost, loaded.source(), loaded.target());
    return List.of();
  }

  /**
   * The answer's fields, with how the inputs were read, in a new map that the caller may add to.
   */
  public Map<String, Object> fields(GromovWasserstein answer) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("status", answer.status().label());
    if (answer.stationary()) {
      fields.put("optimum", "local, so a better plan may exist");
    }
    fields.put("backend", answer.backend());
    fields.put("n", answer.plan().rows());
    fields.put("m", answer.plan().columns());
    fields.putAll(loaded.reading());
    fields.put("alpha", loaded.problem().alpha());
    fields.put("eps", loaded.problem().epsilon());
    fields.put("iterations", answer.iterations());
    fields.put("objective", answer.objective());
    fields.put("distortion", answer.distortion());
    fields.put("feature_cost", answer.featureCost());
    fields.put("stationarity", answer.stationarity());
    fields.put("marginal_error", answer.marginalError());
    fields.put("solve_seconds", answer.solveSeconds());
    answer.diagnosis().ifPresent(why -> fields.put("advice", OptionWording.of(why)));
    if (!warnings().isEmpty()) {
      fields.put("warnings", warnings());
    }
    return fields;
  }

  private static void requireMappable(Settings settings) {
    if (settings.has("map") && settings.has("structures")) {
      throw new InvalidInputException(
          "--map needs the targets' positions, which --structures does not have: give points");
    }
    if (settings.has("map") && MetricSettings.takesPlaces(MetricSettings.metric(settings))) {
      throw new InvalidInputException(
          "--map averages coordinates, which is wrong for the places of --metric haversine: use --matches");
    }
  }
}
