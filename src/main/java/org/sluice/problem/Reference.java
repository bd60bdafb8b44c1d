package org.sluice.problem;

import java.util.Arrays;
import org.sluice.numeric.Sum;
import org.sluice.transport.Regularizer;

/**
 * One side's reference measure: its weights, and the regulariser that may be relative to them.
 *
 * @param logs under the KL regulariser, the weights' logarithms, which every update reads; else
 *     none
 */
@SuppressWarnings("ArrayRecordComponent")
record Reference(double[] values, double total, Regularizer regularizer, double[] logs) {
  static Reference of(double[] values, Regularizer regularizer) {
    double[] logs = new double[regularizer == Regularizer.KL ? values.length : 0];
    Arrays.setAll(logs, k -> Math.log(values[k]));
    return new Reference(values, Sum.of(values), regularizer, logs);
  }

  Reference with(double[] other) {
    return of(other, regularizer);
  }

  UpdateRule rule(double eta, double rho, double low, double high) {
    return new UpdateRule(values, logs, eta, rho, low, high);
  }
}
