package org.sluice.numeric;

import java.lang.ref.SoftReference;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Keeps the rows of large matrices for the next solve. Fresh memory must be faulted in, zeroed and
 * then moved by the collector, which can take longer than the solve itself. The pool never grows
 * past the most that was in use at once, and the collector may empty it.
 */
public final class RowPool {
  /** Shorter rows come from small matrices, which are cheap to allocate. */
  private static final int MIN_LENGTH = 128;

  private static SoftReference<NavigableMap<Integer, Deque<double[]>>> free =
      new SoftReference<>(new TreeMap<>());

  private RowPool() {}

  /** A row with any content. */
  public static double[] take(int length) {
    return length < MIN_LENGTH
        ? new double[length]
        : reuse(length).orElseGet(() -> new double[length]);
  }

  /** As many as the pool has of so many rows, with any content. One call is quicker than many. */
  public static synchronized List<double[]> takeUpTo(int count, int length) {
    if (length < MIN_LENGTH) {
      return List.of();
    }
    NavigableMap<Integer, Deque<double[]>> rows = rows();
    Deque<double[]> stack = rows.getOrDefault(length, new ArrayDeque<>());
    double[][] taken = new double[Math.min(count, stack.size())][];
    for (int i = taken.length - 1; i >= 0; i--) {
      taken[i] = stack.pop();
    }
    if (stack.isEmpty()) {
      rows.remove(length);
    }
    drop(rows, (long) (count - taken.length) * length);
    return Arrays.asList(taken);
  }

  /** The length rounded up to four bits, so that rows of about one length serve for each other. */
  public static int roundedUp(int length) {
    int step = Math.max(1, Integer.highestOneBit(length) >> 3);
    return (length + step - 1) / step * step;
  }

  private static synchronized Optional<double[]> reuse(int length) {
    NavigableMap<Integer, Deque<double[]>> rows = rows();
    if (rows.containsKey(length)) {
      return Optional.of(remove(rows, length));
    }
    drop(rows, length);
    return Optional.empty();
  }

  /** Drops as much as is about to be allocated, so that lengths no longer in use do not pile up. */
  private static void drop(NavigableMap<Integer, Deque<double[]>> rows, long values) {
    for (long dropped = 0; dropped < values && !rows.isEmpty(); ) {
      dropped += remove(rows, rows.lastKey()).length;
    }
  }

  private static double[] remove(Map<Integer, Deque<double[]>> rows, int length) {
    Deque<double[]> stack = Objects.requireNonNull(rows.get(length));
    if (stack.size() == 1) {
      rows.remove(length);
    }
    return stack.pop();
  }

  /** Takes back rows that nothing will read or write again. */
  public static synchronized void give(double[][] matrix) {
    NavigableMap<Integer, Deque<double[]>> rows = rows();
    for (int from = 0, to = 0; from < matrix.length; from = to) {
      int length = matrix[from].length;
      while (to < matrix.length && matrix[to].length == length) {
        to++;
      }
      if (length >= MIN_LENGTH) {
        Deque<double[]> stack =
            rows.computeIfAbsent(length, absent -> new ArrayDeque<>(matrix.length));
        for (int i = from; i < to; i++) {
          stack.push(matrix[i]);
        }
      }
    }
  }

  private static NavigableMap<Integer, Deque<double[]>> rows() {
    NavigableMap<Integer, Deque<double[]>> rows = free.get();
    if (rows == null) {
      rows = new TreeMap<>();
      free = new SoftReference<>(rows);
    }
    return rows;
  }
}
