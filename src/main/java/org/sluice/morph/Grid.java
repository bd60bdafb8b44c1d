package org.sluice.morph;

import java.util.function.IntToDoubleFunction;

/**
 * Cells over a rectangle, in the units of {@link Stipple#SIDE}. An array of values on them runs by
 * row and then column. A value sits at its cell's centre, and those at the edge continue outwards.
 */
record Grid(double left, double top, double cellWidth, double cellHeight, int columns, int rows) {
  /** So many cells over a picture, where a morph places it. */
  static Grid over(Stipple picture, int columns, int rows) {
    double width = picture.width() * picture.scale();
    double height = picture.height() * picture.scale();
    return new Grid(
        (Stipple.SIDE - width) / 2,
        (Stipple.SIDE - height) / 2,
        width / columns,
        height / rows,
        columns,
        rows);
  }

  int size() {
    return columns * rows;
  }

  double cellArea() {
    return cellWidth * cellHeight;
  }

  /** The centre of the cell with this index. */
  double x(int index) {
    return left + (index % columns + 0.5) * cellWidth;
  }

  double y(int index) {
    int row = index / columns;
    return top + (row + 0.5) * cellHeight;
  }

  /** A position in cells, with centres at whole numbers. */
  double column(double x) {
    return (x - left) / cellWidth - 0.5;
  }

  double row(double y) {
    return (y - top) / cellHeight - 0.5;
  }

  /** The index of a cell, or of the nearest one if it is outside. */
  int index(int column, int row) {
    return Math.max(0, Math.min(rows - 1, row)) * columns
        + Math.max(0, Math.min(columns - 1, column));
  }

  /** How much of a pixel of this side, centred on a point, the grid covers. */
  double coverage(double x, double y, double side) {
    double inset =
        Math.min(
            Math.min(x - left, left + columns * cellWidth - x),
            Math.min(y - top, top + rows * cellHeight - y));
    return Math.max(0, Math.min(1, 0.5 + inset / side));
  }

  /** Bilinear interpolation. */
  double linear(float[] values, double x, double y) {
    double across = column(x);
    double down = row(y);
    int column = (int) Math.floor(across);
    int row = (int) Math.floor(down);
    across -= column;
    down -= row;
    double upper =
        (1 - across) * values[index(column, row)] + across * values[index(column + 1, row)];
    double lower =
        (1 - across) * values[index(column, row + 1)] + across * values[index(column + 1, row + 1)];
    return upper + (lower - upper) * down;
  }

  /** The quadratic B-spline of the values, whose contours have no corners at the cells. */
  double spline(float[] values, double x, double y) {
    double across = column(x);
    double down = row(y);
    int column = (int) Math.floor(across + 0.5);
    int row = (int) Math.floor(down + 0.5);
    across -= column;
    return spline(
        splineAlong(values, column, row - 1, across),
        splineAlong(values, column, row, across),
        splineAlong(values, column, row + 1, across),
        down - row);
  }

  private double splineAlong(float[] values, int column, int row, double offset) {
    return spline(
        values[index(column - 1, row)],
        values[index(column, row)],
        values[index(column + 1, row)],
        offset);
  }

  private static double spline(double before, double here, double after, double offset) {
    return here
        + (after - before) * offset / 2
        + (before - 2 * here + after) * (offset * offset / 2 + 0.125);
  }

  /** The length of the gradient at a cell, per cell, by central differences. */
  double slope(float[] values, int index) {
    int column = index % columns;
    int row = index / columns;
    double across = values[index(column + 1, row)] - values[index(column - 1, row)];
    double down = values[index(column, row + 1)] - values[index(column, row - 1)];
    return Math.sqrt(across * across + down * down) / 2;
  }

  /** A function of the cells' indices. */
  float[] tabulate(IntToDoubleFunction value) {
    float[] values = new float[size()];
    for (int at = 0; at < values.length; at++) {
      values[at] = (float) value.applyAsDouble(at);
    }
    return values;
  }

  /** Passes of a binomial filter, each of which adds a variance of half a cell squared. */
  float[] blurred(float[] values, int passes) {
    float[] blurred = values;
    for (int pass = 0; pass < passes; pass++) {
      blurred = blurredAlong(blurredAlong(blurred, 1, 0), 0, 1);
    }
    return blurred;
  }

  private float[] blurredAlong(float[] values, int across, int down) {
    float[] blurred = new float[values.length];
    for (int row = 0, at = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++, at++) {
        blurred[at] =
            (values[index(column - across, row - down)]
                    + 2 * values[at]
                    + values[index(column + across, row + down)])
                / 4;
      }
    }
    return blurred;
  }
}
