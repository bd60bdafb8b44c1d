package org.sluice.backend.cpu.pairs;

import static org.sluice.metric.CostTiles.WIDTH;
import static org.sluice.metric.PackedCloud.BLOCK;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sluice.core.Heap;
import org.sluice.geometry.Geometry;
import org.sluice.metric.CostTiles;
import org.sluice.metric.PackedCloud;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.UpdateRule;

/**
 * The row update of a {@link Softmin}, for costs that come from a matrix product and are too many
 * to store. Each tile of costs is exponentiated while it is in the cache, relative to its own
 * minima, and a row's tiles are rescaled once all are known: the online softmax of Milakov and
 * Gimelshein (arXiv:1805.02867).
 */
public final class FusedSoftmin {
  /** The targets are read from memory once for a group, which this many rows make negligible. */
  private static final int MAX_GROUP = 96;

  private static final int MIN_GROUP = 16;

  private final CostTiles costs;
  private final RowKernels kernels;
  private final Workers workers;
  private final int rows;
  private final int columns;
  private final int group;

  /** For each tile, its blocks and their potentials. */
  private final int[][] blocks;

  private final double[][] potentials;
  private final @Nullable Slice[] slices;

  FusedSoftmin(Geometry geometry, CostTiles costs, RowKernels kernels, Workers workers) {
    this.costs = costs;
    this.kernels = kernels;
    this.workers = workers;
    rows = geometry.rows();
    columns = geometry.columns();
    double fitting =
        Heap.cacheBudget(geometry.bytes(), workers.threads())
            / workers.threads()
            / Double.BYTES
            / columns;
    group = (int) Math.max(MIN_GROUP, Math.min(MAX_GROUP, fitting)) & -4;
    blocks = new int[(columns + WIDTH - 1) / WIDTH][];
    Arrays.setAll(
        blocks,
        t ->
            IntStream.range(t * WIDTH / BLOCK, PackedCloud.padded(t * WIDTH + width(t)) / BLOCK)
                .toArray());
    potentials = new double[blocks.length][WIDTH];
    slices = new Slice[workers.slices(rows, group)];
  }

  private int width(int tile) {
    return Math.min(WIDTH, columns - tile * WIDTH);
  }

  /** Updates every row's potential, and writes the new plan's column sums. */
  public void update(
      UpdateRule rule, double[] g, double eta, double truncation, double[] f, double[] columnSums) {
    for (int t = 0; t < blocks.length; t++) {
      System.arraycopy(g, t * WIDTH, potentials[t], 0, width(t));
    }
    var sums = new ColumnSums(slices.length, columns);
    workers.run(
        slices.length,
        index -> {
          Slice slice = slices[index] != null ? slices[index] : new Slice();
          slices[index] = slice;
          for (int first = index * group; first < rows; first += slices.length * group) {
            workers.checkDeadline();
            int count = Math.min(group, rows - first);
            slice.exponentiate(first, count, eta, truncation);
            for (int row = 0; row < count; row++) {
              f[first + row] = slice.normalise(row, rule, first + row, eta);
            }
            slice.addTo(count, sums.of(index));
          }
        });
    sums.drainInto(columnSums);
  }

  /** One thread's group of rows. */
  private final class Slice {
    private final CostTiles.Tiler tiler = costs.tiler(group);
    private final double[] values = new double[WIDTH];
    private final double[][][] terms = new double[blocks.length][group][WIDTH];

    /** For each row and tile, the least C_ij − g_j, and the sum of the terms relative to that. */
    private final double[][] minima = new double[group][blocks.length];

    private final double[][] sums = new double[group][blocks.length];

    /** And the factor that turns those terms into the plan's entries. */
    private final double[][] factors = new double[group][blocks.length];

    private final double[] rowMinima = new double[group];

    void exponentiate(int first, int count, double eta, double truncation) {
      tiler.moveTo(first);
      Arrays.fill(rowMinima, Double.POSITIVE_INFINITY);
      for (int t = 0; t < blocks.length; t++) {
        double[][] tile = tiler.tile(t * WIDTH);
        Arrays.fill(values, Double.POSITIVE_INFINITY);
        for (int row = 0; row < count; row++) {
          double least = kernels.subtract(tile[row], potentials[t], width(t), values);
          rowMinima[row] = Math.min(rowMinima[row], least);
          minima[row][t] = least;
          sums[row][t] =
              least - rowMinima[row] < truncation * eta
                  ? kernels.exponentiate(
                      values, blocks[t].length * BLOCK, least, 1 / eta, terms[t][row])
                  : 0;
        }
      }
    }

    /** Sets a row's factors, and returns its new potential. */
    double normalise(int row, UpdateRule rule, int point, double eta) {
      double[] own = factors[row];
      Arrays.setAll(
          own, t -> sums[row][t] > 0 ? Math.exp((rowMinima[row] - minima[row][t]) / eta) : 0);
      double total = Vectors.dot(own, sums[row]);
      double balanced = rule.balanced(point, rowMinima[row], total);
      double scale = rule.sum(point, balanced) / total;
      Arrays.setAll(own, t -> own[t] * scale);
      return rule.potential(point, balanced);
    }

    void addTo(int count, double[] columnSums) {
      for (int t = 0; t < blocks.length; t++) {
        for (int row = 0; row < count; row++) {
          if (factors[row][t] != 0) {
            kernels.addToBlocks(
                factors[row][t], terms[t][row], blocks[t], blocks[t].length, columnSums);
          }
        }
      }
    }
  }
}
