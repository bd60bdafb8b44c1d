package org.sluice.backend.cpu.pairs;

import static org.sluice.metric.PackedCloud.BLOCK;

import java.util.Arrays;
import org.sluice.metric.Cloud;

/**
 * Lower bounds on ‖x − y_j‖ − g_j over the nodes of a binary tree of blocks, numbered as in {@link
 * PotentialTree}, in the city-block or the Chebyshev norm. Each is the greatest of s · (y − x) over
 * the normals s of its ball's facets, so a node keeps the least s · y − g for each s. If one facet
 * serves the whole node the bound is exact, which lets a search skip ties.
 */
final class L1BoundTree implements PairSearch.Index {
  /** The city-block ball has 2^dimension facets. */
  static final int MAX_DIMENSION = 3;

  /** The relative error of a bound: a few roundings per axis. */
  private static final double ROUNDING = 0x1p-50;

  final int leaves;
  private final PointPairs pairs;
  private final double[] y;
  private final int size;
  private final int dimension;
  private final double[] centres;
  private final double[] radii;

  /** Whether the facets are Chebyshev's, two across each axis. */
  private final boolean axial;

  private final int facets;

  /** For each node and facet s, the least s · (y_j − centre) − g_j. */
  private final double[] least;

  L1BoundTree(PointPairs pairs, boolean axial) {
    this.axial = axial;
    this.pairs = pairs;
    Cloud targets = pairs.targets().cloud();
    y = targets.coordinates();
    size = targets.size();
    dimension = targets.dimension();
    leaves = Math.max(1, Integer.highestOneBit((size - 1) / BLOCK) * 2);
    centres = new double[2 * leaves * dimension];
    radii = new double[2 * leaves];
    facets = axial ? 2 * dimension : 1 << dimension;
    least = new double[2 * leaves * facets];
    for (int node = 1; node < 2 * leaves; node++) {
      enclose(node, start(node, 0), start(node, 1));
    }
  }

  /** The first target of the node that lies this many places on in the same level. */
  private int start(int node, int places) {
    int level = Integer.highestOneBit(node);
    return (int) Math.min(size, (long) (node - level + places) * (leaves / level) * BLOCK);
  }

  private void enclose(int node, int from, int to) {
    for (int k = 0; k < dimension && from < to; k++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int j = from; j < to; j++) {
        low = Math.min(low, y[j * dimension + k]);
        high = Math.max(high, y[j * dimension + k]);
      }
      centres[node * dimension + k] = low + (high - low) / 2;
      radii[node] += high - low;
    }
  }

  @Override
  public RowScanner newScanner(double[] g) {
    return new L1Scanner(pairs, this, g);
  }

  @Override
  public void update(double[] g) {
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    for (int node = 2; node < 2 * leaves; node++) {
      for (int j = start(node, 0), end = start(node, 1); j < end; j++) {
        if (axial) {
          includeAxial(node, j, g[j]);
        } else {
          include(node, j, g[j]);
        }
      }
    }
  }

  private void include(int node, int j, double potential) {
    for (int signs = 0; signs < 1 << dimension; signs++) {
      double value = 0;
      for (int k = 0; k < dimension; k++) {
        double offset = y[j * dimension + k] - centres[node * dimension + k];
        value += ((signs >> k) & 1) == 0 ? offset : -offset;
      }
      int at = node * facets + signs;
      least[at] = Math.min(least[at], value - potential);
    }
  }

  private void includeAxial(int node, int j, double potential) {
    for (int k = 0, at = node * facets; k < dimension; k++, at += 2) {
      double offset = y[j * dimension + k] - centres[node * dimension + k];
      least[at] = Math.min(least[at], offset - potential);
      least[at + 1] = Math.min(least[at + 1], -offset - potential);
    }
  }

  /** Writes the bound, which is +∞ for an empty node, and then the most that rounding added. */
  void bound(int node, double[] x, double[] out) {
    int facet = 0;
    double distance = 0;
    for (int k = 0; k < dimension; k++) {
      double gap = centres[node * dimension + k] - x[k];
      int side = gap < 0 ? 1 : 0;
      if (!axial) {
        facet |= side << k;
        distance += Math.abs(gap);
      } else if (k == 0
          || Math.abs(gap) + least[node * facets + 2 * k + side]
              > distance + least[node * facets + facet]) {
        facet = 2 * k + side;
        distance = Math.abs(gap);
      }
    }
    double rest = least[node * facets + facet];
    out[0] = distance + rest;
    out[1] = Double.isFinite(rest) ? ROUNDING * (distance + Math.abs(rest) + radii[node]) : 0;
  }
}
