package org.sluice.job;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.sluice.io.picture.Picture;
import org.sluice.morph.Animation;
import org.sluice.morph.Morph;
import org.sluice.morph.Stipple;
import org.sluice.morph.Stippler;
import org.sluice.solver.Options;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** A morph that moves the dots of stipples along transport plans. */
final class DotsStyle implements MorphStyle {
  /** The ε of the paper's morph, in the units of a 28 x 28 picture. */
  private static final double PAPER_EPSILON = 1e-3;

  /**
   * With more dots, the paper's ε spreads each over its neighbours, and exact transport is faster.
   */
  private static final int MAX_ENTROPIC_POINTS = 5_000;

  /** These solvers take very many steps over all pairs, so they get the paper's number of dots. */
  private static final Set<String> DENSE_SOLVERS =
      Set.of("pipgd", "sinkhorn", "sinkhorn-log", "sinkhorn-scaling", "sinkhorn-relaxed");

  private static final int PAPER_POINTS = 100;

  private final List<Options> solvers;
  private final Optional<Double> epsilon;
  private final Optional<Double> colourWeight;
  private final Stippler stippler;

  DotsStyle(Settings settings) {
    List<String> solverNames = solverNames(settings);
    boolean paperSized =
        !settings.has("points") && solverNames.stream().anyMatch(DENSE_SOLVERS::contains);
    this.solvers = SolverSettings.options(settings, solverNames);
    this.epsilon = settings.number("eps");
    this.colourWeight = MorphSettings.colourWeight(settings);
    this.stippler =
        MorphSettings.stippler(paperSized ? settings.with("points", PAPER_POINTS) : settings);
    if (epsilon.isPresent() && !(epsilon.get() >= 0 && Double.isFinite(epsilon.get()))) {
      throw settings.mustBe("eps", "a finite number, 0 or more");
    }
  }

  private static List<String> solverNames(Settings settings) {
    List<String> names =
        Stream.of(settings.text("solver").orElse("auto").split(",", -1))
            .map(String::strip)
            .toList();
    if (names.size() > Animation.MOST_PANELS) {
      throw settings.mustBe("solver", "at most " + Animation.MOST_PANELS + " names");
    }
    return names;
  }

  @Override
  public Options options() {
    return solvers.get(0);
  }

  @Override
  public Read read(List<Picture> pictures, boolean cycle) {
    List<Stipple> stipples = new ArrayList<>(stippler.stipple(pictures));
    if (cycle) {
      stipples.add(stipples.get(0));
    }
    return new Stippled(stipples);
  }

  /** In a list of solvers {@code exact} stays at 0, so that it can stand beside the others. */
  private double epsilonFor(Options options, int points) {
    if (options.solver().name().equals("exact")) {
      return solvers.size() > 1 ? 0 : epsilon.orElse(0.0);
    }
    boolean manyPoints = options.solver().name().equals("auto") && points > MAX_ENTROPIC_POINTS;
    return epsilon.orElse(manyPoints ? 0 : PAPER_EPSILON);
  }

  private static Solved sideBySide(List<Morph> morphs) {
    return new Solved(
        style -> Animation.of(morphs, style),
        morphs.stream()
            .map(morph -> morph.results().stream().map(MorphReport.Outcome::of).toList())
            .toList());
  }

  private final class Stippled implements Read {
    private final List<Stipple> stipples;

    Stippled(List<Stipple> stipples) {
      this.stipples = stipples;
    }

    @Override
    public Solved solve(UnaryOperator<Options> adjust) {
      return sideBySide(solvers.stream().map(adjust).map(this::morph).toList());
    }

    private Morph morph(Options options) {
      double eps = epsilonFor(options, stipples.get(0).size());
      return colourWeight
          .map(weight -> Morph.through(stipples, eps, options, weight))
          .orElseGet(() -> Morph.through(stipples, eps, options));
    }

    private List<Problem> steps(Options options) {
      double eps = epsilonFor(options, stipples.get(0).size());
      return colourWeight
          .map(weight -> Morph.steps(stipples, eps, weight))
          .orElseGet(() -> Morph.steps(stipples, eps));
    }

    @Override
    public List<SolveQueue.Solve> solves(UnaryOperator<Options> adjust) {
      List<SolveQueue.Solve> solves = new ArrayList<>();
      for (Options options : solvers) {
        for (Problem step : steps(options)) {
          solves.add(new SolveQueue.Solve(step, adjust.apply(options)));
        }
      }
      return solves;
    }

    @Override
    public Solved solved(List<Result> results, UnaryOperator<Options> adjust) {
      int steps = stipples.size() - 1;
      List<Morph> morphs = new ArrayList<>();
      for (int k = 0; k < solvers.size(); k++) {
        morphs.add(
            Morph.of(
                stipples, results.subList(k * steps, (k + 1) * steps), solvers.get(k).threads()));
      }
      return sideBySide(morphs);
    }
  }
}
