package org.sluice.metric;

/** A lower bound on a ground cost, less a linear function, over an axis-aligned box. */
public interface BoxBound {
  /** The relative margin that covers a bound's own rounding, so that no pair is wrongly skipped. */
  double SLACK = 0x1p-48;

  /** A box is stored as three numbers per axis: its centre, its half-width and the slope s. */
  int PER_AXIS = 3;

  int CENTRE = 0;
  int HALF_WIDTH = 1;
  int SLOPE = 2;

  /** At most c(x, y) − s · (y − centre), for every y in the box that starts at this index. */
  double lowerBound(double[] x, double[] boxes, int at);

  /** The largest slope on any axis for which the bound holds. */
  double maxSlope();

  /** The nearest value to {@code value} in [−limit, limit]. */
  static double clamp(double value, double limit) {
    return Math.max(-limit, Math.min(limit, value));
  }
}
