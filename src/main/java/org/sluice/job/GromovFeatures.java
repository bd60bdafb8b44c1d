package org.sluice.job;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.sluice.core.Excerpts;
import org.sluice.io.table.Table;
import org.sluice.job.LabelJoin.Joined;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;

/** The cost M of a fused problem: from a matrix, or from the feature columns of two tables. */
final class GromovFeatures {
  /**
   * A matrix of costs, and the best labels that it or the two sides have for its rows and columns.
   */
  record Matrix(Cost cost, List<String> sourceLabels, List<String> targetLabels) {}

  private GromovFeatures() {}

  /** The matrix of {@code feature_cost}, with its rows and columns in the order of the nodes. */
  static Matrix fromMatrix(Settings settings, Nodes sources, Nodes targets, Consumer<String> warn) {
    // Columns are picked from the two sides' files, and never from this one.
    Settings layout = settings.without("columns").without("weight_column");
    var input = new ProblemInput(layout, "feature_cost");
    Table table =
        withLayoutDetected(layout, sources, targets)
            .orElseGet(() -> input.denseMatrix("a feature cost"));
    Nodes rows = Nodes.rowsOf(input.name(), table);
    Nodes columns = Nodes.columnsOf(input.name(), table);
    if (!fits(table, sources, targets)) {
      throw new InvalidInputException(
          "%s: has %s rows of %s values, but needs a row for each of the %s sources in %s and a column for each of the %s targets in %s%s"
              .formatted(
                  input.name(),
                  rows.count(),
                  columns.count(),
                  sources.count(),
                  sources.file(),
                  targets.count(),
                  targets.file(),
                  fits(table, targets, sources) ? ": transpose it" : ""));
    }
    table.warnings().forEach(warning -> warn.accept(OptionWording.of(warning)));
    // A faulty value is reported by its place in the file, and not by its place after the join.
    ProblemInput.about(input.name(), () -> Cost.dense(table.rows()));
    Joined down = LabelJoin.lines(sources, rows, "source", targets, warn);
    Joined across = LabelJoin.lines(targets, columns, "target", sources, warn);
    double[][] ordered =
        Arrays.stream(down.indices()).mapToObj(row -> table.rows()[row]).toArray(double[][]::new);
    return new Matrix(
        Cost.dense(AxisOrder.of(across.indices()).fromFile(ordered)),
        down.labels(),
        across.labels());
  }

  /** The table flags are usually meant for the sides, so they apply only if detection fails. */
  private static Optional<Table> withLayoutDetected(
      Settings settings, Nodes sources, Nodes targets) {
    var input = new ProblemInput(settings.without("header").without("row_labels"), "feature_cost");
    if (!(settings.has("header") || settings.has("row_labels")) || !input.isRereadable()) {
      return Optional.empty();
    }
    try {
      return Optional.of(input.denseMatrix("a feature cost"))
          .filter(table -> fits(table, sources, targets));
    } catch (InvalidInputException ambiguous) {
      return Optional.empty();
    }
  }

  private static boolean fits(Table table, Nodes rows, Nodes columns) {
    return table.rows().length == rows.count() && table.rows()[0].length == columns.count();
  }

  /** The columns that {@code feature_columns} picks from the file of these points. */
  static PointTable columns(Settings settings, PointTable points) {
    if (!points.input().isRereadable()) {
      throw new InvalidInputException(
          points.file()
              + ": is a pipe, but --feature-columns reads a table twice: save it to a file");
    }
    String side = points.input().key();
    Settings picked =
        settings
            .without(side + "_columns")
            .with("columns", settings.text("feature_columns").orElseThrow());
    return PointTable.read(new ProblemInput(picked, side));
  }

  /** Unless the coordinates were listed, they are the columns that are no features. */
  static PointTable coordinates(PointTable points, PointTable features) {
    if (points.input().picksCoordinates()) {
      return points;
    }
    if (features.names().containsAll(points.names())) {
      String cause =
          points.names().isEmpty() ? "its columns have no names" : "every column is a feature";
      throw new InvalidInputException(
          points.file()
              + ": "
              + cause
              + ": list the coordinates with --columns, beside --feature-columns");
    }
    return PointTable.of(points.input(), points.table().without(features.names()));
  }

  /** The metric between the features, which both sides share and so are paired by name. */
  static Cost between(
      PointTable source, PointTable target, PointMetric metric, Consumer<String> warn) {
    boolean paired =
        source.names().isEmpty()
            || target.names().isEmpty()
            || ColumnMatch.pairsAll(source, target);
    String files = source.file() + " and " + target.file();
    if (!paired) {
      warn.accept(
          "%s: the features (%s) and (%s) are paired by position, although their names differ"
              .formatted(files, Excerpts.list(source.names()), Excerpts.list(target.names())));
    }
    List<PointTable> tables = List.of(source, target);
    PointFiles read = paired ? PointFiles.of(tables, metric) : PointFiles.unpaired(tables, metric);
    return ProblemInput.about(
        "the features of " + files,
        () ->
            Problem.between(read.files().get(0).measure(), read.files().get(1).measure())
                .metric(metric)
                .cost());
  }
}
