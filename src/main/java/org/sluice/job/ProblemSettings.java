package org.sluice.job;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.core.Contrast;
import org.sluice.io.ArraySource;
import org.sluice.io.GridValues;
import org.sluice.io.picture.Pictures;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.PointMetric;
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
              TableSettings.SIDE_KEYS,
              ObjectiveSettings.KEYS,
              MetricSettings.KEYS,
              List.of("grid", "normalize", "keep_mass"))
          .flatMap(keys -> keys.stream())
          .collect(Collectors.toUnmodifiableSet());

  /** Totals this near count as equal in a balanced problem too. */
  static final double EQUAL_TOTALS = 1e-6;

  /** A message gives totals to this many digits, or to more if they would look equal. */
  static final int TOTAL_DIGITS = 6;

  private ProblemSettings() {}

  public static Problem problem(Settings settings) {
    return load(settings).problem();
  }

  /** The problem with its labels, its columns and the warnings about its files. */
  public static LoadedProblem load(Settings settings) {
    requireConsistent(settings);
    var source = new ProblemInput(settings, "source");
    var target = new ProblemInput(settings, "target");
    LoadedProblem loaded;
    if (settings.has("cost")) {
      loaded = new CostInput(new ProblemInput(settings, "cost"), source, target).load();
    } else if (settings.flag("grid")) {
      PointMetric metric = MetricSettings.betweenPixels(settings);
      Problem scaled = grids(source, target).metric(metric);
      loaded =
          new LoadedProblem(
              settings.flag("keep_mass") ? unscaled(scaled) : scaled,
              ProblemInput.unusedColumnOptions(settings, List.of(source, target)));
    } else {
      ProblemInput.requireMeshToSample(settings, List.of(source, target));
      loaded = points(source, target, MetricSettings.metric(settings));
    }
    LoadedProblem posed =
        loaded.map(
            problem ->
                ObjectiveSettings.apply(
                    settings, settings.flag("normalize") ? problem.normalized() : problem));
    return scalingNote(settings, posed.problem()).map(posed::withWarning).orElse(posed);
  }

  /** A warning if two grids differed in total, which this problem could have used, but lost. */
  private static Optional<String> scalingNote(Settings settings, Problem problem) {
    if (!settings.flag("grid")
        || settings.flag("normalize")
        || settings.flag("keep_mass")
        || !ObjectiveSettings.dependsOnTotals(problem.marginals())) {
      return Optional.empty();
    }
    Problem given = unscaled(problem);
    Contrast totals = Contrast.of(given.sourceMass(), given.targetMass(), TOTAL_DIGITS);
    return Math.abs(given.sourceMass() / given.targetMass() - 1) <= EQUAL_TOTALS
        ? Optional.empty()
        : Optional.of(
            "the grids' totals, %s and %s, are both scaled to 1: --keep-mass keeps them"
                .formatted(totals.first(), totals.second()));
  }

  private static Problem unscaled(Problem problem) {
    return problem
        .sourceWeights(problem.sourceProportions())
        .targetWeights(problem.targetProportions());
  }

  /** The files that {@link #problem} reads. */
  public static List<Path> inputs(Settings settings) {
    return inputs(
        FILE_KEYS.stream().map(settings::text).flatMap(Optional::stream).toList(),
        settings.directory());
  }

  /** The files behind these names of tables, arrays or pictures. Nothing is opened. */
  static List<Path> inputs(List<String> specs, Path directory) {
    List<Path> files = new ArrayList<>();
    for (String spec : specs) {
      ArraySource source = ArraySource.of(spec, directory);
      if (source.namesPart() || source.isFolder()) {
        files.addAll(source.files());
      } else {
        Pictures.file(spec, directory).ifPresent(files::add);
      }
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

  private static LoadedProblem points(
      ProblemInput source, ProblemInput target, PointMetric metric) {
    PointTable x = PointTable.read(source);
    PointTable y = PointTable.read(target);
    PointFiles read = PointFiles.of(List.of(x, y), metric);
    PointFiles.Points from = read.files().get(0);
    PointFiles.Points to = read.files().get(1);
    Problem problem =
        ProblemInput.about(
            both(source, target),
            () -> Problem.between(from.measure(), to.measure()).metric(metric));
    return WeightedProblem.of(
        new LoadedProblem(problem, from.side(), to.side(), read.columns(), read.warnings()),
        WeightedProblem.Half.read(source, Nodes.rowsOf(x.file(), x.table())),
        WeightedProblem.Half.read(target, Nodes.rowsOf(y.file(), y.table())));
  }

  static String both(ProblemInput source, ProblemInput target) {
    return source.name() + " and " + target.name();
  }

  /** Refuses to both scale the masses and keep them. */
  public static void requireOneScaling(Settings settings) {
    if (settings.flag("keep_mass") && settings.flag("normalize")) {
      throw new InvalidInputException("--keep-mass does not go with --normalize");
    }
  }

  private static void requireConsistent(Settings settings) {
    if (settings.has("cost")) {
      if (settings.has("source") || settings.has("target") || settings.flag("grid")) {
        throw new InvalidInputException("give either --cost, or a source and a target, not both");
      }
      settings.refuse(
          "--cost",
          "metric",
          "power",
          "weight_column",
          "source_columns",
          "target_columns",
          "surface_points");
      refuseWeightColumns(settings, "--cost");
    } else if (!settings.has("source") || !settings.has("target")) {
      throw new InvalidInputException("give a source and a target (X Y), or a matrix with --cost");
    }
    if (settings.flag("grid")) {
      settings.refuse(
          "--grid",
          "source_weights",
          "target_weights",
          "weight_column",
          "source_weight_column",
          "target_weight_column",
          "surface_points");
    }
    requireOneScaling(settings);
    ObjectiveSettings.marginals(settings);
    requireOneWeighting(settings);
    requireOneStandardInput(
        FILE_KEYS.stream().map(settings::text).flatMap(Optional::stream).toList());
  }

  /** A matrix has no column of weights, although a side's file of weights may. */
  static void refuseWeightColumns(Settings settings, String matrixOption) {
    for (String side : List.of("source", "target")) {
      if (!settings.has(side + "_weights")) {
        settings.refuse(
            matrixOption + ", unless --" + side + "-weights names a table",
            side + "_weight_column");
      }
    }
  }

  static void requireOneWeighting(Settings settings) {
    if (settings.has("weight_column")) {
      settings.refuse("--weight-column", "source_weights", "target_weights");
    }
  }

  static void requireOneStandardInput(List<String> specs) {
    if (Collections.frequency(specs, "-") > 1) {
      throw new InvalidInputException("only one input can be -, standard input");
    }
  }
}
