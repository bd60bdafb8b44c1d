package org.sluice.transport;

import java.util.Objects;
import java.util.function.ObjIntConsumer;
import org.sluice.numeric.Vectors;

/**
 * A transport plan: P_ij is the mass moved from source i to target j. However it is held, only
 * {@link #toDense()} takes n × m memory.
 */
public interface Plan {
  /** Receives the entries of a plan. */
  @FunctionalInterface
  interface EntryConsumer {
    void accept(int row, int column, double mass);
  }

  int rows();

  int columns();

  /** Visits every entry that has mass, by ascending row, and within a row by ascending column. */
  void forEachEntry(EntryConsumer consumer);

  /**
   * Visits the dense rows from {@code from} up to {@code to}, with their indices. They may come in
   * any order, and on several threads at once. A row's array is reused after the call.
   */
  default void forEachRow(int from, int to, ObjIntConsumer<double[]> consumer) {
    Objects.checkFromToIndex(from, to, rows());
    double[][] dense = toDense();
    for (int row = from; row < to; row++) {
      consumer.accept(dense[row], row);
    }
  }

  /** How many entries {@link #forEachEntry} visits. */
  default long entryCount() {
    long[] count = {0};
    forEachEntry((i, j, mass) -> count[0]++);
    return count[0];
  }

  /** P v, for a vector with a value for each target. */
  default double[] apply(double[] vector) {
    requireLength(vector.length, columns(), "targets");
    double[] product = new double[rows()];
    forEachEntry((i, j, mass) -> product[i] += mass * vector[j]);
    return product;
  }

  /** Pᵀ u, for a vector with a value for each source. */
  default double[] applyTransposed(double[] vector) {
    requireLength(vector.length, rows(), "sources");
    double[] product = new double[columns()];
    forEachEntry((i, j, mass) -> product[j] += mass * vector[i]);
    return product;
  }

  /**
   * P V, for several vectors in one pass over the plan.
   *
   * @param targetValues a row for each target, with a value for each vector
   * @return a row for each source
   */
  default double[][] applyAll(double[][] targetValues) {
    double[][] product = new double[rows()][width(targetValues, columns(), "target")];
    forEachEntry((i, j, mass) -> Vectors.addScaled(product[i], mass, targetValues[j], product[i]));
    return product;
  }

  /**
   * Pᵀ U, for several vectors in one pass over the plan.
   *
   * @param sourceValues a row for each source, with a value for each vector
   * @return a row for each target
   */
  default double[][] applyAllTransposed(double[][] sourceValues) {
    double[][] product = new double[columns()][width(sourceValues, rows(), "source")];
    forEachEntry((i, j, mass) -> Vectors.addScaled(product[j], mass, sourceValues[i], product[j]));
    return product;
  }

  /**
   * The same plan, whose products use at most this many threads. Those of a result's plan may use
   * every core. {@link #forEachEntry} always runs on the caller's thread.
   */
  default Plan withThreads(int threads) {
    return this;
  }

  /**
   * Where each source goes on average: Σ_j P_ij y_j / Σ_j P_ij.
   *
   * @param targetValues a row y_j for each target: its position, say, or its colour
   * @return a row for each source, which is NaN if the source sends nothing
   */
  default double[][] barycentricProjection(double[][] targetValues) {
    int width = width(targetValues, columns(), "target");
    double[][] means = new double[rows()][width];
    double[] sent = new double[rows()];
    forEachEntry(
        (i, j, mass) -> {
          sent[i] += mass;
          for (int k = 0; k < width; k++) {
            means[i][k] += mass * targetValues[j][k];
          }
        });
    for (int i = 0; i < means.length; i++) {
      for (int k = 0; k < width; k++) {
        means[i][k] /= sent[i];
      }
    }
    return means;
  }

  /**
   * The whole matrix.
   *
   * @throws InvalidInputException if it would not fit in the heap
   */
  double[][] toDense();

  private static int width(double[][] values, int needed, String side) {
    requireLength(values.length, needed, side + "s");
    int width = values[0].length;
    for (double[] value : values) {
      if (value.length != width) {
        throw new InvalidInputException(
            "the " + side + " values have rows of " + width + " and of " + value.length);
      }
    }
    return width;
  }

  private static void requireLength(int given, int needed, String side) {
    if (given != needed) {
      throw new InvalidInputException("there are " + given + " values for " + needed + " " + side);
    }
  }
}
