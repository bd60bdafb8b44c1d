package org.sluice.transport;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.sluice.numeric.Vectors;

/**
 * The allowed pairs of a sparse cost, in compressed rows. Row i has the entries from {@code
 * start(i)} up to {@code start(i + 1)}, by ascending column. Every cost is finite. It is immutable.
 */
public final class ListedPairs {
  /** Sources and targets are numbered together as nodes, in arrays with some padding. */
  private static final int MAX_NODES = 1 << 30;

  private final int columnCount;
  private final int[] starts;
  private final int[] columns;
  private final double[] costs;

  private ListedPairs(int columnCount, int[] starts, int[] columns, double[] costs) {
    this.columnCount = columnCount;
    this.starts = starts;
    this.columns = columns;
    this.costs = costs;
  }

  /** See {@link Cost#sparse}. */
  static ListedPairs of(int rows, int columns, int[] sources, int[] targets, double[] costs) {
    if (Math.min(rows, columns) < 1 || (long) rows + columns > MAX_NODES) {
      throw new InvalidInputException(
          "a sparse cost is %s x %s, but needs a source, a target, and at most %s of them together"
              .formatted(rows, columns, MAX_NODES));
    }
    if (sources.length != costs.length || targets.length != costs.length) {
      throw new InvalidInputException(
          "a sparse cost lists %s sources, %s targets and %s costs, but needs one of each for a pair"
              .formatted(sources.length, targets.length, costs.length));
    }
    for (int k = 0; k < costs.length; k++) {
      requireIndex("source", sources[k], rows);
      requireIndex("target", targets[k], columns);
      if (!(Math.abs(costs[k]) <= DenseCost.MAX_COST || costs[k] == Double.POSITIVE_INFINITY)) {
        throw new InvalidInputException(
            "the cost of "
                + describe(sources[k], targets[k])
                + " is "
                + costs[k]
                + DenseCost.COST_RULE);
      }
    }
    int[] starts = new int[rows + 1];
    for (int source : sources) {
      starts[source + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    var pairs = new ListedPairs(columns, starts, new int[costs.length], new double[costs.length]);
    int[] next = starts.clone();
    for (int k = 0; k < costs.length; k++) {
      int entry = next[sources[k]]++;
      pairs.columns[entry] = targets[k];
      pairs.costs[entry] = costs[k];
    }
    pairs.sortRows();
    return pairs.withoutInfinite();
  }

  private static void requireIndex(String side, int index, int count) {
    if (index < 0 || index >= count) {
      throw new InvalidInputException(
          "a sparse cost lists %s %s, but the %ss are numbered from 0 to %s"
              .formatted(side, index, side, count - 1));
    }
  }

  private static String describe(int source, int target) {
    return "the pair of source " + source + " and target " + target + " (counting from 0)";
  }

  /** Sorts each row in place, before the pairs are shared, and refuses a pair that comes twice. */
  private void sortRows() {
    long[] keys = new long[0];
    double[] unsorted = new double[0];
    for (int i = 0; i < rows(); i++) {
      int from = starts[i];
      int length = starts[i + 1] - from;
      if (length > keys.length) {
        keys = new long[length];
        unsorted = new double[length];
      }
      for (int k = 0; k < length; k++) {
        keys[k] = (long) columns[from + k] << Integer.SIZE | k;
        unsorted[k] = costs[from + k];
      }
      Arrays.sort(keys, 0, length);
      for (int k = 0; k < length; k++) {
        columns[from + k] = (int) (keys[k] >>> Integer.SIZE);
        costs[from + k] = unsorted[(int) keys[k]];
        if (k > 0 && columns[from + k] == columns[from + k - 1]) {
          throw InvalidInputException.of(
              describe(i, columns[from + k]) + " is listed twice",
              Remedy.of("list each pair once"));
        }
      }
    }
  }

  private ListedPairs withoutInfinite() {
    return Arrays.stream(costs).allMatch(Double::isFinite)
        ? this
        : copy(Vectors.indices(rows()), Vectors.indices(columnCount));
  }

  public int rows() {
    return starts.length - 1;
  }

  public int columns() {
    return columnCount;
  }

  /** The number of pairs. */
  public int size() {
    return starts[rows()];
  }

  /** The row's first entry. One past the last row, it is {@link #size()}. */
  public int start(int row) {
    return starts[row];
  }

  public int column(int entry) {
    return columns[entry];
  }

  public double cost(int entry) {
    return costs[entry];
  }

  /** The pair's cost, by binary search in its row. It is +∞ if the pair is not listed. */
  public double at(int row, int column) {
    Objects.checkIndex(column, columnCount);
    int entry = Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
    return entry >= 0 ? costs[entry] : Double.POSITIVE_INFINITY;
  }

  /** A copy with the sides exchanged. */
  public ListedPairs transposed() {
    int[] columnStarts = new int[columnCount + 1];
    for (int entry = 0; entry < size(); entry++) {
      columnStarts[columns[entry] + 1]++;
    }
    Arrays.parallelPrefix(columnStarts, Integer::sum);
    var byColumn = new ListedPairs(rows(), columnStarts, new int[size()], new double[size()]);
    int[] next = columnStarts.clone();
    for (int i = 0; i < rows(); i++) {
      for (int entry = starts[i]; entry < starts[i + 1]; entry++) {
        int place = next[columns[entry]]++;
        byColumn.columns[place] = i;
        byColumn.costs[place] = costs[entry];
      }
    }
    return byColumn;
  }

  /** The pairs among these rows and columns, numbered in the order given. No column comes twice. */
  public ListedPairs select(int[] keptRows, int[] keptColumns) {
    boolean all =
        Arrays.equals(keptRows, Vectors.indices(rows()))
            && Arrays.equals(keptColumns, Vectors.indices(columnCount));
    return all ? this : copy(keptRows, keptColumns);
  }

  private ListedPairs copy(int[] keptRows, int[] keptColumns) {
    int[] placePlusOne = new int[columnCount];
    for (int place = 0; place < keptColumns.length; place++) {
      if (placePlusOne[keptColumns[place]] > 0) {
        throw new InvalidInputException("column " + keptColumns[place] + " is selected twice");
      }
      placePlusOne[keptColumns[place]] = place + 1;
    }
    int most =
        Math.toIntExact(Arrays.stream(keptRows).mapToLong(i -> starts[i + 1] - starts[i]).sum());
    var kept =
        new ListedPairs(
            keptColumns.length, new int[keptRows.length + 1], new int[most], new double[most]);
    int count = 0;
    for (int r = 0; r < keptRows.length; r++) {
      for (int entry = starts[keptRows[r]]; entry < starts[keptRows[r] + 1]; entry++) {
        if (placePlusOne[columns[entry]] > 0 && costs[entry] < Double.POSITIVE_INFINITY) {
          kept.columns[count] = placePlusOne[columns[entry]] - 1;
          kept.costs[count++] = costs[entry];
        }
      }
      kept.starts[r + 1] = count;
    }
    kept.sortRows();
    return kept;
  }

  /** The same pairs with other costs, which must be finite. */
  public ListedPairs mapCosts(DoubleUnaryOperator change) {
    double[] changed = Arrays.stream(costs, 0, size()).map(change).toArray();
    if (!Arrays.stream(changed).allMatch(cost -> Math.abs(cost) <= DenseCost.MAX_COST)) {
      throw new InvalidInputException("the changed costs must be numbers within 1e290 of 0");
    }
    return new ListedPairs(columnCount, starts, columns, changed);
  }
}
