package org.sluice.batch;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.sluice.io.AtomicFile;
import org.sluice.job.OptionWording;
import org.sluice.job.Settings;
import org.sluice.transport.InvalidInputException;

/** Runs the jobs of a jobs file that its results file does not have yet. */
public final class Batch {
  private Batch() {}

  /**
   * Runs what is missing or was changed. A job that fails becomes an error line.
   *
   * @param target any of {@code jobs}, {@code spark}, {@code threads}, {@code backend} and {@code
   *     device}
   * @throws InvalidInputException if ids repeat, or the results file is in use or cannot be written
   */
  public static Summary run(Path jobsFile, Path results, Settings target, Monitor monitor) {
    target.requireKnown(ExecutionTarget.KEYS);
    Runner runner = new ExecutionTarget(target).runner();
    var tasks = new FileTaskFactory(directory(jobsFile).toString(), new FileDigests());
    try (var output = ResultsFile.of(results);
        var lines = new DiskMap();
        var all = new DiskQueue();
        var remaining = new DiskQueue()) {
      output.files().forEach(file -> requireDistinct(jobsFile, file));
      readAll(jobsFile, output, tasks, lines, all);
      Predicate<String> isJob = key -> lines.get(key).isPresent();
      try (Journal journal = output.open()) {
        var batchRun = new BatchRun(journal, remaining, tasks, monitor);
        while (all.size() > 0) {
          batchRun.add(all.poll().orElseThrow());
        }
        batchRun.dropOrphanedErrors(isJob);
        Summary summary = batchRun.run(runner);
        all.rewind();
        output.finish(journal, all, isJob);
        return summary;
      }
    }
  }

  /** Whether results under this name are only passed to the monitor, and kept nowhere. */
  public static boolean isStandardOutput(Path results) {
    return results.toString().equals("-");
  }

  /** Reads to the end before the results file is touched, so that a refusal changes nothing. */
  private static void readAll(
      Path jobsFile, ResultsFile results, TaskFactory tasks, DiskMap lines, DiskQueue all) {
    try (var outputs = new OutputRegistry(jobsFile, results.files())) {
      JobsReader.read(
          jobsFile,
          job -> {
            OptionalLong earlier = lines.put(job.key(), job.line());
            if (earlier.isPresent()) {
              throw new InvalidInputException(
                  "%s: line %s: duplicate id '%s', which line %s has too: give each job its own"
                      .formatted(jobsFile, job.line(), job.key(), earlier.getAsLong()));
            }
            all.add(job.fault().isEmpty() ? checked(job, tasks, outputs) : job);
          });
    }
  }

  private static Job checked(Job job, TaskFactory tasks, OutputRegistry outputs) {
    try {
      return outputs.claim(job, tasks.outputs(job));
    } catch (InvalidInputException e) {
      return job.refused(OptionWording.of(e.diagnosis()));
    }
  }

  /** Jobs that come through a pipe have their paths from the working directory. */
  private static Path directory(Path jobsFile) {
    Path parent = jobsFile.toAbsolutePath().getParent();
    boolean piped = !Files.isRegularFile(jobsFile) || jobsFile.startsWith("/dev/stdin");
    return parent == null || piped ? Path.of("").toAbsolutePath() : parent;
  }

  private static void requireDistinct(Path jobsFile, Path results) {
    if (!isStandardOutput(results) && AtomicFile.replaces(results, jobsFile)) {
      throw new InvalidInputException(results + ": is the jobs file: write the results to another");
    }
  }
}
