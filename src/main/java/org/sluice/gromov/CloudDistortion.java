package org.sluice.gromov;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Plan;

/**
 * Σ (|x_i − x_k|² − |y_j − y_l|²)² P_ij P_kl in linear time. Let E be the mean under the plan, and
 * centre both sides on the plan's own sums, which may be a little off the weights. Then, for mass
 * 1, it is 2 E (|x|² − |y|²)² + 2 (E |x|² − E |y|²)² + 4 E (x · x′ − y · y′)².
 */
final class CloudDistortion {
  private final double mass;
  private final double[][] x;
  private final double[][] y;
  private final double[][] sourceCovariance;
  private final double[][] targetCovariance;
  private final double[][] covariance;

  /** The mean and the variance of the gap |x|² − |y|², and its covariances with x and with y. */
  private final double gapMean;

  private final double gapVariance;
  private final double[] gapWithX;
  private final double[] gapWithY;

  /** The plan must have mass. */
  CloudDistortion(EmbeddedPair pair, PlanMoments plan, Workers workers) {
    mass = plan.mass();
    double[] p = Vectors.scaled(plan.rowSums(), 1 / mass);
    double[] q = Vectors.scaled(plan.columnSums(), 1 / mass);
    double[][] targets = pair.target().points();
    double[] shift = NarrowMatrices.mean(targets, q);
    x = NarrowMatrices.centred(pair.source().points(), p);
    y = NarrowMatrices.centred(targets, q);
    sourceCovariance = NarrowMatrices.moments(p, x, x, workers);
    targetCovariance = NarrowMatrices.moments(q, y, y, workers);
    covariance = new double[x[0].length][shift.length];
    gapWithX = new double[x[0].length];
    gapWithY = new double[shift.length];
    double meanU = trace(sourceCovariance);
    double meanV = trace(targetCovariance);
    var variance = new Sum();
    // The image is of the embedded rows. Their constant offsets cancel against centred sources.
    for (int i = 0; i < x.length; i++) {
      workers.checkDeadline(i + 1);
      double[] image = plan.image()[i];
      double u = Vectors.dot(x[i], x[i]) - meanU;
      double partners = (image[shift.length] - 2 * Vectors.dot(shift, image)) / mass;
      NarrowMatrices.addOuter(covariance, 1 / mass, x[i], image);
      variance.add(u * (p[i] * u - 2 * partners));
      Vectors.addScaled(gapWithX, p[i] * u - partners, x[i], gapWithX);
      Vectors.addScaled(gapWithY, u / mass, image, gapWithY);
    }
    for (int j = 0; j < y.length; j++) {
      double v = Vectors.dot(y[j], y[j]) - meanV;
      variance.add(q[j] * v * v);
      Vectors.addScaled(gapWithY, -q[j] * v, y[j], gapWithY);
    }
    gapMean = meanU - meanV;
    gapVariance = Math.max(0, variance.value());
  }

  /** From moments alone, so its error is a rounding of the squared structures. */
  double byMoments() {
    double products =
        squaredNorm(sourceCovariance) + squaredNorm(targetCovariance) - 2 * squaredNorm(covariance);
    return mass * mass * (2 * gapVariance + 4 * gapMean * gapMean + 4 * Math.max(0, products));
  }

  /**
   * One pair's part, Σ_kl (|x_i − x_k|² − |y_j − y_l|²)² P_kl, with the error of {@link
   * #byMoments}.
   */
  double ofPair(int i, int j) {
    double gap = Vectors.dot(x[i], x[i]) - Vectors.dot(y[j], y[j]) + gapMean;
    double products =
        form(x[i], sourceCovariance, x[i])
            + form(y[j], targetCovariance, y[j])
            - 2 * form(x[i], covariance, y[j]);
    double mixed = Vectors.dot(x[i], gapWithX) - Vectors.dot(y[j], gapWithY);
    return mass * Math.max(0, gap * gap + gapVariance + 4 * (products - mixed));
  }

  /**
   * From the plan's entries, with no cancellation. Turn the sides so that C is diagonal, and let s
   * = x + y and t = x − y. Then E s tᵀ is symmetric, and the last mean is half of ⟨E s sᵀ, E t tᵀ⟩
   * + ‖E s tᵀ‖². For a copy, every term is a product of two roundings.
   */
  double byEntries(Plan entries, Workers workers) {
    int dimension = Math.max(x[0].length, y[0].length);
    double[][] square = new double[dimension][dimension];

    Arrays.setAll(
        square, k -> k < covariance.length ? Arrays.copyOf(covariance[k], dimension) : square[k]);
    Svd svd = Svd.of(square);
    double[][] turnedX = NarrowMatrices.dots(x, svd.left(), workers);
    double[][] turnedY = NarrowMatrices.dots(y, svd.right(), workers);
    double[][] sums = new double[dimension][dimension];
    double[][] differences = new double[dimension][dimension];
    double[][] mixed = new double[dimension][dimension];
    double[] s = new double[dimension];
    double[] t = new double[dimension];
    var squares = new Sum();
    var bias = new Sum();
    entries.forEachEntry(
        (i, j, entry) -> {
          workers.checkDeadline(i + 1);
          double share = entry / mass;
          Vectors.addScaled(turnedX[i], 1, turnedY[j], s);
          Vectors.addScaled(turnedX[i], -1, turnedY[j], t);
          NarrowMatrices.addOuter(sums, share, s, s);
          NarrowMatrices.addOuter(differences, share, t, t);
          NarrowMatrices.addOuter(mixed, share, s, t);
          double gap = Vectors.dot(s, t);
          squares.add(share * gap * gap);
          bias.add(share * gap);
        });
    double products = Math.max(0, NarrowMatrices.inner(sums, differences)) + squaredNorm(mixed);
    return 2 * mass * mass * (squares.value() + bias.value() * bias.value() + products);
  }

  private static double trace(double[][] matrix) {
    return IntStream.range(0, matrix.length).mapToDouble(k -> matrix[k][k]).sum();
  }

  private static double form(double[] u, double[][] matrix, double[] v) {
    double sum = 0;
    for (int k = 0; k < u.length; k++) {
      sum += u[k] * Vectors.dot(matrix[k], v);
    }
    return sum;
  }

  private static double squaredNorm(double[][] matrix) {
    return NarrowMatrices.inner(matrix, matrix);
  }
}
