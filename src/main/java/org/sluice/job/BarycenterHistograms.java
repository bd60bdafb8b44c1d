package org.sluice.job;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.sluice.barycenter.Barycenter;
import org.sluice.barycenter.BarycenterProblem;
import org.sluice.io.ArraySource;
import org.sluice.io.MeasureFiles;
import org.sluice.io.picture.Pictures;
import org.sluice.io.table.Labels;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.PointCost;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;

/** Histograms on the columns of a file of costs, or on a file of points. */
final class BarycenterHistograms implements BarycenterInputs {
  private final BarycenterSettings asked;
  private final LoadedProblem support;
  private final List<String> warnings;
  private final BarycenterProblem problem;

  /**
   * Each histogram is read as the target's weights of a solve, and so is joined to the support by
   * its labels. The first is read with the support, which it may give its labels or, if that is
   * sparse, its size.
   */
  BarycenterHistograms(BarycenterSettings asked) {
    this.asked = asked;
    ProblemInput first = histogram(asked.inputs().get(0));
    Nodes nodes;
    if (asked.all().has("cost")) {
      var costs = new ProblemInput(tableSettings(), "cost");
      support =
          reworded(new CostInput(costs, new ProblemInput(tableSettings(), "source"), first)::load);
      nodes = targets(costs.name());
    } else {
      PointTable table = PointTable.read(new ProblemInput(tableSettings(), "support"));
      Nodes rows = Nodes.rowsOf(table.file(), table.table());
      support = reworded(() -> onPoints(table, rows, first));
      nodes = rows.labels().isEmpty() ? targets(table.file()) : rows;
    }
    this.warnings = new ArrayList<>(support.warnings());
    double[][] histograms = new double[asked.inputs().size()][];
    histograms[0] = support.problem().targetProportions();
    for (int k = 1; k < histograms.length; k++) {
      ProblemInput input = histogram(asked.inputs().get(k));
      histograms[k] = reworded(() -> masses(input, nodes));
    }
    Cost given = support.problem().cost();
    MatchedColumns matched =
        asked.debiased()
            ? MatchedColumns.of(given, support.source().labels(), support.target().labels())
            : MatchedColumns.asGiven(given);
    Arrays.setAll(histograms, k -> matched.reorder(histograms[k]));
    this.problem =
        asked.named(
            () ->
                BarycenterProblem.onSupport(matched.cost(), histograms)
                    .weights(asked.weights())
                    .epsilon(asked.epsilon())
                    .debiased(asked.debiased()));
  }

  /** The weight column is that of the histograms, and not of the support. */
  private Settings tableSettings() {
    return asked.all().without("weight_column");
  }

  private ProblemInput histogram(String name) {
    if (!ArraySource.of(name, asked.all().directory()).namesPart()
        && Pictures.isPicture(name, asked.all().directory())) {
      throw new InvalidInputException(
          name
              + ": is a picture, whose support is its grid: use --grid, and no --cost or --support");
    }
    return new ProblemInput(
        tableSettings()
            .with("target_weights", name)
            .with("target_weight_column", asked.all().text("weight_column").orElse(null)),
        "target");
  }

  private LoadedProblem onPoints(PointTable table, Nodes rows, ProblemInput first) {
    PointFiles read = PointFiles.of(List.of(table), MetricSettings.metric(asked.all()));
    PointFiles.Points points = read.files().get(0);
    Problem problem =
        ProblemInput.about(
            table.file(),
            () -> Problem.between(points.measure(), points.measure()).metric(read.metric()));
    return WeightedProblem.of(
        new LoadedProblem(problem, points.side(), points.side(), read.columns(), read.warnings()),
        new WeightedProblem.Half(first, rows, Optional.empty()),
        WeightedProblem.Half.read(first, rows));
  }

  private Nodes targets(String file) {
    List<String> labels = support.target().labels();
    return new Nodes(
        file,
        support.problem().cost().columns(),
        labels.isEmpty() ? List.of() : List.of(new Labels("", labels)),
        Nodes.Naming.ORDERED);
  }

  private double[] masses(ProblemInput input, Nodes nodes) {
    WeightsFile file = input.weights(nodes).orElseThrow();
    double[] masses =
        new LabelJoin(nodes, file, input.key(), warnings::add)
            .join(nodes, Optional.empty())
            .weights();
    // A faulty value is reported by its place in the file, and not by its place after the join.
    ProblemInput.about(file.nodes().file(), () -> support.problem().targetWeights(file.values()));
    return masses;
  }

  /**
   * An error in a histogram must speak of this command's inputs and options, and not of a solve's.
   */
  private <T> T reworded(Supplier<T> reading) {
    try {
      return reading.get();
    } catch (InvalidInputException e) {
      String cause = e.diagnosis().cause().replace(": target weights: ", ": ");
      if (asked.inputs().stream()
          .map(name -> ProblemInput.listed(asked.all(), name).name())
          .noneMatch(cause::startsWith)) {
        throw e;
      }
      List<Remedy> remedies =
          e.diagnosis().remedies().stream()
              .map(BarycenterHistograms::forHistogram)
              .distinct()
              .toList();
      throw InvalidInputException.of(new Diagnosis(cause, remedies));
    }
  }

  private static Remedy forHistogram(Remedy remedy) {
    return remedy
        .change()
        .filter(change -> Set.of("columns", "target_weight_column").contains(change.setting()))
        .map(change -> Remedy.of("pick one column").by("pick one with", "weight_column"))
        .orElse(remedy);
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public BarycenterAnswer solve(Options options) {
    Map<String, Object> sizes = new LinkedHashMap<>();
    sizes.put("n", problem.cost().rows());
    if (problem.cost() instanceof PointCost points) {
      sizes.put("dimension", points.source().dimension());
    }
    if (!support.columns().isEmpty()) {
      sizes.put("columns", support.columns());
    }
    return new BarycenterAnswer(
        Barycenter.of(problem, options),
        asked,
        sizes,
        (file, masses) -> MeasureFiles.writeMasses(file, masses, labels()));
  }

  /** A square cost with no labels of its own takes those of the histograms. */
  private List<String> labels() {
    List<String> own = support.source().labels();
    return own.isEmpty() && problem.cost().rows() == problem.cost().columns()
        ? support.target().labels()
        : own;
  }
}
