package org.sluice.job;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.io.table.Table;
import org.sluice.transport.Measure;
import org.sluice.transport.PointMetric;

/**
 * Files of points whose coordinates have been put in one order.
 *
 * @param columns the coordinates' names, or none if no file names them
 * @param warnings a line for each reading that may not be what the user meant
 */
public record PointFiles(
    List<Points> files, PointMetric metric, List<String> columns, List<String> warnings) {
  /** Every key that {@link #read} reads. */
  public static final Set<String> KEYS =
      Stream.concat(TableSettings.KEYS.stream(), MetricSettings.KEYS.stream())
          .collect(Collectors.toUnmodifiableSet());

  /** One file's points, with the masses of its weight column or else uniform ones. */
  public record Points(String name, Measure measure, LoadedProblem.Side side) {}

  /** Reads one or more files, with the table options and the metric of these settings. */
  public static PointFiles read(List<String> specs, Settings settings) {
    PointMetric metric = MetricSettings.metric(settings);
    List<ProblemInput> inputs =
        specs.stream().map(spec -> ProblemInput.listed(settings, spec)).toList();
    ProblemInput.requireMeshToSample(settings, inputs);
    return of(inputs.stream().map(PointTable::read).toList(), metric);
  }

  /** The first table with names sets the order, unless the metric has its own. */
  static PointFiles of(List<PointTable> tables, PointMetric metric) {
    Optional<PointTable> model = tables.stream().filter(t -> !t.names().isEmpty()).findFirst();
    return of(tables, metric, table -> model.orElseThrow());
  }

  /** Tables of points in spaces of their own, whose columns are not paired. */
  static PointFiles unpaired(List<PointTable> tables, PointMetric metric) {
    return of(tables, metric, table -> table);
  }

  private static PointFiles of(
      List<PointTable> tables, PointMetric metric, UnaryOperator<PointTable> model) {
    List<String> warnings = new ArrayList<>();
    tables.forEach(t -> t.table().warnings().forEach(w -> warnings.add(OptionWording.of(w))));
    MassColumns.check(tables, warnings::add);
    boolean places = MetricSettings.takesPlaces(metric);
    List<Points> files = new ArrayList<>();
    List<String> columns = List.of();
    for (PointTable table : tables) {
      AxisOrder axes = AxisOrder.AS_GIVEN;
      if (!table.names().isEmpty()) {
        axes =
            places
                ? PlaceColumns.order(table)
                : ColumnMatch.order(model.apply(table), table, warnings::add);
        columns = columns.isEmpty() ? axes.fromFile(table.names()) : columns;
      }
      files.add(points(table.file(), table.table(), axes));
    }
    if (!places) {
      tables.stream()
          .flatMap(table -> PlaceColumns.flatWarning(table, metric).stream())
          .findFirst()
          .ifPresent(warning -> warnings.add(OptionWording.of(warning)));
    }
    return new PointFiles(files, metric, columns, warnings.stream().distinct().toList());
  }

  private static Points points(String file, Table table, AxisOrder axes) {
    double[][] rows = axes.fromFile(table.rows());
    Measure measure =
        ProblemInput.about(
            file,
            () ->
                table
                    .weights()
                    .map(weights -> Measure.of(rows, weights))
                    .orElseGet(() -> Measure.uniform(rows)));
    return new Points(file, measure, new LoadedProblem.Side(table.labels(), axes));
  }
}
