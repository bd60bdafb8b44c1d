package org.sluice.backend.cpu.pairs;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sluice.metric.PackedCloud;
import org.sluice.numeric.MatrixProduct;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * The soft maximum η log Σ_y exp((h_y − c(x, y)) / η) along one axis of an array. Each line is
 * shifted by its largest value, and then multiplied by the kernel exp(−c / η). A sum so small that
 * its terms may have underflowed is taken again in the log domain, so no η is too small.
 */
final class AxisTransform {
  /**
   * Factors of about 1 are raised to this, so that sums use the exponents above 0 as well as those
   * below. It is a power of two, which rounds nothing, and no sum of its squares overflows.
   */
  private static final double MAX_FACTOR = 0x1p490;

  /** Smaller factors count as 0, so that no product is subnormal, which would be slow. */
  private static final double MIN_FACTOR = 0x1p-510;

  /** What those factors would add is far under the rounding of a sum of this size. */
  private static final double MIN_TRUSTED_SUM = 0x1p100 * MIN_FACTOR * MAX_FACTOR;

  /** Lines are multiplied this many at a time. */
  private static final int GROUP = 16;

  /** Fewer values than this are not worth handing to another thread. */
  private static final int GRAIN = 2048;

  private final double[][] costs;
  private final int inputs;
  private final double eta;

  /** What undoes the raising of both factors. */
  private final double sumScale;

  private final RowKernels kernels;
  private final Workers workers;
  private final MatrixProduct product;
  private final @Nullable Slice[] slices;

  /** The costs have a row for each output x, and a column for each input y. */
  AxisTransform(double[][] costs, double eta, RowKernels kernels, Workers workers, boolean simd) {
    this.costs = costs;
    this.eta = eta;
    this.kernels = kernels;
    this.workers = workers;
    inputs = costs[0].length;
    // A kernel that has the cost as a factor may exceed 1.
    double least = Arrays.stream(costs).mapToDouble(Vectors::min).min().orElseThrow();
    double kernelScale =
        Math.scalb(MAX_FACTOR, -Math.max(0, Math.getExponent(Math.exp(-least / eta))));
    sumScale = 1 / (MAX_FACTOR * kernelScale);
    product =
        new MatrixProduct(
            inputs,
            costs.length,
            (x, column) -> {
              double[] factors = Arrays.copyOf(costs[x], PackedCloud.padded(inputs));
              kernels.exponentiate(factors, factors.length, 0, 1 / eta, factors);
              raise(factors, kernelScale, column);
            },
            workers,
            simd);
    slices = new Slice[workers.threads()];
  }

  private static void raise(double[] factors, double scale, double[] out) {
    for (int k = 0; k < out.length; k++) {
      double raised = factors[k] * scale;
      out[k] = raised < MIN_FACTOR ? 0 : raised;
    }
  }

  /** Transforms the array's last axis, and makes it the first. */
  double[] apply(double[] values) {
    int lines = values.length / inputs;
    int groups = (lines + GROUP - 1) / GROUP;
    double[] out = new double[lines * costs.length];
    int count = Math.min(groups, workers.slices(out.length, GRAIN));
    workers.run(
        count,
        index -> {
          Slice slice = slices[index] != null ? slices[index] : new Slice();
          slices[index] = slice;
          for (int group = Workers.boundary(groups, index, count);
              group < Workers.boundary(groups, index + 1, count);
              group++) {
            workers.checkDeadline();
            slice.transform(values, group * GROUP, lines, out);
          }
        });
    return out;
  }

  /** One thread's buffers. */
  private final class Slice {
    private final MatrixProduct.Multiplier multiplier = product.multiplier(GROUP);
    private final double[][] factors = new double[GROUP][inputs];
    private final double[][] sums = new double[GROUP][MatrixProduct.padded(costs.length)];
    private final double[][] potentials = new double[GROUP][PackedCloud.padded(inputs)];
    private final double[] largest = new double[GROUP];
    private final double[] terms = new double[PackedCloud.padded(inputs)];
    private final int[] blocks = new int[terms.length / PackedCloud.BLOCK];

    void transform(double[] values, int first, int lines, double[] out) {
      int count = Math.min(GROUP, lines - first);
      for (int line = 0; line < count; line++) {
        load(values, (first + line) * inputs, line);
      }
      multiplier.load(factors, count);
      multiplier.multiply(0, sums);
      for (int line = 0; line < count; line++) {
        takeLogarithms(line);
      }
      transpose(count, out, first, lines);
    }

    private void load(double[] values, int from, int line) {
      System.arraycopy(values, from, potentials[line], 0, inputs);
      Arrays.fill(potentials[line], inputs, terms.length, Double.NEGATIVE_INFINITY);
      largest[line] = Vectors.max(potentials[line]);
      if (largest[line] == Double.NEGATIVE_INFINITY) {
        Arrays.fill(factors[line], 0);
        return;
      }
      kernels.exponentiate(potentials[line], terms.length, largest[line], -1 / eta, terms);
      raise(terms, MAX_FACTOR, factors[line]);
    }

    private void takeLogarithms(int line) {
      double[] row = sums[line];
      double shift = largest[line];
      for (int x = 0; x < costs.length; x++) {
        row[x] =
            row[x] >= MIN_TRUSTED_SUM
                ? shift + eta * Math.log(row[x] * sumScale)
                : inLogDomain(line, x);
      }
    }

    private double inLogDomain(int line, int x) {
      if (largest[line] == Double.NEGATIVE_INFINITY) {
        return largest[line];
      }
      double least = kernels.subtract(costs[x], potentials[line], inputs, terms);
      if (least == Double.POSITIVE_INFINITY) {
        return -least;
      }
      Arrays.fill(terms, inputs, terms.length, Double.POSITIVE_INFINITY);
      int kept =
          kernels.keepBlocks(terms, blocks, blocks.length, least + Softmin.lossless(inputs) * eta);
      double sum = kernels.exponentiate(terms, kept * PackedCloud.BLOCK, least, 1 / eta, terms);
      return eta * Math.log(sum) - least;
    }

    private void transpose(int count, double[] out, int first, int lines) {
      for (int x = 0; x < costs.length; x++) {
        for (int line = 0; line < count; line++) {
          out[x * lines + first + line] = sums[line][x];
        }
      }
    }
  }
}
