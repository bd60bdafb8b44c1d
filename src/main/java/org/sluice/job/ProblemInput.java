package org.sluice.job;

import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.sluice.io.ArraySource;
import org.sluice.io.GridValues;
import org.sluice.io.LabelledVector;
import org.sluice.io.picture.Pictures;
import org.sluice.io.table.CostData;
import org.sluice.io.table.Table;
import org.sluice.io.table.TableFormat;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;

/** Reads the files of one input of a problem: the source, the target or the cost. */
final class ProblemInput {
  private static final Pattern MASS_NAME = Pattern.compile("(?i)weights?|mass(es)?");

  private final Settings settings;
  private final String key;
  private final TableFormat format;

  ProblemInput(Settings settings, String key) {
    this.settings = settings;
    this.key = key;
    this.format = TableSettings.format(settings, key.equals("target"));
  }

  /** Puts the file's name before an error from the library, which knows no files. */
  static <T> T about(String file, Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException e) {
      throw e.at(file);
    }
  }

  static ArraySource source(Settings settings, String key) {
    return ArraySource.of(
        settings
            .text(key)
            .filter(spec -> !spec.isEmpty())
            .orElseThrow(() -> settings.mustBe(key, "a file name")),
        settings.directory());
  }

  String name() {
    return source(settings, key).name();
  }

  /** Which input this is. */
  String key() {
    return key;
  }

  Table table() {
    return notPicture().read(format);
  }

  CostData costs() {
    return notPicture().readCosts(format);
  }

  private ArraySource notPicture() {
    if (isPicture()) {
      throw new InvalidInputException(
          name() + ": is a picture: add --grid, or turn it into points with 'sluice stipple'");
    }
    return source(settings, key);
  }

  GridValues grid() {
    if (!isPicture()) {
      return source(settings, key).readGrid(format);
    }
    var picture = Pictures.load(settings.text(key).orElseThrow(), settings.directory());
    return new GridValues(picture.masses(), OptionalInt.empty());
  }

  AxisOrder axes(Table points, PointMetric metric) {
    return MetricSettings.takesPlaces(metric)
        ? AxisOrder.ofPlaces(name(), points.names(), format.columns().isPresent())
        : AxisOrder.AS_GIVEN;
  }

  Measure measure(Table points, AxisOrder axes) {
    for (String column : points.names()) {
      if (!format.picksColumns() && MASS_NAME.matcher(column).matches()) {
        throw new InvalidInputException(
            name()
                + ": column '"
                + column
                + "' may hold masses or a coordinate: say --weight-column "
                + column
                + ", or list the coordinates with --columns");
      }
    }
    double[][] rows = axes.apply(points.rows());
    return about(
        name(),
        () ->
            points
                .weights()
                .map(weights -> Measure.of(rows, weights))
                .orElseGet(() -> Measure.uniform(rows)));
  }

  /**
   * The weights file's values, if one is given. The table flags are usually meant for the points,
   * so they apply here only where the file cannot be read without them.
   */
  Optional<LabelledVector> weights(int count) {
    if (!settings.has(key + "_weights")) {
      return Optional.empty();
    }
    ArraySource file = source(settings, key + "_weights");
    TableFormat given = format.allColumns();
    if (file.isRegularFile() && !given.equals(TableFormat.DETECTED)) {
      try {
        LabelledVector weights = file.readLabelledVector(given.decimalOnly());
        if (weights.values().length == count) {
          return Optional.of(weights);
        }
      } catch (InvalidInputException ambiguous) {
        // The file is read again below, with the table flags.
      }
    }
    return Optional.of(file.readLabelledVector(given));
  }

  /** The problem with the values of the weights files that are given. */
  static Problem weighted(Problem uniform, ProblemInput source, ProblemInput target) {
    Cost cost = uniform.cost();
    return weighted(
        uniform, source, source.weights(cost.rows()), target, target.weights(cost.columns()));
  }

  static Problem weighted(
      Problem uniform,
      ProblemInput source,
      Optional<LabelledVector> a,
      ProblemInput target,
      Optional<LabelledVector> b) {
    Problem half =
        a.map(w -> about(source.weightsName(), () -> uniform.sourceWeights(w.values())))
            .orElse(uniform);
    return b.map(w -> about(target.weightsName(), () -> half.targetWeights(w.values())))
        .orElse(half);
  }

  String weightsName() {
    return source(settings, key + "_weights").name();
  }

  private boolean isPicture() {
    return !name().toLowerCase(Locale.ROOT).contains(".npz#")
        && Pictures.isPicture(settings.text(key).orElseThrow(), settings.directory());
  }
}
