package org.sluice.job;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.sluice.io.GradientFiles;
import org.sluice.io.MatchFiles;
import org.sluice.io.MatrixFiles;
import org.sluice.io.PlanFiles;
import org.sluice.io.PotentialFiles;
import org.sluice.loss.BarycentricMap;
import org.sluice.loss.Gradients;
import org.sluice.loss.Matches;
import org.sluice.plot.PlanPlot;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Plan;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** The files that a solve writes: their checks before the work, and their writing after it. */
final class SolveOutputs {
  static final List<String> FILE_KEYS =
      List.of("plan", "potentials", "trace", "gradients", "map", "plot", "matches");

  private final Settings settings;

  /** Refuses whatever is wrong with the outputs that shows before the inputs are read. */
  SolveOutputs(Settings settings) {
    this.settings = settings;
    settings.path("plan").ifPresent(PlanFiles::requireFormat);
    OutputChecks.requireExtension(settings, "potentials", ".npz");
    OutputChecks.requireExtension(settings, "gradients", ".npz");
    OutputChecks.requireExtension(settings, "map", ".csv", ".npy");
    OutputChecks.requireExtension(settings, "matches", ".csv");
    OutputChecks.requireExtension(settings, "plot", ".png");
    if ("-".equals(settings.asMap().get("trace"))) {
      throw settings.mustBe("trace", "a file name");
    }
    if (settings.integer("top").filter(count -> count < 1).isPresent()) {
      throw settings.mustBe("top", "at least 1");
    }
    if (settings.has("top") && !settings.has("matches")) {
      throw new InvalidInputException("--top chooses the rows of --matches: give --matches F.csv");
    }
    requireOwnFiles();
  }

  static List<Path> files(Settings settings) {
    return FILE_KEYS.stream().map(settings::path).flatMap(Optional::stream).toList();
  }

  /** Refuses an output that a problem of this size would make too large. */
  void requireSpace(Problem problem) {
    Cost cost = problem.cost();
    settings
        .path("plan")
        .ifPresent(file -> PlanFiles.requireSpace(file, cost.rows(), cost.columns()));
    if (problem.epsilon() > 0) {
      settings.integer("top").ifPresent(count -> requireFewPairs(cost, count));
    }
  }

  private static void requireFewPairs(Cost cost, int top) {
    long allowed = cost.listedPairs().map(pairs -> (long) pairs.size()).orElse(Long.MAX_VALUE);
    long pairs = Math.min(allowed, (long) cost.rows() * Math.min(top, cost.columns()));
    if (pairs > Matches.MAX_PAIRS) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "--matches would have %,d rows, but the limit is %,d: lower --top",
              pairs,
              Matches.MAX_PAIRS));
    }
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
    settings.path("plan").ifPresent(file -> PlanFiles.write(file, result.plan()));
    settings
        .path("map")
        .ifPresent(
            file ->
                MatrixFiles.write(
                    file, loaded.source().axes().apply(BarycentricMap.of(result, threads))));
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
    settings.path("matches").ifPresent(file -> writeMatches(file, loaded, result, options));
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

  private void writeMatches(Path file, LoadedProblem loaded, Result result, Options options) {
    Plan plan = result.plan().withThreads(options.threads());
    double tolerance = result.problem().epsilon() > 0 ? options.tolerance() : 0;
    Matches matches =
        settings
            .integer("top")
            .map(count -> Matches.top(plan, count))
            .orElseGet(() -> Matches.of(plan, tolerance));
    MatchFiles.write(
        file, matches, result.problem().cost(), loaded.source()::label, loaded.target()::label);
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
