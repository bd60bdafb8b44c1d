package org.sluice.job;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sluice.core.Heap;
import org.sluice.io.table.CostData;
import org.sluice.io.table.Labels;
import org.sluice.io.table.PairList;
import org.sluice.io.table.PairList.Numbering;
import org.sluice.io.table.PairList.Side;
import org.sluice.io.table.Table;
import org.sluice.job.Nodes.Naming;
import org.sluice.job.WeightedProblem.Half;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;

/** A problem from a file of costs, dense or sparse, and from the weights that go with it. */
final class CostInput {
  /** A node's weight, its potential and its place in the compressed rows, with their copies. */
  private static final int BYTES_PER_NODE = 48;

  /** The margins of a textbook's transportation tableau. */
  private static final Pattern MARGIN = Pattern.compile("(?i)supply|demand|capacity|total");

  private static final Pattern WHOLE_NUMBER = Pattern.compile("[0-9]+(?:\\.0+)?");

  /** One end of the pairs, numbered to suit its weights. */
  private record End(Side side, Half half) {}

  private final ProblemInput file;
  private final ProblemInput source;
  private final ProblemInput target;

  CostInput(ProblemInput file, ProblemInput source, ProblemInput target) {
    this.file = file;
    this.source = source;
    this.target = target;
  }

  LoadedProblem load() {
    CostData data = file.costs();
    return data instanceof PairList pairs ? sparse(pairs) : dense((Table) data);
  }

  private LoadedProblem dense(Table table) {
    Cost cost = ProblemInput.about(file.name(), () -> Cost.dense(table.rows()));
    List<String> warnings = new ArrayList<>();
    table.warnings().forEach(warning -> warnings.add(OptionWording.of(warning)));
    marginWarning(table.names(), "column", "target").ifPresent(warnings::add);
    marginWarning(table.labels(), "row", "source").ifPresent(warnings::add);
    return WeightedProblem.of(
        new LoadedProblem(Problem.of(cost), warnings),
        Half.read(source, Nodes.rowsOf(file.name(), table)),
        Half.read(target, Nodes.columnsOf(file.name(), table)));
  }

  private Optional<String> marginWarning(List<String> labels, String line, String side) {
    return labels.stream()
        .skip(Math.max(1, labels.size() - 1))
        .filter(MARGIN.asMatchPredicate())
        .findFirst()
        .map(
            label ->
                "%s: %s '%s' is read as the costs of a %s: give masses with --source-weights and --target-weights"
                    .formatted(file.name(), line, label, side));
  }

  private LoadedProblem sparse(PairList pairs) {
    End from = end(pairs.sources(), source);
    End to = end(pairs.targets(), target);
    int rows = from.half().nodes().count();
    int columns = to.half().nodes().count();
    Heap.require(
        BYTES_PER_NODE * ((double) rows + columns),
        file.name() + ", of " + rows + " x " + columns + ",",
        Remedy.of("number the nodes without gaps"));
    Cost cost;
    try {
      cost = Cost.sparse(rows, columns, from.side().nodes(), to.side().nodes(), pairs.costs());
    } catch (InvalidInputException e) {
      throw pairs
          .repeatedPair()
          .map(pair -> new InvalidInputException(pair + " are listed twice: list each pair once"))
          .orElse(e)
          .at(file.name());
    }
    return WeightedProblem.of(
        new LoadedProblem(Problem.of(cost), List.of()), from.half(), to.half());
  }

  private End end(Side listed, ProblemInput input) {
    Side likely = listed.doubt().isPresent() ? listed.withIndicesAsLabels() : listed;
    Optional<WeightsFile> weights = input.weights(nodes(likely, likely.count()));
    boolean numbered =
        weights.stream()
            .flatMap(given -> given.nodes().labels().stream())
            .anyMatch(CostInput::areIdentifiers);
    // Numbered weights show that numbers with gaps are labels, and not indices.
    Side side = listed;
    if (numbered
        && listed.hasIndices()
        && (listed.doubt().isPresent() || weights.get().values().length < listed.count())) {
      side = listed.withIndicesAsLabels();
    } else if (listed.doubt().isPresent()) {
      throw InvalidInputException.of(listed.doubt().get());
    }
    int given = weights.isPresent() ? weights.get().values().length : side.count();
    int count =
        side.numbering() == Numbering.OPEN_ENDED ? Math.max(given, side.count()) : side.count();
    Nodes nodes = nodes(side, count);
    if (given != count
        && (nodes.labels().isEmpty() || weights.orElseThrow().nodes().labels().isEmpty())) {
      throw new InvalidInputException(
          "%s: has %s values, but %s has %s %ss, from %s to %s"
              .formatted(
                  weights.orElseThrow().nodes().file(),
                  given,
                  file.name(),
                  count,
                  input.key(),
                  side.name(0),
                  side.name(count - 1)));
    }
    if (numbered && nodes.labels().isEmpty()) {
      // A sparse matrix has positions, which the weights may count from 0 or from 1.
      int first = weights.get().nodes().shown().contains("0") ? 0 : 1;
      Nodes positions = labelled(count, PairList.numbers(first, count), Naming.ORDERED);
      nodes = JoinKeys.areLabelsOf(positions, weights.get().nodes().shown()) ? positions : nodes;
    }
    return new End(side, new Half(input, nodes, weights));
  }

  private static boolean areIdentifiers(Labels labels) {
    return !LabelText.isRowNumbers(labels)
        && labels.values().stream().allMatch(WHOLE_NUMBER.asMatchPredicate());
  }

  private Nodes nodes(Side side, int count) {
    return switch (side.numbering()) {
      case LABELS -> labelled(count, side.labels(), Naming.UNORDERED);
      case OPEN_ENDED -> labelled(count, PairList.numbers(0, count), Naming.ORDERED);
      case FROM_ZERO, FROM_ONE -> labelled(count, side.labels(), Naming.ORDERED);
    };
  }

  private Nodes labelled(int count, List<String> labels, Naming naming) {
    return new Nodes(
        file.name(), count, labels.isEmpty() ? List.of() : List.of(new Labels("", labels)), naming);
  }
}
