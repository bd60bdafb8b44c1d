package org.sluice.barycenter;

import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/** Sums of masses that are held as potentials, η times their logarithms. */
final class LogDomain {

  private LogDomain() {}

  /** η log Σ exp(x / η). */
  static double total(double[] x, double eta) {
    return normalize(x, eta, new double[x.length]);
  }

  /** Writes exp(x / η) scaled to total 1, and returns {@link #total}. */
  static double normalize(double[] x, double eta, double[] masses) {
    double largest = Vectors.max(x);
    for (int i = 0; i < x.length; i++) {
      masses[i] = Math.exp((x[i] - largest) / eta);
    }
    double sum = Sum.of(masses);
    for (int i = 0; i < x.length; i++) {
      masses[i] /= sum;
    }
    return largest + eta * Math.log(sum);
  }

  /** η log (exp(x / η) + exp(y / η)), for a finite x. */
  static double add(double x, double y, double eta) {
    return Math.max(x, y) + eta * Math.log(1 + Math.exp(-Math.abs(x - y) / eta));
  }

  static double[] shifted(double[] x, double shift) {
    double[] moved = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      moved[i] = x[i] + shift;
    }
    return moved;
  }
}
