package org.sluice.metric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sluice.metric.PackedCloud.BLOCK;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.hipparchus.dfp.Dfp;
import org.hipparchus.dfp.DfpField;
import org.hipparchus.dfp.DfpMath;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.geometry.Geometries;
import org.sluice.geometry.PointGeometry;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.Measure;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;

/** The certificate trusts these errors, so they are checked against 80-digit arithmetic. */
class CostErrorTest {
  private static final DfpField FIELD = new DfpField(80);
  private static final double[] POWERS = {1, 2, 0.01, 0.3, 0.5, 0.75, 1.5, 2.7, 7.75, 31.3};
  private static final double[] LENGTHS = {1, 1, 1e3, 1e-9, 1e-150, 1e-160, 1e-310};
  private static final int TRIES = Integer.getInteger("sluice.tries", 30);
  private static final int TARGETS = 5;

  @ParameterizedTest
  @CsvSource({
    "haversine, 2",
    "euclidean, 1",
    "euclidean, 3",
    "sqeuclidean, 2",
    "euclidean, 40",
    "cityblock, 3",
    "chebyshev, 4",
    "cosine, 3",
    "cosine, 20"
  })
  void formulasAndKernelsKeepToTheirErrors(String name, int dimension) {
    for (int seed = 0; seed < TRIES; seed++) {
      var random = new Random(31L * seed + name.hashCode());
      double[][] points =
          name.equals("haversine")
              ? HardPlaces.places(random, 1 + TARGETS)
              : HardPlaces.vectors(
                  random, 1 + TARGETS, dimension, LENGTHS[random.nextInt(LENGTHS.length)]);
      check(name, POWERS[seed % POWERS.length], points);
    }
  }

  private static void check(String name, double power, double[][] points) {
    double[][] others = Arrays.copyOfRange(points, 1, points.length);
    Problem problem =
        Problem.between(Measure.uniform(new double[][] {points[0]}), Measure.uniform(others))
            .metric(PointMetric.named(name).power(power));
    Cost cost = problem.cost();
    CostError formulaError = Geometries.error(cost, GroundCost::formulaError);
    CostError kernelError = Geometries.error(cost, GroundCost::kernelError);
    var geometry = (PointGeometry) Geometries.of(cost);
    List<double[]> rows = kernelRows(geometry);
    for (int j = 0; j < others.length; j++) {
      Dfp base = exact(name, points[0], others[j]);
      Dfp truth = base.isZero() ? base : base.log().multiply(of(power)).exp();
      String what =
          name + "^" + power + " of " + Arrays.deepToString(new double[][] {points[0], others[j]});
      assertWithin(what, cost.at(0, j), truth, formulaError);
      assertThat(cost.at(0, j) == 0).as(what).isEqualTo(truth.isZero());
      assertWithin(what, geometry.cost(0, j), truth, kernelError);
      for (double[] row : rows) {
        assertWithin(what, row[j], truth, kernelError);
      }
      double largest = geometry.maxCost();
      assertThat(truth.toDouble()).as(what).isLessThanOrEqualTo(largest + kernelError.at(largest));
    }
  }

  private static List<double[]> kernelRows(PointGeometry geometry) {
    GroundCost cost = geometry.groundCost();
    var targets = new PackedCloud(geometry.target());
    double[][] blocks = new double[2][BLOCK];
    cost.scalarKernels().block(geometry.source().coordinates(), 0, targets, 0, blocks[0], 0);
    cost.vectorKernels().block(geometry.source().coordinates(), 0, targets, 0, blocks[1], 0);
    assertThat(blocks[1]).isEqualTo(blocks[0]);
    List<double[]> rows = new ArrayList<>(List.of(blocks[0]));
    cost.byMatrixProduct(geometry.source(), geometry.target(), new Workers(1), true)
        .ifPresent(
            tiles -> {
              CostTiles.Tiler tiler = tiles.tiler(4);
              tiler.moveTo(0);
              rows.add(tiler.tile(0)[0]);
            });
    return rows;
  }

  private static void assertWithin(String what, double value, Dfp truth, CostError error) {
    assertThat(of(value).subtract(truth).abs().greaterThan(of(error.at(value))))
        .as("%s is %s, not %s, with error %s", what, value, truth, error)
        .isFalse();
    assertThat(value).as(what).isFinite();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 0.05, 0.35, 0.75, 1.1, 3.25, 8, 9.5, 1000.1})
  void aPowerMakesOnlyTheRoundingsThatItDeclares(double exponent) {
    var random = new Random(1);
    double reach = 600 / Math.max(1, exponent);
    double roundings = Exponent.ROUNDINGS + Exponent.ROUNDINGS_PER_UNIT * exponent;
    for (int k = 0; k < 2000; k++) {
      double t = Math.exp(random.nextDouble(-reach, reach) / (k % 2 == 0 ? 1 : 100));
      double expected = StrictMath.pow(t, exponent);
      assertThat(Math.abs(new Exponent(exponent).raise(t) - expected))
          .isLessThanOrEqualTo((roundings - 2) * Rounding.UNIT * expected);
    }
  }

  private static Dfp exact(String name, double[] x, double[] y) {
    Dfp largest = FIELD.getZero();
    Dfp sum = largest;
    Dfp squares = largest;
    for (int k = 0; k < x.length; k++) {
      Dfp gap = of(x[k]).subtract(of(y[k])).abs();
      largest = gap.greaterThan(largest) ? gap : largest;
      sum = sum.add(gap);
      squares = squares.add(gap.square());
    }
    return switch (name) {
      case "chebyshev" -> largest;
      case "cityblock" -> sum;
      case "sqeuclidean" -> squares;
      case "euclidean" -> squares.sqrt();
      case "cosine" -> sum.isZero() ? sum : cosine(x, y);
      default -> haversine(x, y);
    };
  }

  private static Dfp cosine(double[] x, double[] y) {
    return FIELD.getOne().subtract(dot(x, y).divide(dot(x, x).multiply(dot(y, y)).sqrt()));
  }

  private static Dfp dot(double[] x, double[] y) {
    Dfp sum = FIELD.getZero();
    for (int k = 0; k < x.length; k++) {
      sum = sum.add(of(x[k]).multiply(of(y[k])));
    }
    return sum;
  }

  private static Dfp haversine(double[] x, double[] y) {
    Dfp east = of(y[1]).subtract(of(x[1]));
    east = east.subtract(east.divide(360).rint().multiply(360));
    Dfp cosines =
        sin(of(90).subtract(of(x[0]).abs())).multiply(sin(of(90).subtract(of(y[0]).abs())));
    Dfp h =
        sin(of(y[0]).subtract(of(x[0])).divide(2))
            .square()
            .add(cosines.multiply(sin(east.divide(2)).square()));
    Dfp rest = FIELD.getOne().subtract(h).abs();
    Dfp quarter = DfpMath.atan(h.sqrt().divide(rest.sqrt().add(1)));
    return quarter.multiply(4).multiply(FIELD.newDfp("6371.0088"));
  }

  /** By its series, which keeps the digits of a small angle. */
  private static Dfp sin(Dfp degrees) {
    Dfp angle = degrees.multiply(FIELD.getPi()).divide(180);
    Dfp term = angle;
    Dfp sum = angle;
    for (int n = 2; n < 70; n += 2) {
      term = term.multiply(angle.square()).divide(n * (n + 1)).negate();
      sum = sum.add(term);
    }
    return sum;
  }

  private static Dfp of(double value) {
    return FIELD.newDfp(
        new BigDecimal(value).round(new MathContext(76)).toString().replace("E+", "E"));
  }
}
