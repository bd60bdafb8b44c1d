package org.sluice.gromov;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Ways to lay one {@link Shape} on another. Each is a matrix R with orthonormal rows or columns,
 * which takes a target point y to R y among the source's points.
 */
final class Orientations {
  /** Every choice of signs is tried on so many axes. The others keep the sign of their skew. */
  private static final int SIGNED_AXES = 4;

  /** Axes whose deviations differ by more than about this factor are seldom worth mixing. */
  private static final double MIXING_RATIO = 1.5;

  private Orientations() {}

  /** Axis on axis, with each choice of signs. The first is the one that agrees in skew. */
  static List<double[][]> alongAxes(Shape source, Shape target) {
    int shared = Math.min(source.dimension(), target.dimension());
    List<double[][]> all = new ArrayList<>();
    for (int flips = 0; flips < 1 << Math.min(shared, SIGNED_AXES); flips++) {
      double[][] turn = new double[source.dimension()][target.dimension()];
      for (int k = 0; k < shared; k++) {
        turn[k][k] = k < SIGNED_AXES && (flips >> k & 1) == 1 ? -1 : 1;
      }
      all.add(turn);
    }
    return all;
  }

  /** Seeded random turns, which mix two axes the more as either shape's variances on them agree. */
  static List<double[][]> amongLikeAxes(Shape source, Shape target, int count) {
    var random = new SplittableRandom(0);
    List<double[][]> all = new ArrayList<>();
    while (all.size() < count) {
      double[][] mix = new double[source.dimension()][target.dimension()];
      for (int k = 0; k < source.dimension(); k++) {
        for (int l = 0; l < target.dimension(); l++) {
          mix[k][l] =
              random.nextGaussian() * Math.max(likeness(source, k, l), likeness(target, k, l));
        }
      }
      all.add(Svd.of(mix).polarFactor());
    }
    return all;
  }

  private static double likeness(Shape shape, int k, int l) {
    double[] deviations = shape.deviations();
    if (Math.max(k, l) >= deviations.length || deviations[k] == 0 || deviations[l] == 0) {
      return k == l ? 1 : 0;
    }
    double apart = Math.log(deviations[k] / deviations[l]) / Math.log(MIXING_RATIO);
    return Math.exp(-apart * apart);
  }
}
