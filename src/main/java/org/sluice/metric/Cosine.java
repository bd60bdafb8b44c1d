package org.sluice.metric;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.numeric.Dyadic;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Vectors;

/**
 * 1 − x · y / (|x| |y|). Kernels compute it as the squared distance between the points scaled to
 * length 1 / √2, which trees can prune. That scaling rounds the angle between nearly parallel
 * points, so the formula here finds small angles from the points themselves.
 */
final class Cosine implements GroundCost {
  static final Cosine COST = new Cosine();

  /** Up to this cosine, 1 − cos loses at most three bits. */
  private static final double MAX_PLAIN_COSINE = 0.875;

  /** Whatever underflows in scaling the points changes the cost by less than this. */
  private static final double UNDERFLOW = 0x1p-1000;

  private Cosine() {}

  @Override
  public String name() {
    return "cosine";
  }

  @Override
  public double between(double[] x, int xAt, double[] y, int yAt, int dimension) {
    double[] u = nearUnit(x, xAt, dimension);
    double[] v = nearUnit(y, yAt, dimension);
    double cosine = Vectors.dot(u, v) / Math.sqrt(Vectors.dot(u, u) * Vectors.dot(v, v));
    if (cosine <= MAX_PLAIN_COSINE) {
      return 1 - cosine;
    }
    double cost = squaredSine(u, v) / (1 + cosine);
    return cost > 0 || areParallel(x, xAt, y, yAt, dimension) ? cost : Double.MIN_VALUE;
  }

  /**
   * One step of Gaussian elimination, w = u_p v − v_p u, keeps v's part across u and leaves little
   * along it. Its entries come from Kahan's 2 × 2 determinant, which does not cancel.
   */
  private static double squaredSine(double[] u, double[] v) {
    int pivot = largestAxis(u, 0, u.length);
    double[] w = new double[u.length];
    for (int k = 0; k < w.length; k++) {
      double product = v[pivot] * u[k];
      w[k] = Math.fma(u[pivot], v[k], -product) - Math.fma(v[pivot], u[k], -product);
    }
    Vectors.addScaled(w, -Vectors.dot(w, u) / Vectors.dot(u, u), u, w);
    return Vectors.dot(w, w) / (u[pivot] * u[pivot] * Vectors.dot(v, v));
  }

  private static boolean areParallel(double[] x, int xAt, double[] y, int yAt, int dimension) {
    if (Arrays.equals(x, xAt, xAt + dimension, y, yAt, yAt + dimension)) {
      return true;
    }
    int pivot = largestAxis(x, xAt, dimension);
    Dyadic xPivot = Dyadic.of(x[xAt + pivot]);
    Dyadic yPivot = Dyadic.of(y[yAt + pivot]);
    return IntStream.range(0, dimension)
        .allMatch(k -> xPivot.times(y[yAt + k]).compareTo(yPivot.times(x[xAt + k])) == 0);
  }

  /** Sums over the axes, a projection that loses up to √d, and three bits in 1 − cos. */
  @Override
  public CostError formulaError(int dimension) {
    double roundings = (dimension + 4) * (16 + 4 * Math.sqrt(dimension));
    return new CostError(roundings * Rounding.UNIT, UNDERFLOW);
  }

  /** Each scaled point is off by some e, so a distance r is off by 2 e, and r² by 4 e r + 4 e². */
  @Override
  public CostError kernelError(int dimension) {
    double e = (dimension + 8) * Rounding.UNIT;
    return new CostError(
        e + SquaredEuclidean.COST.kernelError(dimension).relative(), 4 * e, 0.5, 8 * e * e);
  }

  @Override
  public boolean hasGradient() {
    return true;
  }

  /**
   * With unit vectors u and v, it is (u − v − c u) / |x| in x, which does not cancel for small c.
   */
  @Override
  public void gradient(
      double[] x, int xAt, double[] y, int yAt, int dimension, double[] inX, double[] inY) {
    double xLength = normalise(x, xAt, dimension, inX);
    double yLength = normalise(y, yAt, dimension, inY);
    double cost = SquaredEuclidean.COST.between(inX, 0, inY, 0, dimension) / 2;
    for (int k = 0; k < dimension; k++) {
      double gap = inX[k] - inY[k];
      inX[k] = (gap - cost * inX[k]) / xLength;
      inY[k] = (-gap - cost * inY[k]) / yLength;
    }
  }

  /** Writes the point's direction, and returns its length. */
  private static double normalise(double[] x, int at, int dimension, double[] direction) {
    Arrays.fill(direction, 0, dimension, 0);
    double length = Euclidean.COST.between(x, at, direction, 0, dimension);
    for (int k = 0; k < dimension; k++) {
      direction[k] = x[at + k] / length;
    }
    return length;
  }

  @Override
  public Optional<String> whyUndefinedAt(Cloud points, int index) {
    int at = index * points.dimension();
    return points.coordinates()[at + largestAxis(points.coordinates(), at, points.dimension())] == 0
        ? Optional.of("is the origin, which has no direction for the cosine metric")
        : Optional.empty();
  }

  @Override
  public GroundCost afterEmbedding() {
    return SquaredEuclidean.COST;
  }

  @Override
  public Cloud embed(Cloud points) {
    int dimension = points.dimension();
    double[] scaled = new double[points.coordinates().length];
    for (int at = 0; at < scaled.length; at += dimension) {
      double[] point = nearUnit(points.coordinates(), at, dimension);
      double length = Math.sqrt(2 * Vectors.dot(point, point));
      for (int k = 0; k < dimension; k++) {
        scaled[at + k] = point[k] / length;
      }
    }
    return new Cloud(scaled, dimension);
  }

  /** The point times a power of two that keeps its squares from underflow and overflow. */
  private static double[] nearUnit(double[] x, int at, int dimension) {
    double largest = x[at + largestAxis(x, at, dimension)];
    double scale = Math.scalb(1.0, -Math.getExponent(largest));
    return Vectors.scaled(Arrays.copyOfRange(x, at, at + dimension), scale);
  }

  private static int largestAxis(double[] x, int at, int dimension) {
    int largest = 0;
    for (int k = 1; k < dimension; k++) {
      largest = Math.abs(x[at + k]) > Math.abs(x[at + largest]) ? k : largest;
    }
    return largest;
  }
}
