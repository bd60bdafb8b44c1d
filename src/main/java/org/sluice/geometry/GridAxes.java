package org.sluice.geometry;

import java.util.List;
import java.util.Optional;
import org.sluice.metric.Cloud;

/** Two grids under a cost that is a sum over the axes, described an axis at a time. */
public final class GridAxes {
  private final GridGeometry grid;

  private GridAxes(GridGeometry grid) {
    this.grid = grid;
  }

  /** Present if the grid's cost is such a sum. */
  public static Optional<GridAxes> of(GridGeometry grid) {
    return grid.groundCost().separable() ? Optional.of(new GridAxes(grid)) : Optional.empty();
  }

  /** The costs between the pixels that have mass. */
  public Geometry geometry() {
    return grid;
  }

  public int count() {
    return grid.dimension();
  }

  public int sourceSide(int axis) {
    return grid.sourceShape().get(axis);
  }

  public int targetSide(int axis) {
    return grid.targetShape().get(axis);
  }

  public int longerSide(int axis) {
    return Math.max(sourceSide(axis), targetSide(axis));
  }

  /** The cost of moving so many pixels along this axis. */
  public double cost(int axis, int distance) {
    return grid.groundCost()
        .between(new double[] {distance * grid.spacing(axis)}, 0, new double[1], 0, 1);
  }

  /** Each row's index in the source grid, in row-major order. */
  public int[] sourcePixels() {
    return pixels(grid.source(), grid.sourceShape());
  }

  public int[] targetPixels() {
    return pixels(grid.target(), grid.targetShape());
  }

  private int[] pixels(Cloud points, List<Integer> shape) {
    return grid.nodesOf(points, shape.stream().mapToInt(Integer::intValue).toArray());
  }
}
