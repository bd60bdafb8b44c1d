package org.sluice.job;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.sluice.core.Heap;
import org.sluice.io.LabelledVector;
import org.sluice.io.table.CostData;
import org.sluice.io.table.PairList;
import org.sluice.io.table.PairList.Numbering;
import org.sluice.io.table.PairList.Side;
import org.sluice.io.table.Table;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;

/** A problem from a file of costs, dense or sparse, and from the weights that go with it. */
final class CostInput {
  /** A node's weight, its potential and its place in the compressed rows, with their copies. */
  private static final int BYTES_PER_NODE = 48;

  private static final Pattern WHOLE_NUMBER = Pattern.compile("[0-9]{1,9}");

  private final ProblemInput file;
  private final ProblemInput source;
  private final ProblemInput target;

  CostInput(ProblemInput file, ProblemInput source, ProblemInput target) {
    this.file = file;
    this.source = source;
    this.target = target;
  }

  Problem problem() {
    CostData data = file.costs();
    if (data instanceof PairList pairs) {
      return sparse(pairs);
    }
    Cost dense = ProblemInput.about(file.name(), () -> Cost.dense(((Table) data).rows()));
    return ProblemInput.weighted(Problem.of(dense), source, target);
  }

  private Problem sparse(PairList pairs) {
    Optional<LabelledVector> a = source.weights(pairs.sources().count());
    Optional<LabelledVector> b = target.weights(pairs.targets().count());
    int rows = a.map(w -> count(pairs.sources(), source, w)).orElse(pairs.sources().count());
    int columns = b.map(w -> count(pairs.targets(), target, w)).orElse(pairs.targets().count());
    Heap.require(
        BYTES_PER_NODE * ((double) rows + columns),
        file.name() + ", of " + rows + " x " + columns + ",",
        Remedy.of("number the nodes without gaps"));
    Cost cost;
    try {
      cost =
          Cost.sparse(
              rows, columns, pairs.sources().nodes(), pairs.targets().nodes(), pairs.costs());
    } catch (InvalidInputException e) {
      throw pairs
          .repeatedPair()
          .map(pair -> new InvalidInputException(pair + " are listed twice: list each pair once"))
          .orElse(e)
          .at(file.name());
    }
    return ProblemInput.weighted(Problem.of(cost), source, a, target, b);
  }

  /** The number of nodes on a side that has weights, which must be in the order of the nodes. */
  private int count(Side side, ProblemInput input, LabelledVector weights) {
    int given = weights.values().length;
    if (side.labels().isEmpty() && isShuffled(weights.labels())) {
      throw new InvalidInputException(
          "%s: its rows are numbered out of order, but %s takes the %ss' weights by position: sort them"
              .formatted(input.weightsName(), file.name(), input.key()));
    }
    if (side.numbering() == Numbering.OPEN_ENDED && given >= side.count()) {
      return given;
    }
    if (given != side.count()) {
      throw new InvalidInputException(
          "%s: has %s values, but %s has %s %ss, from %s to %s"
              .formatted(
                  input.weightsName(),
                  given,
                  file.name(),
                  side.count(),
                  input.key(),
                  side.name(0),
                  side.name(side.count() - 1)));
    }
    if (!side.labels().isEmpty() && !weights.labels().isEmpty()) {
      for (int node = 0; node < given; node++) {
        if (!side.labels().get(node).equals(weights.labels().get(node))) {
          throw new InvalidInputException(
              "%s: value %s is labelled '%s', but %s %s of %s is %s: list the weights in that file's order"
                  .formatted(
                      input.weightsName(),
                      node + 1,
                      weights.labels().get(node),
                      input.key(),
                      node + 1,
                      file.name(),
                      side.name(node)));
        }
      }
    }
    return given;
  }

  /** Whether the labels are all whole numbers, and do not ascend. */
  private static boolean isShuffled(List<String> labels) {
    return labels.stream().allMatch(WHOLE_NUMBER.asMatchPredicate())
        && IntStream.range(1, labels.size())
            .anyMatch(k -> Integer.parseInt(labels.get(k)) <= Integer.parseInt(labels.get(k - 1)));
  }
}
