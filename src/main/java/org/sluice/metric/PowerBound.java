package org.sluice.metric;

/** A ground cost that can bound its own powers over a box. */
interface PowerBound {
  /** As {@link BoxBound#lowerBound}, for the cost to this power, and for any slope. */
  double lowerBound(double[] x, double[] boxes, int at, Exponent power);

  /** At most the distance from an offset z to [−halfWidth, halfWidth], even if z was rounded. */
  static double nearest(double z, double halfWidth) {
    double gap = Math.abs(z) * (1 - BoxBound.SLACK) - halfWidth;
    return gap > 0 ? gap : 0;
  }

  /** At least the distance to the farther end. */
  static double farthest(double z, double halfWidth) {
    return (Math.abs(z) + halfWidth) * (1 + BoxBound.SLACK);
  }
}
