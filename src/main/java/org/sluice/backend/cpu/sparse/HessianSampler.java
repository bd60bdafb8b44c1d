package org.sluice.backend.cpu.sparse;

import java.util.Arrays;
import org.sluice.numeric.Workers;

/**
 * Samples a sparse Laplacian that is near the Hessian. Each row of the plan adds a clique on its
 * columns. Importance sampling keeps a few of those, and a {@link CliqueSampler} links them.
 */
final class HessianSampler {
  /** About this many entries are kept per row, and no fewer per column. More slow the factor. */
  private static final int KEPT = 7;

  /** An entry under this share of its column's damping changes nothing. */
  private static final double NEGLIGIBLE = 0.01;

  /** The fractional parts of its multiples spread evenly, so columns start out of step. */
  private static final double GOLDEN_RATIO = 0.6180339887498949;

  private final CliqueSampler clique;
  private final double[] diagonal;
  private final boolean[] isHeld;
  private final double[] damping;

  /** Systematic sampling: a column keeps an entry each time that its probabilities add up to 1. */
  private final double[] credit;

  private int[] ends;
  private double[] weight;
  private int edges;

  private HessianSampler(
      int seed, int capacity, double[] diagonal, boolean[] isHeld, double[] damping) {
    this.isHeld = isHeld;
    this.clique = new CliqueSampler(seed);
    this.diagonal = diagonal;
    this.damping = damping;
    credit = new double[diagonal.length];
    for (int j = 0; j < credit.length; j++) {
      credit[j] = j * GOLDEN_RATIO - (int) (j * GOLDEN_RATIO);
    }
    weight = new double[capacity + 1];
    ends = new int[2 * weight.length];
  }

  /** The links among the columns that are not held. The Laplacian takes the excess as its own. */
  static Laplacian sample(
      ChunkedCsrPlan plan, double[] diagonal, boolean[] isHeld, double[] damping, double[] excess) {
    int slices = plan.slices();
    HessianSampler[] samplers = new HessianSampler[slices];
    int capacity = KEPT * diagonal.length / slices;
    CsrChunk[] chunks = plan.chunks();
    plan.workers()
        .run(
            slices,
            slice -> {
              int from = chunks.length * slice / slices;
              int to = chunks.length * (slice + 1) / slices;
              var sampler = new HessianSampler(slice, capacity, diagonal, isHeld, damping);
              for (int k = from; k < to; k++) {
                for (int r = 0; r < chunks[k].rows(); r++) {
                  int i = chunks[k].firstRow() + r;
                  if (plan.rows().slope(i) > 0) {
                    sampler.addRow(chunks[k], r, plan.rowSums()[i], plan.rows().slope(i));
                  }
                }
              }
              samplers[slice] = sampler;
            });
    return merge(samplers, excess, plan.workers());
  }

  private static Laplacian merge(HessianSampler[] samplers, double[] excess, Workers workers) {
    int[] start = new int[samplers.length + 1];
    for (int s = 0; s < samplers.length; s++) {
      start[s + 1] = start[s] + samplers[s].edges;
    }
    int edges = start[samplers.length];
    int[][] ends = new int[1][];
    double[][] weight = new double[1][];
    // Clearing a new array takes as long as filling it, so each has a thread of its own.
    workers.run(
        2,
        task -> {
          if (task == 0) {
            ends[0] = new int[2 * edges];
            for (int s = 0; s < samplers.length; s++) {
              System.arraycopy(samplers[s].ends, 0, ends[0], 2 * start[s], 2 * samplers[s].edges);
            }
          } else {
            weight[0] = new double[edges];
            for (int s = 0; s < samplers.length; s++) {
              System.arraycopy(samplers[s].weight, 0, weight[0], start[s], samplers[s].edges);
            }
          }
        });
    return new Laplacian(ends[0], weight[0], excess);
  }

  private void addRow(CsrChunk chunk, int r, double total, double slope) {
    int from = chunk.start()[r];
    int to = chunk.start()[r + 1];
    int[] column = chunk.column();
    double[] mass = chunk.mass();
    double rowThreshold = to - from <= KEPT ? 0 : threshold(mass, from, to, total);
    clique.size = 0;
    double heldMass = 0;
    for (int k = from; k < to; k++) {
      int j = column[k];
      double columnThreshold = diagonal[j] * (1.0 / KEPT);
      double threshold = columnThreshold < rowThreshold ? columnThreshold : rowThreshold;
      if (isHeld[j]) {
        heldMass += mass[k];
      } else if (mass[k] >= threshold) {
        if (mass[k] > NEGLIGIBLE * damping[j]) {
          clique.add(j, mass[k], 0);
        }
      } else if ((credit[j] += mass[k] / threshold) >= 1) {
        credit[j] -= 1;
        clique.add(j, threshold, 0);
      }
    }
    link(Math.max(clique.sort() + heldMass, total / 2) / slope);
  }

  /** Approaches, from above, the threshold at which Σ min(1, mass / threshold) is {@link #KEPT}. */
  private static double threshold(double[] mass, int from, int to, double total) {
    double threshold = total / KEPT;
    for (int heavy = 0; ; ) {
      int count = 0;
      double light = 0;
      for (int k = from; k < to; k++) {
        count += mass[k] > threshold ? 1 : 0;
        light += mass[k] > threshold ? 0 : mass[k];
      }
      if (count <= heavy || count >= KEPT) {
        return threshold;
      }
      heavy = count;
      threshold = light / (KEPT - count);
    }
  }

  private void link(double pivot) {
    if (edges + clique.size > weight.length) {
      weight = Arrays.copyOf(weight, edges + edges / 2 + clique.size);
      ends = Arrays.copyOf(ends, 2 * weight.length);
    }
    for (int k = 0; k < clique.size - 1; k++) {
      ends[2 * edges] = clique.neighbour[k];
      ends[2 * edges + 1] = clique.partner(k);
      weight[edges++] = clique.linkWeight(k, pivot);
    }
  }
}
