package org.sluice.gromov;

import java.util.Arrays;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Plan;

/**
 * All that an {@link EmbeddedPair} needs of a plan P, from two passes that do not store it.
 *
 * @param image P times the target's embedded rows
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record PlanMoments(double[] rowSums, double[] columnSums, double[][] image) {
  static PlanMoments of(Plan plan, Embedding target) {
    int width = target.rows()[0].length;
    double[][] withOnes = new double[target.rows().length][];
    for (int j = 0; j < withOnes.length; j++) {
      withOnes[j] = Arrays.copyOf(target.rows()[j], width + 1);
      withOnes[j][width] = 1;
    }
    double[][] image = plan.applyAll(withOnes);
    return new PlanMoments(
        Arrays.stream(image).mapToDouble(row -> row[width]).toArray(),
        plan.applyTransposed(Vectors.filled(plan.rows(), 1)),
        image);
  }

  double mass() {
    return Sum.of(rowSums);
  }

  /** Σ P_ij |u_i − v_j|², given the rows of P V too. */
  double squaredDistances(double[][] u, double[][] v, double[][] imageOfV) {
    var sum = new Sum();
    for (int i = 0; i < u.length; i++) {
      sum.add(rowSums[i] * Vectors.dot(u[i], u[i]));
      sum.add(-2 * Vectors.dot(u[i], imageOfV[i]));
    }
    for (int j = 0; j < v.length; j++) {
      sum.add(columnSums[j] * Vectors.dot(v[j], v[j]));
    }
    return Math.max(0, sum.value());
  }
}
