package org.sluice.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sluice.job.BackendNote;
import org.sluice.job.BarycenterAnswer;
import org.sluice.job.BarycenterJob;
import org.sluice.job.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice barycenter}. */
@Command(
    name = "barycenter",
    header = "Find the barycenter, or mean under transport, of pictures, histograms or clouds.",
    footer = {
      "",
      "On a grid or a shared support the answer has bounds, and its good status is converged. Free",
      "points reach a local optimum, whose status is stationary.",
      "",
      "Examples:",
      "  sluice barycenter --grid mnist:4 mnist:1 --eps 1 --weights 0.3,0.7 -o between.png",
      "  sluice barycenter x.csv y.csv z.csv --points 500 -o points.csv",
      "  sluice barycenter --support bins.csv a.csv b.csv --eps 0.01 -o masses.csv"
    })
final class BarycenterCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "INPUT",
      arity = "1..*",
      description =
          "Files of points; or grids with --grid; or histograms with --cost or --support.")
  List<String> inputs = new ArrayList<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      defaultValue = "barycenter.npy",
      description = "A .npy or .csv file, or .png for a 2-D grid (default: barycenter.npy).")
  @Nullable String output;

  @Option(
      names = "--weights",
      paramLabel = "LIST",
      description =
          "A weight for each input, as in 0.3,0.7. They are scaled to total 1 (default: equal).")
  @Nullable String weights;

  @Option(
      names = "--eps",
      paramLabel = "E",
      description =
          "Regularisation, in the cost's units: squared pixels on a grid. Free points need none.")
  @Nullable String epsilon;

  @Option(
      names = "--debias",
      description = "Use Sinkhorn divergences, which remove the blur of --eps.")
  boolean debias;

  @Option(
      names = "--points",
      paramLabel = "N",
      description = "How many free points (default: as many as the largest input has).")
  @Nullable String points;

  @Option(
      names = "--grid",
      description = "The inputs are pictures, or 2-D or 3-D arrays, of one shape.")
  boolean grid;

  @Option(
      names = "--invert",
      description = "A picture's mass is its darkness, and not its brightness.")
  boolean invert;

  @Option(
      names = "--support",
      paramLabel = "X",
      description = "The inputs are histograms on this file's points.")
  @Nullable String support;

  @Option(
      names = "--cost",
      paramLabel = "M",
      description =
          "The inputs are histograms on this matrix's columns, and the barycenter is on its rows.")
  @Nullable String cost;

  @Mixin MetricOptions metric = new MetricOptions();
  @Mixin TableOptions tables = new TableOptions();
  @Mixin SearchOptions search = new SearchOptions();
  @Mixin ResultPrinter printer = new ResultPrinter();
  @Mixin Terminal terminal = new Terminal();

  @Override
  public Integer call() {
    BarycenterJob job = BarycenterJob.prepare(settings());
    job.warnings().forEach(warning -> RunOptions.note(terminal, warning));
    BarycenterAnswer answer;
    try (ProgressAndInterrupt progress = terminal.startProgress()) {
      answer = job.solve(options -> progress.attach(options, job.progressMeasure()));
    }
    answer.warnings().forEach(warning -> RunOptions.note(terminal, warning));
    BackendNote.of(job.options().backend(), answer.backend())
        .ifPresent(note -> RunOptions.note(terminal, note));
    if (!job.write(answer)) {
      RunOptions.note(terminal, output + " was not written: the run gave no barycenter");
    }
    return printer.printResult(job.fields(answer));
  }

  private Settings settings() {
    return search
        .settings()
        .with(metric.settings())
        .with(tables.settings())
        .with("inputs", String.join("\n", inputs))
        .with("output", output)
        .with("weights", weights)
        .with("eps", epsilon)
        .with("debias", debias ? "true" : null)
        .with("points", points)
        .with("grid", grid ? "true" : null)
        .with("invert", invert ? "true" : null)
        .with("support", support)
        .with("cost", cost);
  }
}
