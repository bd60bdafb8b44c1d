package org.sluice.barycenter;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;

/** The symmetric plan exp((p ⊕ p − C) / ε) from a measure to itself. */
final class SelfPlans {

  /** Each averaged update at least halves the error, so that these reach the rounding. */
  private static final int MAX_UPDATES = 64;

  private SelfPlans() {}

  /**
   * Finds p by averaged Sinkhorn updates (Feydy and others, arXiv:1810.08278). It is −∞ where there
   * is no mass.
   *
   * @param error the 1-norm by which the plan may miss the masses
   */
  static double[] potentials(double[] masses, Softmins softmins, double epsilon, double error) {
    int[] support = IntStream.range(0, masses.length).filter(i -> masses[i] > 0).toArray();
    double[] own = Vectors.select(masses, support);
    double[] logs = Arrays.stream(own).map(mass -> epsilon * Math.log(mass)).toArray();
    double[] p = Vectors.scaled(logs, 0.5);
    double missed = Double.POSITIVE_INFINITY;
    for (int update = 0; update < MAX_UPDATES && missed > error; update++) {
      double[] minima = softmins.ofRows(ActiveProblem.scatter(p, support, masses.length), epsilon);
      double[] balanced = Vectors.plus(logs, 1, Vectors.select(minima, support));
      missed = BregmanProjections.missed(own, p, balanced, epsilon);
      p = Vectors.scaled(Vectors.plus(p, 1, balanced), 0.5);
    }
    return ActiveProblem.scatter(p, support, masses.length);
  }
}
