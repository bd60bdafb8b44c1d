package org.sluice.job;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.sluice.transport.Cost;
import org.sluice.transport.ListedPairs;

/**
 * A cost whose columns are in the order of its rows, as debiasing needs. A list of pairs numbers
 * each side by first appearance, and so seldom has that order.
 *
 * @param order the file's column for each row
 */
@SuppressWarnings("ArrayRecordComponent")
record MatchedColumns(Cost cost, int[] order) {
  /** The file's own order is kept, unless the columns have the rows' labels in another. */
  static MatchedColumns of(Cost cost, List<String> rows, List<String> columns) {
    Map<String, Integer> columnOf = new HashMap<>();
    IntStream.range(0, columns.size()).forEach(j -> columnOf.put(columns.get(j), j));
    if (rows.equals(columns)
        || rows.size() != columns.size()
        || columnOf.size() != rows.size()
        || !columnOf.keySet().equals(Set.copyOf(rows))) {
      return asGiven(cost);
    }
    int[] order =
        rows.stream().mapToInt(label -> Objects.requireNonNull(columnOf.get(label))).toArray();
    return new MatchedColumns(
        cost.listedPairs().map(pairs -> sparse(pairs, order)).orElseGet(() -> dense(cost, order)),
        order);
  }

  static MatchedColumns asGiven(Cost cost) {
    return new MatchedColumns(cost, IntStream.range(0, cost.columns()).toArray());
  }

  /** Takes a histogram from the file's order of columns to this cost's. */
  double[] reorder(double[] histogram) {
    return Arrays.stream(order).mapToDouble(j -> histogram[j]).toArray();
  }

  private static Cost dense(Cost cost, int[] order) {
    double[][] matrix = new double[order.length][];
    Arrays.setAll(matrix, i -> Arrays.stream(order).mapToDouble(j -> cost.at(i, j)).toArray());
    return Cost.dense(matrix);
  }

  private static Cost sparse(ListedPairs pairs, int[] order) {
    int[] place = new int[order.length];
    int[] sources = new int[pairs.size()];
    for (int i = 0; i < order.length; i++) {
      place[order[i]] = i;
      Arrays.fill(sources, pairs.start(i), pairs.start(i + 1), i);
    }
    return Cost.sparse(
        order.length,
        order.length,
        sources,
        IntStream.range(0, pairs.size()).map(entry -> place[pairs.column(entry)]).toArray(),
        IntStream.range(0, pairs.size()).mapToDouble(pairs::cost).toArray());
  }
}
