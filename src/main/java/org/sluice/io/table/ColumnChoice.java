package org.sluice.io.table;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.sluice.core.Excerpts;
import org.sluice.transport.InvalidInputException;

/** Resolves the columns that a {@link TableFormat} picks to positions from 0. */
final class ColumnChoice {
  private static final Pattern RANGE = Pattern.compile("([0-9]{1,9})(?:-([0-9]{1,9}))?");

  private final String file;
  private final List<String> names;
  private final int width;
  private final OptionalInt weight;
  private final int[] values;

  /** Unless the format picks columns, the values are the usable ones other than the weights. */
  ColumnChoice(
      String file, TableFormat format, List<String> names, int width, IntPredicate usable) {
    this.file = file;
    this.names = names;
    this.width = width;
    this.weight = format.weightColumn().stream().mapToInt(this::single).findFirst();
    IntPredicate notWeight = column -> !isWeight(column);
    this.values =
        format
            .columns()
            .map(this::list)
            .orElseGet(() -> IntStream.range(0, width).filter(usable.and(notWeight)).toArray());
    if (values.length == 0) {
      String named = names.isEmpty() ? "" : " among " + Excerpts.list(names);
      throw InvalidInputException.of(
          file + ": no column of numbers is left to read" + named, TableRemedies.PICK_COLUMNS);
    }
  }

  int[] values() {
    return values;
  }

  OptionalInt weight() {
    return weight;
  }

  /** The names of the {@link #values}, or none at all. */
  List<String> names() {
    return names.isEmpty() ? names : Arrays.stream(values).mapToObj(names::get).toList();
  }

  boolean isWeight(int column) {
    return weight.equals(OptionalInt.of(column));
  }

  /** Whether the column is read as values or as weights. */
  boolean reads(int column) {
    return isWeight(column) || Arrays.stream(values).anyMatch(value -> value == column);
  }

  private int single(String text) {
    int[] columns = list(text);
    if (columns.length != 1) {
      throw InvalidInputException.of(
          file + ": the weights take one column, not " + columns.length,
          TableRemedies.PICK_WEIGHT_COLUMN);
    }
    return columns[0];
  }

  private int[] list(String text) {
    Set<Integer> picked = new LinkedHashSet<>();
    for (String item : names.contains(text) ? new String[] {text} : text.split(",", -1)) {
      for (int column : find(item.strip())) {
        if (!picked.add(column)) {
          throw new InvalidInputException(file + ": column " + (column + 1) + " is picked twice");
        }
      }
    }
    return picked.stream().mapToInt(Integer::intValue).toArray();
  }

  /** A number within the table's width is a position, even where some column has it as a name. */
  private int[] find(String item) {
    Matcher range = RANGE.matcher(item);
    if (range.matches()) {
      int first = Integer.parseInt(range.group(1));
      int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
      if (1 <= first && first <= last && last <= width) {
        return IntStream.range(first - 1, last).toArray();
      }
    }
    int[] found = named(k -> names.get(k).equals(item));
    if (found.length == 0) {
      found = named(k -> names.get(k).equalsIgnoreCase(item));
    }
    if (found.length == 0 && !range.matches()) {
      found = spelledOtherwise(ColumnName.of(item));
    }
    if (found.length == 1 && !(range.matches() && item.equals("0"))) {
      return found;
    }
    int[] span = found.length == 0 && !range.matches() ? namedRange(item) : new int[0];
    if (span.length > 0) {
      return span;
    }
    String problem = found.length > 1 ? ": has several columns '" : ": has no column '";
    String known = names.isEmpty() ? "" : ", and named " + Excerpts.list(names);
    throw new InvalidInputException(
        file + problem + item + "': its columns are numbered 1 to " + width + known);
  }

  /** The columns from one name to another, as in PC1-PC30. The names may have hyphens too. */
  private int[] namedRange(String item) {
    for (int dash = item.indexOf('-'); dash >= 0; dash = item.indexOf('-', dash + 1)) {
      int first = names.indexOf(item.substring(0, dash));
      int last = names.indexOf(item.substring(dash + 1));
      if (0 <= first && first <= last) {
        return IntStream.rangeClosed(first, last).toArray();
      }
    }
    return new int[0];
  }

  /** One list of columns serves two files, which may have lat and Latitude, or pickup_lat. */
  private int[] spelledOtherwise(ColumnName wanted) {
    if (wanted.words().isEmpty()) {
      return new int[0];
    }
    int[] found = named(k -> ColumnName.of(names.get(k)).key().equals(wanted.key()));
    boolean bareAxis = wanted.words().size() == 1 && wanted.axis().isPresent();
    return found.length == 0 && bareAxis
        ? named(k -> ColumnName.of(names.get(k)).axis().equals(wanted.axis()))
        : found;
  }

  private int[] named(IntPredicate matches) {
    return IntStream.range(0, names.size()).filter(matches).toArray();
  }
}
