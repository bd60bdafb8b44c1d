package org.sluice.gromov;

import java.util.stream.IntStream;
import org.sluice.numeric.MatrixProduct;
import org.sluice.numeric.Simd;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;

/** Passes over matrices that are held as rows. */
final class Matrices {
  /** Fewer operations than this are not worth handing to another thread. */
  private static final int MIN_WORK = 1 << 15;

  /** A product takes this many rows at a time, which stay in the second-level cache. */
  private static final int BLOCK = 32;

  private Matrices() {}

  /** The fewest rows for a thread, if each takes this much work. */
  static int grain(long workPerRow) {
    return (int) (1 + MIN_WORK / Math.max(1, workPerRow));
  }

  /** Runs a task for each row, by the workers' deadline. */
  static void forEachRow(int rows, long workPerRow, Workers workers, Workers.Task task) {
    workers.runRanges(
        rows,
        grain(workPerRow),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            if (i % BLOCK == 0) {
              workers.checkDeadline();
            }
            task.run(i);
          }
        });
  }

  /** The indices under a size in bit-reversal order, in which each is far from the last few. */
  static int[] bitReversed(int size) {
    int shift = Integer.numberOfLeadingZeros(size);
    return IntStream.range(0, 2 * Integer.highestOneBit(size))
        .map(k -> Integer.reverse(k) >>> shift)
        .filter(i -> i < size)
        .toArray();
  }

  /** A row of costs, which the caller must not change. */
  static double[] row(Cost cost, int i) {
    if (cost instanceof DenseCost dense) {
      return dense.row(i);
    }
    double[] row = new double[cost.columns()];
    for (int j = 0; j < row.length; j++) {
      row[j] = cost.at(i, j);
    }
    return row;
  }

  /**
   * Adds factor × A B to a matrix.
   *
   * @param rowsOfA writes a row of A, and {@code columnsOfB} a column of B, each {@code depth} long
   */
  static void addProduct(
      double[][] out,
      double factor,
      int depth,
      MatrixProduct.Columns rowsOfA,
      MatrixProduct.Columns columnsOfB,
      Workers workers) {
    int columns = out[0].length;
    var product = new MatrixProduct(depth, columns, columnsOfB, workers, Simd.available());
    workers.runRanges(
        out.length,
        Math.max(BLOCK, grain((long) depth * columns)),
        (from, to) -> {
          MatrixProduct.Multiplier multiplier = product.multiplier(BLOCK);
          double[][] block = new double[BLOCK][depth];
          double[][] result = new double[BLOCK][MatrixProduct.padded(columns)];
          for (int first = from; first < to; first += BLOCK) {
            workers.checkDeadline();
            int count = Math.min(BLOCK, to - first);
            for (int k = 0; k < count; k++) {
              rowsOfA.write(first + k, block[k]);
            }
            multiplier.load(block, count);
            multiplier.multiply(0, result);
            for (int k = 0; k < count; k++) {
              Vectors.addScaled(out[first + k], factor, result[k], out[first + k]);
            }
          }
        });
  }
}
