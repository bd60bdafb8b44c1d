package org.sluice.numeric;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;

/** Arithmetic on vectors. No method changes its arguments, other than one named {@code out}. */
public final class Vectors {
  private Vectors() {}

  public static double[] filled(int length, double value) {
    double[] filled = new double[length];
    Arrays.fill(filled, value);
    return filled;
  }

  /** The indices from 0 to length − 1. */
  public static int[] indices(int length) {
    int[] indices = new int[length];
    for (int k = 0; k < length; k++) {
      indices[k] = k;
    }
    return indices;
  }

  /** The entries at these indices, in that order. */
  public static double[] select(double[] x, int[] indices) {
    double[] selected = new double[indices.length];
    for (int k = 0; k < indices.length; k++) {
      selected[k] = x[indices[k]];
    }
    return selected;
  }

  /** The indices in ascending order of their keys. Equal keys keep their order. */
  public static int[] sortedBy(int[] indices, IntToDoubleFunction key) {
    Comparator<Integer> ascending = Comparator.comparingDouble(key::applyAsDouble);
    return Arrays.stream(indices).boxed().sorted(ascending).mapToInt(k -> k).toArray();
  }

  public static double[] scaled(double[] x, double factor) {
    double[] scaled = new double[x.length];
    for (int k = 0; k < x.length; k++) {
      scaled[k] = x[k] * factor;
    }
    return scaled;
  }

  /** The entries divided by their compensated sum, so that they total 1. */
  public static double[] normalized(double[] x) {
    double total = Sum.of(x);
    double[] shares = new double[x.length];
    for (int k = 0; k < x.length; k++) {
      shares[k] = x[k] / total;
    }
    return shares;
  }

  /** The vector x + factor × y. */
  public static double[] plus(double[] x, double factor, double[] y) {
    double[] sum = new double[x.length];
    addScaled(x, factor, y, sum);
    return sum;
  }

  /** The vector x − y. */
  public static double[] difference(double[] x, double[] y) {
    return plus(x, -1, y);
  }

  public static double dot(double[] x, double[] y) {
    // Four sums, so that no addition waits for the one before.
    double sum0 = 0;
    double sum1 = 0;
    double sum2 = 0;
    double sum3 = 0;
    int fours = x.length & -4;
    for (int k = 0; k < fours; k += 4) {
      sum0 += x[k] * y[k];
      sum1 += x[k + 1] * y[k + 1];
      sum2 += x[k + 2] * y[k + 2];
      sum3 += x[k + 3] * y[k + 3];
    }
    for (int k = fours; k < x.length; k++) {
      sum0 += x[k] * y[k];
    }
    return (sum0 + sum1) + (sum2 + sum3);
  }

  /** Writes x + factor × y. The output may be either input. */
  public static void addScaled(double[] x, double factor, double[] y, double[] out) {
    for (int k = 0; k < x.length; k++) {
      out[k] = x[k] + factor * y[k];
    }
  }

  /** Σ w (after − before), which does not cancel as the difference of two sums would. */
  public static double weightedChange(double[] weights, double[] before, double[] after) {
    double sum = 0;
    for (int k = 0; k < weights.length; k++) {
      sum += weights[k] * (after[k] - before[k]);
    }
    return sum;
  }

  /** ‖x − y‖₁. */
  public static double distance(double[] x, double[] y) {
    double sum = 0;
    for (int k = 0; k < x.length; k++) {
      sum += Math.abs(x[k] - y[k]);
    }
    return sum;
  }

  /** ‖x‖∞, which is NaN if any entry is. */
  public static double maxNorm(double[] x) {
    double largest = 0;
    for (double value : x) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  public static double min(double[] x) {
    double least = Double.POSITIVE_INFINITY;
    for (double value : x) {
      least = value < least ? value : least;
    }
    return least;
  }

  public static double max(double[] x) {
    double largest = Double.NEGATIVE_INFINITY;
    for (double value : x) {
      if (value > largest) {
        largest = value;
      }
    }
    return largest;
  }

  /** A quantile of this many entries, taken at even spacing. */
  public static double sampleQuantile(double[] x, int count, double quantile) {
    double[] sample = new double[count];
    Arrays.setAll(sample, k -> x[(int) ((long) x.length * k / count)]);
    Arrays.sort(sample);
    return sample[(int) (quantile * count)];
  }

  /** The largest entry less the smallest. */
  public static double range(double[] x) {
    double low = x[0];
    double high = low;
    for (double value : x) {
      low = value < low ? value : low;
      high = value > high ? value : high;
    }
    return high - low;
  }
}
