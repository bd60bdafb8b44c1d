package org.sluice.gromov;

import java.util.List;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * What no isometry changes about each point: the distribution of its distances to the others
 * (Mémoli, 2011).
 */
final class DistanceProfiles {
  /**
   * A profile has the means of this many slices of equal mass, from the nearest to the farthest.
   */
  private static final int SLICES = 8;

  /** A row's distances are sorted into this many bins, which takes one pass. */
  private static final int BINS = 64;

  private DistanceProfiles() {}

  /** What each pair would add to the distortion if it could match its distances as it liked. */
  static double[][] costs(GromovProblem problem, List<StructurePair> parts, Workers workers) {

    double[][] x =
        profiles(
            parts.stream().map(StructurePair::source).toList(), problem.sourceWeights(), workers);
    double[][] y =
        NarrowMatrices.transposed(
            profiles(
                parts.stream().map(StructurePair::target).toList(),
                problem.targetWeights(),
                workers));
    double weight = problem.mass() / SLICES;
    double[][] rows = new double[x.length][y[0].length];
    Matrices.forEachRow(
        rows.length,
        (long) y.length * y[0].length,
        workers,
        i -> {
          for (int k = 0; k < y.length; k++) {
            addSquaredDifferences(rows[i], weight, x[i][k], y[k]);
          }
        });
    return rows;
  }

  private static void addSquaredDifferences(double[] out, double weight, double x, double[] y) {
    for (int j = 0; j < out.length; j++) {
      out[j] += weight * ((x - y[j]) * (x - y[j]));
    }
  }

  private static double[][] profiles(List<double[][]> parts, double[] weights, Workers workers) {
    double[] shares = Vectors.normalized(weights);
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
