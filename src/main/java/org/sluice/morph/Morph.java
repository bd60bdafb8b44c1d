package org.sluice.morph;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.sluice.Sluice;
import org.sluice.solver.Gpus;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * Stipples in sequence, with a transport plan from each to the next. Immutable.
 *
 * <p>The cost is the squared distance, with each picture centred and scaled so that its longer side
 * is 28. So ε means the same for any picture, and MNIST digits keep the paper's pixel units.
 * Between two photographs colour counts too, so that regions travel to their like.
 */
public final class Morph {
  /** The most that colour may count in the cost. Position plays almost no part by then. */
  public static final double MAX_COLOUR_WEIGHT = 10;

  private final List<Stipple> stipples;
  private final List<Result> results;
  private final List<DotPaths> paths;
  private final String label;

  private Morph(List<Stipple> stipples, List<Result> results, List<DotPaths> paths, String label) {
    this.stipples = List.copyOf(stipples);
    this.results = List.copyOf(results);
    this.paths = List.copyOf(paths);
    this.label = label;
  }

  /** Solves exact transport from each stipple to the next. */
  public static Morph through(List<Stipple> stipples) {
    return through(stipples, 0, Options.defaults());
  }

  /**
   * Solves from each stipple to the next. A solve that does not converge still gives a morph, whose
   * frames say so.
   *
   * @throws InvalidInputException unless there are two or more stipples, all of one size
   */
  public static Morph through(List<Stipple> stipples, double epsilon, Options options) {
    return solve(stipples, steps(stipples, epsilon), options);
  }

  /**
   * As {@link #through(List, double, Options)}, with this weight of colour in every step's cost.
   */
  public static Morph through(
      List<Stipple> stipples, double epsilon, Options options, double colourWeight) {
    return solve(stipples, steps(stipples, epsilon, colourWeight), options);
  }

  private static Morph solve(List<Stipple> stipples, List<Problem> steps, Options options) {
    // A single step has nothing to share launches with, and may have a whole GPU.
    List<Result> results =
        steps.size() == 1
            ? List.of(Sluice.solve(steps.get(0), options))
            : Gpus.solveAll(steps, options);
    return of(stipples, results, options.threads());
  }

  /** The problem from each stipple to the next, as {@link #through} solves it. */
  public static List<Problem> steps(List<Stipple> stipples, double epsilon) {
    return steps(stipples, epsilon, ColourCost::defaultWeight);
  }

  /**
   * The problem from each stipple to the next, with colour in every cost.
   *
   * @param colourWeight from 0, for position alone, to {@link #MAX_COLOUR_WEIGHT}. A standard
   *     deviation of a picture's colour costs as much as a move by this share of its longer side
   */
  public static List<Problem> steps(List<Stipple> stipples, double epsilon, double colourWeight) {
    ArgumentChecks.require("colour-weight", colourWeight, 0, MAX_COLOUR_WEIGHT);
    return steps(stipples, epsilon, (from, to) -> colourWeight);
  }

  private static List<Problem> steps(
      List<Stipple> stipples, double epsilon, ToDoubleBiFunction<Stipple, Stipple> colourWeight) {
    requireAlike(stipples);
    List<Problem> steps = new ArrayList<>();
    for (int k = 1; k < stipples.size(); k++) {
      Stipple from = stipples.get(k - 1);
      Stipple to = stipples.get(k);
      double weight = colourWeight.applyAsDouble(from, to);
      steps.add(
          Problem.between(ColourCost.measure(from, weight), ColourCost.measure(to, weight))
              .epsilon(epsilon));
    }
    return List.copyOf(steps);
  }

  /** Follows a plan that was solved elsewhere, under any cost, with a row for each dot of from. */
  public static Morph of(Stipple from, Stipple to, Result result) {
    return of(List.of(from, to), List.of(result), Options.defaults().threads());
  }

  /**
   * Follows a plan from each stipple to the next, and finds the dots' paths with so many threads.
   */
  public static Morph of(List<Stipple> stipples, List<Result> results, int threads) {
    requireAlike(stipples);
    if (results.size() != stipples.size() - 1) {
      throw new InvalidInputException(
          "%s stipples need %s plans, not %s"
              .formatted(stipples.size(), stipples.size() - 1, results.size()));
    }
    int dots = stipples.get(0).size();
    List<DotPaths> paths = new ArrayList<>();
    for (int k = 0; k < results.size(); k++) {
      Cost cost = results.get(k).problem().cost();
      if (cost.rows() != dots || cost.columns() != dots) {
        throw new InvalidInputException(
            "the plan is %s x %s, but the stipples have %s dots"
                .formatted(cost.rows(), cost.columns(), dots));
      }
      paths.add(DotPaths.of(results.get(k), stipples.get(k), stipples.get(k + 1), threads));
    }
    return new Morph(stipples, results, paths, results.get(0).solver());
  }

  private static void requireAlike(List<Stipple> stipples) {
    if (stipples.size() < 2) {
      throw new InvalidInputException("a morph needs two or more pictures");
    }
    int first = stipples.get(0).size();
    for (Stipple stipple : stipples) {
      if (stipple.size() != first) {
        throw new InvalidInputException(
            "the stipples have "
                + first
                + " and "
                + stipple.size()
                + " dots: give them the same number of points");
      }
    }
  }

  /** This morph under another caption than its solver's name. It is drawn in lower-case ASCII. */
  public Morph labelled(String label) {
    return new Morph(stipples, results, paths, label);
  }

  public List<Stipple> stipples() {
    return stipples;
  }

  /** The solve from each stipple to the next. */
  public List<Result> results() {
    return results;
  }

  public boolean converged() {
    return results.stream().allMatch(Result::converged);
  }

  Motion motion() {
    return new Motion(
        stipples,
        label,
        Motion.statusOf(results.stream().map(Result::status)),
        discs -> new Panel(this, discs)::draw);
  }

  List<DotPaths> paths() {
    return paths;
  }
}
