package org.sluice.backend.cuda;

import java.util.stream.Stream;
import org.sluice.problem.UpdateRule;

/** One small problem's work for a launch: a Job and its Vectors, in batch.cuh. */
final class BatchJob {
  final int n;
  final int m;
  final DType dtype;

  /** Where C starts among the batch's matrices, counted in entries. */
  final long matrices;

  final Pair weights;

  /** Multipliers, potentials or scalings. */
  final Pair state;

  /** Line sums or counts, or the potentials that K has absorbed. */
  final Pair extra;

  final double[] result = new double[DevicePiPgd.PLAN_SUMS];

  // The next launch. A kernel ignores the fields that belong to other kernels.
  String kernel = "";
  int steps;
  boolean rebuild;
  double threshold;
  double omega;
  byte[] step = new byte[Structs.STEP_BYTES];
  byte[] rowRule = new byte[Structs.RULE_BYTES];
  byte[] columnRule = new byte[Structs.RULE_BYTES];

  /** A vector for the rows, and one for the columns. */
  @SuppressWarnings("ArrayRecordComponent")
  record Pair(double[] rows, double[] columns) {
    void set(double[] ofRows, double[] ofColumns) {
      System.arraycopy(ofRows, 0, rows, 0, rows.length);
      System.arraycopy(ofColumns, 0, columns, 0, columns.length);
    }

    void copyTo(double[] ofRows, double[] ofColumns) {
      new Pair(ofRows, ofColumns).set(rows, columns);
    }
  }

  BatchJob(int n, int m, DType dtype, long matrices) {
    this.n = n;
    this.m = m;
    this.dtype = dtype;
    this.matrices = matrices;
    weights = new Pair(new double[n], new double[m]);
    state = new Pair(new double[n], new double[m]);
    extra = new Pair(new double[n], new double[m]);
  }

  /** All the vectors, in the device's order. */
  Stream<double[]> vectors() {
    var pairs =
        Stream.of(weights, state, extra).flatMap(pair -> Stream.of(pair.rows, pair.columns));
    return Stream.concat(pairs, Stream.of(result));
  }

  static int vectorLength(int n, int m) {
    return 3 * (n + m) + DevicePiPgd.PLAN_SUMS;
  }

  /** The kernel's full name. */
  String function() {
    return kernel + dtype.suffix();
  }

  void setRules(UpdateRule rows, UpdateRule columns) {
    weights.set(rows.weights(), columns.weights());
    rowRule = Structs.rule(rows);
    columnRule = Structs.rule(columns);
  }
}
