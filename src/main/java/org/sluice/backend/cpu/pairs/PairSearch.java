package org.sluice.backend.cpu.pairs;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.sluice.geometry.Geometry;
import org.sluice.metric.PackedCloud;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * Searches all pairs for each row's small values of C_ij − g_j. Its users take turns, and each sets
 * the potentials first. What a pass finds does not depend on the passes before it.
 */
public final class PairSearch {
  /** Work on one row, with the scanner of the slice that the row belongs to. */
  @FunctionalInterface
  public interface RowTask {
    void run(int row, RowScanner scanner, int slice);
  }

  /** What a search keeps about the columns, such as a tree, and the scanners that use it. */
  @FunctionalInterface
  interface Index {
    /** A scanner that reads the potentials from this array. */
    RowScanner newScanner(double[] g);

    /** Follows a change of the potentials. */
    default void update(double[] g) {}
  }

  /** Rows are dealt to the slices in chunks, which balances the load and keeps neighbours close. */
  public static final int CHUNK = 32;

  /** Fewer pairs than this are not worth handing to another thread. */
  private static final long MIN_PAIRS_PER_SLICE = 1 << 15;

  private final int rows;
  private final int columns;
  private final long pairs;
  private final int blockWidth;
  private final Index index;
  private final Workers workers;
  private final RowKernels kernels;
  private final double[] g;
  private final @Nullable RowScanner[] scanners;

  /** Whether the index has followed the potentials. A deadline may have cut that short. */
  private boolean indexed;

  PairSearch(Geometry geometry, Index index, Workers workers, RowKernels kernels) {
    this.rows = geometry.rows();
    this.columns = geometry.columns();
    this.pairs = geometry.pairs();
    this.index = index;
    this.workers = workers;
    boolean listed = geometry.listedPairs().isPresent();
    this.kernels = listed ? new ListedKernels(kernels) : kernels;
    blockWidth = listed ? 1 : PackedCloud.BLOCK;
    g = Vectors.filled(PackedCloud.padded(columns), Double.NEGATIVE_INFINITY);
    scanners = new RowScanner[workers.slices(geometry.pairs(), MIN_PAIRS_PER_SLICE)];
  }

  /** Copies g, in which −∞ hides a column. No scan may be under way. */
  public void setPotentials(double[] potentials) {
    if (!indexed || !Arrays.equals(potentials, 0, columns, g, 0, columns)) {
      indexed = false;
      System.arraycopy(potentials, 0, g, 0, columns);
      index.update(g);
      indexed = true;
    }
    for (RowScanner scanner : scanners) {
      if (scanner != null) {
        scanner.reset();
      }
    }
  }

  /** The potentials in use, padded to whole blocks. */
  public double[] paddedPotentials() {
    return g;
  }

  public Workers workers() {
    return workers;
  }

  /** The kernels that read this search's blocks. */
  public RowKernels kernels() {
    return kernels;
  }

  /** The columns in one of the scanners' blocks. */
  public int blockWidth() {
    return blockWidth;
  }

  /** How many slices the rows are dealt to. */
  public int slices() {
    return scanners.length;
  }

  /** A slice's scanner. The slice's own thread makes it, so that no cache line is shared. */
  public RowScanner scanner(int slice) {
    RowScanner scanner = scanners[slice];
    if (scanner == null) {
      scanner = index.newScanner(g);
      scanners[slice] = scanner;
    }
    return scanner;
  }

  /** The same, with no memory of earlier rows, for work that is dealt out as threads come free. */
  public RowScanner freshScanner(int slice) {
    scanner(slice).reset();
    return scanner(slice);
  }

  /** Runs the task on every row. Chunk k goes to slice k mod slices, which takes rows in order. */
  public void forEachRow(RowTask task) {
    forEachRow(pairs, task);
  }

  /** The same for a task that covers only so many pairs in all. */
  public void forEachRow(long covered, RowTask task) {
    PairCount.add(covered);
    workers.run(
        slices(),
        slice -> {
          RowScanner scanner = scanner(slice);
          for (long from = (long) slice * CHUNK; from < rows; from += (long) slices() * CHUNK) {
            workers.checkDeadline();
            for (int row = (int) from; row < Math.min(rows, from + CHUNK); row++) {
              task.run(row, scanner, slice);
            }
          }
        });
  }

  /** Writes the c-transform of g, min_j C_ij − g_j, for the chosen rows. */
  public void cTransform(double[] potentials, IntPredicate chosen, double[] out) {
    setPotentials(potentials);
    forEachRow(
        (row, scanner, slice) -> {
          if (chosen.test(row)) {
            out[row] = scanner.scanForMinimum(row);
          }
        });
  }
}
