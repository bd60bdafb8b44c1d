package org.sluice.backend.cpu.sparse;

import java.util.Arrays;
import org.sluice.backend.HeldColumns;
import org.sluice.backend.cpu.pairs.ColumnSums;
import org.sluice.numeric.Workers;
import org.sluice.problem.Coupling;
import org.sluice.transport.ListedPairs;

/**
 * A Hessian for long steps on listed pairs. A pair of mass p is given the slope that would take it
 * to a mass q, which is their logarithmic mean, if p is under the q that a step is expected to
 * move. That damps the differences between neighbouring potentials, but not their slow drift.
 */
public final class SecantHessian {
  /** Short chunks even out the threads' work. */
  private static final int CHUNK_ROWS = 512;

  /** Keeps the Hessian positive definite beyond the rounding of its products. */
  private static final double MIN_DAMPING = 1e-13;

  private final ListedPairs pairs;
  private final double[] a;
  private final double[] b;
  private final Workers workers;
  private final CsrChunk[] chunks;
  private final ChunkedCsrPlan slopes;
  private final NewtonSystem system;
  private final double[] columnSums;
  private final double[] damping;

  public SecantHessian(ListedPairs pairs, double[] a, double[] b, Workers workers) {
    this.pairs = pairs;
    this.a = a;
    this.b = b;
    this.workers = workers;
    chunks = new CsrChunk[(a.length + CHUNK_ROWS - 1) / CHUNK_ROWS];
    Arrays.setAll(chunks, k -> emptyChunk(k * CHUNK_ROWS));
    slopes = new ChunkedCsrPlan(RowSums.fixed(new double[a.length]), b.length, chunks, workers);
    system = new NewtonSystem(b.length, workers);
    columnSums = new double[b.length];
    damping = new double[b.length];
  }

  private CsrChunk emptyChunk(int firstRow) {
    int first = pairs.start(firstRow);
    int[] start = new int[Math.min(CHUNK_ROWS, a.length - firstRow) + 1];
    Arrays.setAll(start, r -> pairs.start(firstRow + r) - first);
    int[] column = new int[start[start.length - 1]];
    Arrays.setAll(column, k -> pairs.column(first + k));
    return new CsrChunk(firstRow, start, column, new double[column.length]);
  }

  /**
   * Solves for the step in g, in units of η, at the plan exp((f ⊕ g − C) / η).
   *
   * @param moved for each row, the share q of the lighter end's weight that a pair may have to take
   */
  public void solve(
      Coupling.Gibbs plan, double[] moved, double[] gradient, double tolerance, double[] step) {
    var sums = new ColumnSums(slopes.slices(), b.length);
    workers.run(
        slopes.slices(),
        slice -> {
          for (int k = slice; k < chunks.length; k += slopes.slices()) {
            workers.checkDeadline();
            fill(chunks[k], plan, moved, sums.of(slice));
          }
        });
    sums.drainInto(columnSums);
    Arrays.setAll(damping, j -> MIN_DAMPING * columnSums[j]);
    system.solve(
        new Hessian(slopes, columnSums), damping, HeldColumns.NONE, gradient, tolerance, step);
  }

  private void fill(CsrChunk chunk, Coupling.Gibbs plan, double[] moved, double[] sums) {
    int first = pairs.start(chunk.firstRow());
    for (int r = 0; r < chunk.rows(); r++) {
      int i = chunk.firstRow() + r;
      double total = 0;
      for (int k = chunk.start()[r]; k < chunk.start()[r + 1]; k++) {
        int j = chunk.column()[k];
        double q = moved[i] * Math.min(a[i], b[j]);
        double logMass = (plan.f()[i] - (pairs.cost(first + k) - plan.g()[j])) / plan.eta();
        double mass = Math.exp(logMass);
        // Nearer to q, the logarithmic mean is about the mass, and would cancel.
        double slope = mass < q / 2 ? (q - mass) / (Math.log(q) - logMass) : mass;
        chunk.mass()[k] = slope;
        total += slope;
        sums[j] += slope;
      }
      slopes.rowSums()[i] = total;
    }
  }

  /** For each row, the largest share that the step moves onto one of its pairs. */
  public double[] movedShares(double[] step) {
    double[] moved = new double[a.length];
    for (CsrChunk chunk : chunks) {
      for (int r = 0; r < chunk.rows(); r++) {
        int i = chunk.firstRow() + r;
        double mean = 0;
        for (int k = chunk.start()[r]; k < chunk.start()[r + 1]; k++) {
          mean += chunk.mass()[k] * step[chunk.column()[k]];
        }
        mean /= slopes.rowSums()[i];
        double most = 0;
        for (int k = chunk.start()[r]; k < chunk.start()[r + 1]; k++) {
          int j = chunk.column()[k];
          most = Math.max(most, chunk.mass()[k] * (step[j] - mean) / Math.min(a[i], b[j]));
        }
        moved[i] = most;
      }
    }
    return moved;
  }
}
