package org.sluice.job;

import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.sluice.io.MatchFiles;
import org.sluice.io.MatrixFiles;
import org.sluice.io.PlanFiles;
import org.sluice.loss.Matches;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Plan;

/**
 * The files that need only a plan, whatever problem it solves: the plan, the map and the matches.
 */
final class PlanOutputs {
  static final List<String> FILE_KEYS = List.of("plan", "map", "matches");

  private final Settings settings;

  /** Refuses names that stand for no format, and a {@code top} that means nothing. */
  PlanOutputs(Settings settings) {
    this.settings = settings;
    settings.path("plan").ifPresent(PlanFiles::requireFormat);
    OutputChecks.requireExtension(settings, "map", ".csv", ".npy");
    OutputChecks.requireExtension(settings, "matches", ".csv");
    if (settings.integer("top").filter(count -> count < 1).isPresent()) {
      throw settings.mustBe("top", "at least 1");
    }
    if (settings.has("top") && !settings.has("matches")) {
      throw new InvalidInputException("--top chooses the rows of --matches: give --matches F.csv");
    }
  }

  /**
   * Refuses an output that a plan of this shape, with so many allowed pairs, would make too large.
   */
  void requireSpace(int rows, int columns, long allowedPairs, double epsilon) {
    settings.path("plan").ifPresent(file -> PlanFiles.requireSpace(file, rows, columns));
    if (epsilon == 0 || !settings.has("top")) {
      return;
    }
    long pairs =
        Math.min(
            allowedPairs, (long) rows * Math.min(settings.integer("top").orElseThrow(), columns));
    if (pairs > Matches.MAX_PAIRS) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "--matches would have %,d rows, but the limit is %,d: lower --top",
              pairs,
              Matches.MAX_PAIRS));
    }
  }

  void writePlan(Supplier<Plan> plan) {
    settings.path("plan").ifPresent(file -> PlanFiles.write(file, plan.get()));
  }

  void writeMap(Supplier<double[][]> map) {
    settings.path("map").ifPresent(file -> MatrixFiles.write(file, map.get()));
  }

  /** Unless {@code top} is given, the rows leave out this share of the mass. */
  void writeMatches(
      Supplier<Plan> plan,
      double leftOut,
      MatchFiles.PairCost cost,
      LoadedProblem.Side source,
      LoadedProblem.Side target) {
    if (settings.has("matches")) {
      Matches matches =
          settings
              .integer("top")
              .map(count -> Matches.top(plan.get(), count))
              .orElseGet(() -> Matches.of(plan.get(), leftOut));
      MatchFiles.write(
          settings.path("matches").orElseThrow(), matches, cost, source::label, target::label);
    }
  }
}
