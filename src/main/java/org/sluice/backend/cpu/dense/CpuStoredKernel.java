package org.sluice.backend.cpu.dense;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.sluice.backend.StoredKernel;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.core.Heap;
import org.sluice.core.Remedies;
import org.sluice.metric.PackedCloud;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Instance;
import org.sluice.problem.UpdateRule;

/** Sinkhorn's iteration on the CPU, on a {@link PanelMatrix}. */
public final class CpuStoredKernel implements StoredKernel {
  /** The row kernels round anything under exp(−this) to 0. */
  private static final double MAX_TRUNCATION = 691;

  private final Instance instance;
  private final PanelMatrix matrix;
  private final double[] u;
  private final double[] v;
  private final double[] absorbedF;
  private final double[] absorbedG;
  private final double[] columnTotals;
  private double eta;

  /** Starts with an empty kernel. */
  public CpuStoredKernel(Instance instance, CpuGeometry opened, boolean simd) {
    Heap.require(
        (double) Double.BYTES * instance.n() * PackedCloud.padded(instance.m()),
        "a stored Sinkhorn kernel of " + instance.n() + " x " + instance.m() + " pairs",
        Remedies.useSolver("auto"));
    this.instance = instance;
    matrix = new PanelMatrix(instance, opened.search(), simd);
    u = new double[instance.n()];
    v = new double[instance.m()];
    absorbedF = new double[instance.n()];
    absorbedG = new double[instance.m()];
    columnTotals = new double[instance.m()];
  }

  @Override
  public void rebuild(double[] f, double[] g, double eta, double truncation) {
    System.arraycopy(f, 0, absorbedF, 0, f.length);
    System.arraycopy(g, 0, absorbedG, 0, g.length);
    this.eta = eta;
    double[] a = instance.source().weights();
    double lightestColumn = Vectors.min(instance.target().weights());
    matrix.rebuild(
        g,
        eta,
        (i, scanner) -> {
          double logCutoff =
              Math.max(Math.log(Math.min(a[i], lightestColumn)) - truncation, -MAX_TRUNCATION);
          // The row's mass is a guess at its largest entry.
          double width = eta * (Math.log(a[i]) + 1 - logCutoff);
          scanner.scan(i, width);
          double needed = f[i] - scanner.minimum() - eta * logCutoff;
          if (needed > width) {
            scanner.scan(i, needed);
          }
          return f[i];
        });
    Arrays.fill(u, 1);
    Arrays.fill(v, 1);
  }

  @Override
  public OptionalDouble sweep(int iterations, double omega) {
    UpdateRule rule = instance.source().updateRule(eta);
    PanelMatrix.RowScaling scaleRow =
        (i, product) ->
            u[i] = StoredKernel.relaxed(u[i], rule.scaling(i, product, absorbedF[i]), omega);
    double change = 0;
    for (int k = 0; k < iterations; k++) {
      matrix.sweep(v, scaleRow, columnTotals);
      change = StoredKernel.scaleColumns(instance.target(), eta, absorbedG, columnTotals, omega, v);
      // A row with no tiles adds to no column, so only u itself shows that it has overflowed.
      if (!Double.isFinite(change) || !allFinite(u) || !allFinite(v)) {
        return OptionalDouble.empty();
      }
    }
    return OptionalDouble.of(change);
  }

  private static boolean allFinite(double[] scalings) {
    for (double scaling : scalings) {
      if (!(scaling < Double.POSITIVE_INFINITY)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void scalings(double[] rows, double[] columns) {
    System.arraycopy(u, 0, rows, 0, u.length);
    System.arraycopy(v, 0, columns, 0, v.length);
  }

  @Override
  public void close() {
    matrix.close();
  }
}
