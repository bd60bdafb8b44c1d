package org.sluice.io.numpy;

import java.util.OptionalInt;

/**
 * The values of a NumPy array. A vector is one column, unless it is read as {@link Use#ROWS}.
 *
 * @param rows the rows of a matrix, or those of every layer in turn
 * @param layers the length of the first axis, if the array has three
 */
@SuppressWarnings("ArrayRecordComponent")
public record NpyArray(double[][] rows, OptionalInt layers) {
  /** What an array is read as, which limits its dimensions. */
  public enum Use {
    TABLE(2, "one or two dimensions are needed"),
    /** As a table, but a vector is one row, which spares a long one an array for each value. */
    ROWS(2, "one or two dimensions are needed"),
    GRID(3, "a grid has at most three dimensions");

    final int maxDimensions;
    final String requirement;

    Use(int maxDimensions, String requirement) {
      this.maxDimensions = maxDimensions;
      this.requirement = requirement;
    }
  }
}
