package org.sluice.metric;

import java.util.Arrays;
import java.util.Random;

/** Points that strain a metric's arithmetic, in groups that lie close together. */
public final class HardPlaces {
  private static final double[] LATITUDES = {0, 90, -90, 45, 89.999999, 1e-200};
  private static final double[] LONGITUDES = {0, 180, -180, 90, 179.99999999, 360, 1e15};

  private HardPlaces() {}

  /** Latitudes and longitudes round one place and its antipode, from far apart to equal. */
  public static double[][] places(Random random, int count) {
    double latitude =
        random.nextBoolean()
            ? LATITUDES[random.nextInt(LATITUDES.length)]
            : random.nextDouble(-90, 90);
    double longitude =
        random.nextBoolean()
            ? LONGITUDES[random.nextInt(LONGITUDES.length)]
            : random.nextDouble(-180, 180);
    double[][] places = new double[count][];
    for (int i = 0; i < count; i++) {
      double spread = Math.pow(10, 2 - random.nextInt(20));
      double north = Math.max(-90, Math.min(90, latitude + spread * random.nextGaussian()));
      double east = longitude + spread * random.nextGaussian();
      east = east > 180 && random.nextBoolean() ? east - 360 : east;
      places[i] =
          random.nextInt(4) == 0 ? new double[] {-north, east - 180} : new double[] {north, east};
    }
    return places;
  }

  /** Vectors of about this length round one of them, from far apart to equal. */
  public static double[][] vectors(Random random, int count, int dimension, double length) {
    double[] centre = random.doubles(dimension, 0.5, 1).toArray();
    double[][] points = new double[count][dimension];
    for (double[] point : points) {
      double spread = Math.pow(10, -random.nextInt(19));
      Arrays.setAll(point, k -> length * (centre[k] + spread * random.nextDouble(-0.4, 1)));
    }
    return points;
  }
}
