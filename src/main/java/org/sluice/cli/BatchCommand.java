package org.sluice.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sluice.batch.Batch;
import org.sluice.batch.Summary;
import org.sluice.io.Json;
import org.sluice.job.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice batch}. */
@Command(
    name = "batch",
    header = "Run a file of jobs, and resume where it stopped.",
    footer = {
      "",
      "A job is a line of JSON, whose keys are the long options with underscores:",
      "  {\"id\": \"a\", \"source\": \"four.csv\", \"target\": \"one.csv\", \"eps\": 1e-4}",
      "  {\"id\": \"b\", \"command\": \"morph\", \"source\": \"mnist:4\", \"target\": \"mnist:1\"}",
      "The same command again does only the jobs that are missing, were changed, or had an error."
    })
final class BatchCommand implements Callable<Integer> {
  @Parameters(paramLabel = "JOBS", description = "The jobs file, or - for standard input.")
  Path jobsFile = Path.of("");

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      defaultValue = "results.jsonl",
      description =
          "The results, one line per job: .jsonl, .csv, or - for standard output (default: results.jsonl).")
  Path output = Path.of("");

  @Mixin RunOptions run = new RunOptions();

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "CPU threads for each job (default: an equal share of the cores).")
  @Nullable String threads;

  @Option(
      names = "--backend",
      paramLabel = "NAME",
      description = "auto (default), cpu or cuda, for jobs that name none.")
  @Nullable String backend;

  @Option(names = "--device", paramLabel = "N", description = "Use only this GPU (default: all).")
  @Nullable String device;

  @Mixin Terminal terminal = new Terminal();

  @Override
  public Integer call() {
    Settings target =
        run.settings().with("threads", threads).with("backend", backend).with("device", device);
    boolean streamed = Batch.isStandardOutput(output);
    Summary summary;
    try (var bar =
        new ProgressBar(
            terminal.startProgress(),
            line -> {
              if (streamed) {
                terminal.out().println(line);
                terminal.out().flush();
              }
            })) {
      summary = Batch.run(jobsFile, output, target, bar);
    }
    (streamed ? terminal.err() : terminal.out())
        .println(run.json ? Json.line(fields(summary)) : sentence(summary));
    summary.note().ifPresent(note -> RunOptions.note(terminal, note));
    if (summary.jobs() == 0) {
      RunOptions.note(terminal, jobsFile + ": holds no jobs");
    }
    if (summary.unverified() > 0) {
      RunOptions.note(
          terminal, "results kept although their input files are gone: " + summary.unverified());
    }
    if (summary.others() > 0) {
      RunOptions.note(
          terminal, "results kept whose ids are not in " + jobsFile + ": " + summary.others());
    }
    return RunOptions.conclude(terminal, summary, "job", !streamed);
  }

  private Map<String, Object> fields(Summary summary) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("output", output);
    fields.put("jobs", summary.jobs());
    fields.put("kept", summary.kept());
    fields.put("converged", summary.converged());
    if (summary.stationary() > 0) {
      fields.put("stationary", summary.stationary());
    }
    fields.put("not_converged", summary.notConverged());
    fields.put("errors", summary.errors());
    fields.put("missing", summary.missing());
    return fields;
  }

  private String sentence(Summary summary) {
    return String.format(
            Locale.ROOT,
            "%s: %,d of %,d jobs %s",
            Batch.isStandardOutput(output) ? "sluice" : output,
            summary.converged(),
            summary.jobs(),
            summary.stationary() > 0 ? "succeeded" : "converged")
        + clause(summary.stationary(), " (%,d stationary)")
        + clause(summary.notConverged(), ", %,d did not")
        + clause(summary.errors(), ", %,d had an error")
        + clause(summary.missing(), ", %,d still to run")
        + clause(summary.kept(), " (%,d kept from an earlier run)");
  }

  private static String clause(long count, String format) {
    return count == 0 ? "" : String.format(Locale.ROOT, format, count);
  }
}
