package org.sluice.metric;

import java.util.Optional;
import org.sluice.numeric.Rounding;

/**
 * The great-circle distance in kilometres between places given as latitude and longitude in
 * degrees. Kernels work on unit vectors, which trees can prune, and which know no date line or
 * pole. That rounds a place by nanometres, so the formula here takes differences of the degrees.
 */
public final class Haversine implements GroundCost {
  public static final Haversine COST = new Haversine();

  /** The Earth's mean radius. */
  static final double RADIUS = 6371.0088;

  private static final double KILOMETRES_PER_DEGREE = Math.toRadians(RADIUS);

  /** Six sines and a series take as long as this many coordinates. */
  private static final int WORK = 100;

  private Haversine() {}

  @Override
  public String name() {
    return "haversine";
  }

  /** The haversine of the arc and of its supplement are both sums with no negative term. */
  @Override
  public double between(double[] x, int xAt, double[] y, int yAt, int dimension) {
    double north = y[yAt] - x[xAt];
    double east = eastward(x[xAt + 1], y[yAt + 1]);
    double cosines = cos(x[xAt]) * cos(y[yAt]);
    double haversine = square(sin(north / 2)) + cosines * square(sin(east / 2));
    if (haversine < Exponent.TINY) {
      double flat = KILOMETRES_PER_DEGREE * Math.hypot(north, Math.sqrt(cosines) * east);
      return flat == 0 && cosines != 0 && east != 0 ? Double.MIN_VALUE : flat;
    }
    double supplement = square(sin((x[xAt] + y[yAt]) / 2)) + cosines * square(cos(east / 2));
    return Math.sqrt(SquaredArc.of(haversine, supplement));
  }

  /** From −180 to 180, and with no cancellation across the date line. */
  private static double eastward(double from, double to) {
    double start = wrapped(from);
    double end = wrapped(to);
    double half = Math.copySign(180, end - start);
    return Math.abs(end - start) <= 180 ? end - start : (end - half) - (start + half);
  }

  /** The same longitude from −180 to 180, exactly. */
  private static double wrapped(double longitude) {
    return Math.abs(longitude) <= 180 ? longitude : Math.IEEEremainder(longitude, 360);
  }

  /** Of degrees from −180 to 180. Reflecting first keeps the digits of a result near 0. */
  private static double sin(double degrees) {
    double reflected = Math.abs(degrees) <= 90 ? degrees : Math.copySign(180, degrees) - degrees;
    return Math.sin(Math.toRadians(reflected));
  }

  private static double cos(double degrees) {
    return sin(90 - Math.abs(degrees));
  }

  private static double square(double value) {
    return value * value;
  }

  @Override
  public int work(int dimension) {
    return WORK;
  }

  /** A sine has five roundings, the two haversines about 25 each, and the arc a dozen more. */
  @Override
  public CostError formulaError(int dimension) {
    return new CostError(48 * Rounding.UNIT, 4 * KILOMETRES_PER_DEGREE * Double.MIN_VALUE);
  }

  /** Each unit vector is off by up to 10 u, and an arc is at most π / 2 times its chord. */
  @Override
  public CostError kernelError(int dimension) {
    return new CostError(48 * Rounding.UNIT, 32 * Rounding.UNIT * RADIUS);
  }

  @Override
  public boolean hasGradient() {
    return true;
  }

  /** In kilometres per degree. It is 0 between antipodes, where the distance is greatest. */
  @Override
  public void gradient(
      double[] x, int xAt, double[] y, int yAt, int dimension, double[] inX, double[] inY) {
    double east = eastward(x[xAt + 1], y[yAt + 1]);
    awayFrom(x[xAt], y[yAt], east, inX);
    awayFrom(y[yAt], x[xAt], -east, inY);
  }

  /** The distance grows at unit speed, against the initial bearing to the other place. */
  private static void awayFrom(double latitude, double other, double east, double[] gradient) {
    double eastPart = cos(other) * sin(east);
    double northPart =
        Math.abs(east) <= 90
            ? sin(other - latitude) + 2 * sin(latitude) * cos(other) * square(sin(east / 2))
            : sin(other + latitude) - 2 * sin(latitude) * cos(other) * square(cos(east / 2));
    double length = Math.hypot(eastPart, northPart);
    gradient[0] = length == 0 ? 0 : -KILOMETRES_PER_DEGREE * (northPart / length);
    gradient[1] = length == 0 ? 0 : -KILOMETRES_PER_DEGREE * (eastPart / length) * cos(latitude);
  }

  @Override
  public Optional<String> whyUndefinedAt(Cloud points, int index) {
    int dimension = points.dimension();
    if (dimension != 2) {
      return Optional.of(
          "has %s coordinate%s, but the haversine metric needs 2: latitude then longitude"
              .formatted(dimension, dimension == 1 ? "" : "s"));
    }
    double latitude = points.coordinates()[2 * index];
    return Math.abs(latitude) <= 90
        ? Optional.empty()
        : Optional.of(
            "has latitude "
                + latitude
                + ", past 90 degrees: the haversine metric reads latitude then longitude");
  }

  @Override
  public GroundCost afterEmbedding() {
    return Power.of(SquaredArc.COST, 0.5);
  }

  @Override
  public Cloud embed(Cloud points) {
    double[] vectors = new double[3 * points.size()];
    for (int i = 0; i < points.size(); i++) {
      double latitude = points.coordinates()[2 * i];
      double longitude = wrapped(points.coordinates()[2 * i + 1]);
      double fromAxis = cos(latitude);
      vectors[3 * i] = fromAxis * cos(longitude);
      vectors[3 * i + 1] = fromAxis * sin(longitude);
      vectors[3 * i + 2] = sin(latitude);
    }
    return new Cloud(vectors, 3);
  }
}
