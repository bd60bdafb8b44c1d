package org.sluice.gromov;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.Measure;
import org.sluice.transport.Plan;
import org.sluice.transport.Problem;

/**
 * The problem between two {@link Embedding}s, for plans of mass 1. Up to a constant, its distortion
 * is −4 Σ P_ij |x_i|² |y_j|² − 8 ‖C‖², where C = Σ P_ij x_i y_jᵀ is the plan's covariance (Scetbon,
 * Peyré and Cuturi, 2022). So it is concave, and its gradient depends on the plan only through C.
 *
 * @param matrix the feature cost, unless it is between the features in the embeddings
 */
record EmbeddedPair(
    Embedding source,
    Embedding target,
    double structureWeight,
    double featureWeight,
    Optional<DenseCost> matrix) {
  /** A direction with this share of the gradient's largest singular value is only rounding. */
  private static final double NEGLIGIBLE = 1e-15;

  /** C, from the product of the plan with the target's rows. */
  double[][] covariance(double[][] image, double mass, Workers workers) {
    double[][] covariance = new double[source.dimension()][target.dimension()];
    for (int i = 0; i < image.length; i++) {
      workers.checkDeadline(i + 1);
      NarrowMatrices.addOuter(covariance, 1 / mass, source.rows()[i], image[i]);
    }
    return covariance;
  }

  /** C, if the shapes were Gaussians and matched in one of their {@link Orientations}. */
  double[][] covarianceUnder(double[][] turn) {
    double[][] covariance = new double[source.dimension()][target.dimension()];
    for (int k = 0; k < covariance.length; k++) {
      for (int l = 0; l < covariance[k].length; l++) {
        covariance[k][l] = source.deviations()[k] * turn[k][l] * target.deviations()[l];
      }
    }
    return covariance;
  }

  /** The objective of a plan of mass 1, up to a constant, from its image and its covariance. */
  double value(Plan plan, double[][] image, double[][] covariance) {
    double lengths = 0;
    var features = new Sum();
    for (int i = 0; i < image.length; i++) {
      double[] row = source.rows()[i];
      lengths += row[source.dimension()] * image[i][target.dimension()];
      for (int k = 1; k <= source.featureCount(); k++) {
        features.add(-2 * row[source.dimension() + k] * image[i][target.dimension() + k]);
      }
    }
    matrix.ifPresent(
        costs -> plan.forEachEntry((i, j, mass) -> features.add(mass * costs.at(i, j))));
    return featureWeight * features.value()
        - structureWeight * (4 * lengths + 8 * NarrowMatrices.inner(covariance, covariance));
  }

  /** Whether features have a say in the plan. */
  boolean isFused() {
    return matrix.isPresent() || (source.featureCount() > 0 && featureWeight > 0);
  }

  /**
   * What an error in each entry of a side's rows costs, for each unit of its square. It is the
   * gradient's weight on that entry, if the side were matched with itself.
   */
  double[] importance(Embedding side) {
    double[] importance = Vectors.filled(side.rows()[0].length, featureWeight);
    for (int k = 0; k < side.dimension(); k++) {
      importance[k] = 8 * structureWeight * side.deviations()[k] * side.deviations()[k];
    }
    importance[side.dimension()] = 2 * structureWeight;
    return importance;
  }

  Gradient gradientAt(double[][] covariance, Workers workers) {
    return new Gradient(covariance, workers);
  }

  /** The problem among plans that treat the points of each cluster alike. */
  EmbeddedPair merged(int[][] sources, int[][] targets, Workers workers) {

    return new EmbeddedPair(
        source.merged(sources),
        target.merged(targets),
        structureWeight,
        featureWeight,
        matrix.map(costs -> blockMeans(costs, sources, targets, workers)));
  }

  /** Only allowed pairs count, so that the coarse problem has a plan if the fine one has. */
  private DenseCost blockMeans(DenseCost costs, int[][] sources, int[][] targets, Workers workers) {
    double[][] means = new double[sources.length][targets.length];
    Matrices.forEachRow(
        sources.length,
        (long) costs.rows() * costs.columns() / sources.length,
        workers,
        block -> Arrays.setAll(means[block], k -> blockMean(costs, sources[block], targets[k])));
    return Cost.dense(means);
  }

  private double blockMean(DenseCost costs, int[] sources, int[] targets) {
    double mass = 0;
    double sum = 0;
    for (int i : sources) {
      double[] row = costs.row(i);
      for (int j : targets) {
        if (row[j] < Double.POSITIVE_INFINITY) {
          double share = source.weights()[i] * target.weights()[j];
          mass += share;
          sum += share * row[j];
        }
      }
    }
    return mass > 0 ? sum / mass : Double.POSITIVE_INFINITY;
  }

  /**
   * The gradient, as |φ(x_i) − ψ(y_j)|² plus the matrix's share, up to terms in i or j alone. The
   * maps φ and ψ are linear in the embedded rows. An SVD shares the bilinear form between them so
   * that both images have the same variances, which is when trees and coarse levels help the solver
   * most.
   */
  final class Gradient {
    private final double[][] sourceAxes;
    private final double[][] targetAxes;
    private final double[][] sourceImages;
    private final double[][] targetImages;
    private final Workers workers;

    private Gradient(double[][] covariance, Workers workers) {
      this.workers = workers;
      workers.checkDeadline();
      double[] s = source.deviations();
      double[] t = target.deviations();
      // φ · ψ, between rows whose entries are scaled to variance 1.
      double[][] form = new double[s.length][t.length];
      for (int k = 0; k < source.dimension(); k++) {
        for (int l = 0; l < target.dimension(); l++) {
          form[k][l] = 8 * structureWeight * s[k] * covariance[k][l] * t[l];
        }
      }
      form[source.dimension()][target.dimension()] =
          2 * structureWeight * s[source.dimension()] * t[target.dimension()];
      Svd svd = Svd.of(form);
      double least = NEGLIGIBLE * svd.values()[0];
      int rank =
          (int) Math.max(1, Arrays.stream(svd.values()).filter(value -> value > least).count());
      sourceAxes = axes(svd.left(), svd.values(), rank, s);
      targetAxes = axes(svd.right(), svd.values(), rank, t);
      sourceImages = mapped(source.rows(), sourceAxes);
      targetImages = mapped(target.rows(), targetAxes);
    }

    private static double[][] axes(
        double[][] vectors, double[] values, int rank, double[] deviations) {
      double[][] axes = new double[rank][deviations.length];
      for (int r = 0; r < rank; r++) {
        for (int k = 0; k < deviations.length; k++) {
          axes[r][k] = deviations[k] > 0 ? Math.sqrt(values[r]) * vectors[r][k] / deviations[k] : 0;
        }
      }
      return axes;
    }

    private double[][] mapped(double[][] rows, double[][] axes) {
      int features = featureWeight > 0 ? source.featureCount() : 0;
      double scale = Math.sqrt(featureWeight);
      double[][] images = new double[rows.length][axes.length + features];
      for (int i = 0; i < rows.length; i++) {
        workers.checkDeadline(i + 1);
        for (int r = 0; r < axes.length; r++) {
          images[i][r] = Vectors.dot(axes[r], rows[i]);
        }
        for (int k = 0; k < features; k++) {
          images[i][axes.length + k] = scale * rows[i][axes[0].length + k];
        }
      }
      return images;
    }

    /** It stores no pairs unless the feature cost does. */
    Cost cost() {
      if (matrix.isEmpty()) {
        return Problem.between(Measure.uniform(sourceImages), Measure.uniform(targetImages)).cost();
      }
      double[][] rows = new double[sourceImages.length][targetImages.length];
      Matrices.forEachRow(
          rows.length,
          targetImages.length,
          workers,
          i -> {
            double[] costs = matrix.get().row(i);
            for (int j = 0; j < targetImages.length; j++) {
              rows[i][j] =
                  costs[j] == Double.POSITIVE_INFINITY
                      ? costs[j]
                      : featureWeight * costs[j] + between(i, j);
            }
          });
      return Cost.dense(rows);
    }

    /** |φ(x_i) − ψ(y_j)|². */
    double between(int i, int j) {
      return NarrowMatrices.squaredDistance(sourceImages[i], targetImages[j]);
    }

    /** The sum of {@link #between} under a plan. */
    double sumUnder(PlanMoments plan) {
      return plan.squaredDistances(sourceImages, targetImages, mapped(plan.image(), targetAxes));
    }
  }
}
