package org.sluice.gromov;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;

/**
 * Starts that match points by what no isometry changes: the distribution of each point's distances
 * to the others (Mémoli, 2011).
 */
final class ProfileStarts {
  /**
   * A profile has the means of this many slices of equal mass, from the nearest to the farthest.
   */
  private static final int SLICES = 8;

  /** A row's distances are sorted into this many bins, which takes one pass. */
  private static final int BINS = 64;

  private ProfileStarts() {}

  static List<Start> of(
      GromovProblem problem,
      List<StructurePair> parts,
      Optional<DenseCost> features,
      Workers workers) {
    double[][] x =
        profiles(
            parts.stream().map(StructurePair::source).toList(), problem.sourceWeights(), workers);
    double[][] y =
        profiles(
            parts.stream().map(StructurePair::target).toList(), problem.targetWeights(), workers);
    List<Start> starts = new ArrayList<>();
    starts.add(new Start.Matching(() -> fused(problem, x, y, features)));
    if (problem.alpha() < 1) {
      starts.add(new Start.Matching(features::orElseThrow));
    }
    return starts;
  }

  /** The objective, if each point could match its distances to the other's as it liked. */
  private static Cost fused(
      GromovProblem problem, double[][] x, double[][] y, Optional<DenseCost> features) {
    double weight = problem.mass() / SLICES;
    double[][] rows = new double[x.length][y.length];
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < y.length; j++) {
        double sum = 0;
        for (int k = 0; k < x[i].length; k++) {
          sum += (x[i][k] - y[j][k]) * (x[i][k] - y[j][k]);
        }
        double cost = features.isPresent() ? features.get().at(i, j) : 0;
        rows[i][j] = Objective.fuse(problem.alpha(), cost, weight * sum);
      }
    }
    return Cost.dense(rows);
  }

  private static double[][] profiles(List<double[][]> parts, double[] weights, Workers workers) {
    double[] shares = Vectors.scaled(weights, 1 / Sum.of(weights));
    double[][] profiles = new double[shares.length][SLICES * parts.size()];
    Matrices.forEachRow(
        shares.length,
        shares.length,
        workers,
        i -> {
          for (int part = 0; part < parts.size(); part++) {
            addSliceMeans(parts.get(part)[i], shares, profiles[i], part * SLICES);
          }
        });
    return profiles;
  }

  private static void addSliceMeans(double[] row, double[] shares, double[] out, int offset) {
    double low = Vectors.min(row);
    double scale = BINS / Math.max(Vectors.max(row) - low, Double.MIN_NORMAL * BINS);
    double[] masses = new double[BINS + 1];
    double[] sums = new double[BINS + 1];
    for (int k = 0; k < row.length; k++) {
      // Rounding to the nearest keeps simple fractions of the range away from the bins' edges.
      int bin = (int) ((row[k] - low) * scale + 1 / Math.E);
      masses[bin] += shares[k];
      sums[bin] += shares[k] * row[k];
    }
    double position = 0;
    for (int bin = 0; bin <= BINS; bin++) {
      double end = position + masses[bin] * SLICES;
      for (int slice = (int) position; slice < Math.min(end, SLICES) && masses[bin] > 0; slice++) {
        out[offset + slice] +=
            (Math.min(end, slice + 1) - Math.max(position, slice)) * sums[bin] / masses[bin];
      }
      position = end;
    }
  }
}
