package org.sluice.cli;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sluice.gromov.GromovWasserstein;
import org.sluice.job.BackendNote;
import org.sluice.job.GromovJob;
import org.sluice.job.Settings;
import org.sluice.solver.Progress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice gromov}. */
@Command(
    name = "gromov",
    header = "Match two shapes or networks by their inner distances (Gromov-Wasserstein).",
    description = {
      "It minimises (1 - alpha) <M, P> + alpha sum (D_ik - E_jl)^2 P_ij P_kl over plans P.",
      "This is not convex, so the optimum that it finds is local: the good status is stationary, and a better plan may exist."
    },
    footer = {
      "",
      "Examples:",
      "  sluice gromov flat.csv solid.ply --matches pairs.csv",
      "  sluice gromov a.csv b.csv --columns x,y --feature-columns PC1-PC30 --alpha 0.1",
      "  sluice gromov --structures d.npy e.npy --feature-cost m.npy --plan plan.npy"
    })
final class GromovCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "X",
      description = "The source points: a table, .npy, a mesh, or - for stdin.")
  @Nullable String source;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "Y",
      description = "The target points, which may have another dimension.")
  @Nullable String target;

  @Option(
      names = "--structures",
      arity = "2",
      paramLabel = "D E",
      hideParamSyntax = true,
      description = "Two square matrices, such as distances within each side, instead of X and Y.")
  @Nullable List<String> structures;

  @Option(
      names = "--metric",
      completionCandidates = Choices.Metrics.class,
      paramLabel = "NAME",
      description =
          "What gives D and E from the points: sqeuclidean (default), euclidean, cityblock, chebyshev, cosine or haversine.")
  @Nullable String metric;

  @Option(
      names = "--power",
      paramLabel = "P",
      description = "D and E are the metric to this power.")
  @Nullable String power;

  @Option(
      names = "--feature-cost",
      paramLabel = "M",
      description = "A matrix of costs between the features, with a row for each source.")
  @Nullable String featureCost;

  @Option(
      names = "--feature-columns",
      paramLabel = "LIST",
      description = "The columns of X and Y that hold features, from which M is computed.")
  @Nullable String featureColumns;

  @Option(
      names = "--feature-metric",
      completionCandidates = Choices.Metrics.class,
      paramLabel = "NAME",
      description = "The metric between those features (default: sqeuclidean).")
  @Nullable String featureMetric;

  @Option(
      names = "--alpha",
      paramLabel = "A",
      description =
          "The structures' share of the objective, from 0 to 1 (default: 0.5 with features, and 1 without).")
  @Nullable String alpha;

  @Option(
      names = "--eps",
      paramLabel = "E",
      description = "Regularisation, in the objective's own units (default: 0, none).")
  @Nullable String epsilon;

  @Mixin WeightOptions weights = new WeightOptions();

  @Mixin TableOptions table = new TableOptions();

  @Mixin SideColumnOptions sides = new SideColumnOptions();

  @Mixin SearchOptions search = new SearchOptions();

  @Mixin PlanOptions outputs = new PlanOptions();

  @Mixin ResultPrinter printer = new ResultPrinter();

  @Mixin Terminal terminal = new Terminal();

  @Override
  public Integer call() {
    GromovJob job = GromovJob.prepare(settings());
    job.warnings().forEach(warning -> RunOptions.note(terminal, warning));
    GromovWasserstein answer;
    try (ProgressAndInterrupt progress = terminal.startProgress()) {
      answer = job.solve(options -> progress.attach(options, GromovCommand::describe));
    }
    BackendNote.of(job.options().backend(), answer.backend())
        .ifPresent(note -> RunOptions.note(terminal, note));
    job.write(answer).forEach(skipped -> RunOptions.noteNoPlan(terminal, skipped));
    return printer.printResult(job.fields(answer));
  }

  /** Every plan of the search fits the weights, so its objective shows more than its error. */
  private static String describe(Progress progress) {
    return String.format(Locale.ROOT, "objective %.6g", progress.transportCost());
  }

  private Settings settings() {
    return Settings.empty()
        .with("source", source)
        .with("target", target)
        .with("structures", structures == null ? null : String.join("\n", structures))
        .with("metric", metric)
        .with("power", power)
        .with("feature_cost", featureCost)
        .with("feature_columns", featureColumns)
        .with("feature_metric", featureMetric)
        .with("alpha", alpha)
        .with("eps", epsilon)
        .with(weights.settings())
        .with(table.settings())
        .with(sides.settings())
        .with(search.settings())
        .with(outputs.settings());
  }
}
