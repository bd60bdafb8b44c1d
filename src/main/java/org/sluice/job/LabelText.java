package org.sluice.job;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.sluice.io.table.ColumnName;
import org.sluice.io.table.Labels;

/** What labels look like: whether they only count, and which spellings mean the same. */
final class LabelText {
  private static final Pattern NUMBERED = Pattern.compile("(\\D*)0*([01])");
  private static final Pattern PADDED_NUMBER = Pattern.compile("0*(\\d+?)(?:\\.0+)?");
  private static final Pattern QUOTED = Pattern.compile("['\"\u2018\u201c](.*)['\"\u2019\u201d]");
  private static final Pattern SPACES = Pattern.compile("\\s+");

  /** Fewer letters than this could be part of another label by chance. */
  private static final int MIN_ABBREVIATION = 2;

  private LabelText() {}

  /** Whether the names only count, as c1, c2 or 0, 1, 2 or A, B, C do. */
  static boolean isSequence(List<String> names) {
    String first = names.get(0);
    if (first.equalsIgnoreCase("a")) {
      return IntStream.range(0, names.size())
          .allMatch(k -> names.get(k).equals(Character.toString(first.charAt(0) + k)));
    }
    Matcher numbered = NUMBERED.matcher(first);
    if (!numbered.matches()) {
      return false;
    }
    String stem = numbered.group(1);
    int start = Integer.parseInt(numbered.group(2));
    return IntStream.range(0, names.size())
        .allMatch(
            k ->
                names.get(k).startsWith(stem)
                    && loosely(names.get(k).substring(stem.length())).equals("" + (start + k)));
  }

  /** Whether the labels are what pandas or R puts before rows that have none. */
  static boolean isRowNumbers(Labels labels) {
    return ColumnName.of(labels.heading()).isRowIndex() && isCount(labels.values());
  }

  static boolean isCount(List<String> labels) {
    return Set.of("0", "1").contains(labels.get(0)) && isSequence(labels);
  }

  /** Whether one is part of the other, as with Paris and to_Paris. */
  static boolean areAlike(String one, String other) {
    String a = loosely(one);
    String b = loosely(other);
    return Math.min(a.length(), b.length()) >= MIN_ABBREVIATION && (a.contains(b) || b.contains(a));
  }

  /** Whether the labels are 0 to n - 1, or 1 to n, out of order. */
  static boolean isShuffledCount(List<String> labels) {
    if (labels.isEmpty()
        || !Character.isDigit((labels.get(0) + " ").charAt(0))
        || isCount(labels)) {
      return false;
    }
    Set<String> all = new HashSet<>(labels);
    int start = all.contains("0") ? 0 : 1;
    return IntStream.range(start, start + labels.size()).allMatch(k -> all.contains("" + k));
  }

  static int distinct(List<String> labels) {
    return new HashSet<>(labels).size();
  }

  static List<String> loosely(List<String> labels) {
    return labels.stream().map(LabelText::loosely).toList();
  }

  /** The label without its case, its quotes, its extra spaces, or the zeros around a number. */
  private static String loosely(String label) {
    Matcher quoted = QUOTED.matcher(label);
    String bare = (quoted.matches() ? quoted.group(1) : label).strip();
    Matcher number = PADDED_NUMBER.matcher(bare);
    return number.matches()
        ? number.group(1)
        : SPACES.matcher(bare).replaceAll(" ").toLowerCase(Locale.ROOT);
  }

  static boolean areNumbers(List<String> labels) {
    return labels.stream().allMatch(PADDED_NUMBER.asMatchPredicate());
  }
}
