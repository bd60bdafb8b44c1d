package org.sluice.transport;

/**
 * A plan's entries as three flat arrays, laid out as SciPy's CSR matrices are. Row i has the
 * entries from {@code starts()[i]} up to {@code starts()[i + 1]}, by ascending column. The arrays
 * are the caller's own, and are not copied.
 */
public final class CompressedRows {
  /** The longest array that every JVM allows. */
  private static final int MAX_ENTRIES = Integer.MAX_VALUE - 8;

  private final int[] starts;
  private final int[] columns;
  private final double[] masses;

  CompressedRows(Plan plan) {
    long entries = plan.entryCount();
    if (entries > MAX_ENTRIES) {
      throw new InvalidInputException(
          "the plan has " + entries + " entries, which is more than an array can hold");
    }
    starts = new int[plan.rows() + 1];
    columns = new int[(int) entries];
    masses = new double[(int) entries];
    int[] next = {0};
    plan.forEachEntry(
        (row, column, mass) -> {
          starts[row + 1]++;
          columns[next[0]] = column;
          masses[next[0]++] = mass;
        });
    for (int row = 1; row < starts.length; row++) {
      starts[row] += starts[row - 1];
    }
  }

  /** Each row's first entry, and then the number of entries. */
  public int[] starts() {
    return starts;
  }

  public int[] columns() {
    return columns;
  }

  public double[] masses() {
    return masses;
  }
}
