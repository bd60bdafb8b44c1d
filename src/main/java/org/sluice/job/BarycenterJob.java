package org.sluice.job;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.solver.Options;

/** One barycenter from files to a file. Whatever can be refused is refused before solving. */
public final class BarycenterJob {
  /** Every key that a job takes. */
  public static final Set<String> KEYS =
      Stream.of(
              SolverSettings.SEARCH_KEYS,
              PointFiles.KEYS,
              List.of("inputs", "output", "weights", "eps", "debias"),
              List.of("grid", "invert", "cost", "support", "points"))
          .flatMap(keys -> keys.stream())
          .collect(Collectors.toUnmodifiableSet());

  private final BarycenterSettings asked;
  private final Options options;
  private final Path output;
  private final BarycenterInputs inputs;

  private BarycenterJob(Settings settings) {
    this.asked = BarycenterSettings.of(settings);
    this.options = SolverSettings.options(settings);
    this.output = output(settings);
    if (asked.kind() == BarycenterSettings.Kind.GRID) {
      OutputChecks.requireExtension(settings, "output", ".npy", ".csv", ".png");
    } else {
      OutputChecks.requireExtension(settings, "output", ".npy", ".csv");
    }
    OutputChecks.requireOwnFiles(List.of(output), inputs(settings));
    this.inputs =
        switch (asked.kind()) {
          case GRID -> new BarycenterGrids(asked, output);
          case SUPPORT -> new BarycenterHistograms(asked);
          case FREE -> new BarycenterClouds(asked);
        };
  }

  /** Checks the settings and the output, and reads the inputs. Other keys are ignored. */
  public static BarycenterJob prepare(Settings settings) {
    return new BarycenterJob(settings);
  }

  /** The files that the job reads. Nothing is opened. */
  public static List<Path> inputs(Settings settings) {
    return BarycenterSettings.files(settings);
  }

  /** The file that the job writes. */
  public static Path output(Settings settings) {
    return settings.path("output").orElseThrow(() -> settings.mustBe("output", "a file name"));
  }

  public Options options() {
    return options;
  }

  /** A line for each reading of the inputs that may not be what the user meant. */
  public List<String> warnings() {
    return inputs.warnings();
  }

  /** What the error in a report of progress measures. */
  public String progressMeasure() {
    return asked.kind() == BarycenterSettings.Kind.FREE ? "stationarity" : "marginal error";
  }

  /** Solves with the job's options as adjusted: with a way to stop, say. */
  public BarycenterAnswer solve(UnaryOperator<Options> adjust) {
    return asked.named(() -> inputs.solve(adjust.apply(options)));
  }

  /** Writes the output, and says whether it did. A run with no barycenter leaves an older file. */
  public boolean write(BarycenterAnswer answer) {
    answer.writer().ifPresent(writer -> writer.accept(output));
    return answer.writer().isPresent();
  }

  /** The answer's fields, in a new map that the caller may add to. */
  public Map<String, Object> fields(BarycenterAnswer answer) {
    Map<String, Object> fields = answer.fields();
    if (answer.writer().isPresent()) {
      fields.put("output", asked.all().text("output").orElseThrow());
    }
    answer.advice().ifPresent(advice -> fields.put("advice", advice));
    List<String> warnings = Stream.concat(warnings().stream(), answer.warnings().stream()).toList();
    if (!warnings.isEmpty()) {
      fields.put("warnings", warnings);
    }
    return fields;
  }
}
