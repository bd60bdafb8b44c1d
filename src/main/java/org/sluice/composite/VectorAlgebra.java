package org.sluice.composite;

import java.util.Arrays;
import java.util.Random;
import org.sluice.numeric.Vectors;

/** Vector expressions that return new arrays, so that the flows read like their equations. */
final class VectorAlgebra {
  private VectorAlgebra() {}

  static double norm(double[] v) {
    return Math.sqrt(Vectors.dot(v, v));
  }

  static double[] times(double scale, double[] v) {
    double[] product = new double[v.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = scale * v[i];
    }
    return product;
  }

  static double[] concat(double[] first, double[] second) {
    double[] joined = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, joined, first.length, second.length);
    return joined;
  }

  static double[] head(double[] v, int length) {
    return Arrays.copyOf(v, length);
  }

  static double[] tail(double[] v, int from) {
    return Arrays.copyOfRange(v, from, v.length);
  }

  /** Standard normal entries, the same for the same seed, so that solves repeat. */
  static double[] gaussian(int length, long seed) {
    var random = new Random(0x9E3779B97F4A7C15L * (seed + 1));
    double[] gaussian = new double[length];
    Arrays.setAll(gaussian, i -> random.nextGaussian());
    return gaussian;
  }
}
