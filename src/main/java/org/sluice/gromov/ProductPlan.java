package org.sluice.gromov;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.ObjIntConsumer;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Plan;

/** The plan a ⊗ b / Σ b, which matches nothing in particular. It stores only the weights. */
final class ProductPlan implements Plan {
  private final double[] a;
  private final double[] shares;

  ProductPlan(double[] a, double[] b) {
    this.a = a;
    shares = Vectors.scaled(b, 1 / Sum.of(b));
  }

  /** The plan is the outer product of this and {@link #columnFactor}. */
  double[] rowFactor() {
    return a;
  }

  double[] columnFactor() {
    return shares;
  }

  /** Σ_j P_ij C_j, in which an infinite cost counts only where there is mass. */
  double dotRow(int i, double[] costs) {
    double sum = 0;
    for (int j = 0; j < shares.length && a[i] > 0; j++) {
      sum += shares[j] > 0 ? shares[j] * costs[j] : 0;
    }
    return a[i] * sum;
  }

  @Override
  public int rows() {
    return a.length;
  }

  @Override
  public int columns() {
    return shares.length;
  }

  @Override
  public void forEachEntry(EntryConsumer consumer) {
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < shares.length; j++) {
        if (a[i] * shares[j] > 0) {
          consumer.accept(i, j, a[i] * shares[j]);
        }
      }
    }
  }

  @Override
  public void forEachRow(int from, int to, ObjIntConsumer<double[]> consumer) {
    Objects.checkFromToIndex(from, to, rows());
    for (int i = from; i < to; i++) {
      consumer.accept(Vectors.scaled(shares, a[i]), i);
    }
  }

  @Override
  public double[] apply(double[] vector) {
    return vector.length == columns()
        ? Vectors.scaled(a, Vectors.dot(shares, vector))
        : Plan.super.apply(vector);
  }

  @Override
  public double[] applyTransposed(double[] vector) {
    return vector.length == rows()
        ? Vectors.scaled(shares, Vectors.dot(a, vector))
        : Plan.super.applyTransposed(vector);
  }

  @Override
  public double[][] applyAll(double[][] targetValues) {
    return fits(targetValues, columns())
        ? outer(a, shares, targetValues)
        : Plan.super.applyAll(targetValues);
  }

  @Override
  public double[][] applyAllTransposed(double[][] sourceValues) {
    return fits(sourceValues, rows())
        ? outer(shares, a, sourceValues)
        : Plan.super.applyAllTransposed(sourceValues);
  }

  /** Values that do not fit are left to the interface, which words the refusal. */
  private static boolean fits(double[][] values, int count) {
    return values.length == count
        && Arrays.stream(values).allMatch(row -> row.length == values[0].length);
  }

  private static double[][] outer(double[] left, double[] right, double[][] values) {
    double[] sum = new double[values[0].length];
    for (int k = 0; k < right.length; k++) {
      Vectors.addScaled(sum, right[k], values[k], sum);
    }
    return Arrays.stream(left)
        .mapToObj(factor -> Vectors.scaled(sum, factor))
        .toArray(double[][]::new);
  }

  @Override
  public double[][] toDense() {
    return StoredPlan.denseOf(this);
  }
}
