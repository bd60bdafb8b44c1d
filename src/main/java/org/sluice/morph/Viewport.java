package org.sluice.morph;

/**
 * A panel's pixels, with the square of {@link Stipple#SIDE} centred in them.
 *
 * @param scale pixels per unit of the dots' positions
 */
record Viewport(int width, int height, double scale) {
  /** Rows drawn at a time, so that the sums stay small and in cache. */
  static final int ROWS_PER_BAND = 32;

  /** A rectangle, in the panel's pixels. */
  record Box(double left, double top, double width, double height) {
    Box towards(Box other, double share) {
      return new Box(
          left + share * (other.left - left),
          top + share * (other.top - top),
          width + share * (other.width - width),
          height + share * (other.height - height));
    }

    /** The share of a pixel that lies inside. */
    double coverage(int column, int row) {
      return Math.max(0, Math.min(column + 1, left + width) - Math.max(column, left))
          * Math.max(0, Math.min(row + 1, top + height) - Math.max(row, top));
    }
  }

  double x(double position) {
    return (position - Stipple.SIDE / 2) * scale + width / 2.0;
  }

  double y(double position) {
    return (position - Stipple.SIDE / 2) * scale + height / 2.0;
  }

  /** The inverse of {@link #x}. */
  double positionX(double x) {
    return (x - width / 2.0) / scale + Stipple.SIDE / 2;
  }

  double positionY(double y) {
    return (y - height / 2.0) / scale + Stipple.SIDE / 2;
  }

  /** Where a picture rests, in whole pixels, so that it is sharp. */
  Box boxOf(Stipple stipple) {
    int across = (int) Math.max(1, Math.round(stipple.width() * stipple.scale() * scale));
    int down = (int) Math.max(1, Math.round(stipple.height() * stipple.scale() * scale));
    return new Box(Math.floorDiv(width - across, 2), Math.floorDiv(height - down, 2), across, down);
  }
}
