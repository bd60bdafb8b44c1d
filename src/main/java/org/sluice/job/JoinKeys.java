package org.sluice.job;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sluice.core.Excerpts;
import org.sluice.io.table.Labels;

/**
 * A column of labels from the nodes and one from their weights, as the key of a join.
 *
 * @param ours the nodes' labels as they are compared, and {@code theirs} the weights'
 * @param common how many different labels both have
 */
record JoinKeys(
    Labels ofNodes, Labels ofWeights, List<String> ours, List<String> theirs, int common) {
  /** A message names no more labels than this. */
  private static final int MAX_NAMED = 3;

  /** Spelling is ignored only if that finds more, and merges no two labels of one file. */
  static JoinKeys of(Labels nodes, Labels weights) {
    JoinKeys exact = of(nodes, weights, List.copyOf(nodes.values()), List.copyOf(weights.values()));
    if (exact.isOneToOne()) {
      return exact;
    }
    JoinKeys loose =
        of(nodes, weights, LabelText.loosely(exact.ours), LabelText.loosely(exact.theirs));
    return loose.common > exact.common
            && LabelText.distinct(loose.ours) == LabelText.distinct(exact.ours)
            && LabelText.distinct(loose.theirs) == LabelText.distinct(exact.theirs)
        ? loose
        : exact;
  }

  private static JoinKeys of(Labels nodes, Labels weights, List<String> ours, List<String> theirs) {
    Set<String> common = new HashSet<>(ours);
    common.retainAll(new HashSet<>(theirs));
    return new JoinKeys(nodes, weights, ours, theirs, common.size());
  }

  boolean isOneToOne() {
    return common == ours.size() && common == theirs.size();
  }

  /** Where each of our labels is among theirs, if they are {@linkplain #isOneToOne one to one}. */
  int[] places() {
    Map<String, Integer> places = new HashMap<>();
    theirs.forEach(label -> places.put(label, places.size()));
    return ours.stream().map(places::get).mapToInt(Integer::intValue).toArray();
  }

  /**
   * How well these columns serve as the key. Numbers may agree by chance, and row numbers always
   * do, so names that mostly agree count for more. Labels that repeat count for less.
   */
  double evidence() {
    if (LabelText.isRowNumbers(ofNodes) && LabelText.isRowNumbers(ofWeights)) {
      return Double.NEGATIVE_INFINITY;
    }
    if (LabelText.areNumbers(ours) || LabelText.areNumbers(theirs)) {
      return (common - 0.25) / 2;
    }
    return LabelText.distinct(ours) < ours.size() || LabelText.distinct(theirs) < theirs.size()
        ? common / 4.0
        : common;
  }

  /** Whether these are just the nodes' labels, in any order. */
  static boolean areLabelsOf(Nodes nodes, List<String> labels) {
    return labels.size() == nodes.count()
        && nodes.labels().stream()
            .anyMatch(own -> JoinKeys.of(own, new Labels("", labels)).isOneToOne());
  }

  /** The first label that the nodes repeat, quoted as their file spells it. */
  Optional<String> repeatedInNodes() {
    return repeated(ours, ofNodes);
  }

  Optional<String> repeatedInWeights() {
    return repeated(theirs, ofWeights);
  }

  /** The nodes' labels that have no weight, for a message. */
  Optional<String> onlyInNodes() {
    return absent(ours, ofNodes, theirs);
  }

  Optional<String> onlyInWeights() {
    return absent(theirs, ofWeights, ours);
  }

  private static Optional<String> repeated(List<String> keys, Labels spelled) {
    Set<String> seen = new HashSet<>();
    for (int k = 0; k < keys.size(); k++) {
      if (!seen.add(keys.get(k))) {
        return Optional.of(Excerpts.quote(spelled.values().get(k)));
      }
    }
    return Optional.empty();
  }

  /** The first few of the labels that the others lack, and how many more there are. */
  private static Optional<String> absent(List<String> keys, Labels spelled, List<String> others) {
    Set<String> known = new HashSet<>(others);
    int[] rows =
        IntStream.range(0, keys.size()).filter(k -> !known.contains(keys.get(k))).toArray();
    String named =
        Arrays.stream(rows)
            .limit(MAX_NAMED)
            .mapToObj(row -> Excerpts.quote(spelled.values().get(row)))
            .collect(Collectors.joining(", "));
    return rows.length == 0
        ? Optional.empty()
        : Optional.of(
            named + (rows.length > MAX_NAMED ? " and " + (rows.length - MAX_NAMED) + " more" : ""));
  }
}
