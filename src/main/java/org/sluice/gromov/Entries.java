package org.sluice.gromov;

/** The entries of a sparse matrix, by ascending row. */
@SuppressWarnings("ArrayRecordComponent")
record Entries(int[] rows, int[] columns, double[] values) {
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
}
