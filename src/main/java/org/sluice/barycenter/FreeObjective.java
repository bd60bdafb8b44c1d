package org.sluice.barycenter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sluice.Sluice;
import org.sluice.metric.Cloud;
import org.sluice.metric.PointSets;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.outer.InnerSolves;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.PointCost;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/**
 * The objective of a barycenter with free points, and its gradient, from certified solves that run
 * side by side. Those are between centred clouds, in a unit of length near their size. The
 * translations add a term that is known in closed form.
 */
final class FreeObjective {
  /**
   * The tolerance of each solve, as a share of the search's, so that the plans do not blur its
   * test.
   */
  private static final double INNER_SHARE = 0.1;

  /**
   * A mean of targets is uncertain by about this share of their size, so a shorter move is none.
   */
  private static final double MEAN_ROUNDING = 32 * Rounding.UNIT;

  /** Besides one for each axis, fewer roundings than this go into a term of the objective. */
  private static final int ROUNDINGS = 16;

  /**
   * The least ε that a solve takes. One that far below the unit changes no digit of the objective.
   */
  private static final double MIN_EPSILON = 1e-290;

  /** Why a search ended early. */
  record Failure(Status status, Diagnosis diagnosis) {}

  /** What the answer says of its points. */
  record Value(
      double objective,
      double upperBound,
      double stationarity,
      double marginalError,
      String backend) {}

  /**
   * Points, and what their solves showed.
   *
   * @param targets where a plain step takes the points
   * @param merit the objective less a constant, in the unit of the solves. It comes from their dual
   *     values, whose error is of second order in the marginal error
   * @param uncertainty how far the merit may be off
   * @param saving what the plain step would take off the merit if the plans stayed the same
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Iterate(
      double[] points,
      double[] targets,
      double merit,
      double uncertainty,
      double saving,
      Value value,
      List<Potentials> potentials,
      Optional<Failure> failure) {}

  private final List<CentredCloud> inputs;
  private final double[] weights;
  private final double[] masses;
  private final Options options;
  private final TimeBudget budget;
  private final int dimension;

  /** The weighted mean of the inputs' centres, which is the barycenter's. */
  private final double[] centre;

  /** A power of two, so that dividing by it is exact. */
  private final double unit;

  private final double givenEpsilon;
  private final double epsilon;
  private final boolean debiased;
  private final List<Measure> measures;
  private final double[] radii;

  /**
   * OT(aₖ, aₖ) for each input if the objective is debiased, once the first solves have found it.
   */
  private List<Result> inputsToThemselves = List.of();

  /** The objective for points with these positive masses. */
  FreeObjective(
      FreeBarycenterProblem problem, double[] masses, Options options, TimeBudget budget) {
    int[] used = CentredCloud.withMass(problem.weights());
    inputs = Arrays.stream(used).mapToObj(k -> CentredCloud.of(problem.inputs().get(k))).toList();
    weights = Vectors.select(problem.weights(), used);
    this.masses = masses;
    this.options = options;
    this.budget = budget;
    dimension = problem.inputs().get(0).dimension();
    double[] centres =
        inputs.stream().flatMapToDouble(input -> Arrays.stream(input.centre())).toArray();
    centre = CentredCloud.mean(new Cloud(centres, dimension), weights);
    double extent = Math.max(Double.MIN_NORMAL, Math.sqrt(problem.epsilon()));
    for (CentredCloud input : inputs) {
      extent = Math.max(extent, Vectors.maxNorm(input.offsets().coordinates()));
    }
    if (problem.start().isPresent()) {
      CentredCloud start = CentredCloud.of(problem.start().get());
      extent = Math.max(extent, Vectors.maxNorm(start.offsets().coordinates()));
      extent = Math.max(extent, Vectors.maxNorm(Vectors.difference(start.centre(), centre)));
    }
    unit = Math.scalb(1.0, Math.getExponent(extent));
    givenEpsilon = problem.epsilon();
    epsilon = givenEpsilon == 0 ? 0 : Math.max(MIN_EPSILON, givenEpsilon / unit / unit);
    debiased = problem.debiased() && epsilon > 0;
    measures = inputs.stream().map(input -> input.measure(unit)).toList();
    radii = inputs.stream().mapToDouble(input -> input.radius(unit)).toArray();
  }

  double unit() {
    return unit;
  }

  double[] defaultStart() {
    double[] offsets = FreeStart.of(inputs, weights, unit, masses.length, budget);
    Arrays.setAll(offsets, k -> centre[k % dimension] + unit * offsets[k]);
    return offsets;
  }

  /** Solves at these points, from the potentials of nearby ones if there are any. */
  Iterate at(double[] points, List<Potentials> near) {
    CentredCloud own = CentredCloud.of(new Cloud(points, dimension), masses);
    List<Result> results = solve(own.measure(unit), near);
    List<Result> all = Stream.concat(results.stream(), inputsToThemselves.stream()).toList();
    double error = all.stream().mapToDouble(Result::marginalError).max().orElseThrow();
    String backend =
        all.stream()
            .map(Result::backend)
            .filter(name -> !name.equals("cpu"))
            .findFirst()
            .orElse("cpu");
    double misplaced = misplacement(own);
    double cost = Math.abs(misplaced) + sum(all, Result::transportCost, result -> 0);
    double width =
        sum(all, Result::upperBound, Result::lowerBound)
            - sum(all, Result::lowerBound, Result::upperBound);
    // A term that is tiny beside the others need not be known to its own last digits.
    boolean certified =
        error <= options.tolerance() && width <= options.tolerance() * (cost + epsilon);
    Optional<Failure> failure =
        all.stream()
            .filter(result -> !certified && !result.converged())
            .findFirst()
            .map(this::failure);
    double upper = upperBound(own, all);
    if (failure.isPresent()) {
      var unknown = new Value(Double.NaN, upper, Double.NaN, error, backend);
      return new Iterate(points, points, Double.POSITIVE_INFINITY, 0, 0, unknown, near, failure);
    }
    double[] targets = targets(own, points, results);
    double objective =
        sum(all, Result::objective, Result::objective) * unit * unit + translations(own);
    double saving = saving(own, points, targets);
    var value =
        new Value(
            objective, upper, saving == 0 ? 0 : saving / Math.max(saving, cost), error, backend);
    return new Iterate(
        points,
        targets,
        misplaced + sum(all, Result::lowerBound, Result::lowerBound),
        width + ROUNDINGS * Rounding.UNIT * (cost + magnitude(all)),
        saving,
        value,
        results.stream().map(Result::potentials).toList(),
        failure);
  }

  /** OT(x, aₖ) for each input, and then OT(x, x) if the objective is debiased. */
  private List<Result> solve(Measure own, List<Potentials> near) {
    List<Problem> problems = new ArrayList<>();
    measures.forEach(input -> problems.add(between(own, input)));
    if (debiased) {
      problems.add(between(own, own));
    }
    int moving = problems.size();
    if (debiased && inputsToThemselves.isEmpty()) {
      measures.forEach(input -> problems.add(between(input, input)));
    }
    Options cold = innerOptions();
    List<Options> each =
        IntStream.range(0, problems.size())
            .mapToObj(k -> k < near.size() ? cold.warmStart(near.get(k)) : cold)
            .toList();
    List<Result> results = solveAll(problems, each);
    if (results.size() > moving) {
      inputsToThemselves = results.subList(moving, results.size());
    }
    return results.subList(0, moving);
  }

  /** A refusal's place in the list would mean nothing to the caller, and nor would the scaled ε. */
  private List<Result> solveAll(List<Problem> problems, List<Options> each) {
    try {
      return Sluice.solveAll(problems, each);
    } catch (InvalidInputException refusal) {
      Diagnosis placed = refusal.diagnosis();
      String cause =
          placed
              .cause()
              .replaceFirst("^problem \\d+: ", "")
              .replace("eps is " + epsilon, "eps is " + givenEpsilon);
      throw InvalidInputException.of(new Diagnosis(cause, placed.remedies()));
    }
  }

  private Problem between(Measure source, Measure target) {
    return Problem.between(source, target).normalized().epsilon(epsilon);
  }

  /**
   * A solve in a list times itself from its own start, so the stop request also watches the clock.
   */
  private Options innerOptions() {
    double tolerance = options.tolerance();
    return InnerSolves.options(budget)
        .tolerance(
            Math.max(INNER_SHARE * tolerance, Math.min(tolerance, InnerSolves.MIN_TOLERANCE)))
        .stopWhen(() -> budget.stopRequest().isPresent());
  }

  private Failure failure(Result unfinished) {
    Status status = unfinished.status();
    if (status == Status.INTERRUPTED || status == Status.TIME_LIMIT) {
      return FreeSearch.stopped(budget.stopRequest().orElse(status));
    }
    return new Failure(
        status, unfinished.diagnosis().orElseThrow().at("in one of the transport problems"));
  }

  /** Σ λₖ OT(x, aₖ) − ½ OT(x, x) − ½ Σ λₖ OT(aₖ, aₖ), over the terms that were solved. */
  private double sum(
      List<Result> all, ToDoubleFunction<Result> added, ToDoubleFunction<Result> subtracted) {
    int count = weights.length;
    var sum = new Sum();
    for (int k = 0; k < count; k++) {
      sum.add(weights[k] * added.applyAsDouble(all.get(k)));
      if (debiased) {
        sum.add(-weights[k] / 2 * subtracted.applyAsDouble(all.get(count + 1 + k)));
      }
    }
    return debiased ? sum.value() - subtracted.applyAsDouble(all.get(count)) / 2 : sum.value();
  }

  /** The same sum, of the terms' sizes. */
  private double magnitude(List<Result> all) {
    return sum(
        all, result -> Math.abs(result.upperBound()), result -> -Math.abs(result.lowerBound()));
  }

  /** What the distances between the centres add to the cost of any plans, in the user's units. */
  private double translations(CentredCloud own) {
    var sum = new Sum();
    for (int k = 0; k < weights.length; k++) {
      double[] shift = Vectors.difference(own.centre(), inputs.get(k).centre());
      double[] residual = Vectors.difference(own.residual(), inputs.get(k).residual());
      sum.add(weights[k] * (Vectors.dot(shift, shift) + 2 * Vectors.dot(shift, residual)));
    }
    return sum.value();
  }

  /** The part of that which depends on the points, in the unit of the solves. */
  private double misplacement(CentredCloud own) {
    double[] shift = Vectors.scaled(Vectors.difference(own.centre(), centre), 1 / unit);
    double[] residual = own.residual().clone();
    for (int k = 0; k < weights.length; k++) {
      Vectors.addScaled(residual, -weights[k], inputs.get(k).residual(), residual);
    }
    return Vectors.dot(shift, shift) + 2 * Vectors.dot(shift, residual) / unit;
  }

  /**
   * Centring moves each offset by at most its last digit. By Minkowski's inequality that changes
   * the cost of any plan by a few roundings of (shift + radius + radius)², and the bound allows for
   * those.
   */
  private double upperBound(CentredCloud own, List<Result> all) {
    double size = magnitude(all) * unit * unit;
    double radius = own.radius(unit);
    for (int k = 0; k < weights.length; k++) {
      double reach =
          Vectors.distance(own.centre(), inputs.get(k).centre()) + 2 * unit * (radius + radii[k]);
      size += weights[k] * reach * reach;
    }
    double bound =
        sum(all, Result::upperBound, Result::lowerBound) * unit * unit + translations(own);
    return Math.nextUp(bound + (dimension + ROUNDINGS) * Rounding.UNIT * size);
  }

  /**
   * The mean of each point's targets. Debiasing adds how far the point is from its mean under OT(x,
   * x).
   */
  private double[] targets(CentredCloud own, double[] points, List<Result> results) {
    double[] offsets = own.in(unit).coordinates();
    double[] means = new double[points.length];
    for (int k = 0; k < weights.length; k++) {
      Vectors.addScaled(means, weights[k], projection(results.get(k), offsets), means);
    }
    if (debiased) {
      Vectors.addScaled(
          means,
          1,
          Vectors.difference(offsets, projection(results.get(weights.length), offsets)),
          means);
    }
    double radius = Vectors.dot(weights, radii);
    double[] targets = new double[points.length];
    for (int k = 0; k < targets.length; k++) {
      double target = centre[k % dimension] + unit * means[k];
      double rounding = Math.ulp(target) + MEAN_ROUNDING * unit * (radius + Math.abs(means[k]));
      targets[k] = Math.abs(target - points[k]) <= rounding ? points[k] : target;
    }
    return targets;
  }

  /** A point so light that the plan gives it no mass is its own projection. */
  private double[] projection(Result result, double[] offsets) {
    double[][] targets = PointSets.cloud(((PointCost) result.problem().cost()).target()).rows();
    double[][] means = result.plan().withThreads(options.threads()).barycentricProjection(targets);
    double[] flat = new double[offsets.length];
    for (int k = 0; k < flat.length; k++) {
      double mean = means[k / dimension][k % dimension];
      flat[k] = Double.isFinite(mean) ? mean : offsets[k];
    }
    return flat;
  }

  private double saving(CentredCloud own, double[] points, double[] targets) {
    double saving = 0;
    for (int k = 0; k < points.length; k++) {
      double move = (targets[k] - points[k]) / unit;
      saving += own.shares()[k / dimension] * move * move;
    }
    return saving;
  }
}
