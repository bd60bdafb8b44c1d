package org.sluice.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.sluice.job.MorphJob;
import org.sluice.job.MorphReport;
import org.sluice.job.Settings;
import org.sluice.job.SolvedMorph;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice morph}. */
@Command(
    description = "Morph each picture into the next, as dots or as shapes, in a GIF, PNG or video.",
    footer = {"", "Example: sluice morph duck.png heart.png mnist:8 --loop cycle -o shapes.gif"})
final class MorphCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "PICTURE",
      description =
          "Two or more pictures, files of points, meshes, text:WORDS, FILE#K or mnist:D (default: mnist:4 mnist:1).")
  List<String> pictures = new ArrayList<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description =
          "A .gif, an animated .png or .apng, or with ffmpeg installed an .mp4 or .webm (default: morph.gif).")
  @Nullable String output;

  @Option(names = "--frames-dir", paramLabel = "DIR", description = "Also write PNG frames here.")
  @Nullable String framesDir;

  @Option(
      names = "--style",
      paramLabel = "NAME",
      description = "dots (default), or smooth for solid shapes that flow through barycenters.")
  @Nullable String style;

  @Mixin StippleOptions stipple = new StippleOptions();

  @Option(
      names = "--transparent",
      description = "Leave the background clear, as --background none does. Not for MP4.")
  boolean transparent;

  @Option(
      names = "--frames",
      paramLabel = "N",
      description = "Frames from one picture to the next, both included (default: 40).")
  @Nullable String frames;

  @Option(
      names = "--fps",
      paramLabel = "X",
      description = "Frames per second, to 50 (default: 25).")
  @Nullable String fps;

  @Option(
      names = "--pause",
      paramLabel = "SECONDS",
      description = "Rest on each picture (default: 0.8).")
  @Nullable String pause;

  @Option(names = "--easing", paramLabel = "NAME", description = "smooth (default) or linear.")
  @Nullable String easing;

  @Option(
      names = "--loop",
      paramLabel = "NAME",
      description =
          "After the last picture: restart (default), back (play in reverse), cycle (morph into"
              + " the first) or once.")
  @Nullable String loop;

  @Option(names = "--captions", description = "Name the solver under a single morph too.")
  boolean captions;

  @Option(
      names = "--solver",
      paramLabel = "A[,B...]",
      completionCandidates = Choices.Solvers.class,
      description =
          "auto (default), pipgd, pipgd-newton, sinkhorn, sinkhorn-log, sinkhorn-scaling,"
              + " sinkhorn-relaxed or exact. Several are drawn side by side. With pipgd or a"
              + " Sinkhorn, --points is 100 by default.")
  @Nullable String solver;

  @Option(
      names = "--eps",
      paramLabel = "E",
      description =
          "Regularisation, with each picture's longer side as 28 (default: 1e-3; 0 for exact, and for auto above 5000 points; with --style smooth, from the grid).")
  @Nullable String epsilon;

  @Option(
      names = {"--colour-weight", "--color-weight"},
      paramLabel = "X",
      description =
          "How much colour counts in the cost, 0 to 10 (default: 0.2 between photographs, else 0).")
  @Nullable String colourWeight;

  @Mixin SolverOptions solving = new SolverOptions();
  @Mixin ResultPrinter printer = new ResultPrinter();
  @Mixin Terminal terminal = new Terminal();

  @Override
  public Integer call() {
    MorphJob.Prepared prepared = MorphJob.of(pictures, settings()).prepare();
    SolvedMorph solved;
    try (ProgressAndInterrupt progress = terminal.startProgress()) {
      solved = prepared.solve(progress::attach);
    }
    MorphReport report;
    try (ProgressAndInterrupt progress = terminal.startProgress()) {
      report =
          solved
              .stopWhen(progress::interrupted)
              .write((done, total) -> progress.show("frame " + done + " of " + total));
    } catch (CancellationException interrupted) {
      terminal.err().println("sluice: interrupted before all frames were written");
      return ExitCode.NOT_CONVERGED;
    }
    print(report);
    report.note().ifPresent(this::warn);
    return report.converged() ? ExitCode.OK : ExitCode.NOT_CONVERGED;
  }

  private void print(MorphReport report) {
    if (printer.json) {
      printer.print(report.fields());
      report.steps().forEach(step -> step.advice().ifPresent(this::warn));
    } else if (report.steps().size() == 1) {
      printTable(report.steps().get(0), report.summary());
    } else {
      for (MorphReport.Step step : report.steps()) {
        printTable(step, Map.of());
        terminal.out().println();
      }
      printer.print(report.summary());
    }
    report.warnings().forEach(this::warn);
  }

  private void printTable(MorphReport.Step step, Map<String, Object> extraFields) {
    Map<String, Object> fields = step.fields();
    fields.remove("advice");

    fields.putAll(extraFields);
    printer.print(fields);
    step.advice().ifPresent(this::warn);
  }

  private void warn(String text) {
    RunOptions.note(terminal, text);
  }

  private Settings settings() {
    return stipple
        .settings()
        .with(solving.settings())
        .with("style", style)
        .with("output", output)
        .with("frames_dir", framesDir)
        .with("transparent", transparent)
        .with("frames", frames)
        .with("fps", fps)
        .with("pause", pause)
        .with("easing", easing)
        .with("loop", loop)
        .with("captions", captions)
        .with("solver", solver)
        .with("eps", epsilon)
        .with("colour_weight", colourWeight);
  }
}
