package org.sluice.backend.cpu.dense;

import org.sluice.metric.PackedCloud;
import org.sluice.numeric.JitTiered;
import org.sluice.numeric.Simd;

/** The products of a panel with vectors, in scalar code that rounds as the vector code does. */
class PanelProducts {
  /** A row's sum is kept in this many parts, one for each lane of a vector. */
  static final int PARTS = Math.min(Simd.lanes(), PackedCloud.BLOCK / 2);

  /** The operands of a warm-up, which leaves them 0. */
  private static final double[] ZEROS = new double[6 * PackedCloud.BLOCK];

  private static final double[][] ZERO_ROWS = {ZEROS, ZEROS, ZEROS, ZEROS};

  /** Calls both products, for {@link JitTiered}. */
  void exercise(int size) {
    multiply(ZERO_ROWS, 0, ZEROS, 0, size * ZEROS.length, ZEROS);
    addTransposed(ZERO_ROWS, 0, ZEROS, ZEROS, 0, size * ZEROS.length);
  }

  /** Adds K v over one run of columns to the {@link #PARTS} parts of each row's sum. */
  void multiply(double[][] rows, int at, double[] v, int column, int length, double[] parts) {
    double[] row0 = rows[0];
    double[] row1 = rows[1];
    double[] row2 = rows[2];
    double[] row3 = rows[3];
    for (int part = 0; part < PARTS; part++) {
      double sum0 = parts[part];
      double sum1 = parts[PARTS + part];
      double sum2 = parts[2 * PARTS + part];
      double sum3 = parts[3 * PARTS + part];
      for (int k = part; k < length; k += PARTS) {
        double scaling = v[column + k];
        sum0 += row0[at + k] * scaling;
        sum1 += row1[at + k] * scaling;
        sum2 += row2[at + k] * scaling;
        sum3 += row3[at + k] * scaling;
      }
      parts[part] = sum0;
      parts[PARTS + part] = sum1;
      parts[2 * PARTS + part] = sum2;
      parts[3 * PARTS + part] = sum3;
    }
  }

  /** Adds Kᵀ u over one run of columns to their sums. */
  void addTransposed(double[][] rows, int at, double[] u, double[] sums, int column, int length) {
    double[] row0 = rows[0];
    double[] row1 = rows[1];
    double[] row2 = rows[2];
    double[] row3 = rows[3];
    double u0 = u[0];
    double u1 = u[1];
    double u2 = u[2];
    double u3 = u[3];
    for (int k = 0; k < length; k++) {
      sums[column + k] +=
          (row0[at + k] * u0 + row1[at + k] * u1) + (row2[at + k] * u2 + row3[at + k] * u3);
    }
  }
}
