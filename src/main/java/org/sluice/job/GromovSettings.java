package org.sluice.job;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.core.Contrast;
import org.sluice.gromov.GromovProblem;
import org.sluice.job.LabelJoin.Joined;
import org.sluice.job.LoadedProblem.Side;
import org.sluice.job.WeightedProblem.Half;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.PointMetric;

/** A Gromov–Wasserstein problem from settings: reads the files that they name. */
final class GromovSettings {
  private static final List<String> FILE_KEYS =
      List.of("source", "target", "feature_cost", "source_weights", "target_weights");

  /** Every key that is read here. */
  static final Set<String> KEYS =
      Stream.of(
              FILE_KEYS,
              TableSettings.KEYS,
              TableSettings.SIDE_KEYS,
              MetricSettings.KEYS,
              List.of(
                  "structures", "feature_columns", "feature_metric", "alpha", "eps", "normalize"))
          .flatMap(keys -> keys.stream())
          .collect(Collectors.toUnmodifiableSet());

  /** With features, they and the structures count alike, as in POT. */
  private static final double DEFAULT_ALPHA = 0.5;

  /**
   * A problem, and what its files say beside the numbers.
   *
   * @param reading the fields that describe the points, which follow the sizes in a result
   * @param targetPoints the targets' positions, unless they have only a structure
   */
  record Loaded(
      GromovProblem problem,
      Side source,
      Side target,
      Map<String, Object> reading,
      Optional<Measure> targetPoints,
      List<String> warnings) {}

  private final Settings settings;
  private final List<String> warnings = new ArrayList<>();

  private GromovSettings(Settings settings) {
    this.settings = settings;
  }

  /** The files that {@link #load} reads. */
  static List<Path> inputs(Settings settings) {
    return ProblemSettings.inputs(names(settings), settings.directory());
  }

  static Loaded load(Settings settings) {
    requireConsistent(settings);
    Settings given = settings.with(ProblemInput.NO_GRIDS, true);
    List<String> structures = structures(settings);
    return structures.isEmpty()
        ? new GromovSettings(given).fromPoints()
        : new GromovSettings(
                given.with("source", structures.get(0)).with("target", structures.get(1)))
            .fromStructures();
  }

  private Loaded fromStructures() {
    var source = new ProblemInput(settings, "source");
    var target = new ProblemInput(settings, "target");
    GromovStructure d = GromovStructure.read(source, warnings::add);
    GromovStructure e = GromovStructure.read(target, warnings::add);
    GromovProblem problem =
        ProblemInput.about(
            ProblemSettings.both(source, target), () -> GromovProblem.of(d.matrix(), e.matrix()));
    return complete(
        problem,
        Half.read(source, d.nodes()),
        Half.read(target, e.nodes()),
        Map.of(),
        Optional.empty());
  }

  private Loaded fromPoints() {
    PointMetric metric = MetricSettings.metric(settings);
    PointMetric featureMetric = MetricSettings.named(settings, "feature_metric");
    var source = new ProblemInput(settings, "source");
    var target = new ProblemInput(settings, "target");
    ProblemInput.requireMeshToSample(settings, List.of(source, target));
    PointTable x = PointTable.read(source);
    PointTable y = PointTable.read(target);
    Optional<Cost> features = Optional.empty();
    if (settings.has("feature_columns")) {
      PointTable ofX = GromovFeatures.columns(settings, x);
      PointTable ofY = GromovFeatures.columns(settings, y);
      x = GromovFeatures.coordinates(x, ofX);
      y = GromovFeatures.coordinates(y, ofY);
      features = Optional.of(GromovFeatures.between(ofX, ofY, featureMetric, warnings::add));
    }
    PointFiles read = PointFiles.unpaired(List.of(x, y), metric);
    warnings.addAll(read.warnings());
    Measure from = read.files().get(0).measure();
    Measure to = read.files().get(1).measure();
    GromovProblem plain =
        ProblemInput.about(
            ProblemSettings.both(source, target),
            () -> GromovProblem.between(from, to).metric(metric));

    Map<String, Object> reading = new LinkedHashMap<>();
    describe(reading, "source", from, x);
    describe(reading, "target", to, y);
    return complete(
        features.map(cost -> plain.features(cost, alpha(settings))).orElse(plain),
        Half.read(source, Nodes.rowsOf(x.file(), x.table())),
        Half.read(target, Nodes.rowsOf(y.file(), y.table())),
        reading,
        Optional.of(to));
  }

  private static void describe(
      Map<String, Object> fields, String side, Measure points, PointTable table) {
    fields.put(side + "_dimension", points.dimension());
    if (!table.names().isEmpty()) {
      fields.put(side + "_columns", table.names());
    }
  }

  /** Adds what both forms take: files of weights, a matrix of feature costs, and ε. */
  private Loaded complete(
      GromovProblem given,
      Half source,
      Half target,
      Map<String, Object> reading,
      Optional<Measure> targetPoints) {
    Optional<Joined> a = source.join(target, warnings::add, given::sourceWeights);
    Optional<Joined> b = target.join(source, warnings::add, given::targetWeights);
    GromovProblem problem = given.epsilon(settings.number("eps").orElse(0.0));
    problem = a.map(Joined::weights).map(problem::sourceWeights).orElse(problem);
    problem = b.map(Joined::weights).map(problem::targetWeights).orElse(problem);
    problem = settings.flag("normalize") ? problem.normalized() : problem;
    requireEqualTotals(problem, source, target);

    Nodes sources = source.nodes().orLabelled(a.map(Joined::labels).orElse(List.of()));
    Nodes targets = target.nodes().orLabelled(b.map(Joined::labels).orElse(List.of()));
    List<String> sourceLabels = a.map(Joined::labels).orElseGet(sources::shown);
    List<String> targetLabels = b.map(Joined::labels).orElseGet(targets::shown);
    if (settings.has("feature_cost")) {
      GromovFeatures.Matrix matrix =
          GromovFeatures.fromMatrix(settings, sources, targets, warnings::add);
      problem = problem.features(matrix.cost(), alpha(settings));
      sourceLabels = sourceLabels.isEmpty() ? matrix.sourceLabels() : sourceLabels;
      targetLabels = targetLabels.isEmpty() ? matrix.targetLabels() : targetLabels;
    }
    return new Loaded(
        problem,
        new Side(sourceLabels, AxisOrder.AS_GIVEN),
        new Side(targetLabels, AxisOrder.AS_GIVEN),
        reading,
        targetPoints,
        warnings.stream().distinct().toList());
  }

  private static void requireEqualTotals(GromovProblem problem, Half source, Half target) {
    double a = Arrays.stream(problem.sourceWeights()).sum();
    double b = Arrays.stream(problem.targetWeights()).sum();
    if (Math.abs(a - b) > ProblemSettings.EQUAL_TOTALS * Math.max(a, b)) {
      Contrast totals = Contrast.of(a, b, ProblemSettings.TOTAL_DIGITS);
      throw new InvalidInputException(
          "the weights of %s total %s, but those of %s total %s: make them equal, or use --normalize"
              .formatted(
                  weightsFile(source), totals.first(), weightsFile(target), totals.second()));
    }
  }

  private static String weightsFile(Half side) {
    return side.weights().map(WeightsFile::nodes).orElse(side.nodes()).file();
  }

  private static List<String> structures(Settings settings) {
    return settings.text("structures").stream().flatMap(String::lines).toList();
  }

  private static List<String> names(Settings settings) {
    return Stream.concat(
            structures(settings).stream(),
            FILE_KEYS.stream().map(settings::text).flatMap(Optional::stream))
        .toList();
  }

  private static double alpha(Settings settings) {
    double alpha = settings.number("alpha").orElse(DEFAULT_ALPHA);
    if (!(alpha >= 0 && alpha <= 1)) {
      throw settings.mustBe("alpha", "from 0 to 1");
    }
    return alpha;
  }

  private static void requireConsistent(Settings settings) {
    if (settings.has("structures")) {
      if (settings.has("source") || settings.has("target")) {
        throw new InvalidInputException(
            "give either --structures, or a source and a target, not both");
      }
      if (structures(settings).size() != 2 || structures(settings).contains("")) {
        throw settings.mustBe("structures", "a list of two files");
      }
      settings.refuse(
          "--structures", "metric", "power", "weight_column", "surface_points", "feature_columns");
      ProblemSettings.refuseWeightColumns(settings, "--structures");
    } else if (!settings.has("source") || !settings.has("target")) {
      throw new InvalidInputException(
          "give a source and a target (X Y), or two square matrices with --structures");
    }
    if (settings.has("feature_columns")) {
      settings.refuse("--feature-columns", "feature_cost");
    } else if (settings.has("feature_metric")) {
      throw new InvalidInputException(
          "--feature-metric compares the --feature-columns: add those, or drop it");
    }
    boolean fused = settings.has("feature_columns") || settings.has("feature_cost");
    if (settings.has("alpha") && alpha(settings) < 1 && !fused) {
      throw new InvalidInputException(
          "an --alpha below 1 gives the rest to the features: add --feature-cost or --feature-columns, or drop it");
    }
    ProblemSettings.requireOneWeighting(settings);
    ProblemSettings.requireOneStandardInput(names(settings));
  }
}
