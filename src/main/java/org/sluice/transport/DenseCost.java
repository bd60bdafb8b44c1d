package org.sluice.transport;

import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.sluice.numeric.RangeCheck;

/** A cost given as a matrix: in full, or by its {@linkplain #listedPairs listed pairs}. */
public final class DenseCost implements Cost {
  /** Leaves headroom for sums of costs along paths. */
  static final double MAX_COST = 1e290;

  static final String COST_RULE =
      ", but must be a number within 1e290 of 0, or inf to forbid the pair";

  /** It has no rows if the pairs are listed. */
  private final double[][] matrix;

  private final Optional<ListedPairs> listed;
  private final Extremes extremes = new Extremes();

  /** Found while the costs are checked, which spares every solve a pass over them. */
  private static final class Extremes {
    double lowest = Double.POSITIVE_INFINITY;
    double highest = Double.NEGATIVE_INFINITY;
    boolean infinite;

    void include(Extremes other) {
      lowest = Math.min(lowest, other.lowest);
      highest = Math.max(highest, other.highest);
      infinite |= other.infinite;
    }
  }

  DenseCost(double[][] matrix) {
    this(matrix.length, matrix.length == 0 ? 0 : matrix[0].length, row -> matrix[row]);
  }

  /** Checks each row as it comes, while it is in the cache. Several threads may ask for rows. */
  DenseCost(int rows, int columns, IntFunction<double[]> rowAt) {
    if (rows == 0 || columns == 0) {
      throw new InvalidInputException("the cost matrix is empty");
    }
    matrix = new double[rows][];
    listed = Optional.empty();
    RangeCheck range = RangeCheck.forValues((long) rows * columns);
    ParallelRows.run(
        rows,
        columns,
        (from, to) -> {
          var found = new Extremes();
          for (int i = from; i < to; i++) {
            matrix[i] = rowAt.apply(i);
            checkRow(matrix[i], i, columns, found, range);
          }
          synchronized (extremes) {
            extremes.include(found);
          }
        });
  }

  DenseCost(ListedPairs pairs) {
    matrix = new double[0][];
    listed = Optional.of(pairs);
    for (int entry = 0; entry < pairs.size(); entry++) {
      extremes.lowest = Math.min(extremes.lowest, pairs.cost(entry));
      extremes.highest = Math.max(extremes.highest, pairs.cost(entry));
    }
    extremes.infinite = pairs.size() < (long) pairs.rows() * pairs.columns();
  }

  private static void checkRow(
      double[] row, int i, int columns, Extremes extremes, RangeCheck range) {
    if (row.length != columns) {
      throw new InvalidInputException(
          "cost row " + (i + 1) + " has " + row.length + " values, but row 1 has " + columns);
    }
    double low = extremes.lowest;
    double high = extremes.highest;
    if (range.allWithin(row, 0, columns, low, high)) {
      return;
    }
    for (int j = 0; j < row.length; j++) {
      if (row[j] >= low && row[j] <= high) {
        continue;
      }
      if (Math.abs(row[j]) <= MAX_COST) {
        low = Math.min(low, row[j]);
        high = Math.max(high, row[j]);
      } else {
        if (row[j] != Double.POSITIVE_INFINITY) {
          throw new InvalidInputException(
              "the cost in row " + (i + 1) + ", column " + (j + 1) + " is " + row[j] + COST_RULE);
        }
        extremes.infinite = true;
      }
    }
    extremes.lowest = low;
    extremes.highest = high;
  }

  @Override
  public int rows() {
    return listed.isPresent() ? listed.get().rows() : matrix.length;
  }

  @Override
  public int columns() {
    return listed.isPresent() ? listed.get().columns() : matrix[0].length;
  }

  @Override
  public double at(int row, int column) {
    return listed.isPresent() ? listed.get().at(row, column) : matrix[row][column];
  }

  @Override
  public Optional<ListedPairs> listedPairs() {
    return listed;
  }

  /** The caller's own array for this row, not a copy. For listed pairs it is a new array. */
  public double[] row(int row) {
    return listed.isPresent()
        ? IntStream.range(0, columns()).mapToDouble(column -> at(row, column)).toArray()
        : matrix[row];
  }

  /** The least cost of an allowed pair, or 0 if every pair is forbidden. */
  public double lowest() {
    return Double.isFinite(extremes.lowest) ? extremes.lowest : 0;
  }

  /** The greatest cost of an allowed pair, or 0 if every pair is forbidden. */
  public double highest() {
    return Double.isFinite(extremes.highest) ? extremes.highest : 0;
  }

  /** Whether any cost is +∞. */
  public boolean forbidsPairs() {
    return extremes.infinite;
  }
}
