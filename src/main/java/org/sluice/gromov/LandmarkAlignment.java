package org.sluice.gromov;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Orients a copy whose principal axes say nothing, as those of a cube or of whitened data do. A few
 * source points that span the space are the landmarks. A beam search finds target points with the
 * same inner products, and each such set gives a turn (orthogonal Procrustes).
 */
final class LandmarkAlignment {
  /** The beam holds all the symmetries of a cube, in case the shape is within noise of one. */
  private static final int MAX_BEAM = 48;

  /** The beam narrows with the dimension, to keep the search to about so many inner products. */
  private static final double MAX_PRODUCTS = 2e7;

  /** A point this near the landmarks' span, in radii, adds only rounding to it. */
  private static final double NEGLIGIBLE = 1e-9;

  /** The target points for the first so many landmarks, and the squared error of their products. */
  @SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
  private record Partners(int[] points, double error) {}

  private final double[][] x;
  private final double[][] y;
  private final double[][] sourceInvariants;
  private final double[][] targetInvariants;
  private final int[] landmarks;
  private final Workers workers;

  private LandmarkAlignment(Shape source, Shape target, Workers workers) {
    this.workers = workers;
    x = inRadii(source);
    y = inRadii(target);
    sourceInvariants = invariants(x, Vectors.select(source.weights(), source.support()));
    targetInvariants = invariants(y, Vectors.select(target.weights(), target.support()));
    landmarks = spanningPoints();
  }

  /** The likeliest turns, as in {@link Orientations}. Neither shape may be a single place. */
  static List<double[][]> turns(Shape source, Shape target, Workers workers) {
    return new LandmarkAlignment(source, target, workers).search();
  }

  private List<double[][]> search() {
    double products = (double) y.length * landmarks.length * landmarks.length;
    int width = (int) Math.max(1, Math.min(MAX_BEAM, MAX_PRODUCTS / products));
    List<Partners> beam = List.of(new Partners(new int[0], 0));
    for (int next = 0; next < landmarks.length; next++) {
      beam = extended(beam, next, width);
    }
    return beam.stream().map(this::turnOf).toList();
  }

  private List<Partners> extended(List<Partners> beam, int next, int width) {
    double[] wanted = new double[next];
    Arrays.setAll(wanted, k -> Vectors.dot(x[landmarks[next]], x[landmarks[k]]));
    double[] unlikeness = new double[y.length];
    Arrays.setAll(
        unlikeness,
        j ->
            NarrowMatrices.squaredDistance(sourceInvariants[landmarks[next]], targetInvariants[j]));
    Comparator<Partners> byError = Comparator.comparingDouble(Partners::error);
    var kept = new PriorityQueue<>(byError.reversed());
    double worst = Double.POSITIVE_INFINITY;
    for (Partners partners : beam) {
      workers.checkDeadline();
      for (int j = 0; j < y.length; j++) {
        double error = partners.error + unlikeness[j];
        for (int k = 0; k < next && error < worst; k++) {
          error += square(Vectors.dot(y[j], y[partners.points[k]]) - wanted[k]);
        }
        if (error < worst) {
          int[] points = Arrays.copyOf(partners.points, next + 1);
          points[next] = j;
          kept.add(new Partners(points, error));
          if (kept.size() > width) {
            kept.remove();
            worst = kept.element().error;
          }
        }
      }
    }
    return kept.stream().sorted(byError).toList();
  }

  private double[][] turnOf(Partners partners) {
    double[][] sum = new double[x[0].length][y[0].length];
    for (int k = 0; k < landmarks.length; k++) {
      NarrowMatrices.addOuter(sum, 1, x[landmarks[k]], y[partners.points[k]]);
    }
    return Svd.of(sum).polarFactor();
  }

  /**
   * Gram–Schmidt with pivoting: each landmark is the point farthest from the span of the others.
   */
  private int[] spanningPoints() {
    double[][] rest = Arrays.stream(x).map(double[]::clone).toArray(double[][]::new);
    IntStream.Builder found = IntStream.builder();
    for (int k = 0; k < x[0].length; k++) {
      workers.checkDeadline();
      int farthest = 0;
      double length = 0;
      for (int i = 0; i < rest.length; i++) {
        double candidate = Math.sqrt(Vectors.dot(rest[i], rest[i]));
        if (candidate > length) {
          farthest = i;
          length = candidate;
        }
      }
      if (length <= NEGLIGIBLE) {
        break;
      }
      found.add(farthest);
      double[] unit = Vectors.scaled(rest[farthest], 1 / length);
      for (double[] row : rest) {
        Vectors.addScaled(row, -Vectors.dot(row, unit), unit, row);
      }
    }
    return found.build().toArray();
  }

  private static double[][] inRadii(Shape shape) {
    return Arrays.stream(shape.support())
        .mapToObj(i -> Vectors.scaled(shape.points()[i], 1 / shape.radius()))
        .toArray(double[][]::new);
  }

  /**
   * What no turn changes about a point: its squared length, its products with the shape's second
   * and third moments, and its weight.
   */
  private static double[][] invariants(double[][] points, double[] weights) {
    double[] variances = new double[points[0].length];
    double[] skew = new double[variances.length];
    for (int i = 0; i < points.length; i++) {
      double[] point = points[i];
      Vectors.addScaled(skew, weights[i] * Vectors.dot(point, point), point, skew);
      for (int k = 0; k < point.length; k++) {
        variances[k] += weights[i] * square(point[k]);
      }
    }
    double heaviest = Vectors.max(weights);
    double[][] invariants = new double[points.length][];
    for (int i = 0; i < points.length; i++) {
      double[] point = points[i];
      double spread = 0;
      for (int k = 0; k < point.length; k++) {
        spread += variances[k] * square(point[k]);
      }
      invariants[i] =
          new double[] {
            Vectors.dot(point, point), spread, Vectors.dot(point, skew), weights[i] / heaviest
          };
    }
    return invariants;
  }

  private static double square(double value) {
    return value * value;
  }
}
