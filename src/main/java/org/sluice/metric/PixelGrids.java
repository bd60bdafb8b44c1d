package org.sluice.metric;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Recognises points that are the pixels of a grid, for which there are faster methods. */
public final class PixelGrids {
  private PixelGrids() {}

  /**
   * The pixels along each of two or three axes, if the points are all their indices, row by row.
   */
  public static Optional<List<Integer>> shapeOf(Cloud points) {
    int dimension = points.dimension();
    if (dimension != 2 && dimension != 3) {
      return Optional.empty();
    }
    int[] shape =
        Arrays.stream(points.point(points.size() - 1)).mapToInt(last -> (int) (last + 1)).toArray();
    double pixels = 1;
    for (int side : shape) {
      pixels *= Math.max(0, side);
    }
    return pixels == points.size() && areIndices(points, shape)
        ? Optional.of(Arrays.stream(shape).boxed().toList())
        : Optional.empty();
  }

  private static boolean areIndices(Cloud points, int[] shape) {
    for (int i = 0; i < points.size(); i++) {
      int rest = i;
      for (int axis = shape.length - 1; axis >= 0; axis--) {
        if (points.coordinates()[i * shape.length + axis] != rest % shape[axis]) {
          return false;
        }
        rest /= shape[axis];
      }
    }
    return true;
  }
}
