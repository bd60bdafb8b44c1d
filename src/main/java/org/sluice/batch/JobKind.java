package org.sluice.batch;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.sluice.gromov.GromovWasserstein;
import org.sluice.job.Answer;
import org.sluice.job.BarycenterAnswer;
import org.sluice.job.BarycenterJob;
import org.sluice.job.GromovJob;
import org.sluice.job.MorphJob;
import org.sluice.job.MorphReport;
import org.sluice.job.RecolorJob;
import org.sluice.job.Settings;
import org.sluice.job.SolveJob;
import org.sluice.solver.Options;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.InvalidInputException;

/** What the {@code command} of a line in a jobs file may be. */
enum JobKind {
  SOLVE {
    @Override
    Set<String> keys() {
      return SolveJob.KEYS;
    }

    @Override
    List<Path> inputs(Settings settings) {
      return SolveJob.inputs(settings);
    }

    @Override
    List<Path> outputs(Settings settings) {
      return SolveJob.outputs(settings);
    }

    @Override
    Optional<String> defaultExtension() {
      return Optional.empty();
    }

    @Override
    Task start(Settings settings, BooleanSupplier stop) {
      SolveJob solve = SolveJob.prepare(settings);
      if (solve.isPlainSolve()) {
        return new Task(
            List.of(new SolveQueue.Solve(solve.problem(), solve.options().stopWhen(stop))),
            results -> finish(solve, Answer.of(results.get(0))));
      }
      return Task.selfContained(
          () -> finish(solve, whole(solve.solve(options -> options.stopWhen(stop)), stop)));
    }

    private Map<String, ?> finish(SolveJob solve, Answer answer) {
      solve.write(answer);
      return Task.withNote(solve.fields(answer), solve.options(), answer.result().backend());
    }
  },

  MORPH {
    @Override
    Set<String> keys() {
      return MorphJob.KEYS;
    }

    @Override
    List<Path> inputs(Settings settings) {
      return MorphJob.of(settings).inputs();
    }

    @Override
    List<Path> outputs(Settings settings) {
      return MorphJob.of(settings).outputs();
    }

    @Override
    Optional<String> defaultExtension() {
      return Optional.of(".gif");
    }

    @Override
    Task start(Settings settings, BooleanSupplier stop) {
      MorphJob.Prepared morph = MorphJob.of(settings).prepare();
      UnaryOperator<Options> stoppable = options -> options.stopWhen(stop);
      return new Task(
          morph.solves(stoppable),
          results -> {
            MorphReport report =
                morph.solved(results, stoppable).stopWhen(stop).write((done, total) -> {});
            Map<String, Object> fields = withGivenNames(report.fields(), settings);
            report.note().ifPresent(note -> fields.put(Task.NOTE_FIELD, note));
            if (!report.warnings().isEmpty()) {
              fields.put("warnings", report.warnings());
            }
            return fields;
          });
    }
  },

  RECOLOR {
    @Override
    Set<String> keys() {
      return RecolorJob.KEYS;
    }

    @Override
    List<Path> inputs(Settings settings) {
      return RecolorJob.of(settings).inputs();
    }

    @Override
    List<Path> outputs(Settings settings) {
      return RecolorJob.of(settings).outputs();
    }

    @Override
    Optional<String> defaultExtension() {
      return Optional.of(".png");
    }

    @Override
    Task start(Settings settings, BooleanSupplier stop) {
      RecolorJob job = RecolorJob.of(settings);
      return Task.selfContained(
          () -> withGivenNames(job.run(options -> options, stop).fields(), settings));
    }
  },

  BARYCENTER {
    @Override
    Set<String> keys() {
      return BarycenterJob.KEYS;
    }

    @Override
    List<Path> inputs(Settings settings) {
      return BarycenterJob.inputs(settings);
    }

    @Override
    List<Path> outputs(Settings settings) {
      return List.of(BarycenterJob.output(settings));
    }

    @Override
    Optional<String> defaultExtension() {
      return Optional.of(".npy");
    }

    @Override
    Task start(Settings settings, BooleanSupplier stop) {
      BarycenterJob job = BarycenterJob.prepare(settings);
      return Task.selfContained(
          () -> {
            BarycenterAnswer answer = whole(job.solve(options -> options.stopWhen(stop)), stop);
            job.write(answer);
            return Task.withNote(job.fields(answer), job.options(), answer.backend());
          });
    }
  },

  GROMOV {
    @Override
    Set<String> keys() {
      return GromovJob.KEYS;
    }

    @Override
    List<Path> inputs(Settings settings) {
      return GromovJob.inputs(settings);
    }

    @Override
    List<Path> outputs(Settings settings) {
      return GromovJob.outputs(settings);
    }

    @Override
    Optional<String> defaultExtension() {
      return Optional.empty();
    }

    @Override
    Task start(Settings settings, BooleanSupplier stop) {
      GromovJob job = GromovJob.prepare(settings);
      return Task.selfContained(
          () -> {
            GromovWasserstein answer = whole(job.solve(options -> options.stopWhen(stop)), stop);
            job.write(answer);
            return Task.withNote(job.fields(answer), job.options(), answer.backend());
          });
    }
  };

  static JobKind of(Job job) {
    String command = job.values().getOrDefault("command", "solve");
    return Arrays.stream(values())
        .filter(kind -> kind.command().equals(command))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "command is '"
                        + command
                        + "', but must be solve, morph, recolor, barycenter or gromov"));
  }

  String command() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Every key that such a job takes. */
  abstract Set<String> keys();

  /** The files that it reads. Nothing is opened. */
  abstract List<Path> inputs(Settings settings);

  abstract List<Path> outputs(Settings settings);

  /** What follows the id in the name of its {@code output}, if it has one and names none. */
  abstract Optional<String> defaultExtension();

  abstract Task start(Settings settings, BooleanSupplier stop);

  /** An answer that was cut short must not replace the job's files. */
  private static <T> T whole(T answer, BooleanSupplier stop) {
    if (stop.getAsBoolean()) {
      throw new CancellationException();
    }
    return answer;
  }

  /** Names the outputs as the jobs file does, so that the folder can move. */
  private static Map<String, Object> withGivenNames(Map<String, Object> fields, Settings settings) {
    List.of("output", "frames_dir")
        .forEach(key -> settings.text(key).ifPresent(name -> fields.put(key, name)));
    return fields;
  }
}
