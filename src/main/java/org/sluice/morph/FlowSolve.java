package org.sluice.morph;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.sluice.Sluice;
import org.sluice.barycenter.Barycenter;
import org.sluice.barycenter.BarycenterProblem;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Options;
import org.sluice.solver.Progress;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Remedy;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** Finds the {@link Flow} from one silhouette to the next, each barycenter warm from the last. */
final class FlowSolve {
  /** The default ε, in cells². Less takes more iterations, and shows the cells. */
  private static final double EPSILON_IN_CELLS = 4;

  /** How far the ink moves from one barycenter to the next, in cells, as a root mean square. */
  private static final double CELLS_PER_STEP = 1;

  /** Even ink that hardly moves changes its shape. */
  private static final int MIN_STEPS = 12;

  /** Ink that moves far does so mostly as a whole, which the velocity follows. */
  private static final int MAX_STEPS = 20;

  private final Silhouette from;
  private final Silhouette to;
  private final Grid grid;
  private final double epsilon;
  private final TimeBudget budget;
  private final Options options;
  private final NavigableMap<Double, float[]> keyframes = new TreeMap<>();
  private Status status = Status.CONVERGED;
  private Optional<Diagnosis> diagnosis = Optional.empty();
  private String backend = "cpu";
  private int barycenters;
  private long iterations;
  private double marginalError;

  FlowSolve(
      Silhouette from, Silhouette to, OptionalDouble epsilon, Options options, TimeBudget budget) {
    this.from = from;
    this.to = to;
    this.grid = MassGrid.around(from, to);
    this.epsilon = epsilon.orElse(EPSILON_IN_CELLS * grid.cellArea());
    this.options = options;
    this.budget = budget;
  }

  SmoothMorph.Step run() {
    double began = budget.seconds();
    ColouredPoints starts = from.guide().placed();
    ColouredPoints ends = guidePaths().at(1, starts, to.guide().placed());
    solveKeyframes(steps(starts, ends));
    return new SmoothMorph.Step(
        new Flow(grid, keyframes, starts, ends),
        new Totals(
            status,
            diagnosis,
            backend,
            epsilon,
            barycenters,
            iterations,
            marginalError,
            budget.seconds() - began));
  }

  /**
   * What a step's solves came to.
   *
   * @param status that of the first solve that did not converge, unless the run was stopped
   */
  record Totals(
      Status status,
      Optional<Diagnosis> diagnosis,
      String backend,
      double epsilon,
      int barycenters,
      long iterations,
      double marginalError,
      double seconds) {}

  /**
   * Of the options, only the limit on time and the request to stop are meant for this small solve.
   */
  private DotPaths guidePaths() {
    Options limited = Options.defaults().threads(options.threads()).backend(BackendChoice.CPU);
    limited = budget.remaining().timeLimit().map(limited::timeLimit).orElse(limited);
    limited = options.stopWhen().map(limited::stopWhen).orElse(limited);
    Result plan =
        Sluice.solve(Morph.steps(List.of(from.guide(), to.guide()), 0, 0).get(0), limited);
    note(plan.status(), plan.diagnosis());
    return DotPaths.of(plan, from.guide(), to.guide(), options.threads());
  }

  private int steps(ColouredPoints starts, ColouredPoints ends) {
    double meanSquare =
        IntStream.range(0, starts.size())
            .mapToDouble(
                k ->
                    Math.pow(ends.x()[k] - starts.x()[k], 2)
                        + Math.pow(ends.y()[k] - starts.y()[k], 2))
            .average()
            .orElseThrow();
    double steps = Math.sqrt(meanSquare) / grid.cellWidth() / CELLS_PER_STEP;
    return (int) Math.max(MIN_STEPS, Math.min(MAX_STEPS, Math.ceil(steps)));
  }

  private void solveKeyframes(int steps) {
    double[][] first = MassGrid.histogram(from, grid);
    double[][] last = MassGrid.histogram(to, grid);
    double firstSide = Math.sqrt(from.area() / grid.cellArea());
    double lastSide = Math.sqrt(to.area() / grid.cellArea());
    // Transport changes lengths at a steady rate, and so not areas.
    DoubleUnaryOperator cells =
        progress -> Math.pow(firstSide + progress * (lastSide - firstSide), 2);
    keyframes.put(0.0, LevelSet.of(grid, flat(first), cells.applyAsDouble(0)));
    keyframes.put(1.0, LevelSet.of(grid, flat(last), cells.applyAsDouble(1)));
    BarycenterProblem problem =
        BarycenterProblem.onGrids(first, last).epsilon(epsilon / grid.cellArea()).debiased(true);
    for (int k = 1; k < steps && !stopped(); k++) {
      double progress = (double) k / steps;
      Barycenter barycenter = Barycenter.of(problem.weights(1 - progress, progress), remaining());
      count(barycenter);
      double[] masses = barycenter.masses();
      double total = Arrays.stream(masses).sum();
      if (!isStop(barycenter.status()) && total > 0 && Double.isFinite(total)) {
        // Debiasing leaves ripples as fine as the cells, which would make the outline ragged.
        float[] smoothed = grid.blurred(grid.tabulate(at -> masses[at]), 1);
        keyframes.put(progress, LevelSet.of(grid, smoothed, cells.applyAsDouble(progress)));
        problem = problem.warmStart(barycenter);
      }
    }
  }

  private float[] flat(double[][] rows) {
    return grid.tabulate(at -> rows[at / grid.columns()][at % grid.columns()]);
  }

  /** The observer sees the step's barycenters as one run. */
  private Options remaining() {
    Options left = budget.remaining();
    return options
        .observer()
        .map(
            observer ->
                left.observer(
                    now ->
                        observer.onProgress(
                            new Progress(
                                iterations + now.iteration(),
                                budget.seconds(),
                                now.marginalError(),
                                now.mass(),
                                now.transportCost()))))
        .orElse(left);
  }

  private void count(Barycenter barycenter) {
    iterations += barycenter.iterations();
    if (!isStop(barycenter.status())) {
      barycenters++;
      marginalError = Math.max(marginalError, barycenter.marginalError());
    }
    backend = barycenter.backend();
    note(barycenter.status(), barycenter.diagnosis());
  }

  private boolean stopped() {
    budget.stopRequest().ifPresent(reason -> note(reason, Optional.empty()));
    return isStop(status);
  }

  private static boolean isStop(Status status) {
    return status == Status.TIME_LIMIT || status == Status.INTERRUPTED;
  }

  /** A stop leaves shapes unsolved, which is worse than any one solve's failure. */
  private void note(Status ended, Optional<Diagnosis> why) {
    if (isStop(ended)) {
      status = ended;
      String cause = " before all the shapes between the pictures were found";
      diagnosis =
          Optional.of(
              ended == Status.INTERRUPTED
                  ? Diagnosis.of("interrupted" + cause)
                  : Diagnosis.of(
                      "the time ran out" + cause,
                      Remedy.of("allow more time").by("raise", "time_limit")));
    } else if (status == Status.CONVERGED && ended != Status.CONVERGED) {
      status = ended;
      diagnosis = why;
    }
  }
}
