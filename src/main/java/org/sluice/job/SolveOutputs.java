package org.sluice.job;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.sluice.io.GradientFiles;
import org.sluice.io.PotentialFiles;
import org.sluice.loss.BarycentricMap;
import org.sluice.loss.Gradients;
import org.sluice.plot.PlanPlot;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** The files that a solve writes: their checks before the work, and their writing after it. */
final class SolveOutputs {
  static final List<String> FILE_KEYS =
      List.of("plan", "potentials", "trace", "gradients", "map", "plot", "matches");

  private final Settings settings;
  private final PlanOutputs planOutputs;

  /** Refuses whatever is wrong with the outputs that shows before the inputs are read. */
  SolveOutputs(Settings settings) {
    this.settings = settings;
    planOutputs = new PlanOutputs(settings);
    OutputChecks.requireExtension(settings, "potentials", ".npz");
    OutputChecks.requireExtension(settings, "gradients", ".npz");

    OutputChecks.requireExtension(settings, "plot", ".png");
    if ("-".equals(settings.asMap().get("trace"))) {
      throw settings.mustBe("trace", "a file name");
    }

    requireOwnFiles();
  }

  static List<Path> files(Settings settings) {
    return FILE_KEYS.stream().map(settings::path).flatMap(Optional::stream).toList();
  }

  /** Refuses an output that a problem of this size would make too large. */
  void requireSpace(Problem problem) {
    Cost cost = problem.cost();
    long allowed =
        cost.listedPairs()
            .map(pairs -> (long) pairs.size())
            .orElse((long) cost.rows() * cost.columns());
    planOutputs.requireSpace(cost.rows(), cost.columns(), allowed, problem.epsilon());
  }

  /**
   * Writes all but the trace, and returns the files that the answer has nothing for. The matches
   * come last, because only they can still be refused.
   */
  List<Path> write(LoadedProblem loaded, Answer answer, Options options) {
    if (!answer.hasPlan()) {
      return files(settings.without("trace"));
    }
    Result result = answer.result();
    int threads = options.threads();
    settings.path("potentials").ifPresent(file -> PotentialFiles.write(file, result.potentials()));
    planOutputs.writePlan(result::plan);
    planOutputs.writeMap(() -> loaded.source().axes().apply(BarycentricMap.of(result, threads)));
    Optional<Path> gradientFile = settings.path("gradients");
    Optional<Gradients> gradients = gradientFile.flatMap(asked -> answer.gradients(threads));
    gradients.ifPresent(
        found ->
            GradientFiles.write(
                gradientFile.orElseThrow(),
                found,
                loaded.source().axes()::apply,
                loaded.target().axes()::apply));
    settings.path("plot").ifPresent(file -> plot(loaded, answer).threads(threads).write(file));
    planOutputs.writeMatches(
        () -> result.plan().withThreads(threads),
        result.problem().epsilon() > 0 ? options.tolerance() : 0,
        result.problem().cost()::at,
        loaded.source(),
        loaded.target());
    return gradients.isPresent() ? List.of() : gradientFile.stream().toList();
  }

  private PlanPlot plot(LoadedProblem loaded, Answer answer) {
    return answer
        .divergence()
        .map(PlanPlot::of)
        .orElseGet(() -> PlanPlot.of(answer.result()))
        .labels(loaded.source().labels(), loaded.target().labels())
        .axes(loaded.columns())
        .legend(legend("source"), legend("target"));
  }

  /** The side, and its file's name without the folders. */
  private String legend(String side) {
    return settings
        .text(side)
        .or(() -> settings.text(side + "_weights"))
        .filter(name -> !name.equals("-"))
        .map(name -> side + ": " + name.substring(name.lastIndexOf('/') + 1))
        .orElse(side);
  }

  /** Only the potentials may replace the warm start, which is how a solve is carried on. */
  private void requireOwnFiles() {
    OutputChecks.requireOwnFiles(files(settings), ProblemSettings.inputs(settings));
    settings
        .path("warm_start")
        .ifPresent(
            start ->
                OutputChecks.requireOwnFiles(
                    files(settings.without("potentials")), List.of(start)));
  }
}
