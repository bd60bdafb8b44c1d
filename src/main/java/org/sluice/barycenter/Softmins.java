package org.sluice.barycenter;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.backend.Backend;
import org.sluice.backend.GibbsOperator;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Resource;
import org.sluice.numeric.Vectors;
import org.sluice.outer.SymmetricSinkhorn;
import org.sluice.problem.Instance;

/** The soft minima along the rows and the columns of a geometry, on one back end. */
final class Softmins implements Resource {

  /** Each symmetric update leaves at most 0.7 of the error, so that these reach the rounding. */
  private static final int MAX_SYMMETRIC_UPDATES = 100;

  private final Geometry geometry;
  private final GibbsOperator alongColumns;
  private final GibbsOperator alongRows;

  Softmins(Backend backend, Geometry geometry, double epsilon) {
    this.geometry = geometry;
    alongColumns = backend.gibbsOperator(unweighted(geometry, epsilon));
    try {
      alongRows = backend.gibbsOperator(unweighted(geometry.transposed(), epsilon));
    } catch (RuntimeException failure) {
      alongColumns.close();
      throw failure;
    }
  }

  /** With weights of 1, an update of the columns is the plain softmin. */
  static Instance unweighted(Geometry geometry, double epsilon) {
    return Instance.balanced(
        Vectors.filled(geometry.rows(), 1),
        Vectors.filled(geometry.columns(), 1),
        geometry,
        epsilon);
  }

  /** For each row, −η log Σ_j exp((g_j − C_ij) / η). */
  double[] ofRows(double[] g, double eta) {
    double[] minima = new double[geometry.rows()];
    alongRows.updateColumns(g, eta, minima);
    return minima;
  }

  /** For each column, −η log Σ_i exp((f_i − C_ij) / η). */
  double[] ofColumns(double[] f, double eta) {
    double[] minima = new double[geometry.columns()];
    alongColumns.updateColumns(f, eta, minima);
    return minima;
  }

  /**
   * The p of the plan exp((p ⊕ p − C) / ε) from these masses to themselves, under a symmetric cost.
   * It is −∞ where there is no mass.
   *
   * @param error about the 1-norm by which the plan may miss the masses
   */
  double[] symmetricPotential(double[] masses, double epsilon, double error) {
    int[] support = IntStream.range(0, masses.length).filter(i -> masses[i] > 0).toArray();
    double[] own = Vectors.select(masses, support);
    double[] logs = Arrays.stream(own).map(mass -> epsilon * Math.log(mass)).toArray();
    var iteration = new SymmetricSinkhorn(own, epsilon);
    double missed = Double.POSITIVE_INFINITY;
    for (int update = 0; update < MAX_SYMMETRIC_UPDATES && missed > error; update++) {
      double[] p = ActiveProblem.scatter(iteration.potential(), support, masses.length);
      missed = iteration.step(Vectors.plus(logs, 1, Vectors.select(ofRows(p, epsilon), support)));
    }
    return ActiveProblem.scatter(iteration.potential(), support, masses.length);
  }

  @Override
  public void close() {
    try {
      alongRows.close();
    } finally {
      alongColumns.close();
    }
  }
}
