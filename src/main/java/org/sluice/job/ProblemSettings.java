package org.sluice.job;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.io.ArraySource;
import org.sluice.io.GridValues;
import org.sluice.io.picture.Pictures;
import org.sluice.io.table.Table;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Problem;

/** What to solve, from settings: reads the files that they name. */
public final class ProblemSettings {
  private static final List<String> FILE_KEYS =
      List.of("source", "target", "cost", "source_weights", "target_weights");

  /** Every key that is read here. */
  public static final Set<String> KEYS =
      Stream.of(
              FILE_KEYS,
              TableSettings.KEYS,
              ObjectiveSettings.KEYS,
              List.of("grid", "normalize", "metric"))
          .flatMap(keys -> keys.stream())
          .collect(Collectors.toUnmodifiableSet());

  private ProblemSettings() {}

  public static Problem problem(Settings settings) {
    requireConsistent(settings);
    ObjectiveSettings.marginals(settings);
    var metric = settings.text("metric").map(Metric::named);
    var source = new ProblemInput(settings, "source");
    var target = new ProblemInput(settings, "target");
    Problem problem;
    if (settings.has("cost")) {
      problem = new CostInput(new ProblemInput(settings, "cost"), source, target).problem();
    } else {
      problem = settings.flag("grid") ? grids(source, target) : points(source, target);
      problem = ProblemInput.weighted(metric.map(problem::metric).orElse(problem), source, target);
    }
    return ObjectiveSettings.apply(
        settings, settings.flag("normalize") ? problem.normalized() : problem);
  }

  /** The files that {@link #problem} reads. */
  public static List<Path> inputs(Settings settings) {
    List<Path> files = new ArrayList<>();
    for (String key : FILE_KEYS) {
      settings
          .text(key)
          .flatMap(
              spec ->
                  spec.contains(".npz#")
                      ? ArraySource.of(spec, settings.directory()).file()
                      : Pictures.file(spec, settings.directory()))
          .ifPresent(files::add);
    }
    return files;
  }

  private static Problem grids(ProblemInput source, ProblemInput target) {
    GridValues from = source.grid();
    GridValues to = target.grid();
    if (from.dimensions() != to.dimensions()) {
      throw new InvalidInputException(
          "%s is a %s-D grid, but %s is a %s-D grid: both need the same number of dimensions"
              .formatted(source.name(), from.dimensions(), target.name(), to.dimensions()));
    }
    return ProblemInput.about(
        both(source, target),
        () ->
            from.layers().isPresent()
                ? Problem.betweenGrids(from.volume(), to.volume())
                : Problem.betweenGrids(from.rows(), to.rows()));
  }

  private static Problem points(ProblemInput source, ProblemInput target) {
    Table from = source.table();
    Table to = target.table();
    if (!from.names().equals(to.names())
        && !from.names().isEmpty()
        && new HashSet<>(from.names()).equals(new HashSet<>(to.names()))) {
      throw new InvalidInputException(
          both(source, target)
              + ": have the same columns in different orders: name them with --columns");
    }
    Measure x = source.measure(from);
    Measure y = target.measure(to);
    return ProblemInput.about(both(source, target), () -> Problem.between(x, y));
  }

  private static String both(ProblemInput source, ProblemInput target) {
    return source.name() + " and " + target.name();
  }

  private static void requireConsistent(Settings settings) {
    if (settings.has("cost")) {
      if (settings.has("source") || settings.has("target") || settings.flag("grid")) {
        throw new InvalidInputException("give either --cost, or a source and a target, not both");
      }
      settings.refuse("--cost", "metric", "weight_column");
    } else if (!settings.has("source") || !settings.has("target")) {
      throw new InvalidInputException("give a source and a target (X Y), or a matrix with --cost");
    }
    if (settings.flag("grid")) {
      settings.refuse("--grid", "source_weights", "target_weights", "weight_column");
    }
    if (settings.has("weight_column")) {
      settings.refuse("--weight-column", "source_weights", "target_weights");
    }
    if (FILE_KEYS.stream().filter(key -> "-".equals(settings.asMap().get(key))).count() > 1) {
      throw new InvalidInputException("only one input can be -, standard input");
    }
  }
}
