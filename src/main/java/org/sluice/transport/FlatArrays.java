package org.sluice.transport;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.sluice.metric.Cloud;
import org.sluice.metric.PixelGrids;

/**
 * Makes costs and measures from flat arrays, and writes answers to them, a whole row at a time. A
 * matrix is laid out by rows. Wrap a {@code double[]} with {@link DoubleBuffer#wrap}; a direct
 * buffer may be another language's memory. Each method uses the values from the buffer's position
 * to its limit, moves neither, and keeps no reference to the buffer.
 */
public final class FlatArrays {
  private FlatArrays() {}

  /** A copy of a cost matrix with this many columns. +∞ forbids a pair. */
  public static DenseCost cost(DoubleBuffer matrix, int columns) {
    return Cost.dense(rows(matrix, columns));
  }

  /**
   * A copy of points with this many coordinates, each with mass 1/n. Points that are all the
   * indices of a 2-D or 3-D grid, row by row, are solved as a grid.
   */
  public static Measure measure(DoubleBuffer points, int dimension) {
    return measure(points, dimension, Weights.uniform(rowCount(points, dimension)));
  }

  /** The same, with masses that are used as given. */
  public static Measure measure(DoubleBuffer points, int dimension, double[] weights) {
    Measure.requireSize(rowCount(points, dimension), dimension);
    double[] coordinates = new double[points.remaining()];
    points.get(points.position(), coordinates);
    var cloud = new Cloud(coordinates, dimension);
    return new Measure(cloud, weights, PixelGrids.shapeOf(cloud));
  }

  /** A copy of a matrix with this many columns, for methods such as {@link Plan#applyAll}. */
  public static double[][] rows(DoubleBuffer matrix, int columns) {
    double[][] rows = new double[rowCount(matrix, columns)][];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = new double[columns];
      matrix.get(matrix.position() + i * columns, rows[i]);
    }
    return rows;
  }

  /** Fills the buffer with a matrix of the same size, such as a map or a gradient. */
  public static void write(double[][] matrix, DoubleBuffer out) {
    long values = Arrays.stream(matrix).mapToLong(row -> row.length).sum();
    if (values != out.remaining()) {
      throw new InvalidInputException(
          "the matrix has " + values + " values, but the buffer has room for " + out.remaining());
    }
    DoubleBuffer rest = out.slice();
    for (double[] row : matrix) {
      rest.put(row);
    }
  }

  /** Fills the buffer with as many of the plan's rows as it has room for, from this one on. */
  public static void write(Plan plan, int firstRow, DoubleBuffer out) {
    int columns = plan.columns();
    int count = rowCount(out, columns);
    if (firstRow < 0 || firstRow > plan.rows() - count) {
      throw new InvalidInputException(
          "the buffer is for %s rows from row %s on, counting from 0, but the plan has %s"
              .formatted(count, firstRow, plan.rows()));
    }
    plan.forEachRow(
        firstRow,
        firstRow + count,
        (row, i) -> out.put(out.position() + (i - firstRow) * columns, row));
  }

  /** The entries that {@link Plan#forEachEntry} visits, in compressed rows. */
  public static CompressedRows compressed(Plan plan) {
    return new CompressedRows(plan);
  }

  private static int rowCount(DoubleBuffer values, int columns) {
    if (columns < 1 || values.remaining() % columns != 0) {
      throw new InvalidInputException(
          values.remaining() + " values do not make whole rows of " + columns);
    }
    return values.remaining() / columns;
  }
}
