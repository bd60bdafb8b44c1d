package org.sluice.gromov;

import org.sluice.transport.Plan;

/** The entries of a sparse matrix, by ascending row. */
@SuppressWarnings("ArrayRecordComponent")
record Entries(int[] rows, int[] columns, double[] values) {
  /** A sparse plan has up to this many entries for each point of either side. */
  private static final int MAX_PER_POINT = 8;

  static Entries of(StoredPlan plan) {
    int count = Math.toIntExact(plan.entryCount());
    var entries = new Entries(new int[count], new int[count], new double[count]);
    int[] next = {0};
    plan.forEachEntry(
        (i, j, mass) -> {
          entries.rows[next[0]] = i;
          entries.columns[next[0]] = j;
          entries.values[next[0]++] = mass;
        });
    return entries;
  }

  int size() {
    return values.length;
  }

  /** Whether a plan is sparse enough to be summed entry by entry. */
  static boolean areFew(Plan plan) {
    return plan.entryCount() <= (long) MAX_PER_POINT * (plan.rows() + plan.columns());
  }
}
