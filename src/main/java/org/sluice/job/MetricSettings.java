package org.sluice.job;

import java.util.Set;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Metric;
import org.sluice.transport.PointMetric;

/** The cost between two points, from settings. */
public final class MetricSettings {
  /** Every key that is read here. */
  public static final Set<String> KEYS = Set.of("metric", "power");

  private MetricSettings() {}

  static PointMetric metric(Settings settings) {
    PointMetric metric = named(settings, "metric");
    double power = settings.number("power").orElse(1.0);
    if (!(power > 0)) {
      throw settings.mustBe("power", "a number above 0");
    }
    return metric.power(power);
  }

  /** The metric under this key, or else the squared Euclidean one. */
  static PointMetric named(Settings settings, String key) {
    return settings.text(key).map(PointMetric::named).orElse(PointMetric.of(Metric.SQEUCLIDEAN));
  }

  /** The metric, which must suit a grid's pixels. */
  public static PointMetric betweenPixels(Settings settings) {
    PointMetric metric = metric(settings);
    if (takesPlaces(metric)) {
      throw new InvalidInputException(
          "--metric haversine takes latitudes and longitudes, but a grid has pixels: give a table of places");
    }
    return metric;
  }

  static boolean takesPlaces(PointMetric metric) {
    return metric.name().equals(PointMetric.haversine().name());
  }
}
