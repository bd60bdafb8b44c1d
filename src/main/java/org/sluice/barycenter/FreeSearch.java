package org.sluice.barycenter;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sluice.barycenter.FreeObjective.Failure;
import org.sluice.barycenter.FreeObjective.Iterate;
import org.sluice.core.Heap;
import org.sluice.core.Remedies;
import org.sluice.metric.PointSets;
import org.sluice.numeric.Vectors;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.Progress;
import org.sluice.solver.newton.LbfgsHistory;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.FlatArrays;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.Remedy;
import org.sluice.transport.Status;

/**
 * The search for a barycenter's points. The plain step of Cuturi and Doucet (2014) moves each point
 * to the mean of its targets. A longer step is tried first, and kept if it lowers the objective.
 */
final class FreeSearch {
  private static final long DEFAULT_MAX_ITERATIONS = 1000;

  /**
   * For each coordinate of the points: the iterates, the history of steps, and the solves' copies.
   */
  private static final int BYTES_PER_COORDINATE = 400;

  /** A debiased plain step is halved up to so many times. */
  private static final int MAX_HALVINGS = 10;

  private final FreeBarycenterProblem problem;
  private final Options options;
  private final TimeBudget budget;
  private final int dimension;
  private final double[] masses;

  /** The points that have mass, which are the ones that move. */
  private final int[] moving;

  private final FreeObjective objective;
  private final LbfgsHistory history = new LbfgsHistory();

  /**
   * For each coordinate, the inverse of the objective's curvature while the plans stay the same.
   */
  private final double[] inverseCurvature;

  private double[] lastTargets = new double[0];

  FreeSearch(FreeBarycenterProblem problem, Options options) {
    if (options.warmStart().isPresent()) {
      throw InvalidInputException.of(
          "a barycenter with free points starts from points, not potentials",
          Remedy.of("give the problem a start"));
    }
    this.problem = problem;
    this.options = options;
    budget = new TimeBudget(options);
    dimension = problem.inputs().get(0).dimension();
    Heap.require(
        (double) BYTES_PER_COORDINATE * problem.size() * dimension,
        "a barycenter of " + problem.size() + " points",
        Remedy.of("ask for fewer points").by("lower", "points"));
    masses =
        problem.start().map(Measure::weights).orElseGet(() -> Vectors.filled(problem.size(), 1));
    moving = CentredCloud.withMass(masses);
    objective = new FreeObjective(problem, Vectors.select(masses, moving), options, budget);
    double[] shares = CentredCloud.shares(masses);
    inverseCurvature = new double[moving.length * dimension];
    Arrays.setAll(inverseCurvature, k -> 0.5 / shares[moving[k / dimension]]);
  }

  FreeBarycenter run() {
    double[] start =
        problem
            .start()
            .map(given -> PointSets.cloud(given).select(moving).coordinates())
            .orElseGet(objective::defaultStart);
    Iterate current = objective.at(start, List.of());
    Optional<Failure> failure = current.failure();
    long steps = 0;
    while (failure.isEmpty() && current.value().stationarity() > options.tolerance()) {
      boolean spent = steps >= options.maxIterations().orElse(DEFAULT_MAX_ITERATIONS);
      failure =
          budget
              .stopRequest()
              .or(() -> spent ? Optional.of(Status.ITERATION_LIMIT) : Optional.empty())
              .map(FreeSearch::stopped);
      if (failure.isEmpty()) {
        Iterate next = objective.at(current.targets(), current.potentials());
        failure = next.failure();
        if (failure.isEmpty()) {
          current = next;
          report(++steps, current.value());
        }
      }
    }
    return new FreeBarycenter(
        measure(current.points()), current.value(), failure, steps, budget.seconds());
  }

  private void report(long steps, FreeObjective.Value value) {
    var progress =
        new Progress(steps, budget.seconds(), value.stationarity(), 1, value.objective());
    options.observer().ifPresent(observer -> observer.onProgress(progress));
  }

  private Measure measure(double[] moved) {
    double[] points =
        problem.start().map(given -> PointSets.cloud(given).coordinates().clone()).orElse(moved);
    for (int i = 0; i < moving.length; i++) {
      System.arraycopy(moved, i * dimension, points, moving[i] * dimension, dimension);
    }
    return FlatArrays.measure(DoubleBuffer.wrap(points), dimension, CentredCloud.shares(masses));
  }

  /** The ending of a search that a limit or a request stopped. */
  static Failure stopped(Status status) {
    String early = " before the points were stationary";
    Diagnosis diagnosis =
        switch (status) {
          case ITERATION_LIMIT ->
              Diagnosis.of(
                  "reached the iteration limit" + early,
                  Remedy.of("raise the iteration limit").by("raise", "max_iterations"),
                  Remedies.LOOSEN_TOLERANCE);
          case TIME_LIMIT ->
              Diagnosis.of(
                  "reached the time limit" + early,
                  Remedy.of("raise the time limit").by("raise", "time_limit"),
                  Remedies.LOOSEN_TOLERANCE);
          default -> Diagnosis.of("interrupted" + early);
        };
    return new Failure(status, diagnosis);
  }
}
