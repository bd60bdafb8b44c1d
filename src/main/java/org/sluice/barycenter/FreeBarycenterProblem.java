package org.sluice.barycenter;

import java.util.List;
import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;

/**
 * Find the N points x that minimise Σ λₖ OT(x, aₖ), for weighted clouds aₖ, under the squared
 * Euclidean cost. OT is the least ⟨C, P⟩ + ε Σ P log P, as in {@link Problem}. The masses of the
 * points are fixed, and every measure is scaled to total 1. Immutable: each setter returns a new
 * problem.
 */
public final class FreeBarycenterProblem {
  private final List<Measure> inputs;
  private final int size;
  private final Optional<Measure> start;
  private final double[] weights;
  private final double epsilon;
  private final boolean debiased;

  private FreeBarycenterProblem(
      List<Measure> inputs,
      int size,
      Optional<Measure> start,
      double[] weights,
      double epsilon,
      boolean debiased) {
    this.inputs = inputs;
    this.size = size;
    this.start = start;
    this.weights = weights;
    this.epsilon = epsilon;
    this.debiased = debiased;
  }

  /**
   * The exact barycenter of these clouds with equal weights, on so many points of equal mass.
   *
   * @throws InvalidInputException if there is no cloud, or their dimensions differ
   */
  public static FreeBarycenterProblem of(List<Measure> inputs, int points) {
    if (inputs.isEmpty()) {
      throw new InvalidInputException("a barycenter needs at least one input");
    }
    int dimension = inputs.get(0).dimension();
    for (int k = 1; k < inputs.size(); k++) {
      requireDimension(inputs.get(k), dimension, "input " + (k + 1));
    }
    if (points < 1) {
      throw new InvalidInputException(
          "the number of points is " + points + ", but must be at least 1");
    }
    double[] equal = Vectors.filled(inputs.size(), 1.0 / inputs.size());
    return new FreeBarycenterProblem(
        List.copyOf(inputs), points, Optional.empty(), equal, 0, false);
  }

  /** The same, from a {@linkplain #start(Measure) start} of your own. */
  public static FreeBarycenterProblem of(List<Measure> inputs, Measure start) {
    return of(inputs, start.size()).start(start);
  }

  private static void requireDimension(Measure measure, int dimension, String name) {
    if (measure.dimension() != dimension) {
      throw new InvalidInputException(
          "the points of %s have dimension %s, but those of input 1 have dimension %s"
              .formatted(name, measure.dimension(), dimension));
    }
  }

  /**
   * This problem, searched from these points. The answer keeps their number, their order and their
   * shares of the mass. A point with no mass stays where it is.
   */
  public FreeBarycenterProblem start(Measure start) {
    requireDimension(start, inputs.get(0).dimension(), "the start");
    return new FreeBarycenterProblem(
        inputs, start.size(), Optional.of(start), weights, epsilon, debiased);
  }

  /** The start, if one was given. */
  public Optional<Measure> start() {
    return start;
  }

  /**
   * This problem with a weight λₖ for each input. They are scaled to total 1, and some may be 0.
   */
  public FreeBarycenterProblem weights(double... weights) {
    double[] shares = Vectors.normalized(Histograms.checkedWeights(weights, inputs.size()));
    return new FreeBarycenterProblem(inputs, size, start, shares, epsilon, debiased);
  }

  /** A copy of the weights, which total 1. */
  public double[] weights() {
    return weights.clone();
  }

  /** This problem with regularisation ε, in units of squared distance; 0 is exact transport. */
  public FreeBarycenterProblem epsilon(double epsilon) {
    double checked = Problem.of(Cost.dense(new double[1][1])).epsilon(epsilon).epsilon();
    return new FreeBarycenterProblem(inputs, size, start, weights, checked, debiased);
  }

  /** The regularisation. */
  public double epsilon() {
    return epsilon;
  }

  /**
   * This problem with the divergence OT(x, a) − ½ OT(x, x) − ½ OT(a, a) in place of OT(x, a). That
   * stops ε from drawing the points together, and changes nothing at ε = 0.
   */
  public FreeBarycenterProblem debiased(boolean debiased) {
    return new FreeBarycenterProblem(inputs, size, start, weights, epsilon, debiased);
  }

  /** Whether the terms are divergences. */
  public boolean debiased() {

    return debiased;
  }

  /**
   * This problem, if the metric is the squared Euclidean one.
   *
   * @throws InvalidInputException for any other, under which a mean is not the best place for a
   *     point
   */
  public FreeBarycenterProblem metric(PointMetric metric) {
    if (!metric.equals(PointMetric.of(Metric.SQEUCLIDEAN))) {
      throw InvalidInputException.of(
          "a barycenter with free points takes only the squared Euclidean cost",
          Remedy.of("use the metric sqeuclidean").by("use", "metric", "sqeuclidean"));
    }
    return this;
  }

  /** The same, for a constant of {@link Metric}. */
  public FreeBarycenterProblem metric(Metric metric) {
    return metric(PointMetric.of(metric));
  }

  /** The clouds, as they were given. */
  public List<Measure> inputs() {
    return inputs;
  }

  /** The number of points in the answer. */
  public int size() {
    return size;
  }
}
