package org.sluice.morph;

import java.util.BitSet;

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

  /** Nor is one with ink all round it at this distance, in pixels. */
  private static final int EDGE_WIDTH = 2;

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
      coverage[at] = Math.min(1, amounts[at] / amounts[nearest[at]]);
    }
    return new Matte(new Density(ink.width(), ink.height(), coverage), nearest);
  }

  private static boolean isSolid(Density ink, int column, int row) {
    float amount = ink.at(column, row);
    return amount >= Shapes.MIN_INK
        && (amount >= MIN_SOLID_SHARE * ink.around(column, row, 1, Math::max)
            || ink.around(column, row, EDGE_WIDTH, Math::min) >= Shapes.MIN_INK);
  }
}
