package org.sluice.backend.cpu.dense;

import static org.sluice.numeric.Species.LANES;
import static org.sluice.numeric.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** The products of a panel with the Vector API. Memory bounds them, so they need not fuse. */
final class VectorPanelProducts extends PanelProducts {
  /** Typed as the base class, so that callers verify without the vector module. */
  static PanelProducts create() {
    return new VectorPanelProducts();
  }

  @Override
  void multiply(double[][] rows, int at, double[] v, int column, int length, double[] parts) {
    if (length == 0) {
      return;
    }

    double[] row0 = rows[0];
    double[] row1 = rows[1];
    double[] row2 = rows[2];
    double[] row3 = rows[3];
    var sum0 = DoubleVector.fromArray(SPECIES, parts, 0);
    var sum1 = DoubleVector.fromArray(SPECIES, parts, LANES);
    var sum2 = DoubleVector.fromArray(SPECIES, parts, 2 * LANES);
    var sum3 = DoubleVector.fromArray(SPECIES, parts, 3 * LANES);
    for (int k = 0; k < length; k += LANES) {
      var scaling = DoubleVector.fromArray(SPECIES, v, column + k);
      sum0 = DoubleVector.fromArray(SPECIES, row0, at + k).mul(scaling).add(sum0);
      sum1 = DoubleVector.fromArray(SPECIES, row1, at + k).mul(scaling).add(sum1);
      sum2 = DoubleVector.fromArray(SPECIES, row2, at + k).mul(scaling).add(sum2);
      sum3 = DoubleVector.fromArray(SPECIES, row3, at + k).mul(scaling).add(sum3);
    }
    sum0.intoArray(parts, 0);
    sum1.intoArray(parts, LANES);
    sum2.intoArray(parts, 2 * LANES);
    sum3.intoArray(parts, 3 * LANES);
  }

  @Override
  void addTransposed(double[][] rows, int at, double[] u, double[] sums, int column, int length) {
    if (length == 0) {
      return;
    }

    double[] row0 = rows[0];
    double[] row1 = rows[1];
    double[] row2 = rows[2];
    double[] row3 = rows[3];
    var u0 = DoubleVector.broadcast(SPECIES, u[0]);
    var u1 = DoubleVector.broadcast(SPECIES, u[1]);
    var u2 = DoubleVector.broadcast(SPECIES, u[2]);
    var u3 = DoubleVector.broadcast(SPECIES, u[3]);
    for (int k = 0; k < length; k += LANES) {
      var upper =
          DoubleVector.fromArray(SPECIES, row0, at + k)
              .mul(u0)
              .add(DoubleVector.fromArray(SPECIES, row1, at + k).mul(u1));
      var lower =
          DoubleVector.fromArray(SPECIES, row2, at + k)
              .mul(u2)
              .add(DoubleVector.fromArray(SPECIES, row3, at + k).mul(u3));
      upper
          .add(lower)
          .add(DoubleVector.fromArray(SPECIES, sums, column + k))
          .intoArray(sums, column + k);
    }
  }
}
