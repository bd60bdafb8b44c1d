package org.sluice.cli;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sluice.job.Answer;
import org.sluice.job.BackendNote;
import org.sluice.job.Settings;
import org.sluice.job.SolveJob;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sluice solve}. */
@Command(
    name = "solve",
    description = "Solve transport between two point clouds or grids, or under a cost matrix.",
    footer = {
      "",
      "Examples:",
      "  sluice solve x.csv y.csv --eps 1e-4 --plan plan.npy",
      "  sluice solve --cost c.npy --source-weights a.npy --target-weights b.npy --json",
      "  sluice solve x.csv y.csv --eps 1e-3 --unbalanced 0.2 --divergence --gradients g.npz",
      "  sluice solve homes.csv shops.csv --metric haversine --partial 0.8 --map to.csv",
      "  sluice solve depots.csv shops.csv --matches routes.csv --plot routes.png",
      "  sluice solve --grid mnist:4 mnist:1"
    })
final class SolveCommand implements Callable<Integer> {
  @Mixin ProblemOptions problem = new ProblemOptions();

  @Option(
      names = "--eps",
      paramLabel = "E",
      description = "Regularisation, in the cost's own units (default: 0, exact transport).")
  @Nullable String epsilon;

  @Option(
      names = "--divergence",
      description = "Also find the Sinkhorn divergence, which is 0 between equal measures.")
  boolean divergence;

  @Option(
      names = "--solver",
      completionCandidates = Choices.Solvers.class,
      paramLabel = "NAME",
      description =
          "auto (default), pipgd, pipgd-newton, sinkhorn, sinkhorn-log, sinkhorn-scaling,"
              + " sinkhorn-relaxed or exact.")
  @Nullable String solver;

  @Mixin SolverOptions solving = new SolverOptions();

  @Option(
      names = "--warm-start",
      paramLabel = "F.npz",
      description = "Start from the potentials of a similar problem.")
  @Nullable String warmStart;

  @Mixin PlanOptions outputs = new PlanOptions();

  @Option(
      names = "--plot",
      paramLabel = "F.png",
      description = "Draw the two measures and the plan.")
  @Nullable String plot;

  @Option(names = "--potentials", paramLabel = "F.npz", description = "Write the arrays f and g.")
  @Nullable String potentials;

  @Option(
      names = "--gradients",
      paramLabel = "F.npz",
      description =
          "Write the gradients in the points and the weights: of the divergence if it is asked"
              + " for, or else of the objective.")
  @Nullable String gradients;

  @Option(
      names = "--trace",
      paramLabel = "F.csv",
      description = "Write the iteration, seconds, marginal error, mass and cost over time.")
  @Nullable String trace;

  @Mixin ResultPrinter printer = new ResultPrinter();
  @Mixin Terminal terminal = new Terminal();

  @Override
  public Integer call() {
    SolveJob job = SolveJob.prepare(settings());
    job.warnings().forEach(warning -> RunOptions.note(terminal, warning));
    Answer answer;
    try (ProgressAndInterrupt progress = terminal.startProgress()) {
      answer = job.solve(progress::attach);
    }
    BackendNote.of(job.options().backend(), answer.result().backend())
        .ifPresent(note -> RunOptions.note(terminal, note));
    job.write(answer).forEach(skipped -> RunOptions.noteNoPlan(terminal, skipped));
    return printer.print(answer, job.fields(answer));
  }

  private Settings settings() {
    return problem
        .settings()
        .with(solving.settings())
        .with("eps", epsilon)
        .with("solver", solver)
        .with("warm_start", warmStart)
        .with(outputs.settings())
        .with("potentials", potentials)
        .with("divergence", divergence ? "true" : null)
        .with("gradients", gradients)
        .with("plot", plot)
        .with("trace", trace);
  }
}
