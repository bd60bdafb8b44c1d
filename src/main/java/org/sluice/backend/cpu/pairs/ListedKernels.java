package org.sluice.backend.cpu.pairs;

import java.util.Arrays;
import org.sluice.metric.CostKernels;
import org.sluice.metric.GroundCost;

/**
 * The arithmetic on a row of listed pairs, whose blocks are single columns. What does not depend on
 * the columns is left to the ordinary kernels.
 */
record ListedKernels(RowKernels ordinary) implements RowKernels {
  @Override
  public CostKernels costKernels(GroundCost cost, long work) {
    return ordinary.costKernels(cost, work);
  }

  @Override
  public double subtract(double[] costs, double[] g, int length, double[] out) {
    return ordinary.subtract(costs, g, length, out);
  }

  @Override
  public double exponentiate(
      double[] values, int length, double offset, double scale, double[] out) {
    return ordinary.exponentiate(values, length, offset, scale, out);
  }

  @Override
  public int keepBlocks(double[] values, int[] blocks, int count, double limit) {
    int kept = 0;
    for (int k = 0; k < count; k++) {
      if (values[k] <= limit) {
        values[kept] = values[k];
        blocks[kept++] = blocks[k];
      }
    }
    return kept;
  }

  @Override
  public void addToBlocks(double factor, double[] values, int[] blocks, int count, double[] sums) {
    for (int k = 0; k < count; k++) {
      sums[blocks[k]] += factor * values[k];
    }
  }

  @Override
  public double scaleBlocks(
      double factor, double[] values, int[] blocks, int count, double[] scales) {
    double sum = 0;
    for (int k = 0; k < count; k++) {
      values[k] *= factor * scales[blocks[k]];
      sum += values[k];
    }
    return sum;
  }

  @Override
  public void moments(
      double[] p,
      double[] values,
      int[] blocks,
      int count,
      double[] g,
      double offset,
      double[] out) {
    Arrays.fill(out, 0);
    for (int k = 0; k < count; k++) {
      if (p[k] > 0) {
        double term = p[k] * (values[k] + g[blocks[k]]);
        out[0] += term;
        out[1] += Math.abs(term);
        out[2] += p[k] * (offset - values[k]);
      }
    }
  }
}
