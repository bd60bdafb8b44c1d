package org.sluice.barycenter;

import java.util.Arrays;
import java.util.List;
import org.sluice.core.Heap;
import org.sluice.geometry.Geometries;
import org.sluice.metric.GroundCost;
import org.sluice.metric.PointSets;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.PointCost;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Remedy;

/**
 * Proves that the kernel exp(−C / ε) is positive semidefinite, which makes a debiased problem
 * convex and its lower bound true.
 */
final class DefiniteKernel {

  /** The squared distance, and those that are of negative type, by Schoenberg's theorem. */
  private static final List<String> KNOWN =
      List.of("sqeuclidean", "euclidean", "cityblock", "cosine");

  /** A factorisation of this order takes some seconds. */
  private static final int MAX_FACTORED_POINTS = 4096;

  /** Smaller entries count as 0, so that no product is subnormal, which would be slow. */
  private static final double MIN_ENTRY = 1e-30;

  /** An entry is off by this many roundings of 1, and of the diagonal's costs over ε. */
  private static final double ENTRY_ROUNDINGS = 8;

  private DefiniteKernel() {}

  /**
   * Returns a δ such that the kernel, scaled to a unit diagonal, has no eigenvalue under −δ.
   *
   * @throws InvalidInputException if the cost is not symmetric, or there is no such proof
   */
  static double deficit(Cost cost, double epsilon, Workers workers) {
    if (cost.rows() != cost.columns()) {
      throw refusal("a square cost, but this one is " + cost.rows() + " x " + cost.columns());
    }
    if (cost instanceof PointCost points
        && hasSamePoints(points)
        && isKnown(points.pointMetric())) {
      return 0;
    }
    int size = cost.rows();
    if (size > MAX_FACTORED_POINTS) {
      throw refusal(
          "a positive definite kernel exp(-cost / eps), and can check that of this cost only up to "
              + MAX_FACTORED_POINTS
              + " points");
    }
    Heap.require(Double.BYTES / 2.0 * size * size, "checking the kernel for debiasing");
    double[] diagonal = new double[size];
    Arrays.setAll(diagonal, i -> cost.at(i, i));
    // A factorisation that ends is exact for a matrix within n + 1 roundings in each entry (Higham,
    // Accuracy and Stability of Numerical Algorithms, theorem 10.5).
    double entryError =
        Rounding.UNIT * (size + 2 + ENTRY_ROUNDINGS * (1 + Vectors.maxNorm(diagonal) / epsilon))
            + Geometries.error(cost, GroundCost::formulaError)
                    .at(Vectors.maxNorm(diagonal) + epsilon)
                / epsilon;
    double ridge = 2 * size * entryError;
    double[][] lower = new double[size][];
    for (int i = 0; i < size; i++) {
      workers.checkDeadline();
      lower[i] = kernelRow(cost, diagonal, epsilon, i);
      lower[i][i] += ridge;
    }
    if (Cholesky.factor(lower, workers).isEmpty()) {
      throw refusal(
          "a positive definite kernel exp(-cost / eps), which this cost and eps do not give");
    }
    return 2 * ridge;
  }

  private static boolean isKnown(PointMetric metric) {
    return KNOWN.stream().map(PointMetric::named).anyMatch(metric::equals);
  }

  private static boolean hasSamePoints(PointCost cost) {
    return Arrays.equals(
        PointSets.cloud(cost.source()).coordinates(), PointSets.cloud(cost.target()).coordinates());
  }

  private static double[] kernelRow(Cost cost, double[] diagonal, double epsilon, int i) {
    double[] row = new double[i + 1];
    for (int j = 0; j <= i; j++) {
      double there = cost.at(i, j);
      double back = cost.at(j, i);
      if (there != back) {
        throw refusal(
            "a symmetric cost, but row %s, column %s has %s and row %s, column %s has %s"
                .formatted(i + 1, j + 1, there, j + 1, i + 1, back));
      }
      if (there == Double.POSITIVE_INFINITY) {
        throw refusal("every pair, but row %s, column %s is forbidden".formatted(i + 1, j + 1));
      }
      double entry = Math.exp(((diagonal[i] + diagonal[j]) / 2 - there) / epsilon);
      row[j] = entry < MIN_ENTRY ? 0 : entry;
    }
    return row;
  }

  private static InvalidInputException refusal(String need) {
    return InvalidInputException.of(
        "debiasing needs " + need,
        Remedy.of("use points or grids under the squared distance"),
        Remedy.of("do without debiasing").by("drop", "debias"));
  }
}
