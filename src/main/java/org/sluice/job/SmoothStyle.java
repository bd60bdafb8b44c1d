package org.sluice.job;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.sluice.io.picture.Picture;
import org.sluice.morph.Animation;
import org.sluice.morph.Silhouette;
import org.sluice.morph.SmoothMorph;
import org.sluice.solver.Options;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** A morph of continuous shapes, which flow through barycenters. */
final class SmoothStyle implements MorphStyle {
  /** The keys that say how dots are placed, drawn or solved for. */
  private static final List<String> DOTS_KEYS =
      List.of(
          "points",
          "sampling",
          "seed",
          "dot_size",
          "colour_weight",
          "preset",
          "gamma",
          "kp",
          "ki",
          "dt");

  private static final String SOLVER = "barycenter";

  private final Options options;
  private final Optional<Double> epsilon;
  private final boolean inverted;

  SmoothStyle(Settings settings) {
    for (String key : DOTS_KEYS) {
      if (settings.has(key)) {
        throw onlyForDots(key);
      }
    }
    if (!settings.text("solver").orElse("auto").equals("auto")) {
      throw onlyForDots("solver");
    }
    Options usual = SmoothMorph.defaultOptions();
    this.options =
        SolverSettings.options(
            settings
                .with("tol", usual.tolerance())
                .with("max_iterations", usual.maxIterations().orElseThrow())
                .with(settings));
    this.epsilon = settings.number("eps");
    this.inverted = settings.flag("invert");
    if (epsilon.isPresent() && !(epsilon.get() > 0 && Double.isFinite(epsilon.get()))) {
      throw settings.mustBe("eps", "a finite number above 0 with --style smooth");
    }
  }

  private static InvalidInputException onlyForDots(String key) {
    return new InvalidInputException(
        Settings.option(key)
            + " is for dots, and a smooth morph draws none: drop it, or use --style dots");
  }

  @Override
  public Options options() {
    return options;
  }

  @Override
  public Read read(List<Picture> pictures, boolean cycle) {
    List<Silhouette> silhouettes = new ArrayList<>();
    for (int k = 0; k < pictures.size(); k++) {
      silhouettes.add(Silhouette.of(pictures.get(k), inverted));
    }
    if (cycle) {
      silhouettes.add(silhouettes.get(0));
    }
    return new Outlined(silhouettes);
  }

  private static MorphReport.Outcome outcome(SmoothMorph.Step step) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("status", step.status().label());
    fields.put("solver", SOLVER);
    fields.put("backend", step.backend());
    fields.put("grid", step.gridShape().get(0) + " x " + step.gridShape().get(1));
    fields.put("eps", step.epsilon());
    fields.put("barycenters", step.barycenters());
    fields.put("iterations", step.iterations());
    fields.put("marginal_error", step.marginalError());
    fields.put("solve_seconds", step.solveSeconds());
    return new MorphReport.Outcome(
        step.status() == Status.CONVERGED,
        SOLVER,
        step.backend(),
        fields,
        step.diagnosis().map(OptionWording::of));
  }

  private final class Outlined implements Read {
    private final List<Silhouette> silhouettes;

    Outlined(List<Silhouette> silhouettes) {
      this.silhouettes = silhouettes;
    }

    @Override
    public Solved solve(UnaryOperator<Options> adjust) {
      Options adjusted = adjust.apply(options);
      SmoothMorph morph =
          epsilon
              .map(eps -> SmoothMorph.through(silhouettes, eps, adjusted))
              .orElseGet(() -> SmoothMorph.through(silhouettes, adjusted));
      return new Solved(
          style -> Animation.of(morph, style),
          List.of(morph.steps().stream().map(SmoothStyle::outcome).toList()));
    }

    /** Each barycenter starts from the last, so there is nothing to hand to a queue. */
    @Override
    public List<SolveQueue.Solve> solves(UnaryOperator<Options> adjust) {
      return List.of();
    }

    @Override
    public Solved solved(List<Result> results, UnaryOperator<Options> adjust) {
      return solve(adjust);
    }
  }
}
