package org.sluice.gromov;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.geometry.Clusters;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;

/**
 * The problem between two {@link Lift}s, for plans of mass 1. Up to a constant, its distortion is
 * −4 Σ P_ij |x_i|² |y_j|² − 8 ‖C‖², where C = Σ P_ij x_i y_jᵀ is the plan's covariance (Scetbon,
 * Peyré and Cuturi, 2022). So it is concave, and its gradient depends on the plan only through C.
 *
 * @param matrix the feature cost, unless it is between the features in the lifts
 */
record LiftedPair(
    Lift source,
    Lift target,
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

  Gradient gradientAt(double[][] covariance, Workers workers) {
    return new Gradient(covariance, workers);
  }

  /** The problem among plans that treat the points of each cluster alike. */
  LiftedPair merged(Clusters sources, Clusters targets, Workers workers) {

    return new LiftedPair(
        source.merged(sources),
        target.merged(targets),
        structureWeight,
        featureWeight,
        matrix.map(costs -> blockMeans(costs, sources, targets, workers)));
  }

  /** Only allowed pairs count, so that the coarse problem has a plan if the fine one has. */
  private DenseCost blockMeans(
      DenseCost costs, Clusters sources, Clusters targets, Workers workers) {
    double[][] means = new double[sources.count()][targets.count()];
    Matrices.forEachRow(
        means.length,
        (long) sources.factor() * costs.columns(),
        workers,
        block -> {
          double[] masses = new double[targets.count()];
          int end = Math.min(sources.order().length, (block + 1) * sources.factor());
          for (int place = block * sources.factor(); place < end; place++) {
            int i = sources.order()[place];
            double[] row = costs.row(i);
            for (int column = 0; column < targets.order().length; column++) {
              int j = targets.order()[column];
              if (row[j] < Double.POSITIVE_INFINITY) {
                double mass = source.weights()[i] * target.weights()[j];
                masses[column / targets.factor()] += mass;
                means[block][column / targets.factor()] += mass * row[j];
              }
            }
          }
          Arrays.setAll(
              means[block],
              k -> masses[k] > 0 ? means[block][k] / masses[k] : Double.POSITIVE_INFINITY);
        });
    return Cost.dense(means);
  }

  /**
   * The gradient, as |φ(x_i) − ψ(y_j)|² plus the matrix's share, up to terms in i or j alone. The
   * maps φ and ψ are linear in the lifted rows. An SVD shares the bilinear form between them so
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
