package org.sluice.morph;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Status;

/**
 * Silhouettes in sequence, with continuous shapes that flow from each to the next. The shapes are
 * debiased barycenters of the two, on a grid that is chosen to fit their strokes. Immutable.
 */
public final class SmoothMorph {
  /** A tighter tolerance adds only detail as fine as the cells, which is smoothed away. */
  private static final double TOLERANCE = 0.05;

  /** A barycenter takes some tens of iterations, so one that needs more than this is stuck. */
  private static final long MAX_ITERATIONS = 500;

  private final List<Silhouette> silhouettes;
  private final List<Step> steps;

  private SmoothMorph(List<Silhouette> silhouettes, List<Step> steps) {
    this.silhouettes = List.copyOf(silhouettes);
    this.steps = List.copyOf(steps);
  }

  /** The default options, with the tolerance and the limit on iterations that pictures need. */
  public static Options defaultOptions() {
    return Options.defaults().tolerance(TOLERANCE).maxIterations(MAX_ITERATIONS);
  }

  /** Solves from each silhouette to the next, with the {@link #defaultOptions}. */
  public static SmoothMorph through(List<Silhouette> silhouettes) {
    return through(silhouettes, defaultOptions());
  }

  /**
   * Solves from each silhouette to the next. The time limit covers the whole morph, and the
   * tolerance and the limit on iterations apply to each barycenter. A run that does not converge
   * still gives a morph, whose frames say so.
   *
   * @throws InvalidInputException unless there are two or more silhouettes
   */
  public static SmoothMorph through(List<Silhouette> silhouettes, Options options) {
    return solve(silhouettes, OptionalDouble.empty(), options);
  }

  /**
   * As {@link #through(List, Options)}, at an ε above 0. As for a {@link Morph}, it is in the units
   * in which each picture's longer side is 28.
   */
  public static SmoothMorph through(List<Silhouette> silhouettes, double epsilon, Options options) {
    if (!(epsilon > 0 && Double.isFinite(epsilon))) {
      throw new InvalidInputException(
          "epsilon is " + epsilon + ", but a smooth morph needs a finite one above 0");
    }
    return solve(silhouettes, OptionalDouble.of(epsilon), options);
  }

  private static SmoothMorph solve(
      List<Silhouette> silhouettes, OptionalDouble epsilon, Options options) {
    if (silhouettes.size() < 2) {
      throw new InvalidInputException("a morph needs two or more pictures");
    }
    var budget = new TimeBudget(options);
    List<Step> steps = new ArrayList<>();
    for (int k = 1; k < silhouettes.size(); k++) {
      steps.add(
          new FlowSolve(silhouettes.get(k - 1), silhouettes.get(k), epsilon, options, budget)
              .run());
    }
    return new SmoothMorph(silhouettes, steps);
  }

  /** The solves from each silhouette to the next. */
  public List<Step> steps() {
    return steps;
  }

  /** Whether every barycenter was found, and converged. */
  public boolean converged() {
    return motion().converged();
  }

  Motion motion() {
    List<Flow> flows = steps.stream().map(step -> step.flow).toList();
    return new Motion(
        silhouettes.stream().map(Silhouette::guide).toList(),
        "smooth",
        Motion.statusOf(steps.stream().map(Step::status)),
        panel -> new SmoothPanel(silhouettes, flows, panel.view(), panel.ground())::draw);
  }

  /** The barycenters from one silhouette to the next, taken together. */
  public static final class Step {
    private final Flow flow;
    private final FlowSolve.Totals totals;

    Step(Flow flow, FlowSolve.Totals totals) {
      this.flow = flow;
      this.totals = totals;
    }

    /** Why the run was stopped, or else the status of the first solve that did not converge. */
    public Status status() {
      return totals.status();
    }

    /** Why the step did not converge, and what to do about it. */
    public Optional<Diagnosis> diagnosis() {
      return totals.diagnosis();
    }

    /** The grid's rows and columns. */
    public List<Integer> gridShape() {
      return List.of(flow.grid().rows(), flow.grid().columns());
    }

    /** The regularisation, in the units in which a picture's longer side is 28. */
    public double epsilon() {
      return totals.epsilon();
    }

    /** How many barycenters were found. One that was stopped does not count. */
    public int barycenters() {
      return totals.barycenters();
    }

    /** The iterations of all its barycenters. */
    public long iterations() {
      return totals.iterations();
    }

    /** The largest marginal error of any barycenter, or NaN if there is none. */
    public double marginalError() {
      return barycenters() == 0 ? Double.NaN : totals.marginalError();
    }

    /** The time that the step took. */
    public double solveSeconds() {
      return totals.seconds();
    }

    /** Where the barycenters were found: {@code cpu} or {@code cuda}. */
    public String backend() {
      return totals.backend();
    }
  }
}
