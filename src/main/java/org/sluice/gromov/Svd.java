package org.sluice.gromov;

import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * A thin singular value decomposition, A = Σ_k s_k u_k v_kᵀ, from the largest s_k down.
 *
 * @param left a row for each u_k
 * @param right a row for each v_k
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record Svd(double[][] left, double[] values, double[][] right) {
  static Svd of(double[][] matrix) {
    var svd = new SingularValueDecomposition(new Array2DRowRealMatrix(matrix, false));
    return new Svd(svd.getUT().getData(), svd.getSingularValues(), svd.getVT().getData());
  }

  /** Σ_k u_k v_kᵀ, the nearest matrix to A whose rows or columns are orthonormal. */
  double[][] polarFactor() {
    double[][] factor = new double[left[0].length][right[0].length];
    for (int k = 0; k < values.length; k++) {
      NarrowMatrices.addOuter(factor, 1, left[k], right[k]);
    }
    return factor;
  }
}
