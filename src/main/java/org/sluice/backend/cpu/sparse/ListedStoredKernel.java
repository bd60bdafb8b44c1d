package org.sluice.backend.cpu.sparse;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.sluice.backend.StoredKernel;
import org.sluice.backend.cpu.pairs.ColumnSums;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.Instance;
import org.sluice.problem.UpdateRule;
import org.sluice.transport.ListedPairs;

/** Sinkhorn's iteration on a kernel that has an entry for each listed pair, and no other. */
public final class ListedStoredKernel implements StoredKernel {
  /** Smaller entries would be subnormal, which is slow to compute with. */
  private static final double MIN_EXPONENT = -708;

  /** Entries that make a thread's share of a sweep worth handing over. */
  private static final long GRAIN = 30_000;

  private final Instance instance;
  private final ListedPairs pairs;
  private final Workers workers;
  private final int slices;
  private final double[] entries;
  private final double[] u;
  private final double[] v;
  private final double[] absorbedF;
  private final double[] absorbedG;
  private final ColumnSums partialProducts;
  private final double[] columnProducts;
  private double eta;

  /** Starts with an empty kernel. */
  public ListedStoredKernel(Instance instance, ListedPairs pairs, Workers workers) {
    this.instance = instance;
    this.pairs = pairs;
    this.workers = workers;
    slices = workers.slices(pairs.size(), GRAIN);
    entries = new double[pairs.size()];
    u = new double[instance.n()];
    v = new double[instance.m()];
    absorbedF = new double[u.length];
    absorbedG = new double[v.length];
    partialProducts = new ColumnSums(slices, v.length);
    columnProducts = new double[v.length];
  }

  /** Leaving out small entries would save little, so the truncation is not used. */
  @Override
  public void rebuild(double[] f, double[] g, double eta, double truncation) {
    System.arraycopy(f, 0, absorbedF, 0, f.length);
    System.arraycopy(g, 0, absorbedG, 0, g.length);
    this.eta = eta;
    workers.run(
        slices,
        slice -> {
          for (int i = firstRow(slice), end = firstRow(slice + 1); i < end; i++) {
            workers.checkDeadline(i);
            for (int k = pairs.start(i); k < pairs.start(i + 1); k++) {
              double exponent = (f[i] - (pairs.cost(k) - g[pairs.column(k)])) / eta;
              entries[k] = exponent < MIN_EXPONENT ? 0 : Math.exp(exponent);
            }
          }
        });
    Arrays.fill(u, 1);
    Arrays.fill(v, 1);
  }

  private int firstRow(int slice) {
    return Workers.boundary(u.length, slice, slices);
  }

  @Override
  public OptionalDouble sweep(int iterations, double omega) {
    UpdateRule rule = instance.source().updateRule(eta);
    double change = 0;
    for (int k = 0; k < iterations; k++) {
      workers.run(slices, slice -> scaleRows(slice, rule, omega));
      partialProducts.drainInto(columnProducts);
      change =
          StoredKernel.scaleColumns(instance.target(), eta, absorbedG, columnProducts, omega, v);
      if (!Double.isFinite(change) || !Double.isFinite(Vectors.max(v))) {
        return OptionalDouble.empty();
      }
    }
    return OptionalDouble.of(change);
  }

  /** Adds each row to Kᵀ u while it is in the cache. An overflow in u spreads to its columns. */
  private void scaleRows(int slice, UpdateRule rule, double omega) {
    double[] sums = partialProducts.of(slice);
    for (int i = firstRow(slice), end = firstRow(slice + 1); i < end; i++) {
      int from = pairs.start(i);
      int to = pairs.start(i + 1);
      double product = 0;
      for (int k = from; k < to; k++) {
        product += entries[k] * v[pairs.column(k)];
      }
      double scaling = StoredKernel.relaxed(u[i], rule.scaling(i, product, absorbedF[i]), omega);
      u[i] = scaling;
      for (int k = from; k < to; k++) {
        sums[pairs.column(k)] += entries[k] * scaling;
      }
    }
  }

  @Override
  public void scalings(double[] rows, double[] columns) {
    System.arraycopy(u, 0, rows, 0, u.length);
    System.arraycopy(v, 0, columns, 0, v.length);
  }

  @Override
  public void close() {
    // Its arrays are on the heap, and belong to no pool.
  }
}
