package org.sluice.morph;

import java.util.Arrays;

/**
 * Draws anti-aliased discs into one panel of a frame.
 *
 * <p>Where discs overlap, a pixel takes their mean colour, weighted towards the one that it lies
 * deepest in. The sums are integers, so the order of the dots does not matter, and nothing jumps
 * between one segment of a morph and the next.
 *
 * @param dotSize what the radii are multiplied by
 */
record DiscRasteriser(Viewport view, double dotSize, Ground ground) {

  /** The coverage, the weight, and the weighted red, green and blue. */
  private static final int SUMS_PER_PIXEL = 5;

  /** Coverage is in fixed point, with this as 1. */
  private static final int FULL_COVERAGE = 1024;

  /** Smaller discs would twinkle as they cross pixels, so they are drawn fainter instead. */
  private static final double MIN_RADIUS = 0.6;

  /**
   * Fills the panel that starts at {@code offset}, in a frame whose rows are {@code stride} long.
   */
  void draw(ColouredPoints dots, int[] frame, int offset, int stride) {
    double dotScale = view.scale() * dotSize;
    long[] sums = new long[SUMS_PER_PIXEL * Viewport.ROWS_PER_BAND * view.width()];
    for (int top = 0; top < view.height(); top += Viewport.ROWS_PER_BAND) {
      int rows = Math.min(Viewport.ROWS_PER_BAND, view.height() - top);
      Arrays.fill(sums, 0);
      for (int k = 0; k < dots.size(); k++) {
        double y = view.y(dots.y()[k]);
        double radius = dots.radius()[k] * dotScale;
        if (y + radius + 2 > top && y - radius - 2 < top + rows) {
          double x = view.x(dots.x()[k]);
          add(sums, rows, x, y - top, radius, dots.colour()[k]);
        }
      }
      for (int row = 0; row < rows; row++) {
        resolve(sums, SUMS_PER_PIXEL * row * view.width(), frame, offset + (top + row) * stride);
      }
    }
  }

  private void add(long[] sums, int rows, double x, double y, double radius, int colour) {
    double drawn = Math.max(MIN_RADIUS, radius);
    double opacity = FULL_COVERAGE * (radius * radius) / (drawn * drawn);
    double outer = drawn + 0.5;
    int left = Math.max(0, (int) (x - outer));
    int right = Math.min(view.width() - 1, (int) (x + outer));
    int bottom = Math.min(rows - 1, (int) (y + outer));
    for (int row = Math.max(0, (int) (y - outer)); row <= bottom; row++) {
      double down = row + 0.5 - y;
      for (int column = left; column <= right; column++) {
        double across = column + 0.5 - x;
        double inset = outer - Math.sqrt(across * across + down * down);
        if (inset > 0) {
          int at = SUMS_PER_PIXEL * (row * view.width() + column);
          long weight = 1 + (long) (FULL_COVERAGE * opacity * inset * inset / (outer * outer));
          sums[at] += (long) (opacity * (inset < 1 ? inset : 1));
          sums[at + 1] += weight;
          sums[at + 2] += weight * Rgb.channel(colour, 0);
          sums[at + 3] += weight * Rgb.channel(colour, 1);
          sums[at + 4] += weight * Rgb.channel(colour, 2);
        }
      }
    }
  }

  private void resolve(long[] sums, int first, int[] frame, int start) {
    for (int column = 0, at = first; column < view.width(); column++, at += SUMS_PER_PIXEL) {
      int pixel = ground.colour();
      if (sums[at] > 0) {
        double share = 1.0 / sums[at + 1];
        int ink = Rgb.of(share * sums[at + 2], share * sums[at + 3], share * sums[at + 4]);
        pixel = ground.pixel(ink, Math.min(1, (double) sums[at] / FULL_COVERAGE));
      }
      frame[start + column] = pixel;
    }
  }
}
