package org.sluice.job;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.Sluice;
import org.sluice.io.AtomicFile;
import org.sluice.io.FileErrors;
import org.sluice.io.GradientFiles;
import org.sluice.io.MatrixFiles;
import org.sluice.io.PlanFiles;
import org.sluice.io.PotentialFiles;
import org.sluice.loss.BarycentricMap;
import org.sluice.loss.Divergence;
import org.sluice.loss.Gradients;
import org.sluice.solver.Observer;
import org.sluice.solver.Options;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** One solve from files to files. Whatever can be refused is refused before solving. */
public final class SolveJob {
  private static final List<String> OUTPUT_KEYS =
      List.of("plan", "potentials", "trace", "gradients", "map");

  /** Every key that a job takes. */
  public static final Set<String> KEYS =
      Stream.of(
              ProblemSettings.KEYS,
              SolverSettings.KEYS,
              OUTPUT_KEYS,
              List.of("warm_start", "divergence"))
          .flatMap(keys -> keys.stream())
          .collect(Collectors.toUnmodifiableSet());

  private final Settings settings;
  private final LoadedProblem loaded;
  private final Options options;
  private final TraceRecorder trace = new TraceRecorder();

  private SolveJob(Settings settings, LoadedProblem loaded, Options options) {
    this.settings = settings;
    this.loaded = loaded;
    this.options = options;
  }

  /** Checks the settings and the outputs, and reads the inputs. Other keys are ignored. */
  public static SolveJob prepare(Settings settings) {
    Options options = SolverSettings.options(settings);
    requirePoints(settings);
    requireOutputs(settings);
    LoadedProblem loaded =
        ProblemSettings.load(settings)
            .map(settings.flag("divergence") ? Divergence::served : UnaryOperator.identity());
    Problem problem = loaded.problem();
    settings
        .path("plan")
        .ifPresent(
            file -> PlanFiles.requireSpace(file, problem.cost().rows(), problem.cost().columns()));
    if (settings.has("warm_start")) {
      options = options.warmStart(PotentialFiles.read(ProblemInput.source(settings, "warm_start")));
    }
    return new SolveJob(settings, loaded, options);
  }

  /** The files that the job reads. Nothing is opened. */
  public static List<Path> inputs(Settings settings) {
    List<Path> files = new ArrayList<>(ProblemSettings.inputs(settings));
    settings.path("warm_start").ifPresent(files::add);
    return files;
  }

  /** The files that the job writes. */
  public static List<Path> outputs(Settings settings) {
    return OUTPUT_KEYS.stream().map(settings::path).flatMap(Optional::stream).toList();
  }

  public Problem problem() {
    return loaded.problem();
  }

  public Options options() {
    return options;
  }

  /** Whether the job is one solve of its {@link #problem}, which another may do for it. */
  public boolean isPlainSolve() {
    return !settings.has("trace") && !settings.flag("divergence");
  }

  /** Solves with the job's options as adjusted: with a device, say, or a way to stop. */
  public Answer solve(UnaryOperator<Options> adjust) {
    Options adjusted = adjust.apply(options);
    if (settings.has("trace")) {
      Optional<Observer> other = adjusted.observer();
      adjusted =
          adjusted.observer(
              progress -> {
                trace.onProgress(progress);
                other.ifPresent(observer -> observer.onProgress(progress));
              });
    }
    return settings.flag("divergence")
        ? Answer.of(Divergence.of(problem(), adjusted))
        : Answer.of(Sluice.solve(problem(), adjusted));
  }

  /**
   * Writes the outputs. A run that gave no plan, such as an infeasible one, leaves older files
   * other than the trace as they are.
   *
   * @return the files that were asked for, but not written
   */
  public List<Path> write(Answer answer) {
    settings.path("trace").ifPresent(trace::write);
    if (!answer.hasPlan()) {
      return outputs(settings.without("trace"));
    }
    Result result = answer.result();
    int threads = options.threads();
    settings.path("potentials").ifPresent(file -> PotentialFiles.write(file, result.potentials()));
    settings.path("plan").ifPresent(file -> PlanFiles.write(file, result.plan()));
    settings
        .path("map")
        .ifPresent(
            file ->
                MatrixFiles.write(
                    file, loaded.sourceAxes().apply(BarycentricMap.of(result, threads))));
    Optional<Path> file = settings.path("gradients");
    Optional<Gradients> gradients = file.flatMap(asked -> answer.gradients(threads));
    if (gradients.isEmpty()) {
      return file.stream().toList();
    }
    GradientFiles.write(
        file.orElseThrow(),
        gradients.get(),
        loaded.sourceAxes()::apply,
        loaded.targetAxes()::apply);
    return List.of();
  }

  private static void requirePoints(Settings settings) {
    if (settings.has("cost") && (settings.flag("divergence") || settings.has("map"))) {
      String need =
          settings.has("map")
              ? "--map needs the targets' positions"
              : "--divergence needs the costs within each side";
      throw new InvalidInputException(need + ", which --cost does not have: give points or grids");
    }
  }

  /** Potentials may replace the warm start, which is how a solve is carried on. */
  private static void requireOutputs(Settings settings) {
    settings.path("plan").ifPresent(PlanFiles::requireFormat);
    requireExtension(settings, "potentials", ".npz");
    requireExtension(settings, "gradients", ".npz");
    requireExtension(settings, "map", ".csv", ".npy");
    if ("-".equals(settings.asMap().get("trace"))) {
      throw settings.mustBe("trace", "a file name");
    }
    List<Path> taken = new ArrayList<>(ProblemSettings.inputs(settings));
    Optional<Path> warmStart = settings.path("warm_start");
    Optional<Path> gradients = settings.path("gradients");
    if (warmStart.isPresent()
        && gradients.isPresent()
        && isSameFile(gradients.get(), warmStart.get())) {
      throw overwritten(gradients.get());
    }
    for (Path output : outputs(settings)) {
      AtomicFile.requireWritable(output);
      if (taken.stream().anyMatch(other -> isSameFile(output, other))) {
        throw overwritten(output);
      }
      taken.add(output);
    }
  }

  private static void requireExtension(Settings settings, String key, String... extensions) {
    Optional<Path> file = settings.path(key);
    if (file.isPresent()
        && Stream.of(extensions)
            .noneMatch(ending -> MatrixFiles.hasExtension(file.get(), ending))) {
      throw settings.mustBe(key, "a name that ends in " + String.join(" or ", extensions));
    }
  }

  private static boolean isSameFile(Path one, Path other) {
    try {
      return (Files.exists(one) && Files.exists(other))
          ? Files.isRegularFile(one) && Files.isSameFile(one, other)
          : one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
    } catch (IOException e) {
      throw FileErrors.writing(one, e);
    }
  }

  private static InvalidInputException overwritten(Path output) {
    return new InvalidInputException(
        output + ": is also an input or another output, and would be overwritten");
  }
}
