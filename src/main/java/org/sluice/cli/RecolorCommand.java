package org.sluice.cli;

import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.sluice.job.BackendNote;
import org.sluice.job.RecolorJob;
import org.sluice.job.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice recolor}. */
@Command(
    description = "Give a picture the palette of another.",
    footer = {"", "Example: sluice recolor day.jpg sunset.jpg -o evening.png"})
final class RecolorCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "PICTURE", description = "The picture to recolour.")
  @Nullable String picture;

  @Parameters(
      index = "1",
      paramLabel = "STYLE",
      description = "The picture whose palette it takes.")
  @Nullable String style;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "A .png or .jpg file (default: recolored.png).")
  @Nullable String output;

  @Option(
      names = "--strength",
      paramLabel = "X",
      description = "How far the colours move, from 0 to 1 (default: 1).")
  @Nullable String strength;

  @Option(
      names = "--quality",
      paramLabel = "N",
      description = "The quality of a JPEG, from 1 to 100 (default: 95).")
  @Nullable String quality;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      completionCandidates = Choices.Solvers.class,
      description = "auto (default), or any other solver but exact.")
  @Nullable String solver;

  @Mixin SolverOptions solving = new SolverOptions();
  @Mixin ResultPrinter printer = new ResultPrinter();
  @Mixin Terminal terminal = new Terminal();

  @Override
  public Integer call() {
    RecolorJob job = RecolorJob.of(settings());
    RecolorJob.Report report;
    try (ProgressAndInterrupt progress = terminal.startProgress()) {
      report = job.run(progress::attach, progress::interrupted);
    } catch (CancellationException interrupted) {
      terminal.err().println("sluice: interrupted, so the picture was not written");
      return ExitCode.NOT_CONVERGED;
    }
    int exitCode = printer.print(report.result(), report.summary());
    BackendNote.of(job.options().backend(), report.result().backend())
        .ifPresent(note -> RunOptions.note(terminal, note));
    return exitCode;
  }

  private Settings settings() {
    return solving
        .settings()
        .with("source", picture)
        .with("target", style)
        .with("output", output)
        .with("strength", strength)
        .with("quality", quality)
        .with("solver", solver);
  }
}
