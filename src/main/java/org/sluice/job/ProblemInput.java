package org.sluice.job;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.sluice.io.ArraySource;
import org.sluice.io.GridValues;
import org.sluice.io.picture.Picture;
import org.sluice.io.picture.Pictures;
import org.sluice.io.table.CostData;
import org.sluice.io.table.Table;
import org.sluice.io.table.TableFormat;
import org.sluice.transport.InvalidInputException;

/** Reads the files of one input of a problem: the source, the target or the cost. */
final class ProblemInput {
  /** The key of a file that is one of a list, and no side of a problem. */
  private static final String LISTED = "input";

  /** A setting that commands with no {@code --grid} add, so that no message suggests it. */
  static final String NO_GRIDS = "no_grids";

  private final Settings settings;
  private final String key;
  private final TableFormat format;

  ProblemInput(Settings settings, String key) {
    this.settings = settings;
    this.key = key;
    this.format = TableSettings.format(settings, key);
  }

  /** One of a list of files. */
  static ProblemInput listed(Settings settings, String spec) {
    return new ProblemInput(settings.with(LISTED, spec), LISTED);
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
    OptionalInt surfacePoints = TableSettings.surfacePoints(settings);
    ArraySource file = notPicture();
    if (surfacePoints.isPresent() && file.isMesh()) {
      settings.refuse(
          "--surface-points, whose points are not the mesh's vertices", key + "_weights");
    }
    return file.readPoints(format, surfacePoints);
  }

  /** Refuses to sample a surface if no input can have one. A pipe may, whatever its name. */
  static void requireMeshToSample(Settings settings, List<ProblemInput> inputs) {
    if (settings.has("surface_points")
        && inputs.stream()
            .map(input -> source(input.settings, input.key))
            .allMatch(file -> file.isRegularFile() && !file.isMesh())) {
      throw new InvalidInputException("--surface-points needs a mesh: a PLY, OBJ or OFF file");
    }
  }

  /**
   * A warning for each option that picks columns, if the inputs that it is for are all pictures.
   */
  static List<String> unusedColumnOptions(Settings settings, List<ProblemInput> inputs) {
    Map<String, Boolean> unused = new LinkedHashMap<>();
    for (ProblemInput input : inputs) {
      if (input.picksCoordinates()) {
        String option = input.listsOwnColumns() ? input.key + "_columns" : "columns";
        unused.merge(option, input.isPicture(), Boolean::logicalAnd);
      }
    }
    return unused.keySet().stream()
        .filter(unused::get)
        .map(option -> Settings.option(option) + " is for tables, so the pictures are used whole")
        .toList();
  }

  CostData costs() {
    return notPicture().readCosts(format);
  }

  /** A matrix with every entry. {@code what} names it in the refusal of a list of pairs. */
  Table denseMatrix(String what) {
    if (costs() instanceof Table table) {
      return table;
    }
    throw new InvalidInputException(
        name() + ": lists pairs, but " + what + " needs every entry: save it as a dense matrix");
  }

  /** Whether it can be read a second time, as a pipe cannot. */
  boolean isRereadable() {
    ArraySource file = source(settings, key);
    return file.isRegularFile() || file.isFolder();
  }

  private ArraySource notPicture() {
    if (isPicture()) {
      String grid = settings.has(NO_GRIDS) ? "" : "add --grid, or ";
      throw new InvalidInputException(
          name() + ": is a picture: " + grid + "turn it into points with 'sluice stipple'");
    }
    return source(settings, key);
  }

  GridValues grid() {
    return picture()
        .map(picture -> new GridValues(picture.masses(), OptionalInt.empty()))
        .orElseGet(() -> source(settings, key).readGrid(format.forMatrix()));
  }

  /** The picture that this input names, if it is one. */
  Optional<Picture> picture() {
    return isPicture()
        ? Optional.of(Pictures.load(settings.text(key).orElseThrow(), settings.directory()))
        : Optional.empty();
  }

  boolean isSideOfProblem() {
    return !key.equals(LISTED);
  }

  boolean picksCoordinates() {
    return format.columns().isPresent();
  }

  /** Whether the user has listed the coordinates of this side apart from the other's. */
  boolean listsOwnColumns() {
    return settings.has(key + "_columns");
  }

  boolean picksWeights() {
    return format.weightColumn().isPresent();
  }

  boolean hasWeights() {
    return picksWeights() || settings.has(key + "_weights");
  }

  /**
   * The file of weights for these nodes, if one is given. The table flags are usually meant for the
   * points, so they apply here only where the file cannot be read without them.
   */
  Optional<WeightsFile> weights(Nodes nodes) {
    if (!settings.has(key + "_weights")) {
      return Optional.empty();
    }
    ArraySource file = source(settings, key + "_weights");
    TableFormat given = format.forWeights(settings.text(key + "_weight_column"));
    if (file.isRegularFile() && !given.equals(given.withLayoutDetected())) {
      try {
        WeightsFile weights = weights(file, given.withLayoutDetected(), nodes);
        if (weights.values().length == nodes.count()
            || (!weights.nodes().labels().isEmpty() && given.header().isEmpty())) {
          return Optional.of(weights);
        }
      } catch (InvalidInputException ambiguous) {
        // The file is read again below, with the table flags.
      }
    }
    return Optional.of(weights(file, given, nodes));
  }

  private WeightsFile weights(ArraySource file, TableFormat layout, Nodes nodes) {
    return WeightsFile.of(
        file.name(), file.read(layout), key, labels -> JoinKeys.areLabelsOf(nodes, labels));
  }

  private boolean isPicture() {
    return !source(settings, key).namesPart()
        && Pictures.isPicture(settings.text(key).orElseThrow(), settings.directory());
  }
}
