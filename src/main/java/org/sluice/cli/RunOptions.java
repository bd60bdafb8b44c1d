package org.sluice.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.sluice.batch.Summary;
import org.sluice.job.Settings;
import picocli.CommandLine.Option;

/** A mixin for the commands that run many jobs. */
final class RunOptions {
  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "How many jobs run at once (default: one per core).")
  @Nullable String jobs;

  @Option(
      names = "--spark",
      paramLabel = "MASTER",
      description = "Run on Apache Spark: spark://HOST:7077, yarn, local[4] and so on.")
  @Nullable String spark;

  @Option(names = "--json", description = "Print the summary as one JSON object.")
  boolean json;

  Settings settings() {
    return Settings.empty().with("jobs", jobs).with("spark", spark);
  }

  /** Says what went wrong, if anything did, and gives the exit code. */
  static int conclude(Terminal terminal, Summary summary, String noun, boolean resumable) {
    if (summary.firstProblem().isPresent()) {
      boolean several = summary.errors() + summary.notConverged() > 1;
      note(terminal, (several ? "for example, " : "") + noun + " " + summary.firstProblem().get());
    }
    if (summary.missing() > 0) {
      note(
          terminal,
          resumable
              ? "interrupted: run the same command again to go on"
              : "interrupted: only a run that writes to a file can resume");
    }
    return summary.allConverged() ? ExitCode.OK : ExitCode.NOT_CONVERGED;
  }

  static void noteNoPlan(Terminal terminal, Path output) {
    note(terminal, output + " was not written: the run gave no plan");
  }

  /** An id is the user's text, whose control characters must not reach the terminal. */
  static void note(Terminal terminal, String message) {
    terminal.err().println("sluice: " + ResultPrinter.printable(message));
  }
}
