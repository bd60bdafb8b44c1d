package org.sluice.job;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sluice.job.LoadedProblem.Side;
import org.sluice.transport.Problem;

/** Puts the files of weights, if there are any, on a problem that has been read. */
final class WeightedProblem {
  /** One side's input, what its points or costs list, and its file of weights. */
  record Half(ProblemInput input, Nodes nodes, Optional<WeightsFile> weights) {
    static Half read(ProblemInput input, Nodes nodes) {
      return new Half(input, nodes, input.weights(nodes));
    }

    /**
     * The file's weights in the nodes' order, if there is a file. {@code check} refuses faulty
     * ones.
     */
    Optional<LabelJoin.Joined> join(
        Half other, Consumer<String> warn, Function<double[], ?> check) {
      if (weights.isEmpty()) {
        return Optional.empty();
      }
      WeightsFile file = weights.get();
      LabelJoin.Joined joined =
          new LabelJoin(nodes, file, input.key(), warn).join(other.nodes(), other.weights());
      // A faulty value is reported by its place in the file, and not by its place after the join.
      ProblemInput.about(file.nodes().file(), () -> check.apply(file.values()));
      return Optional.of(joined);
    }
  }

  private final List<String> warnings;
  private Problem problem;

  private WeightedProblem(LoadedProblem unweighted) {
    this.problem = unweighted.problem();
    this.warnings = new ArrayList<>(unweighted.warnings());
  }

  static LoadedProblem of(LoadedProblem unweighted, Half source, Half target) {
    var weighted = new WeightedProblem(unweighted);
    List<String> sources = weighted.weigh(source, target, Problem::sourceWeights);
    List<String> targets = weighted.weigh(target, source, Problem::targetWeights);
    return new LoadedProblem(
        weighted.problem,
        new Side(sources, unweighted.sourceAxes()),
        new Side(targets, unweighted.targetAxes()),
        unweighted.columns(),
        List.copyOf(weighted.warnings));
  }

  /** Sets one side's weights, and returns its labels. */
  private List<String> weigh(Half half, Half other, BiFunction<Problem, double[], Problem> set) {
    Optional<LabelJoin.Joined> joined =
        half.join(other, warnings::add, weights -> set.apply(problem, weights));
    joined.ifPresent(found -> problem = set.apply(problem, found.weights()));
    return joined.map(LabelJoin.Joined::labels).orElseGet(half.nodes()::shown);
  }
}
