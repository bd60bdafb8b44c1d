package org.sluice.loss;

import java.util.Arrays;
import org.sluice.metric.Cloud;
import org.sluice.metric.Haversine;
import org.sluice.metric.PointSets;
import org.sluice.transport.PointCost;

/** How a cost's targets are averaged: by their coordinates, or on the sphere if they are places. */
record TargetMeans(PointCost cost) {
  /** The mean of two longitudes across the date line would be on the far side of the Earth. */
  private boolean onSphere() {
    return cost.pointMetric().name().equals(Haversine.COST.name());
  }

  /** The vectors to average. */
  double[][] positions() {
    Cloud given = PointSets.cloud(cost.target());
    Cloud cloud = onSphere() ? Haversine.COST.embed(given) : given;
    int d = cloud.dimension();
    double[][] rows = new double[cloud.size()][];
    Arrays.setAll(rows, j -> Arrays.copyOfRange(cloud.coordinates(), j * d, (j + 1) * d));
    return rows;
  }

  /** The points that these means of the positions stand for. */
  double[][] points(double[][] means) {
    return onSphere()
        ? Arrays.stream(means).map(TargetMeans::place).toArray(double[][]::new)
        : means;
  }

  private static double[] place(double[] vector) {
    return new double[] {
      Math.toDegrees(Math.atan2(vector[2], Math.hypot(vector[0], vector[1]))),
      Math.toDegrees(Math.atan2(vector[1], vector[0]))
    };
  }
}
