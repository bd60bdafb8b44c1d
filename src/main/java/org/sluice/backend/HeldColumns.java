package org.sluice.backend;

import java.util.Arrays;

/**
 * The active set of a projected Newton step: the columns that a bound on their potentials holds.
 *
 * @param columns in increasing order
 * @param tied whether their bound is itself a variable, so that they all take one step. Otherwise
 *     they take none
 */
@SuppressWarnings("ArrayRecordComponent")
public record HeldColumns(int[] columns, boolean tied) {
  public static final HeldColumns NONE = new HeldColumns(new int[0], false);

  public static HeldColumns of(boolean[] isHeld, boolean tied) {
    int[] columns = new int[isHeld.length];
    int count = 0;
    for (int j = 0; j < isHeld.length; j++) {
      columns[count] = j;
      count += isHeld[j] ? 1 : 0;
    }
    return new HeldColumns(Arrays.copyOf(columns, count), tied);
  }

  public boolean isEmpty() {
    return columns.length == 0;
  }

  /** The sum of their entries. */
  public double total(double[] x) {
    double total = 0;
    for (int j : columns) {
      total += x[j];
    }
    return total;
  }

  /** Sets their entries. */
  public void fill(double[] x, double value) {
    for (int j : columns) {
      x[j] = value;
    }
  }

  /** Turns a gradient into that of the free variables. Tied columns count as their first. */
  public void reduce(double[] gradient) {
    double total = tied ? total(gradient) : 0;
    fill(gradient, 0);
    if (!isEmpty()) {
      gradient[columns[0]] = total;
    }
  }
}
