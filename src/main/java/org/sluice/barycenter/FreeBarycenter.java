package org.sluice.barycenter;

import java.util.Optional;
import org.sluice.metric.PointSets;
import org.sluice.solver.Options;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Measure;

/**
 * A barycenter whose points are free to move (Cuturi and Doucet, 2014). The problem is not convex,
 * so the answer is a local optimum, and has no lower bound.
 *
 * <pre>{@code
 * FreeBarycenter mean = FreeBarycenter.of(FreeBarycenterProblem.of(List.of(a, b), 500).weights(1, 3));
 * }</pre>
 *
 * <p>A run that is stopped returns its best points so far. If it could not finish the solves at its
 * start, the numbers that it does not know are NaN.
 */
public final class FreeBarycenter {
  private final Measure measure;
  private final FreeObjective.Value value;
  private final Optional<FreeObjective.Failure> failure;
  private final long iterations;
  private final double solveSeconds;

  FreeBarycenter(
      Measure measure,
      FreeObjective.Value value,
      Optional<FreeObjective.Failure> failure,
      long iterations,
      double solveSeconds) {
    this.measure = measure;
    this.value = value;
    this.failure = failure;
    this.iterations = iterations;
    this.solveSeconds = solveSeconds;
  }

  /** Searches until the {@link #stationarity} is within 1e-6. */
  public static FreeBarycenter of(FreeBarycenterProblem problem) {
    return of(problem, Options.defaults());
  }

  /**
   * Searches as the options say. The limits cover the whole run, and the iterations are moves of
   * the points, by default at most 1,000. The observer hears of each: the stationarity stands in
   * for the marginal error, and the objective for the transport cost. The stop request may be
   * called from several threads at once.
   *
   * @throws org.sluice.transport.InvalidInputException if the solver does not suit ε, or the
   *     options have a warm start
   */
  public static FreeBarycenter of(FreeBarycenterProblem problem, Options options) {
    return new FreeSearch(problem, options).run();
  }

  /** The points, with masses that total 1. */
  public Measure measure() {
    return measure;
  }

  /** A copy of the points, one a row. */
  public double[][] points() {
    return PointSets.cloud(measure).rows();
  }

  /** How the search ended. */
  public LocalStatus status() {
    return failure.map(ending -> LocalStatus.of(ending.status())).orElse(LocalStatus.STATIONARY);
  }

  /**
   * Whether the stationarity is within the tolerance, and so are the plans' marginal errors and the
   * gap of their certificates.
   */
  public boolean stationary() {
    return failure.isEmpty();
  }

  /** Σ λₖ OT(x, aₖ) at these points, or the same sum of divergences if it is debiased. */
  public double objective() {
    return value.objective();
  }

  /** The true objective at these points is no larger, and so neither is the least one. */
  public double upperBound() {
    return value.upperBound();
  }

  /**
   * The share of the transport cost that would be saved, under the same plans, by moving each point
   * to the mean of its targets. That move is minus the gradient over twice the point's mass, which
   * also defines it for a debiased problem. The cost leaves out the distances between the inputs'
   * means, which no move can change.
   */
  public double stationarity() {
    return value.stationarity();
  }

  /** The largest marginal error of the plans. */
  public double marginalError() {
    return value.marginalError();
  }

  /** How many times the points moved. */
  public long iterations() {
    return iterations;
  }

  /** From inputs in memory to the answer. */
  public double solveSeconds() {
    return solveSeconds;
  }

  /**
   * The back end: {@code cuda} if any of the answer's plans came from a GPU, and else {@code cpu}.
   */
  public String backend() {
    return value.backend();
  }

  /** Why the search did not end as stationary, and what to change. */
  public Optional<Diagnosis> diagnosis() {
    return failure.map(FreeObjective.Failure::diagnosis);
  }
}
