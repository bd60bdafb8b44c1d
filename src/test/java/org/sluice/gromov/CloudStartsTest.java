package org.sluice.gromov;

import static org.junit.jupiter.api.Assertions.*;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.gromov.Clouds.Copy;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Problem;

/** What the starts from coordinates must find. */
class CloudStartsTest {
  private final Random random = new Random(3);

  private static GromovWasserstein assertMatches(Copy copy, GromovProblem problem) {
    GromovWasserstein found = GromovWasserstein.of(problem);
    assertEquals(LocalStatus.STATIONARY, found.status());
    assertEquals(copy.source().length, copy.matched(found.plan()));
    return found;
  }

  private void assertMatchesItsCopies(double[][] points, int dimension) {
    for (int reflections : new int[] {2, 3}) {
      Copy copy = Clouds.copy(points, dimension, reflections, random);
      double distortion = assertMatches(copy, copy.problem()).distortion();
      assertTrue(distortion >= 0 && distortion < 1e-20, "distortion " + distortion);
    }
  }

  @ParameterizedTest
  @CsvSource({"500,3,3", "200,1,1", "200,1,3", "200,2,3", "150,50,50", "10,20,20"})
  void matchesABlob(int count, int dimension, int copyDimension) {
    assertMatchesItsCopies(Clouds.gaussian(count, dimension, random), copyDimension);
  }

  @Test
  void matchesAUniformCube() {
    assertMatchesItsCopies(Clouds.of(500, 3, random::nextDouble), 3);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 8})
  void matchesWhitenedPointsWhoseAxesSayNothing(int dimension) {
    Shape shape =
        Shape.of(
                Measure.uniform(Clouds.gaussian(200, dimension, random)),
                Vectors.filled(200, 1),
                new Workers(1))
            .orElseThrow();
    for (double[] point : shape.points()) {
      Arrays.setAll(point, k -> point[k] / shape.deviations()[k]);
    }
    assertMatchesItsCopies(shape.points(), dimension);
  }

  private static double[][] lattice(int side) {
    return IntStream.range(0, side * side * side)
        .mapToObj(
            i ->
                IntStream.of(i % side, i / side % side, i / side / side).asDoubleStream().toArray())
        .toArray(double[][]::new);
  }

  @Test
  void matchesALatticeByItsOneFlaw() {
    double[][] points = lattice(6);
    points[8] = new double[] {2.003, 1.002, 0.001};
    assertMatchesItsCopies(points, 3);
  }

  @Test
  void findsSomeIsometryOfASymmetricShape() {
    double[][] polygon =
        IntStream.range(0, 301)
            .mapToDouble(i -> 2 * Math.PI * i / 301)
            .mapToObj(angle -> new double[] {Math.cos(angle), Math.sin(angle)})
            .toArray(double[][]::new);
    for (double[][] points : List.of(lattice(6), polygon)) {
      assertEquals(
          0, GromovWasserstein.of(Clouds.copy(points, 3, 2, random).problem()).objective(), 1e-20);
    }
  }

  @Test
  void matchesALatticeByItsWeights() {
    Copy copy = Clouds.copy(lattice(5), 3, 2, random);
    double[] a = random.doubles(125, 1, 1.2).toArray();
    double[] b = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      b[copy.places()[i]] = a[i];
    }
    assertMatches(copy, copy.problem().sourceWeights(a).targetWeights(b));
  }

  @Test
  void matchesALatticeByItsFeatures() {
    Copy copy = Clouds.copy(lattice(5), 3, 2, random);
    double[][] f = Clouds.gaussian(125, 3, random);
    double[][] g = new double[f.length][];
    for (int i = 0; i < f.length; i++) {
      g[copy.places()[i]] = f[i];
    }
    assertMatches(copy, copy.problem().features(Cost.dense(Clouds.squaredDistances(f, g)), 0.5));
    assertMatches(
        copy,
        copy.problem()
            .features(Problem.between(Measure.uniform(f), Measure.uniform(g)).cost(), 0.5));
  }

  @Test
  void matchesACopyThatIsNoisyAndScaledAndFarAway() {
    Copy copy = Clouds.copy(Clouds.gaussian(300, 3, random), 3, 2, random);
    for (double[] point : copy.target()) {
      Arrays.setAll(point, k -> 1e8 + 25 * (point[k] + 1e-3 * random.nextGaussian()));
    }
    assertMatches(copy, copy.problem());
  }

  @Test
  void matchesUnderEntropyAndUnderAnotherMetric() {
    Copy copy = Clouds.copy(Clouds.gaussian(80, 3, random), 3, 3, random);
    assertMatches(copy, copy.problem().epsilon(0.01));
    GromovProblem euclidean = copy.problem().metric(Metric.EUCLIDEAN);
    var first =
        (Start.Matching)
            LowRankObjective.startsByCoordinates(euclidean, new Workers(1), Options.defaults())
                .get(0);
    assertEquals(
        80,
        copy.matched(
            Sluice.solve(euclidean.transportUnder(first.cost().apply(new Workers(1)))).plan()));
  }

  @Test
  void unlikeCloudsDoNoWorseThanFromTheProductPlanAndRepeat() {
    var problem =
        GromovProblem.between(
            Measure.uniform(Clouds.bent(150, 3, 0.4, random)),
            Measure.uniform(Clouds.bent(130, 2, 0.2, random)));
    double found = GromovWasserstein.of(problem).objective();
    var product = new ProductPlan(problem.sourceWeights(), problem.targetWeights());
    assertTrue(found <= GromovWasserstein.of(problem.start(product)).objective());
    assertEquals(found, GromovWasserstein.of(problem).objective());
  }

  @Test
  void aRequestToStopEndsTheChoiceOfStarts() {
    var problem =
        GromovProblem.between(
            Measure.uniform(Clouds.bent(600, 3, 0.4, random)),
            Measure.uniform(Clouds.bent(500, 2, 0.2, random)));
    assertEquals(
        LocalStatus.INTERRUPTED,
        GromovWasserstein.of(problem, Options.defaults().stopWhen(() -> true)).status());
    assertEquals(
        LocalStatus.TIME_LIMIT,
        GromovWasserstein.of(problem, Options.defaults().timeLimit(Duration.ZERO)).status());
  }
}
