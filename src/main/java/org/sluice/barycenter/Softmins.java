package org.sluice.barycenter;

import org.sluice.backend.Backend;
import org.sluice.backend.GibbsOperator;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Resource;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Instance;

/** The soft minima along the rows and the columns of a geometry, on one back end. */
final class Softmins implements Resource {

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

  @Override
  public void close() {
    try {
      alongRows.close();
    } finally {
      alongColumns.close();
    }
  }
}
