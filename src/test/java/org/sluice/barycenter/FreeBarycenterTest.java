package org.sluice.barycenter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.backend.cuda.TestDriver;
import org.sluice.loss.Divergence;
import org.sluice.loss.Gradients;
import org.sluice.numeric.Vectors;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Exact;
import org.sluice.solver.Options;
import org.sluice.solver.PiPgdNewton;
import org.sluice.solver.Progress;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

class FreeBarycenterTest {
  private static final Options CPU = Options.defaults().backend(BackendChoice.CPU).threads(1);

  private static double[][] gaussian(long seed, int size, int dimension) {
    var random = new SplittableRandom(seed);
    double[][] points = new double[size][dimension];
    for (double[] point : points) {
      Arrays.setAll(point, axis -> random.nextGaussian());
    }
    return points;
  }

  private static double[][] mapped(double[][] points, double scale, double shift) {
    return Arrays.stream(points)
        .map(point -> Arrays.stream(point).map(x -> scale * (x + shift)).toArray())
        .toArray(double[][]::new);
  }

  private static List<Measure> uniform(double[][]... clouds) {
    return Arrays.stream(clouds).map(Measure::uniform).toList();
  }

  private static double[] sortedAxis(double[][] points, int axis) {
    return Arrays.stream(points).mapToDouble(point -> point[axis]).sorted().toArray();
  }

  /** Scattered points that NumPy can make too. */
  private static double[][] waves(int size, int k) {
    double[][] points = new double[size][];
    for (int i = 1; i <= size; i++) {
      double phase = i * i * (0.37 + k);
      points[i - 1] = new double[] {Math.sin(phase) + k, Math.sin(phase + i) * (1 + k) + k};
    }
    return points;
  }

  private static FreeBarycenterProblem waves() {
    List<Measure> inputs = new ArrayList<>();
    for (int k = 0; k < 3; k++) {
      int size = 30 + 5 * k;
      inputs.add(
          Measure.of(waves(size, k), IntStream.rangeClosed(1, size).asDoubleStream().toArray()));
    }
    return FreeBarycenterProblem.of(inputs, Measure.uniform(waves(20, 3))).weights(2, 3, 5);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 3, 1",
    "2, 1, 3, 2",
    "50, 1, 3, 1",
    "3, 1e-150, 3, 1",
    "3, 1e130, 3, 3",
    "2, 1, 1e9, 1"
  })
  void translatesGiveATranslate(int dimension, double scale, double shift, int copies) {
    double[][] shape = gaussian(1, 13, dimension);
    double[][] shuffled = mapped(shape, scale, shift);
    Collections.reverse(Arrays.asList(shuffled));
    var problem = FreeBarycenterProblem.of(uniform(mapped(shape, scale, 0), shuffled), 13 * copies);
    FreeBarycenter mean = FreeBarycenter.of(problem.weights(1, 3), CPU);
    assertThat(mean.status()).isEqualTo(LocalStatus.STATIONARY);
    double[] expected = sortedAxis(mapped(shape, scale, 0.75 * shift), dimension - 1);
    double[] found = sortedAxis(mean.points(), dimension - 1);
    for (int i = 0; i < found.length; i++) {
      assertThat(found[i]).isCloseTo(expected[i / copies], within(1e-14 * scale * shift));
    }
    double objective = 0.25 * 0.75 * dimension * Math.pow(scale * shift, 2);
    assertThat(mean.objective()).isCloseTo(objective, within(1e-14 * objective));
    assertThat(mean.upperBound()).isBetween(objective, objective * (1 + 1e-11));
  }

  @Test
  void oneInputIsItsOwnBarycenterAndAnInputWithNoWeightIsLeftOut() {
    Measure heavy =
        Measure.of(new double[][] {{0, 1}, {5, 2}, {9, 9}, {3, 3}}, new double[] {6, 2, 0, 2});
    var problem = FreeBarycenterProblem.of(List.of(Measure.uniform(gaussian(1, 9, 2)), heavy), 5);
    FreeBarycenter mean = FreeBarycenter.of(problem.weights(0, 1), CPU);
    assertThat(mean.iterations()).isZero();
    assertThat(mean.objective()).isCloseTo(0, within(1e-14));
    assertThat(sortedAxis(mean.points(), 0))
        .containsExactly(new double[] {0, 0, 0, 3, 5}, within(1e-14));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 12, 60})
  void onALineItAveragesTheQuantiles(int size) {
    double[][] x = gaussian(1, 12, 1);
    double[][] y = mapped(gaussian(2, 20, 1), 3, 1);
    double[] expected = new double[size];
    for (int slice = 0; slice < 60; slice++) {
      expected[slice * size / 60] +=
          (0.25 * sortedAxis(x, 0)[slice / 5] + 0.75 * sortedAxis(y, 0)[slice / 3]) * size / 60;
    }
    FreeBarycenter mean =
        FreeBarycenter.of(FreeBarycenterProblem.of(uniform(x, y), size).weights(1, 3), CPU);
    assertThat(sortedAxis(mean.points(), 0)).containsExactly(expected, within(1e-13));
  }

  /**
   * With the cost |x − y|², ε takes ε / 2 from the variance (Janati, Cuturi and Gramfort, 2020).
   */
  @ParameterizedTest
  @CsvSource({"false, 0.75", "true, 1"})
  void epsilonShrinksAGaussianUnlessItIsDebiased(boolean debiased, double variance) {
    double[][] line =
        IntStream.rangeClosed(-24, 24)
            .mapToObj(i -> new double[] {i / 4.0})
            .toArray(double[][]::new);
    double[] density = Arrays.stream(line).mapToDouble(x -> Math.exp(-x[0] * x[0] / 2)).toArray();
    List<Measure> inputs =
        List.of(Measure.of(line, density), Measure.of(mapped(line, 1, 4), density));
    var problem = FreeBarycenterProblem.of(inputs, Measure.of(mapped(line, 0.6, 0), density));
    FreeBarycenter mean =
        FreeBarycenter.of(problem.epsilon(0.5).debiased(debiased), CPU.tolerance(1e-9));
    assertThat(mean.stationary()).isTrue();
    double[] squares =
        Arrays.stream(mean.points()).mapToDouble(x -> Math.pow(x[0] - 2, 2)).toArray();
    assertThat(Vectors.dot(mean.measure().weights(), squares)).isCloseTo(variance, within(1e-3));
  }

  /** The figures are from POT 0.9.7's free_support_barycenter and its Sinkhorn form. */
  @Test
  void takesPotsFirstStepAndEndsNoHigher() {
    FreeBarycenter first = FreeBarycenter.of(waves(), CPU.maxIterations(1));
    assertThat(first.points()[0])
        .containsExactly(new double[] {1.4281046001981161, -0.5110813668288241}, within(1e-12));
    assertThat(first.objective()).isCloseTo(2.181247353278322, within(1e-12));
    assertThat(FreeBarycenter.of(waves(), CPU).objective()).isLessThan(2.131077388148713 + 1e-12);
    assertThat(FreeBarycenter.of(waves().epsilon(1), CPU.tolerance(1e-10)).objective())
        .isCloseTo(-2.88712593400957, within(1e-7));
  }

  @Test
  void pointsWithinOneHeavyPointStartApart() {
    Measure heavy = Measure.of(new double[][] {{0}, {100}, {101}}, new double[] {2, 1, 1});
    Measure spread = Measure.uniform(new double[][] {{0}, {10}, {20}});
    var problem = FreeBarycenterProblem.of(List.of(heavy, spread), 6).weights(3, 2).epsilon(0.01);
    assertThat(Arrays.copyOf(sortedAxis(FreeBarycenter.of(problem, CPU).points(), 0), 3))
        .containsExactly(new double[] {0, 0, 4}, within(1e-3));
  }

  @Test
  void aStartKeepsItsOrderAndSharesAndItsEmptyPointsStay() {
    Measure start = Measure.of(new double[][] {{9}, {-7}, {1}}, new double[] {1, 0, 3});
    var problem = FreeBarycenterProblem.of(uniform(new double[][] {{0}, {1}, {2}, {8}}), start);
    assertThat(FreeBarycenter.of(problem, CPU.maxIterations(0)).points())
        .isDeepEqualTo(new double[][] {{9}, {-7}, {1}});
    FreeBarycenter mean = FreeBarycenter.of(problem, CPU);
    assertThat(mean.points()).isDeepEqualTo(new double[][] {{8}, {-7}, {1}});
    assertThat(mean.measure().weights()).containsExactly(0.25, 0, 0.75);
  }

  /** Separate solves of the clouds as given must find the same objective, and no slope. */
  @Test
  void randomAnswersAreWhatTheyClaim() {
    for (int seed = 0; seed < 36; seed++) {
      var random = new SplittableRandom(seed);
      int dimension = 1 + random.nextInt(4);
      List<Measure> inputs = new ArrayList<>();
      for (int k = random.nextInt(3); k < 3; k++) {
        double[][] points =
            mapped(gaussian(random.nextLong(), 2 + random.nextInt(14), dimension), 1 + k, k);
        points[1] = points[random.nextInt(points.length)];
        double[] masses = random.ints(points.length, 0, 4).asDoubleStream().toArray();
        masses[0]++;
        inputs.add(Measure.of(points, masses));
      }
      var problem =
          FreeBarycenterProblem.of(inputs, 1 + random.nextInt(20))
              .weights(random.doubles(inputs.size()).toArray())
              .epsilon(seed % 3 == 0 ? 0 : Math.pow(10, random.nextDouble(-2, 1)))
              .debiased(seed % 3 == 2);
      checkAgainstSeparateSolves(problem, FreeBarycenter.of(problem, CPU));
    }
  }

  private static void checkAgainstSeparateSolves(
      FreeBarycenterProblem problem, FreeBarycenter mean) {
    double objective = 0;
    double lower = 0;
    double cost = 0;
    double[][] gradient = new double[problem.size()][mean.measure().dimension()];
    for (int k = 0; k < problem.inputs().size(); k++) {
      double weight = problem.weights()[k];
      Problem pair =
          Problem.between(mean.measure(), problem.inputs().get(k))
              .normalized()
              .epsilon(problem.epsilon());
      Result plain = Sluice.solve(pair, CPU.tolerance(1e-9));
      Gradients slopes = Gradients.of(plain);
      if (problem.debiased()) {
        Divergence divergence = Divergence.of(pair, CPU.tolerance(1e-9));
        objective += weight * divergence.value();
        lower += weight * divergence.lowerBound();
        slopes = divergence.gradients();
      } else {
        objective += weight * plain.objective();
        lower += weight * plain.lowerBound();
      }
      cost += weight * plain.transportCost();
      double[][] slope = slopes.sourcePoints().orElseThrow();
      for (int i = 0; i < slope.length; i++) {
        Vectors.addScaled(gradient[i], weight, slope[i], gradient[i]);
      }
    }
    double allowed = 1e-6 * (cost + problem.epsilon()) + 1e-13;
    assertThat(mean.stationary()).isTrue();
    assertThat(mean.objective()).isCloseTo(objective, within(allowed));
    assertThat(mean.upperBound()).isBetween(lower, objective + allowed + 1e-12);
    double saving =
        Arrays.stream(gradient).mapToDouble(row -> Vectors.dot(row, row)).sum()
            * problem.size()
            / 4;
    assertThat(saving).isLessThanOrEqualTo(1.01e-6 * cost + 1e-20);
  }

  @ParameterizedTest
  @CsvSource({"0, false", "0.05, false", "0.05, true"})
  void everyStepLowersTheObjectiveAndRunsRepeat(double epsilon, boolean debiased) {
    var problem = waves().epsilon(epsilon).debiased(debiased);
    List<Progress> steps = new ArrayList<>();
    FreeBarycenter mean = FreeBarycenter.of(problem, CPU.threads(2).observer(steps::add));
    assertThat(steps).hasSize((int) mean.iterations()).hasSizeGreaterThan(2);
    assertThat(steps.stream().map(step -> -step.transportCost()).toList()).isSorted();
    assertThat(steps.get(steps.size() - 1).marginalError()).isEqualTo(mean.stationarity());
    assertThat(FreeBarycenter.of(problem, CPU.threads(2)).points()).isDeepEqualTo(mean.points());
    assertThat(FreeBarycenter.of(problem.start(mean.measure()), CPU.tolerance(2e-6)).iterations())
        .isZero();
  }

  @Test
  void aStoppedRunReturnsItsLastPoints() {
    FreeBarycenter limited = FreeBarycenter.of(waves(), CPU.maxIterations(2));
    assertThat(limited.status()).isEqualTo(LocalStatus.ITERATION_LIMIT);
    assertThat(limited.diagnosis().orElseThrow().toString()).contains("iteration limit");

    // The request is true only once, in the solves of the third step.
    var steps = new AtomicInteger();
    var readings = new AtomicInteger();
    Options once =
        CPU.observer(step -> steps.incrementAndGet())
            .stopWhen(() -> steps.get() == 2 && readings.incrementAndGet() == 2);
    FreeBarycenter stopped = FreeBarycenter.of(waves(), once);
    assertThat(stopped.status()).isEqualTo(LocalStatus.INTERRUPTED);
    assertThat(stopped.points()).isDeepEqualTo(limited.points());
    assertThat(stopped.objective()).isEqualTo(limited.objective());

    FreeBarycenter late =
        FreeBarycenter.of(
            FreeBarycenterProblem.of(waves().inputs(), 7), CPU.timeLimit(Duration.ZERO));
    assertThat(late.status()).isEqualTo(LocalStatus.TIME_LIMIT);
    assertThat(late.points()).hasDimensions(7, 2);
    assertThat(late.objective()).isNaN();
  }

  @Test
  void aGpuTakesTheSameStep() {
    var problem =
        FreeBarycenterProblem.of(uniform(gaussian(1, 6, 2), gaussian(2, 5, 2)), 4).epsilon(1);
    FreeBarycenter expected = FreeBarycenter.of(problem, CPU.maxIterations(1));
    try (var gpu = TestDriver.withDevices(1)) {
      FreeBarycenter mean =
          FreeBarycenter.of(problem, CPU.maxIterations(1).backend(BackendChoice.CUDA));
      assertThat(gpu.count("launches")).isPositive();
      assertThat(mean.backend()).isEqualTo("cuda");
      assertThat(mean.objective()).isCloseTo(expected.objective(), within(1e-5));
    }
  }

  private static void assertRefused(ThrowingCallable call, String start) {
    assertThatThrownBy(call)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(start);
  }

  @Test
  void refusalsNameTheCause() {
    FreeBarycenterProblem problem = waves();
    assertRefused(() -> FreeBarycenterProblem.of(List.of(), 3), "a barycenter needs at least one");
    assertRefused(
        () -> FreeBarycenterProblem.of(uniform(gaussian(1, 2, 2), gaussian(1, 2, 3)), 3),
        "the points of input 2 have dimension 3");
    assertRefused(() -> FreeBarycenterProblem.of(problem.inputs(), 0), "the number of points is 0");
    assertRefused(
        () -> problem.start(Measure.uniform(gaussian(1, 2, 1))), "the points of the start");
    assertRefused(() -> problem.weights(1, -1, 1), "weight 2 is -1");
    assertRefused(() -> problem.weights(1, 1), "the number of weights is 2");
    assertRefused(() -> problem.epsilon(-1), "eps is -1");
    assertRefused(
        () -> problem.metric(Metric.EUCLIDEAN), "a barycenter with free points takes only");
    assertThat(problem.metric(Metric.SQEUCLIDEAN).metric(PointMetric.named("sqeuclidean")))
        .isSameAs(problem);
    assertRefused(
        () -> FreeBarycenter.of(problem, CPU.solver(PiPgdNewton.defaults())),
        "pipgd-newton needs eps");
    assertRefused(
        () -> FreeBarycenter.of(problem.epsilon(100), CPU.solver(Exact.defaults())),
        "exact solves eps = 0 only, but eps is 100");
    assertRefused(
        () ->
            FreeBarycenter.of(problem, CPU.warmStart(Potentials.of(new double[1], new double[1]))),
        "a barycenter with free points starts from points");
    assertRefused(
        () -> FreeBarycenter.of(FreeBarycenterProblem.of(problem.inputs(), Integer.MAX_VALUE)),
        "a barycenter of 2147483647 points");
  }
}
