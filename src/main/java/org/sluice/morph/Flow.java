package org.sluice.morph;

import java.util.NavigableMap;
import java.util.Objects;

/**
 * The shapes from one silhouette to the next, at any moment.
 *
 * <p>The outlines at some moments are those of barycenters. An exact plan between the silhouettes'
 * guide dots gives the velocity, along which the two nearest of those are carried to any other
 * moment. It also says where in each picture a point takes its colour from.
 *
 * @param keyframes {@link LevelSet}s by their progress, with those at 0 and 1
 * @param starts the guide dots
 * @param ends where each of them arrives
 */
record Flow(
    Grid grid,
    NavigableMap<Double, float[]> keyframes,
    ColouredPoints starts,
    ColouredPoints ends) {
  /** Passes of a binomial filter over the velocity. They hide the single dots. */
  private static final int VELOCITY_SMOOTHING = 16;

  /**
   * One moment, on the grid.
   *
   * @param across the whole move of what is in a cell, from the first picture to the second
   */
  @SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
  record Moment(float[] levels, float[] across, float[] down) {}

  Moment at(double progress) {
    var field = new ScatteredField(grid.columns(), grid.rows(), 2);
    for (int k = 0; k < starts.size(); k++) {
      double[] move = {ends.x()[k] - starts.x()[k], ends.y()[k] - starts.y()[k]};
      field.add(
          grid.column(starts.x()[k] + progress * move[0]),
          grid.row(starts.y()[k] + progress * move[1]),
          move,
          1);
    }
    double[][] moves = field.smooth(VELOCITY_SMOOTHING);
    float[] across = grid.tabulate(at -> moves[0][at]);
    float[] down = grid.tabulate(at -> moves[1][at]);
    double before = keyframes.headMap(progress, true).lastKey();
    double after = keyframes.tailMap(progress, true).firstKey();
    if (before == after) {
      return new Moment(keyframe(before), across, down);
    }
    float[] earlier = carried(before, progress, across, down);
    float[] later = carried(after, progress, across, down);
    double share = (progress - before) / (after - before);
    return new Moment(
        grid.tabulate(at -> earlier[at] + share * (later[at] - earlier[at])), across, down);
  }

  float[] keyframe(double progress) {
    return Objects.requireNonNull(keyframes.get(progress));
  }

  /** Semi-Lagrangian advection of a keyframe. */
  private float[] carried(double from, double to, float[] across, float[] down) {
    float[] levels = keyframe(from);
    return grid.tabulate(
        at ->
            grid.linear(
                levels,
                grid.x(at) + (from - to) * across[at],
                grid.y(at) + (from - to) * down[at]));
  }
}
