package org.sluice.barycenter;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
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
 *
 * <p>For ε &gt; 0 the objective is smooth, and that step is L-BFGS's. At ε = 0 it is piecewise
 * quadratic, with many shallow minima. There Nesterov's momentum carries the points past the first.
 */
final class FreeSearch {
  private static final long DEFAULT_MAX_ITERATIONS = 1000;

  /**
   * For each coordinate of the points: the iterates, the history of steps, and the solves' copies.
   */
  private static final int BYTES_PER_COORDINATE = 400;

  /** With less, the search ends sooner in a higher minimum. With more, the points oscillate. */
  private static final double MOMENTUM = 0.8;

  /** Armijo's condition: a step must gain this share of what the plain step promises. */
  private static final double SUFFICIENT_GAIN = 1e-4;

  /**
   * The clouds lie within two units of their centres, so a move past this many is not worth a
   * solve.
   */
  private static final double MAX_MOVE = 4;

  /** Only a debiased plain step can raise the objective. It is halved up to so many times. */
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

  private Iterate current;

  /** The targets of the iterate before, or of the first. */
  private double[] lastTargets;

  private long steps;

  /** Solves at the start. */
  FreeSearch(FreeBarycenterProblem problem, Options options) {
    if (options.warmStart().isPresent()) {
      throw InvalidInputException.of(
          "a barycenter with free points starts from points, not potentials",
          Remedy.of("give the problem a start"));
    }
    this.problem = problem;
    this.options = options;
    budget =
        new TimeBudget(
            options.stopWhen().map(request -> options.stopWhen(latched(request))).orElse(options));
    dimension = problem.inputs().get(0).dimension();
    Heap.require(
        (double) BYTES_PER_COORDINATE * problem.size() * dimension,
        "a barycenter of " + problem.size() + " points",
        Remedy.of("ask for fewer points").by("lower", "points"));
    masses =
        problem.start().map(Measure::weights).orElseGet(() -> Vectors.filled(problem.size(), 1));
    moving = CentredCloud.withMass(masses);
    objective = new FreeObjective(problem, Vectors.select(masses, moving), options, budget);
    double[] shares = Vectors.normalized(masses);
    inverseCurvature = new double[moving.length * dimension];
    Arrays.setAll(inverseCurvature, k -> 0.5 / shares[moving[k / dimension]]);
    double[] start =
        problem
            .start()
            .map(given -> PointSets.cloud(given).select(moving).coordinates())
            .orElseGet(objective::defaultStart);
    current = objective.at(start, List.of());
    lastTargets = current.targets();
  }

  /** Several parts ask, so a request must stay true once it has been. */
  private static BooleanSupplier latched(BooleanSupplier request) {
    var asked = new AtomicBoolean();
    return () -> {
      if (!asked.get() && request.getAsBoolean()) {
        asked.set(true);
      }
      return asked.get();
    };
  }

  FreeBarycenter run() {
    Optional<Failure> failure = current.failure();
    while (failure.isEmpty() && !isStationary(current)) {
      failure = limit().or(this::step);
    }
    return new FreeBarycenter(
        measure(current.points()), current.value(), failure, steps, budget.seconds());
  }

  private boolean isStationary(Iterate iterate) {
    return iterate.value().stationarity() <= options.tolerance();
  }

  private Optional<Failure> limit() {
    boolean spent = steps >= options.maxIterations().orElse(DEFAULT_MAX_ITERATIONS);
    return budget
        .stopRequest()
        .or(() -> spent ? Optional.of(Status.ITERATION_LIMIT) : Optional.empty())
        .map(FreeSearch::stopped);
  }

  /** Moves the points, or says why it could not. */
  private Optional<Failure> step() {
    Optional<Iterate> longer =
        longerStep()
            .map(points -> objective.at(points, current.potentials()))
            .filter(next -> gains(next, 1));
    if (longer.isPresent()) {
      moveTo(problem.epsilon() == 0 ? settled(longer.get()) : longer.get());
      return Optional.empty();
    }
    history.clear();
    double[] points = current.targets();
    for (int halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
      Iterate next = objective.at(points, current.potentials());
      if (next.failure().isPresent()) {
        return next.failure();
      }
      if (gains(next, Math.scalb(1.0, -halvings))) {
        moveTo(next);
        return Optional.empty();
      }
      points = extended(points, -0.5, current.points());
    }
    return Optional.of(
        new Failure(
            Status.NUMERICAL_FAILURE,
            Diagnosis.of(
                "the objective stopped falling before the points were stationary",
                Remedies.LOOSEN_TOLERANCE)));
  }

  /** Whether the objective fell enough for this share of a step, as far as the solves can tell. */
  private boolean gains(Iterate next, double length) {
    return current.merit() - next.merit()
        >= SUFFICIENT_GAIN * length * current.saving() - current.uncertainty();
  }

  private Optional<double[]> longerStep() {
    if (steps == 0) {
      return Optional.empty();
    }
    double[] points =
        problem.epsilon() == 0
            ? extended(current.targets(), MOMENTUM, lastTargets)
            : quasiNewtonStep();
    double move = Vectors.maxNorm(Vectors.difference(points, current.targets()));
    return move > 0 && move <= MAX_MOVE * objective.unit() ? Optional.of(points) : Optional.empty();
  }

  private double[] quasiNewtonStep() {
    double scale = history.scaleFor(inverseCurvature);
    double[] points =
        history.direction(
            descent(current),
            vector -> {
              double[] product = new double[vector.length];
              Arrays.setAll(product, k -> scale * inverseCurvature[k] * vector[k]);
              return product;
            });
    Vectors.addScaled(current.points(), objective.unit(), points, points);
    return points;
  }

  /**
   * An exact search ends with a plain step, which lands on the minimum if the plans stay the same.
   */
  private Iterate settled(Iterate overshot) {
    if (!isStationary(overshot) || overshot.saving() == 0) {
      return overshot;
    }
    Iterate plain = objective.at(overshot.targets(), overshot.potentials());
    return plain.failure().isEmpty() ? plain : overshot;
  }

  private void moveTo(Iterate next) {
    if (problem.epsilon() > 0) {
      double[] move = Vectors.difference(next.points(), current.points());
      history.add(
          Vectors.scaled(move, 1 / objective.unit()),
          Vectors.difference(descent(current), descent(next)));
    }
    lastTargets = current.targets();
    current = next;
    steps++;
    var progress =
        new Progress(
            steps, budget.seconds(), next.value().stationarity(), 1, next.value().objective());
    options.observer().ifPresent(observer -> observer.onProgress(progress));
  }

  /** x + factor (x − from). */
  private static double[] extended(double[] x, double factor, double[] from) {
    double[] result = Vectors.difference(x, from);
    Vectors.addScaled(x, factor, result, result);
    return result;
  }

  /** Minus the gradient, in the unit of the solves. */
  private double[] descent(Iterate iterate) {
    double[] descent = Vectors.difference(iterate.targets(), iterate.points());
    Arrays.setAll(descent, k -> descent[k] / objective.unit() / inverseCurvature[k]);
    return descent;
  }

  private Measure measure(double[] moved) {
    double[] points =
        problem.start().map(given -> PointSets.cloud(given).coordinates().clone()).orElse(moved);
    for (int i = 0; i < moving.length; i++) {
      System.arraycopy(moved, i * dimension, points, moving[i] * dimension, dimension);
    }
    return FlatArrays.measure(DoubleBuffer.wrap(points), dimension, Vectors.normalized(masses));
  }

  /** The ending of a search that a limit or a request stopped. */
  static Failure stopped(Status status) {
    return new Failure(status, Remedies.forStop(status));
  }
}
