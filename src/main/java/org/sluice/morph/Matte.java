package org.sluice.morph;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Separates how much of each pixel the ink covers from which ink it is. A pale part is then as
 * solid as a dark one, and a soft edge has the colour of the shape that it belongs to.
 *
 * @param coverage from 0 to 1
 * @param nearestSolid for each pixel, the index of the nearest that is wholly covered
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record Matte(Density coverage, int[] nearestSolid) {
  /** A pixel with this share of the strongest ink beside it is not part of a soft edge. */
  private static final double MIN_SOLID_SHARE = 0.9;

  /** Nor is one with ink all round it up to this distance, in pixels. */
  private static final int EDGE_WIDTH = 4;

  /** The share of a cloud's points that its shape holds. The rest are outliers. */
  private static final double CLOUD_SHARE = 0.95;

  /**
   * Passes of a binomial filter that join a cloud's separate points. These give a radius of 4
   * pixels.
   */
  private static final int CLOUD_SMOOTHING = 32;

  /** The densest region of a cloud of points, as solid ink. */
  static Density outlineOfCloud(Density cloud) {
    var pixels = new Grid(0, 0, 1, 1, cloud.width(), cloud.height());
    float[] density = pixels.blurred(cloud.values(), CLOUD_SMOOTHING);
    float[] ascending = density.clone();
    Arrays.sort(ascending);
    int lowest = 0;
    for (double outside = (1 - CLOUD_SHARE) * cloud.total();
        outside > ascending[lowest];
        lowest++) {
      outside -= ascending[lowest];
    }
    // Halfway down, an even cloud's blurred edge is where its points end.
    double edge = ascending[lowest] * LevelSet.EDGE;
    return new Density(
        cloud.width(),
        cloud.height(),
        pixels.tabulate(at -> LevelSet.coverage(density[at] - edge, pixels.slope(density, at))));
  }

  static Matte of(Density ink) {
    float[] amounts = ink.values();
    int[] nearest = new int[amounts.length];
    var reached = new BitSet(amounts.length);
    int[] queue = new int[amounts.length];
    int queued = 0;
    for (int at = 0; at < amounts.length; at++) {
      if (isSolid(ink, at % ink.width(), at / ink.width())) {
        nearest[at] = at;
        reached.set(at);
        queue[queued++] = at;
      }
    }
    // Breadth-first search from all the solid pixels, of which the strongest is always one.
    for (int next = 0; next < queued; next++) {
      int column = queue[next] % ink.width();
      int row = queue[next] / ink.width();
      for (int side = 1; side < 9; side += 2) {
        int down = side / 3 - 1;
        int neighbour = ink.index(column + side % 3 - 1, row + down);
        if (!reached.get(neighbour)) {
          nearest[neighbour] = nearest[queue[next]];
          reached.set(neighbour);
          queue[queued++] = neighbour;
        }
      }
    }
    float[] coverage = new float[amounts.length];
    for (int at = 0; at < coverage.length; at++) {
      float full = amounts[nearest[at]];
      // Between two inks a pixel is measured against the paler, or a crack would part them.
      for (int side = 0; side < 9 && amounts[at] > 0 && amounts[at] < full; side++) {
        int down = side / 3 - 1;
        int row = at / ink.width();
        int neighbour = ink.index(at % ink.width() + side % 3 - 1, row + down);
        full = nearest[neighbour] == neighbour ? Math.min(full, amounts[neighbour]) : full;
      }
      coverage[at] = Math.min(1, amounts[at] / full);
    }
    return new Matte(new Density(ink.width(), ink.height(), coverage), nearest);
  }

  private static boolean isSolid(Density ink, int column, int row) {
    float amount = ink.at(column, row);
    return amount >= Shapes.MIN_INK
        && (amount >= MIN_SOLID_SHARE * ink.around(column, row, 1, Math::max)
            || isDeepInside(ink, column, row));
  }

  private static boolean isDeepInside(Density ink, int column, int row) {
    int toBorder =
        Math.min(Math.min(column, ink.width() - 1 - column), Math.min(row, ink.height() - 1 - row));
    return toBorder >= EDGE_WIDTH
        && IntStream.rangeClosed(1, EDGE_WIDTH)
            .allMatch(reach -> ink.around(column, row, reach, Math::min) >= Shapes.MIN_INK);
  }
}
