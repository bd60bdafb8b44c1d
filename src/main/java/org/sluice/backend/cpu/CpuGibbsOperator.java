package org.sluice.backend.cpu;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.backend.FastPasses;
import org.sluice.backend.GibbsOperator;
import org.sluice.backend.SeparablePasses;
import org.sluice.backend.TruncatedKernel;
import org.sluice.backend.cpu.dense.AbsorbedKernel;
import org.sluice.backend.cpu.pairs.ColumnSums;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.FusedSoftmin;
import org.sluice.backend.cpu.pairs.Softmin;
import org.sluice.backend.cpu.sparse.SupportSearch;
import org.sluice.core.Heap;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.Instance;
import org.sluice.problem.UpdateRule;

/**
 * The Gibbs operator on the CPU. A pass is a {@link Softmin} along rows or columns, unless the
 * kernel is separable or the costs are a matrix product.
 */
final class CpuGibbsOperator implements GibbsOperator {
  /** A column's sum from a pass along rows is trusted above this share of its weight. */
  private static final double MIN_TRUSTED_SHARE = 1e-5;

  /** Nor is a smaller sum trusted, whose terms may have underflowed. */
  private static final double MIN_TRUSTED_SUM = 1e-280;

  /** What this leaves out is under the rounding of a trusted sum: it is −log(2⁻⁵³ × 1e-5). */
  private static final double SWEEP_TRUNCATION = 48;

  /** Fewer logarithms than this are not worth handing to another thread. */
  private static final int GRAIN = 2048;

  private final Instance instance;
  private final CpuGeometry geometry;
  private final Workers workers;
  private final boolean simd;
  private final Lazy<ColumnSums> partialSums;
  private final Lazy<SupportSearch> supports;
  private final Lazy<Optional<FusedSoftmin>> fused;

  CpuGibbsOperator(Instance instance, CpuGeometry geometry, Workers workers, boolean simd) {
    this.workers = workers;
    this.simd = simd;
    this.instance = instance;
    this.geometry = geometry;
    partialSums = new Lazy<>(() -> new ColumnSums(geometry.search().slices(), instance.m()));
    fused = new Lazy<>(geometry::fusedSoftmin);
    supports = new Lazy<>(() -> new SupportSearch(instance, geometry.search(), workers));
  }

  @Override
  public void updateRows(
      double[] g, double eta, double truncation, double[] f, double[] columnSums) {
    UpdateRule rule = instance.source().updateRule(eta);
    if (geometry.separable(eta).isPresent()) {
      updateSeparably(geometry, rule, g, eta, f);
      double[] maxima = geometry.transposed().separable(eta).orElseThrow().softMaxima(f);
      workers.runRanges(
          g.length,
          GRAIN,
          (from, to) -> {
            for (int j = from; j < to; j++) {
              columnSums[j] = Math.exp((g[j] + maxima[j]) / eta);
            }
          });
    } else if (fused.get().isPresent()) {
      fused.get().get().update(rule, g, eta, truncation, f, columnSums);
    } else {
      new Softmin(geometry.search(), rule, eta, truncation).update(g, f, partialSums.get());
      partialSums.get().drainInto(columnSums);
    }
  }

  @Override
  public void updateColumns(double[] f, double eta, double[] g) {
    if (geometry.separable(eta).isPresent()) {
      updateSeparably(geometry.transposed(), instance.target().updateRule(eta), f, eta, g);
    } else {
      alongColumns(eta).update(f, g, j -> true);
    }
    coupleColumns(eta, g);
  }

  /** Finishes an update whose rule has only balanced the columns. */
  private void coupleColumns(double eta, double[] g) {
    if (instance.target().couplesPoints()) {
      UpdateRule rule = instance.target().updateRule(eta, g);
      Arrays.setAll(g, j -> rule.potential(j, g[j]));
    }
  }

  private void updateSeparably(
      CpuGeometry side, UpdateRule rule, double[] g, double eta, double[] f) {
    double[] maxima = side.separable(eta).orElseThrow().softMaxima(g);
    workers.runRanges(
        f.length,
        GRAIN,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            double weight = rule.weights()[i];
            // Clients that want the plain softmin give weights of 1.
            double logWeight = weight == 1 ? 0 : Math.log(weight);
            f[i] = rule.potential(i, eta * logWeight - maxima[i]);
          }
        });
  }

  @Override
  public Optional<FastPasses> structuredPasses(double eta) {
    return geometry
        .separable(eta)
        .map(kernel -> new SeparablePasses(this, eta, kernel.entries(), kernel.work()));
  }

  /** The separable kernel if there is one, and else a stored kernel if it fits. */
  @Override
  public Optional<FastPasses> fastPasses(double[] g, double eta, double truncation) {
    if (geometry.separable(eta).isPresent()) {
      return structuredPasses(eta);
    }
    if (instance.geometry().listedPairs().isPresent()) {
      return Optional.empty();
    }
    var support = SupportEstimate.of(instance, geometry.search(), g, truncation * eta);
    var stored =
        new AbsorbedKernel(
            instance,
            geometry.search(),
            simd,
            eta,
            truncation,
            support.entries(),
            support.blockEntries());
    return stored.bytes() <= Heap.cacheBudget(instance.geometry().bytes(), workers.threads())
        ? Optional.of(stored)
        : Optional.empty();
  }

  private Softmin alongColumns(double eta) {
    UpdateRule rule = instance.target().updateRule(eta);
    return new Softmin(geometry.transposed().search(), rule, eta, Softmin.lossless(instance.n()));
  }

  /** Takes one exponential per pair, since the row pass's column sums give the update of g. */
  @Override
  public OptionalDouble sweep(double[] f, double[] g, double eta, int iterations) {
    double lightest = Vectors.min(instance.target().weights());
    double truncation =
        SWEEP_TRUNCATION + Math.max(0, Math.log(instance.mass()) - Math.log(lightest));
    double[] sums = new double[g.length];
    double change = 0;
    for (int k = 0; k < iterations; k++) {
      updateRows(g, eta, truncation, f, sums);
      change = updateColumnsFromSums(f, eta, sums, g);
    }
    return Double.isFinite(change) ? OptionalDouble.of(change) : OptionalDouble.empty();
  }

  /** Only a column whose sum cannot be trusted needs a softmin of its own. */
  private double updateColumnsFromSums(double[] f, double eta, double[] sums, double[] g) {
    UpdateRule rule = instance.target().updateRule(eta);
    double[] b = rule.weights();
    double[] wanted = new double[b.length];
    var untrusted = new BitSet();
    for (int j = 0; j < b.length; j++) {
      double balanced = g[j] + eta * (Math.log(b[j]) - Math.log(sums[j]));
      wanted[j] = rule.sum(j, balanced);
      if (sums[j] > MIN_TRUSTED_SHARE * b[j] && sums[j] > MIN_TRUSTED_SUM) {
        g[j] = rule.potential(j, balanced);
      } else {
        untrusted.set(j);
      }
    }
    if (!untrusted.isEmpty()) {
      double[] newSums = alongColumns(eta).update(f, g, untrusted::get);
      untrusted.stream().forEach(j -> wanted[j] = newSums[j]);
    }
    if (instance.target().couplesPoints()) {
      UpdateRule coupled = instance.target().updateRule(eta, g);
      Arrays.setAll(wanted, j -> coupled.sum(j, g[j]));
      Arrays.setAll(g, j -> coupled.potential(j, g[j]));
    }
    return Vectors.distance(sums, wanted);
  }

  @Override
  public Optional<TruncatedKernel> truncate(
      double[] g, double eta, double truncation, long maxEntries) {
    fused.clear();
    return supports.get().find(g, eta, truncation, maxEntries);
  }

  /** Frees the buffers. The operator still works afterwards. */
  @Override
  public void close() {
    partialSums.clear();
    supports.clear();
    fused.clear();
  }
}
