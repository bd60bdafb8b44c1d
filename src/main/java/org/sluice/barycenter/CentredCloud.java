package org.sluice.barycenter;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.metric.Cloud;
import org.sluice.metric.PointSets;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.FlatArrays;
import org.sluice.transport.Measure;

/**
 * The points of a measure that have mass, as offsets from their mean. Under the squared Euclidean
 * cost a translation changes no plan, so solves between centred clouds lose no digits to the
 * distance between them.
 *
 * @param masses as they were given
 * @param shares the masses over their total
 * @param residual the mean of the offsets, which the rounding of the centre leaves
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record CentredCloud(
    Cloud offsets, double[] masses, double[] shares, double[] centre, double[] residual) {
  static CentredCloud of(Measure measure) {
    double[] masses = measure.weights();
    int[] held = withMass(masses);
    return of(PointSets.cloud(measure).select(held), Vectors.select(masses, held));
  }

  static CentredCloud of(Cloud points, double[] masses) {
    double[] shares = Vectors.normalized(masses);
    double[] centre = mean(points, shares);
    int d = points.dimension();
    double[] flat = new double[points.coordinates().length];
    Arrays.setAll(flat, k -> points.coordinates()[k] - centre[k % d]);
    var offsets = new Cloud(flat, d);
    return new CentredCloud(offsets, masses, shares, centre, mean(offsets, shares));
  }

  /** The indices of the masses that are a positive share of the total. */
  static int[] withMass(double[] masses) {
    double[] shares = Vectors.normalized(masses);
    return IntStream.range(0, shares.length).filter(i -> shares[i] > 0).toArray();
  }

  /**
   * The weighted mean. It is summed from the heaviest point, so that copies of a point give it
   * exactly.
   */
  static double[] mean(Cloud points, double[] shares) {
    int heaviest = 0;
    for (int i = 1; i < shares.length; i++) {
      heaviest = shares[i] > shares[heaviest] ? i : heaviest;
    }
    double[] mean = points.point(heaviest);
    for (int axis = 0; axis < mean.length; axis++) {
      var sum = new Sum();
      for (int i = 0; i < shares.length; i++) {
        sum.add(shares[i] * (points.coordinates()[i * mean.length + axis] - mean[axis]));
      }
      mean[axis] += sum.value();
    }
    return mean;
  }

  /** The offsets in another unit of length. */
  Cloud in(double unit) {
    return new Cloud(Vectors.scaled(offsets.coordinates(), 1 / unit), offsets.dimension());
  }

  /** The same, with their masses. */
  Measure measure(double unit) {
    return FlatArrays.measure(
        DoubleBuffer.wrap(in(unit).coordinates()), offsets.dimension(), masses);
  }

  /** The root of the mean squared offset, in that unit. */
  double radius(double unit) {
    double[] flat = offsets.coordinates();
    double squares = 0;
    for (int k = 0; k < flat.length; k++) {
      squares += shares[k / offsets.dimension()] * (flat[k] / unit) * (flat[k] / unit);
    }
    return Math.sqrt(squares);
  }
}
