package org.sluice.batch;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.sluice.job.Answer;
import org.sluice.job.MorphJob;
import org.sluice.job.MorphReport;
import org.sluice.job.ResultFields;
import org.sluice.job.Settings;
import org.sluice.job.SolveJob;
import org.sluice.job.SolverSettings;
import org.sluice.transport.InvalidInputException;

/**
 * The jobs of a jobs file: solves and morphs, from files to files.
 *
 * @param directory where relative paths start
 */
record FileTaskFactory(String directory, FileDigests digests) implements TaskFactory {
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_. -]*");

  /** A job with one of these cannot share its options, or its clock, with others. */
  private static final List<String> UNGROUPED_KEYS = List.of("warm_start", "time_limit");

  @Override
  public Optional<String> inputDigest(Job job) {
    Settings settings = settings(job);
    var digest = new Digest();
    for (Path file : isMorph(job) ? MorphJob.of(settings).inputs() : SolveJob.inputs(settings)) {
      Optional<String> content = digests.of(file);
      if (content.isEmpty()) {
        return Optional.empty();
      }
      digest.add(content.get());
    }
    return Optional.of(digest.hex());
  }

  @Override
  public List<Path> outputs(Job job) {
    Settings settings = settings(job);
    return isMorph(job) ? MorphJob.of(settings).outputs() : SolveJob.outputs(settings);
  }

  @Override
  public Task start(Job job, Settings target, BooleanSupplier stop) {
    Settings settings = target.relativeTo(Path.of(directory)).with(settings(job));
    if (isMorph(job)) {
      return Task.selfContained(() -> morph(settings, stop));
    }
    SolveJob solve = SolveJob.prepare(settings);
    if (!solve.isPlainSolve()) {
      return Task.selfContained(
          () -> finish(solve, unlessStopped(solve.solve(o -> o.stopWhen(stop)), stop)));
    }
    Map<String, String> groupKey = new HashMap<>(settings.asMap());
    groupKey.keySet().retainAll(SolverSettings.KEYS);
    return new Task(
        List.of(solve.problem()),
        solve.options().stopWhen(stop),
        UNGROUPED_KEYS.stream().anyMatch(settings::has) ? Optional.empty() : Optional.of(groupKey),
        results -> finish(solve, Answer.of(results.get(0))));
  }

  private static Map<String, ?> finish(SolveJob solve, Answer answer) {
    solve.write(answer);
    return ResultFields.of(answer);
  }

  private static Map<String, ?> morph(Settings settings, BooleanSupplier stop) {
    MorphJob morph = MorphJob.of(settings);
    var solved = unlessStopped(morph.stipple().solve(options -> options.stopWhen(stop)), stop);
    MorphReport report = solved.write((done, total) -> {});
    Map<String, Object> fields = report.fields();
    // As in the jobs file, so that the folder can move.
    List.of("output", "frames_dir")
        .forEach(key -> settings.text(key).ifPresent(name -> fields.put(key, name)));
    if (!report.warnings().isEmpty()) {
      fields.put("warnings", report.warnings());
    }
    return fields;
  }

  /** An answer that was cut short must not replace the job's files. */
  private static <T> T unlessStopped(T answer, BooleanSupplier stop) {
    if (stop.getAsBoolean()) {
      throw new CancellationException();
    }
    return answer;
  }

  private static boolean isMorph(Job job) {
    String command = job.values().getOrDefault("command", "solve");
    if (!command.equals("solve") && !command.equals("morph")) {
      throw new InvalidInputException("command is '" + command + "', but must be solve or morph");
    }
    return command.equals("morph");
  }

  private Settings settings(Job job) {
    Settings settings = Settings.of(job.values()).relativeTo(Path.of(directory)).without("command");
    boolean morph = isMorph(job);
    settings.requireKnown(morph ? MorphJob.KEYS : SolveJob.KEYS);
    if (job.values().values().stream().flatMap(String::lines).anyMatch("-"::equals)) {
      throw new InvalidInputException("a job cannot use -, standard input: name a file");
    }
    if (!morph || settings.has("output")) {
      return settings;
    }
    if (!PLAIN_NAME.matcher(job.key()).matches()) {
      throw new InvalidInputException("this id cannot name the morph's file: give an output");
    }
    return settings.with("output", job.key() + ".gif");
  }
}
