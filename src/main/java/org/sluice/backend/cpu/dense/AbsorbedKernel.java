package org.sluice.backend.cpu.dense;

import org.sluice.backend.FastPasses;
import org.sluice.backend.cpu.pairs.PairSearch;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Instance;
import org.sluice.problem.UpdateRule;

/**
 * Row updates on a stored kernel, with no exponential per pair. The kernel has absorbed some
 * potentials g₀, so a pass only scales its columns by exp((g − g₀) / η) (Schmitzer,
 * arXiv:1610.06519). It is built on first use, and again once g has drifted past its margin.
 */
public final class AbsorbedKernel implements FastPasses {
  /** A truncated kernel keeps this many η more than is asked, which lets g drift by as much. */
  private static final double MARGIN = 8;

  /** One that holds most pairs anyway keeps this many, which is still far from underflow. */
  private static final double FULL_MARGIN = 200;

  /** The margin, and the blocks that a panel's rows do not share, add about so much to a kernel. */
  private static final double GROWTH = 1.6;

  /** A pass that computes every entry takes about as long as so many that read it. */
  private static final int PASSES_PER_EXPONENTIAL_PASS = 6;

  private final UpdateRule rule;
  private final PanelMatrix matrix;
  private final double eta;
  private final double margin;
  private final double width;
  private final double entries;
  private final double storedEntries;
  private final double[] rowMinima;
  private final double[] v;
  private double[] absorbed = {};
  private long spent;

  /** The estimates are of the entries within the truncation, and of the blocks that hold them. */
  public AbsorbedKernel(
      Instance instance,
      PairSearch search,
      boolean simd,
      double eta,
      double truncation,
      double entries,
      double blockEntries) {
    this.eta = eta;
    this.entries = entries;
    rule = instance.source().updateRule(eta);
    matrix = new PanelMatrix(instance, search, simd);
    boolean full = 2 * blockEntries > (double) instance.pairs();
    margin = full ? FULL_MARGIN : MARGIN;
    width = (truncation + margin) * eta;
    storedEntries = full ? (double) instance.pairs() : GROWTH * blockEntries;
    rowMinima = new double[instance.n()];
    v = new double[instance.m()];
  }

  /** About how much memory the kernel will take. */
  public double bytes() {
    return Double.BYTES * storedEntries;
  }

  @Override
  public double entries() {
    return entries;
  }

  @Override
  public int passesPerCertificate() {
    return PASSES_PER_EXPONENTIAL_PASS;
  }

  @Override
  public long spent() {
    return spent;
  }

  @Override
  public double work() {
    return storedEntries;
  }

  @Override
  public void updateRows(double[] g, double[] f, double[] columnSums) {
    if (absorbed.length == 0 || !(drift(g) <= margin * eta)) {
      absorb(g);
      spent += PASSES_PER_EXPONENTIAL_PASS;
    }
    spent++;
    Vectors.addScaled(g, -1, absorbed, v);
    double least = Vectors.min(v);
    for (int j = 0; j < v.length; j++) {
      v[j] = Math.exp((v[j] - least) / eta);
    }
    matrix.sweep(
        v,
        (i, product) -> {
          double balanced = rule.balanced(i, rowMinima[i] - least, product);
          f[i] = rule.potential(i, balanced);
          return rule.sum(i, balanced) / product;
        },
        columnSums);
    for (int j = 0; j < v.length; j++) {
      columnSums[j] *= v[j];
    }
  }

  private double drift(double[] g) {
    Vectors.addScaled(g, -1, absorbed, v);
    return Vectors.range(v);
  }

  private void absorb(double[] g) {
    absorbed = g.clone();
    matrix.rebuild(
        g,
        eta,
        (i, scanner) -> {
          scanner.scan(i, width);
          rowMinima[i] = scanner.minimum();
          return rowMinima[i];
        });
  }

  @Override
  public void close() {
    matrix.close();
    absorbed = new double[0];
  }
}
