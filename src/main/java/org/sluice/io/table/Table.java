package org.sluice.io.table;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.transport.Diagnosis;

/** The numbers that were picked from a file: at least one row, all of one length. */
public final class Table implements CostData {
  /** What a file says beside its numbers. */
  record Annotations(
      List<String> names, boolean namedByComment, List<Labels> labels, List<Diagnosis> warnings) {
    static Annotations named(List<String> names) {
      return new Annotations(names, false, List.of(), List.of());
    }
  }

  private final double[][] rows;
  private final Optional<double[]> weights;
  private final Annotations annotations;

  Table(double[][] rows, Optional<double[]> weights, Annotations annotations) {
    this.rows = rows;
    this.weights = weights;
    this.annotations = annotations;
  }

  /** Picks the format's columns from an array, whose columns have no names. */
  public static Table of(String file, double[][] array, TableFormat format) {
    return of(file, array, List.of(), format);
  }

  /** Picks the format's columns from an array, with a name for each column or none at all. */
  public static Table of(String file, double[][] array, List<String> names, TableFormat format) {
    if (!format.picksColumns()) {
      return new Table(array, Optional.empty(), Annotations.named(names));
    }
    var choice = new ColumnChoice(file, format, names, array[0].length, column -> true);
    double[][] rows = columns(array, choice.values());
    Optional<double[]> weights =
        choice.weight().stream()
            .mapToObj(column -> Arrays.stream(array).mapToDouble(row -> row[column]).toArray())
            .findFirst();
    return new Table(rows, weights, Annotations.named(choice.names()));
  }

  /** This table without the named columns, with the same labels and weights. One must be left. */
  public Table without(List<String> dropped) {
    int[] kept =
        IntStream.range(0, names().size()).filter(k -> !dropped.contains(names().get(k))).toArray();
    if (kept.length == names().size()) {
      return this;
    }
    List<String> keptNames = Arrays.stream(kept).mapToObj(names()::get).toList();
    return new Table(
        columns(rows, kept),
        weights,
        new Annotations(keptNames, namedByComment(), labelColumns(), warnings()));
  }

  private static double[][] columns(double[][] array, int[] picked) {
    double[][] rows = new double[array.length][picked.length];
    for (int i = 0; i < rows.length; i++) {
      for (int k = 0; k < picked.length; k++) {
        rows[i][k] = array[i][picked[k]];
      }
    }
    return rows;
  }

  /** The values, not copied. */
  public double[][] rows() {
    return rows;
  }

  /** The weight column, if one was asked for. */
  public Optional<double[]> weights() {
    return weights;
  }

  /** The names of the columns of {@link #rows()}; empty if the file gives none. */
  public List<String> names() {
    return annotations.names();
  }

  /** Whether the names are the words of a comment, which may not be meant as a header. */
  public boolean namedByComment() {
    return annotations.namedByComment();
  }

  /** The rows' labels, or none if the file has none. */
  public List<String> labels() {
    return labelColumns().isEmpty() ? List.of() : labelColumns().get(0).values();
  }

  /** The columns of text or identifiers, with the one that labels the rows best coming first. */
  public List<Labels> labelColumns() {
    return annotations.labels();
  }

  /** The readings that may not be what the user meant. */
  public List<Diagnosis> warnings() {
    return annotations.warnings();
  }
}
