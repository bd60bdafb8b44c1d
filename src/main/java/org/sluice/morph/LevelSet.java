package org.sluice.morph;

import java.util.stream.IntStream;

/**
 * Turns a barycenter's masses into a shape: the places where a function on the grid is above {@link
 * #EDGE}.
 *
 * <p>Mass thins where a shape stretches, so one threshold would lose whole strokes. Each mass is
 * therefore measured against those around it, and the threshold is the one that gives the area.
 */
final class LevelSet {
  /** The value on the outline, as for the coverage of a pixel. */
  static final double EDGE = 0.5;

  /**
   * The neighbourhood of a mass, in passes of a binomial filter. These make it two cells in radius.
   */
  private static final int NEIGHBOURHOOD = 8;

  /** Added to a neighbourhood's density, of which solid ink has 1, so that traces stay outside. */
  private static final double FAINT_DENSITY = 0.15;

  /** These find the threshold to single precision. */
  private static final int BISECTIONS = 24;

  private LevelSet() {}

  /** The function whose shape covers so many cells. */
  static float[] of(Grid grid, float[] masses, double cells) {
    double scale = cells / new Density(grid.columns(), grid.rows(), masses).total();
    float[] density = grid.tabulate(at -> scale * masses[at]);
    float[] mean = grid.blurred(density, NEIGHBOURHOOD);
    float[] meanSquare =
        grid.blurred(grid.tabulate(at -> density[at] * density[at]), NEIGHBOURHOOD);
    // The contraharmonic mean is the density of the ink nearby, whatever empty space is beside it.
    float[] relative =
        grid.tabulate(
            at -> density[at] / (FAINT_DENSITY + meanSquare[at] / (mean[at] + Float.MIN_NORMAL)));
    double threshold = threshold(grid, relative, cells);
    return grid.tabulate(at -> EDGE * relative[at] / threshold);
  }

  private static double threshold(Grid grid, float[] values, double cells) {
    float[] drawn = grid.tabulate(at -> grid.spline(values, grid.x(at), grid.y(at)));
    float[] slopes = grid.tabulate(at -> grid.slope(drawn, at));
    double low = 0;
    double high = IntStream.range(0, drawn.length).mapToDouble(at -> drawn[at]).max().orElseThrow();
    for (int k = 0; k < BISECTIONS; k++) {
      double middle = (low + high) / 2;
      double covered = 0;
      for (int at = 0; at < drawn.length; at++) {
        covered += coverage(drawn[at] - middle, slopes[at]);
      }
      if (covered > cells) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  /** The share of a cell that is inside, if the function is linear across it. */
  static double coverage(double aboveEdge, double slope) {
    if (2 * Math.abs(aboveEdge) >= slope) {
      return aboveEdge > 0 ? 1 : 0;
    }
    return 0.5 + aboveEdge / slope;
  }
}
