package org.sluice.job;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.sluice.core.Excerpts;
import org.sluice.transport.InvalidInputException;

/** Pairs the columns of one table of points with those of another, by their names. */
final class ColumnMatch {
  /** A shorter start of a name, such as {@code te}, could stand for too many. */
  private static final int MIN_ABBREVIATION = 3;

  /** Abbreviations are sought among all pairs of the names left, so only if there are few. */
  private static final int MAX_ABBREVIATED = 64;

  private final PointTable first;
  private final PointTable second;

  /** The second table's column for each of the first's that has one. */
  private final Map<Integer, Integer> pairs = new TreeMap<>();

  private ColumnMatch(PointTable first, PointTable second) {
    this.first = first;
    this.second = second;
    pairBy((table, k) -> Optional.of(table.names().get(k)));
    pairBy((table, k) -> Optional.of(table.columns().get(k).key()).filter(key -> !key.isEmpty()));
    pairAxes();
    pairAbbreviations();
  }

  /** The order that puts the second table's columns under the first's. Both have names. */
  static AxisOrder order(PointTable first, PointTable second, Consumer<String> warn) {
    return first.names().equals(second.names())
        ? AxisOrder.AS_GIVEN
        : new ColumnMatch(first, second).order(warn);
  }

  /** Whether each column of the first table has a partner by name in the second. */
  static boolean pairsAll(PointTable first, PointTable second) {
    return first.names().equals(second.names())
        || new ColumnMatch(first, second).leftOfFirst().isEmpty();
  }

  private AxisOrder order(Consumer<String> warn) {
    int width = first.names().size();
    if (second.names().size() != width) {
      throw refusal(
          "have %s and %s coordinates, of which %s"
              .formatted(width, second.names().size(), unpaired()));
    }
    boolean inPlace = pairs.entrySet().stream().allMatch(p -> p.getKey().equals(p.getValue()));
    boolean listed = first.input().listsOwnColumns() && second.input().listsOwnColumns();
    if (pairs.size() == width && (inPlace || !listed)) {
      return AxisOrder.of(pairs.values().stream().mapToInt(Integer::intValue).toArray());
    }
    // In x0,x1 and x1,x2, the name that is shared means nothing.
    boolean firstCounts = LabelText.isSequence(first.names());
    boolean secondCounts = LabelText.isSequence(second.names());
    if (!inPlace && !listed && !(firstCounts && secondCounts)) {
      throw refusal("share some columns, in different places, but " + unpaired());
    }
    boolean placeholders = pairs.isEmpty() && (firstCounts || secondCounts);
    if (!inPlace || !(listed || placeholders)) {
      warn.accept(
          "%s: the columns (%s) and (%s) are paired by position, although their names differ%s"
              .formatted(
                  files(),
                  Excerpts.list(misplaced(first)),
                  Excerpts.list(misplaced(second)),
                  listed ? "" : ": pair them with --source-columns and --target-columns"));
    }
    return AxisOrder.AS_GIVEN;
  }

  /** Pairs the columns that are left wherever just one of each table has some key. */
  private void pairBy(BiFunction<PointTable, Integer, Optional<?>> key) {
    Map<Object, List<Integer>> theirs = group(second, leftOfSecond(), key);
    group(first, leftOfFirst(), key)
        .forEach(
            (shared, ours) -> {
              List<Integer> others = theirs.getOrDefault(shared, List.of());
              if (ours.size() == 1 && others.size() == 1) {
                pairs.put(ours.get(0), others.get(0));
              }
            });
  }

  private static Map<Object, List<Integer>> group(
      PointTable table, List<Integer> columns, BiFunction<PointTable, Integer, Optional<?>> key) {
    Map<Object, List<Integer>> groups = new HashMap<>();
    for (int column : columns) {
      key.apply(table, column)
          .ifPresent(k -> groups.computeIfAbsent(k, absent -> new ArrayList<>()).add(column));
    }
    return groups;
  }

  /** Pairs src_x with dst_x, unless a table has several of that axis, as in x1,x2. */
  private void pairAxes() {
    BiFunction<PointTable, Integer, Optional<?>> axis = (table, k) -> table.columns().get(k).axis();
    Set<Object> repeated = new HashSet<>();
    for (PointTable table : List.of(first, second)) {
      group(table, without(table, Set.of()), axis)
          .forEach(
              (key, columns) -> {
                if (columns.size() > 1) {
                  repeated.add(key);
                }
              });
    }
    pairBy((table, k) -> axis.apply(table, k).filter(key -> !repeated.contains(key)));
  }

  private void pairAbbreviations() {
    List<Integer> ours = leftOfFirst();
    List<Integer> theirs = leftOfSecond();
    if (Math.max(ours.size(), theirs.size()) > MAX_ABBREVIATED) {
      return;
    }
    for (int i : ours) {
      List<Integer> found = theirs.stream().filter(j -> abbreviate(i, j)).toList();
      if (found.size() == 1
          && ours.stream().filter(k -> abbreviate(k, found.get(0))).count() == 1) {
        pairs.put(i, found.get(0));
      }
    }
  }

  /** Whether each word of one name starts that of the other, as in sepal_len and SepalLength. */
  private boolean abbreviate(int ofFirst, int ofSecond) {
    List<String> a = first.columns().get(ofFirst).words();
    List<String> b = second.columns().get(ofSecond).words();
    return !a.isEmpty()
        && a.size() == b.size()
        && IntStream.range(0, a.size())
            .allMatch(k -> starts(a.get(k), b.get(k)) || starts(b.get(k), a.get(k)));
  }

  private static boolean starts(String part, String word) {
    return word.equals(part)
        || (part.length() >= MIN_ABBREVIATION
            && Character.isLetter(part.charAt(0))
            && word.startsWith(part));
  }

  private List<Integer> leftOfFirst() {
    return without(first, pairs.keySet());
  }

  private List<Integer> leftOfSecond() {
    return without(second, new HashSet<>(pairs.values()));
  }

  private static List<Integer> without(PointTable table, Set<Integer> paired) {
    return IntStream.range(0, table.names().size())
        .boxed()
        .filter(k -> !paired.contains(k))
        .toList();
  }

  private List<String> misplaced(PointTable table) {
    return IntStream.range(0, table.names().size())
        .filter(k -> !Integer.valueOf(k).equals(pairs.get(k)))
        .mapToObj(table.names()::get)
        .toList();
  }

  private String unpaired() {
    List<String> parts = new ArrayList<>();
    onlyIn(first, leftOfFirst()).ifPresent(parts::add);
    onlyIn(second, leftOfSecond()).ifPresent(parts::add);
    return String.join(" and ", parts);
  }

  private static Optional<String> onlyIn(PointTable table, List<Integer> columns) {
    List<String> names = columns.stream().map(table.names()::get).toList();
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of("only " + table.file() + " has (" + Excerpts.list(names) + ")");
  }

  private String files() {
    return first.file() + " and " + second.file();
  }

  private InvalidInputException refusal(String cause) {
    return new InvalidInputException(
        "%s: %s: pick the coordinates with --columns%s"
            .formatted(
                files(),
                cause,
                first.input().isSideOfProblem()
                    ? ", or with --source-columns and --target-columns"
                    : ""));
  }
}
