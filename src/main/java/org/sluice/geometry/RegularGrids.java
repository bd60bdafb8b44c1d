package org.sluice.geometry;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.metric.Cloud;
import org.sluice.metric.PixelGrids;

/** Recognises points that fill a grid whose axes each have a spacing of their own. */
public final class RegularGrids {
  private RegularGrids() {}

  /**
   * The same costs as a {@link GridGeometry}, if they are a sum over the axes between such a grid
   * and itself, and otherwise the geometry as it is. The points must come row by row from the
   * origin, at exact multiples of the spacings, so that a cost depends on the offset alone.
   */
  public static Geometry recognize(Geometry geometry) {
    if (geometry instanceof GridGeometry
        || !(geometry instanceof PointGeometry points)
        || !points.groundCost().separable()
        || !Arrays.equals(points.source().coordinates(), points.target().coordinates())) {
      return geometry;
    }
    double[] spacings = leastPositiveCoordinates(points.source());
    return indices(points.source(), spacings)
        .flatMap(PixelGrids::shapeOf)
        .<Geometry>map(shape -> new GridGeometry(points, shape, shape, spacings))
        .orElse(geometry);
  }

  /** It is 1 on an axis that has none. */
  private static double[] leastPositiveCoordinates(Cloud points) {
    double[] coordinates = points.coordinates();
    int dimension = points.dimension();
    double[] least = new double[dimension];
    Arrays.setAll(
        least,
        axis ->
            IntStream.range(0, points.size())
                .mapToDouble(i -> coordinates[i * dimension + axis])
                .filter(x -> x > 0)
                .min()
                .orElse(1));
    return least;
  }

  private static Optional<Cloud> indices(Cloud points, double[] spacings) {
    double[] coordinates = points.coordinates();
    double[] indices = new double[coordinates.length];
    for (int k = 0; k < indices.length; k++) {
      double spacing = spacings[k % spacings.length];
      indices[k] = Math.rint(coordinates[k] / spacing);
      // The fused product does not round.
      if (Math.fma(indices[k], spacing, -coordinates[k]) != 0) {
        return Optional.empty();
      }
    }
    return Optional.of(new Cloud(indices, spacings.length));
  }
}
