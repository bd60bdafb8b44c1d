package org.sluice.backend.cpu.pairs;

import static org.sluice.metric.PackedCloud.BLOCK;

import java.util.Arrays;
import org.sluice.metric.PackedCloud;

/**
 * Finds, a row at a time, the columns where C_ij − g_j is near its minimum. It belongs to one
 * thread, and is fastest on consecutive rows.
 *
 * <p>After a scan, entry k &lt; {@link #length()} has value {@code values()[k]} and column {@link
 * #column(int)}. Entries come in whole blocks and in no set order, so some lie outside the width
 * asked for. Forbidden pairs, and padding past the last column, have value +∞.
 */
public abstract class RowScanner {
  double[] values = new double[0];
  int[] blocks = new int[0];
  int blockCount;
  double minimum;

  /**
   * Where the last row had its minimum. The next row is a neighbour, so its search starts there.
   */
  int bestBlock;

  private double[] scratch = new double[0];

  /** A block has 2 to this power columns. */
  private final int blockBits;

  RowScanner() {
    this(Integer.numberOfTrailingZeros(BLOCK));
  }

  RowScanner(int blockBits) {
    this.blockBits = blockBits;
  }

  /** Finds at least every column whose value is finite and within width of the row's minimum. */
  public abstract void scan(int row, double width);

  /** Finds the row's {@link #minimum()}, which it returns. The entries mean nothing afterwards. */
  public double scanForMinimum(int row) {
    scan(row, 0);
    return minimum;
  }

  /** The row's least value: +∞ if every pair is forbidden. */
  public final double minimum() {
    return minimum;
  }

  /** No value of the row is under this. It is the minimum, unless the scan skipped near ties. */
  public double floor() {
    return minimum;
  }

  /** No column that the scan left out, or that is outside its width, has a value under this. */
  public double floorOfRest(double width) {
    return minimum + width;
  }

  /** Forgets the rows before, so that a pass does not depend on earlier ones. */
  void reset() {
    bestBlock = 0;
  }

  /** A column that attains the minimum. If every pair is forbidden, they all do. */
  public final int bestColumn() {
    for (int k = 0; k < length(); k++) {
      if (values[k] == minimum) {
        return column(k);
      }
    }
    return 0;
  }

  /** The entries found, padded to a length that the kernels take. */
  public final int length() {
    return PackedCloud.padded(blockCount << blockBits);
  }

  public final double[] values() {
    return values;
  }

  public final int column(int entry) {
    return (blocks[entry >> blockBits] << blockBits) + (entry & ((1 << blockBits) - 1));
  }

  /** The blocks found, of which the first {@link #blockCount()} count. */
  public final int[] blocks() {
    return blocks;
  }

  public final int blockCount() {
    return blockCount;
  }

  /** An array as long as {@link #values()}, for the caller's own use until the next scan. */
  public final double[] scratch() {
    if (scratch.length < values.length) {
      scratch = new double[values.length];
    }
    return scratch;
  }

  /** The largest value to keep, which stays finite so that forbidden pairs never qualify. */
  public final double limit(double width) {
    double limit = minimum + width;
    return limit < Double.MAX_VALUE ? limit : Double.MAX_VALUE;
  }

  final void reserve(int blockCapacity) {
    if (blocks.length < blockCapacity) {
      int capacity = Math.max(blockCapacity, 2 * blocks.length);
      blocks = Arrays.copyOf(blocks, capacity);
      values = Arrays.copyOf(values, capacity << blockBits);
    }
  }
}
