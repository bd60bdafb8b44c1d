package org.sluice.transport;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import org.sluice.metric.Chebyshev;
import org.sluice.metric.GroundCost;
import org.sluice.metric.GroundCostHolder;
import org.sluice.metric.GroundCosts;
import org.sluice.metric.Haversine;
import org.sluice.metric.Power;

/**
 * The cost of moving a unit of mass from a point x to a point y: a {@link Metric}, the haversine or
 * Chebyshev distance, or a function of your own, to any power. Immutable.
 */
public final class PointMetric extends GroundCostHolder {
  /** Under this, every distance but 0 would cost 1 to within rounding. */
  private static final double MIN_POWER = 1e-20;

  /** Past this, the rounding of a distance would leave too few digits of its power. */
  private static final double MAX_POWER = 1e6;

  /** The derivatives of a custom metric. */
  @FunctionalInterface
  public interface Gradient {
    /** Writes the cost's derivatives in x and in y to the last two arrays, which start as zeros. */
    void at(double[] x, double[] y, double[] inX, double[] inY);
  }

  private final GroundCost base;
  private final double power;

  private PointMetric(GroundCost base, double power) {
    super(
        base instanceof UserCost user
            ? new UserCost(user.function(), user.derivative(), power)
            : Power.of(base, power));
    this.base = base;
    this.power = power;
  }

  public static PointMetric of(Metric metric) {
    return new PointMetric(GroundCosts.named(metric.label()), 1);
  }

  /**
   * Great-circle kilometres, on a sphere of radius 6371.0088. A point is a latitude from −90 to 90
   * and then any longitude, in degrees.
   */
  public static PointMetric haversine() {
    return new PointMetric(Haversine.COST, 1);
  }

  /** max |x_k − y_k|. */
  public static PointMetric chebyshev() {
    return new PointMetric(Chebyshev.COST, 1);
  }

  /** The metric with one of the {@link #names()}. */
  public static PointMetric named(String name) {
    List<String> names = names();
    if (!names.contains(name)) {
      int last = names.size() - 1;
      throw new InvalidInputException(
          "unknown metric '%s': use %s or %s"
              .formatted(name, String.join(", ", names.subList(0, last)), names.get(last)));
    }
    return new PointMetric(GroundCosts.named(name), 1);
  }

  /** The names of the built-in metrics, as on the command line. */
  public static List<String> names() {
    return GroundCosts.all().stream().map(GroundCost::name).toList();
  }

  /**
   * A function of a source point and a target point. It need not be symmetric, it may be negative,
   * and +∞ forbids the pair. It is called from several threads at once, only on the given points,
   * and must always give a pair the same cost. If it throws or returns NaN, the solve throws an
   * {@link InvalidInputException}.
   */
  public static PointMetric custom(ToDoubleBiFunction<double[], double[]> cost) {
    return new PointMetric(new UserCost(cost, Optional.empty(), 1), 1);
  }

  /** The same with its gradient, which gradients in the points need. */
  public static PointMetric custom(ToDoubleBiFunction<double[], double[]> cost, Gradient gradient) {
    return new PointMetric(new UserCost(cost, Optional.of(gradient), 1), 1);
  }

  /** This metric to a power above 0. The powers of successive calls multiply. */
  public PointMetric power(double power) {
    double product = this.power * power;
    if (!(product >= MIN_POWER && product <= MAX_POWER)) {
      throw new InvalidInputException(
          "the power is "
              + (power > 0 ? product : power)
              + ", but must be "
              + (power > 0 ? "from 1e-20 to 1e6" : "above 0"));
    }
    return new PointMetric(base, product);
  }

  /** It is 1 unless one was set. */
  public double power() {
    return power;
  }

  /** One of the {@link #names()}, or "custom". */
  public String name() {
    return base.name();
  }

  /** The name, with any power but 1: "haversine", or "euclidean^1.5". */
  public String label() {
    return power == 1
        ? name()
        : name() + "^" + BigDecimal.valueOf(power).stripTrailingZeros().toPlainString();
  }

  /** The constant that gives the same costs, if one does. */
  public Optional<Metric> asMetric() {
    String name = GroundCosts.of(this).name();
    return Arrays.stream(Metric.values()).filter(m -> m.label().equals(name)).findFirst();
  }

  /** Whether {@link PointCost#gradient} works. Only a custom metric may have none. */
  public boolean hasGradient() {
    return base.hasGradient();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof PointMetric metric && base.equals(metric.base) && power == metric.power;
  }

  @Override
  public int hashCode() {
    return 31 * base.hashCode() + Double.hashCode(power);
  }

  @Override
  public String toString() {
    return label();
  }
}
