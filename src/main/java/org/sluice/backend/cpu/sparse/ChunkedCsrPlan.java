package org.sluice.backend.cpu.sparse;

import java.util.Arrays;
import org.sluice.numeric.Workers;
import org.sluice.problem.Coupling;

/** A sparse plan whose rows have given sums a, with the passes over its entries. */
final class ChunkedCsrPlan {
  /** Work on one chunk, which adds to its slice's own sums by column. */
  @FunctionalInterface
  private interface ChunkTask {
    void run(CsrChunk chunk, double[] sums);
  }

  /** The entries that make a thread's share of a pass worth handing over. */
  private static final long ENTRIES_PER_SLICE = 8192;

  private final RowSums rows;
  private final double[] a;
  private final CsrChunk[] chunks;
  private final Workers workers;
  private final long entries;
  private final double[][] partialSums;

  /** The chunks of the last filtered plan. */
  private final CsrChunk[] kept;

  /** The rows sum to a only after the first {@link #rescale}. */
  ChunkedCsrPlan(RowSums rows, int columns, CsrChunk[] chunks, Workers workers) {
    this.rows = rows;
    this.a = rows.sums();
    this.chunks = chunks;
    this.workers = workers;
    this.kept = new CsrChunk[chunks.length];
    Arrays.fill(kept, CsrChunk.EMPTY);
    this.entries = Arrays.stream(chunks).mapToLong(CsrChunk::entries).sum();
    this.partialSums = new double[workers.slices(entries, ENTRIES_PER_SLICE)][columns];
  }

  RowSums rows() {
    return rows;
  }

  double[] rowSums() {
    return a;
  }

  CsrChunk[] chunks() {
    return chunks;
  }

  long entries() {
    return entries;
  }

  int columns() {
    return partialSums[0].length;
  }

  int slices() {
    return partialSums.length;
  }

  Workers workers() {
    return workers;
  }

  /**
   * Scales the columns, and then the rows to their new sums. Adds each row's log-growth to logs.
   */
  void rescale(double[] columnScales, double[] logs, double[] columnSums) {
    sumByColumn(
        (chunk, sums) -> {
          for (int r = 0; r < chunk.rows(); r++) {
            rescaleRow(chunk, r, columnScales, logs, sums);
          }
        },
        columnSums);
  }

  private void rescaleRow(
      CsrChunk chunk, int r, double[] columnScales, double[] logs, double[] sums) {
    int[] column = chunk.column();
    double[] mass = chunk.mass();
    int from = chunk.start()[r];
    int to = chunk.start()[r + 1];
    int i = chunk.firstRow() + r;
    double total = dot(column, mass, from, to, columnScales);
    logs[i] += Math.log(total / a[i]);
    double shrink = rows.update(i, logs[i]) / total;
    for (int k = from; k < to; k++) {
      int j = column[k];
      double scaled = mass[k] * (columnScales[j] * shrink);
      mass[k] = scaled;
      sums[j] += scaled;
    }
  }

  /** Writes Pᵀ diag(τ/a) P x: the term that eliminating f leaves in the Schur complement. */
  void schurProduct(double[] x, double[] out) {
    sumByColumn((chunk, sums) -> schurProduct(chunk, x, sums), out);
  }

  private void schurProduct(CsrChunk chunk, double[] x, double[] sums) {
    int[] start = chunk.start();
    int[] column = chunk.column();
    double[] mass = chunk.mass();
    for (int r = 0; r < start.length - 1; r++) {
      int from = start[r];
      int to = start[r + 1];
      double slope = rows.slope(chunk.firstRow() + r);
      if (slope == 0) {
        continue;
      }
      double mean = slope * dot(column, mass, from, to, x) / a[chunk.firstRow() + r];
      for (int k = from; k < to; k++) {
        sums[column[k]] += mass[k] * mean;
      }
    }
  }

  /** This keeps two sums, so that each addition need not wait for the last. */
  private static double dot(int[] column, double[] mass, int from, int to, double[] x) {
    double even = 0;
    double odd = 0;
    int k = from;
    for (; k < to - 1; k += 2) {
      even += mass[k] * x[column[k]];
      odd += mass[k + 1] * x[column[k + 1]];
    }
    return even + (k < to ? odd + mass[k] * x[column[k]] : odd);
  }

  /** The Hessian's diagonal, Σ_i P_ij (1 − τ_i P_ij / a_i). */
  double[] hessianDiagonal() {
    double[] diagonal = new double[columns()];
    sumByColumn(this::addDiagonal, diagonal);
    return diagonal;
  }

  private void addDiagonal(CsrChunk chunk, double[] sums) {
    int[] column = chunk.column();
    double[] mass = chunk.mass();
    for (int r = 0; r < chunk.rows(); r++) {
      double inverse = rows.slope(chunk.firstRow() + r) / a[chunk.firstRow() + r];
      for (int k = chunk.start()[r], to = chunk.start()[r + 1]; k < to; k++) {
        sums[column[k]] += mass[k] * Math.abs(1 - mass[k] * inverse);
      }
    }
  }

  /**
   * The entries over this share of their row's or their column's sum, as a plan of their own. It
   * takes over the memory of the last such plan, which spares the garbage collector.
   */
  ChunkedCsrPlan filtered(
      double share, double fewEntries, double[] columnSums, double[] keptColumnSums) {

    double[] keptRowSums = new double[a.length];
    int slices = slices();
    workers.run(
        slices,
        slice -> {
          var filter = new DropToleranceFilter(share, fewEntries, a, columnSums);
          for (int k = slice; k < chunks.length; k += slices) {
            kept[k] = filter.of(chunks[k], kept[k], keptRowSums, partialSums[slice]);
          }
        });
    workers.runRanges(columns(), ParallelSum.GRAIN, (from, to) -> drain(from, to, keptColumnSums));
    return new ChunkedCsrPlan(rows.withSums(keptRowSums), columns(), kept, workers);
  }

  private void sumByColumn(ChunkTask task, double[] totals) {
    int slices = slices();
    workers.run(
        slices,
        slice -> {
          for (int k = slice; k < chunks.length; k += slices) {
            task.run(chunks[k], partialSums[slice]);
          }
        });
    workers.runRanges(totals.length, ParallelSum.GRAIN, (from, to) -> drain(from, to, totals));
  }

  private void drain(int from, int to, double[] totals) {
    Arrays.fill(totals, from, to, 0);
    for (double[] part : partialSums) {
      for (int j = from; j < to; j++) {
        totals[j] += part[j];
        part[j] = 0;
      }
    }
  }

  /** A copy in one piece. The last filtered plan is dropped to make room. */
  Coupling.Sparse toCoupling() {
    Arrays.fill(kept, CsrChunk.EMPTY);
    int[] rowStart = new int[a.length + 1];
    for (CsrChunk chunk : chunks) {
      for (int r = 1; r <= chunk.rows(); r++) {
        rowStart[chunk.firstRow() + r] = rowStart[chunk.firstRow()] + chunk.start()[r];
      }
    }
    int[] column = new int[(int) entries];
    double[] mass = new double[(int) entries];
    workers.run(
        slices(),
        slice -> {
          for (int k = slice; k < chunks.length; k += slices()) {
            CsrChunk chunk = chunks[k];
            int at = rowStart[chunk.firstRow()];
            System.arraycopy(chunk.column(), 0, column, at, chunk.entries());
            System.arraycopy(chunk.mass(), 0, mass, at, chunk.entries());
          }
        });
    return new Coupling.Sparse(rowStart, column, mass);
  }
}
