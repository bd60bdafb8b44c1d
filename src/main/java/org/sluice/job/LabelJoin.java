package org.sluice.job;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sluice.core.Excerpts;
import org.sluice.io.table.ColumnName;
import org.sluice.io.table.Labels;
import org.sluice.job.Nodes.Naming;
import org.sluice.transport.InvalidInputException;

/**
 * Gives each source or target its own value from a file of weights, or its own line of a matrix.
 */
final class LabelJoin {
  /** The weights in the nodes' order, and the best labels that either file has for the nodes. */
  @SuppressWarnings("ArrayRecordComponent")
  record Joined(double[] weights, List<String> labels) {
    /** What {@link LabelJoin#lines} found. */
    int[] indices() {
      return Arrays.stream(weights).mapToInt(index -> (int) index).toArray();
    }
  }

  private final Nodes nodes;
  private final WeightsFile weights;
  private final String side;
  private final Consumer<String> warn;

  /** What messages call the thing that each node is given. */
  private final String item;

  /** The side is {@code source} or {@code target}. */
  LabelJoin(Nodes nodes, WeightsFile weights, String side, Consumer<String> warn) {
    this(nodes, weights, side, warn, "weight");
  }

  private LabelJoin(
      Nodes nodes, WeightsFile weights, String side, Consumer<String> warn, String item) {
    this.item = item;
    this.nodes = nodes;
    this.weights = weights;
    this.side = side;
    this.warn = warn;
  }

  /**
   * Finds each node's row or column of a matrix, by the rules for weights.
   *
   * @param lines the matrix's rows for the sources, or its columns for the targets, one for each
   *     node
   * @return the lines' indices as the weights
   */
  static Joined lines(
      Nodes nodes, Nodes lines, String side, Nodes otherSide, Consumer<String> warn) {
    var indices =
        new WeightsFile(IntStream.range(0, lines.count()).asDoubleStream().toArray(), lines);
    return new LabelJoin(nodes, indices, side, warn, side.equals("source") ? "row" : "column")
        .join(otherSide, Optional.empty());
  }

  /** The other side's nodes and weights show whether the two files of weights were swapped. */
  Joined join(Nodes otherSide, Optional<WeightsFile> otherWeights) {
    Optional<JoinKeys> best =
        nodes.labels().stream()
            .flatMap(
                ours -> weights.nodes().labels().stream().map(theirs -> JoinKeys.of(ours, theirs)))
            .max(Comparator.comparingDouble(JoinKeys::evidence));
    if (best.isEmpty()) {
      List<String> labels = weights.nodes().shown();
      if (LabelText.isShuffledCount(labels)) {
        warnOfPosition(
            "its "
                + (item.equals("column") ? "columns" : "rows")
                + " are numbered out of order, but "
                + nodes.file()
                + " has no labels");
      } else if (JoinKeys.areLabelsOf(otherSide, labels) && !labels.equals(otherSide.shown())) {
        warnOfPosition(
            "it lists the other side's labels in another order, but the %ss of %s have none"
                .formatted(side, nodes.file()));
      }
      return byPosition();
    }
    JoinKeys keys = best.get();
    // Row numbers say nothing of identifiers that happen to be the same numbers.
    boolean unrelated =
        LabelText.isRowNumbers(keys.ofWeights())
            && !keys.ofNodes().heading().isEmpty()
            && !ColumnName.of(keys.ofNodes().heading()).isRowIndex();
    if (keys.isOneToOne() && (!unrelated || keys.ours().equals(keys.theirs()))) {
      return byLabel(keys);
    }
    boolean positional = keys.ours().size() == keys.theirs().size() && mayGoByPosition(keys);
    if (keys.common() == 0
        && JoinKeys.areLabelsOf(otherSide, keys.ofWeights().values())
        && !LabelText.isRowNumbers(keys.ofWeights())
        && (!positional
            || otherWeights
                .filter(other -> JoinKeys.areLabelsOf(nodes, other.nodes().shown()))
                .isPresent())) {
      throw new InvalidInputException(
          "%s: its labels, such as %s, are not those of the %ss but those of the other side in %s: %s"
              .formatted(
                  file(),
                  Excerpts.quote(keys.ofWeights().values().get(0)),
                  side,
                  otherSide.file(),
                  item.equals("weight") ? "swap the weights" : "transpose the matrix"));
    }
    if (!positional) {
      throw mismatch(keys);
    }
    if (keys.ours().equals(keys.theirs())) {
      warnOfPosition(
          "the label %s is repeated, in the same rows as in %s"
              .formatted(keys.repeatedInWeights().orElseThrow(), nodes.file()));
    } else if (!LabelText.isRowNumbers(keys.ofWeights()) || (unrelated && keys.common() > 0)) {
      warnOfPosition(
          "its labels (%s) do not match the %ss of %s (%s)"
              .formatted(
                  Excerpts.list(keys.ofWeights().values()),
                  side,
                  nodes.file(),
                  Excerpts.list(keys.ofNodes().values())));
    }
    return byPosition();
  }

  /** Whether the labels, which do not pair off, leave it likely that the two orders agree. */
  private boolean mayGoByPosition(JoinKeys keys) {
    if (keys.ours().equals(keys.theirs()) || LabelText.isRowNumbers(keys.ofWeights())) {
      return true;
    }
    if (keys.common() > 0) {
      // One file counts from 0 and the other from 1, or row numbers meet some identifiers.
      return LabelText.isCount(keys.ours())
          && (LabelText.isCount(keys.theirs())
              || (LabelText.isRowNumbers(keys.ofNodes()) && 2 * keys.common() < nodes.count()));
    }
    return nodes.naming() != Naming.UNORDERED
        && (areNoKeys(keys.ours(), nodes)
            || areNoKeys(keys.theirs(), weights.nodes())
            || IntStream.range(0, nodes.count())
                .allMatch(k -> LabelText.areAlike(keys.ours().get(k), keys.theirs().get(k))));
  }

  /** Placeholders and classes are not meant to identify a row. */
  private static boolean areNoKeys(List<String> labels, Nodes owner) {
    return owner.naming() == Naming.DOUBTFUL
        || LabelText.isSequence(labels)
        || LabelText.distinct(labels) < labels.size();
  }

  private Joined byLabel(JoinKeys keys) {
    double[] joined =
        Arrays.stream(keys.places()).mapToDouble(row -> weights.values()[row]).toArray();
    return new Joined(joined, nodes.shown());
  }

  private Joined byPosition() {
    List<Labels> theirs = weights.nodes().labels();
    boolean better =
        !theirs.isEmpty()
            && weights.nodes().naming() != Naming.DOUBTFUL
            && !LabelText.isRowNumbers(theirs.get(0))
            && (nodes.labels().isEmpty()
                || (LabelText.isSequence(nodes.shown())
                    && !LabelText.isSequence(theirs.get(0).values())));
    return new Joined(weights.values(), better ? theirs.get(0).values() : nodes.shown());
  }

  private InvalidInputException mismatch(JoinKeys keys) {
    if (LabelText.isRowNumbers(keys.ofWeights())) {
      return new InvalidInputException(
          "%s: has %s values, but %s has %s %ss"
              .formatted(file(), keys.theirs().size(), nodes.file(), nodes.count(), side));
    }
    Optional<String> twice = keys.repeatedInWeights();
    if (twice.isPresent()) {
      return new InvalidInputException(
          "%s: the label %s is repeated: give each %s one %s"
              .formatted(file(), twice.get(), side, item));
    }
    twice = keys.repeatedInNodes();
    if (twice.isPresent()) {
      return new InvalidInputException(
          "%s: the label %s is repeated among the %ss, so the %ss of %s cannot be joined to them: give each its own label"
              .formatted(nodes.file(), twice.get(), side, item, file()));
    }
    Optional<String> missing =
        keys.onlyInNodes()
            .map(
                labels ->
                    "has no "
                        + item
                        + " for "
                        + labels
                        + " among the "
                        + side
                        + "s of "
                        + nodes.file());
    Optional<String> extra =
        keys.onlyInWeights()
            .map(
                labels ->
                    "has a %s for %s, which %s does not have as a %s"
                        .formatted(item, labels, nodes.file(), side));
    String causes =
        Stream.of(missing, extra).flatMap(Optional::stream).collect(Collectors.joining(", and "));
    String remedy = keys.common() == 0 ? ": use the same labels in both files, or none in one" : "";
    return new InvalidInputException(file() + ": " + causes + remedy);
  }

  private void warnOfPosition(String cause) {
    warn.accept(
        file() + ": " + cause + ", so the " + item + "s are taken in the order of the file");
  }

  private String file() {
    return weights.nodes().file();
  }
}
