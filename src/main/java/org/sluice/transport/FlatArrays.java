package org.sluice.transport;

import static org.sluice.transport.Measure.MAX_COORDINATE;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.sluice.metric.Cloud;
import org.sluice.metric.PixelGrids;
import org.sluice.numeric.RangeCheck;
import org.sluice.numeric.RowPool;

/**
 * Makes costs and measures from flat arrays, and writes answers to them, a whole row at a time. A
 * matrix is laid out by rows. Wrap a {@code double[]} with {@link DoubleBuffer#wrap}; a direct
 * buffer may be another language's memory. Each method uses the values from the buffer's position
 * to its limit, moves neither, and keeps no reference to the buffer.
 */
public final class FlatArrays {
  /** Coordinates are copied this many at a time, and checked while they are in the cache. */
  private static final int CACHED_VALUES = 2048;

  private FlatArrays() {}

  /** A copy of a cost matrix with this many columns. +∞ forbids a pair. */
  public static DenseCost cost(DoubleBuffer matrix, int columns) {
    int rows = rowCount(matrix, columns);
    return new DenseCost(rows, columns, rowCopier(matrix, rows, columns));
  }

  /**
   * A copy of points with this many coordinates, each with mass 1/n. Points that are all the
   * indices of a 2-D or 3-D grid, row by row, are solved as a grid.
   */
  public static Measure measure(DoubleBuffer points, int dimension) {
    Cloud cloud = cloud(points, dimension);
    return new Measure(cloud, Weights.uniform(cloud.size()), PixelGrids.shapeOf(cloud));
  }

  /** The same, with masses that are used as given. */
  public static Measure measure(DoubleBuffer points, int dimension, double[] weights) {
    Cloud cloud = cloud(points, dimension);
    double[] masses = Weights.checked(weights, cloud.size(), "weights");
    return new Measure(cloud, masses, PixelGrids.shapeOf(cloud));
  }

  private static Cloud cloud(DoubleBuffer points, int dimension) {
    int size = rowCount(points, dimension);
    Measure.requireSize(size, dimension);
    double[] coordinates = RowPool.take(size * dimension);
    RangeCheck range = RangeCheck.forValues(coordinates.length);
    ParallelRows.run(
        size,
        dimension,
        (from, to) -> {
          for (int at = from * dimension, end = to * dimension; at < end; at += CACHED_VALUES) {
            int count = Math.min(CACHED_VALUES, end - at);
            points.get(points.position() + at, coordinates, at, count);
            if (!range.allWithin(coordinates, at, at + count, -MAX_COORDINATE, MAX_COORDINATE)) {
              Measure.requireInRange(coordinates, at, at + count, dimension);
            }
          }
        });
    return new Cloud(coordinates, dimension);
  }

  /** A copy of a matrix with this many columns, for methods such as {@link Plan#applyAll}. */
  public static double[][] rows(DoubleBuffer matrix, int columns) {
    double[][] rows = new double[rowCount(matrix, columns)][];
    Arrays.setAll(rows, rowCopier(matrix, rows.length, columns));
    return rows;
  }

  /** Copies a row by its index, into one from the pool if that has enough. */
  private static IntFunction<double[]> rowCopier(DoubleBuffer matrix, int rows, int columns) {
    List<double[]> spare = RowPool.takeUpTo(rows, columns);
    return index -> {
      double[] row = index < spare.size() ? spare.get(index) : new double[columns];
      matrix.get(matrix.position() + index * columns, row);
      return row;
    };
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
