package org.sluice.solver.exact;

import java.util.Arrays;

/** A plan as a list of pairs, each with a positive whole number of {@link IntegerMasses units}. */
final class IntegerPlan {
  final int[] row;
  final int[] column;
  final long[] units;
  int count;

  IntegerPlan(int capacity) {
    this(new int[capacity], new int[capacity], new long[capacity], 0);
  }

  private IntegerPlan(int[] row, int[] column, long[] units, int count) {
    this.row = row;
    this.column = column;
    this.units = units;
    this.count = count;
  }

  /** Adds a pair, unless it carries nothing. */
  void add(int i, int j, long amount) {
    if (amount > 0) {
      row[count] = i;
      column[count] = j;
      units[count++] = amount;
    }
  }

  /** Adds a pair that carries nothing, as a {@link StartingBasis} may hold. */
  void addEmpty(int i, int j) {
    row[count] = i;
    column[count] = j;
    units[count++] = 0;
  }

  /** Adds the north-west corner rule's pairs for these masses, whose totals are equal. */
  void addNorthWestCorner(long[] supply, long[] demand) {
    int j = 0;
    long room = demand[0];
    for (int i = 0; i < supply.length; i++) {
      for (long unsent = supply[i]; unsent > 0; ) {
        while (room == 0) {
          room = demand[++j];
        }
        long amount = Math.min(unsent, room);
        add(i, j, amount);
        unsent -= amount;
        room -= amount;
      }
    }
  }

  /** A view with the sides exchanged. */
  IntegerPlan transposed() {
    return new IntegerPlan(column, row, units, count);
  }

  /** Where each row starts in {@link #byRow}, and then the number of pairs. */
  int[] rowStarts(int rows) {
    int[] start = new int[rows + 1];
    for (int e = 0; e < count; e++) {
      start[row[e] + 1]++;
    }
    for (int i = 0; i < rows; i++) {
      start[i + 1] += start[i];
    }
    return start;
  }

  /** The same pairs in the order of their rows: this very plan if they are already. */
  IntegerPlan sortedByRow(int[] rowStarts) {
    int ascending = 1;
    while (ascending < count && row[ascending - 1] <= row[ascending]) {
      ascending++;
    }
    if (ascending >= count) {
      return this;
    }
    var sorted = new IntegerPlan(count);
    for (int e : byRow(rowStarts)) {
      sorted.add(row[e], column[e], units[e]);
    }
    return sorted;
  }

  /** The indices of the pairs, grouped by row. */
  int[] byRow(int[] rowStarts) {
    int[] free = Arrays.copyOf(rowStarts, rowStarts.length);
    int[] order = new int[count];
    for (int e = 0; e < count; e++) {
      order[free[row[e]]++] = e;
    }
    return order;
  }
}
