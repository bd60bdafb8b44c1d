package org.sluice.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.numeric.Vectors;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.Solver;
import org.sluice.testing.Reference;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Marginals;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Penalty;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

class DivergenceTest {
  private static Clouds sample(long seed) {
    return Clouds.random(new Random(seed), 40, 55, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void agreesWithTheReference(int index) {
    JsonNode reference = Reference.json("divergences.json").get(index);
    JsonNode arrays = reference.get("arrays");
    JsonNode options = reference.get("options");
    Problem problem =
        new Clouds(
                Reference.matrix(arrays.get("source")),
                Reference.matrix(arrays.get("target")),
                Reference.vector(arrays.get("source_weights")),
                Reference.vector(arrays.get("target_weights")))
            .problem()
            .epsilon(options.get("eps").asDouble());
    Divergence found =
        Divergence.of(
            options.has("unbalanced")
                ? problem.unbalanced(options.get("unbalanced").asDouble())
                : problem);
    double expected = reference.at("/expect/divergence").asDouble();
    assertThat(found.status()).isEqualTo(Status.CONVERGED);
    assertThat(found.result().problem().regularizer()).isEqualTo(Regularizer.KL);
    assertThat(expected).isBetween(found.lowerBound() - 1e-12, found.upperBound() + 1e-12);
    assertThat(found.value()).isCloseTo(expected, within(1e-6 * expected));
    double[][] gradient = Reference.matrix(reference.at("/expect/source_points_gradient"));
    double[][] ours = found.gradients().sourcePoints().orElseThrow();
    for (int i = 0; i < gradient.length; i++) {
      assertThat(ours[i]).containsExactly(gradient[i], within(1e-6));
    }
  }

  /** Under the squared distance, a shift by t has the divergence mass × |t|², whatever ε is. */
  @ParameterizedTest
  @CsvSource({"0, 0.5, 1", "1e-4, 0.5, 1", "0.01, 1e-2, 1", "0.1, 1e-3, 250", "100, 0.25, 1e-3"})
  void theBoundsHoldTheDivergenceOfAShift(double epsilon, double shift, double mass) {
    for (int seed = 0; seed < 5; seed++) {
      Clouds clouds = sample(seed);
      double[][] moved =
          Arrays.stream(clouds.x())
              .map(p -> new double[] {p[0] + shift, p[1]})
              .toArray(double[][]::new);
      double[] a = Vectors.scaled(clouds.a(), mass);
      // Totals that differ by less than the limit are made equal, in the target's own term too.
      double[] b = Vectors.scaled(a, seed == 0 || epsilon == 0 ? 1 : 1 + 5e-7);
      Problem problem = new Clouds(clouds.x(), moved, a, b).problem().epsilon(epsilon);
      for (Regularizer regularizer : Regularizer.values()) {
        Divergence found = Divergence.of(problem.regularizer(regularizer));
        double expected = mass * shift * shift;
        assertThat(found.converged()).as("%s", found.diagnosis()).isTrue();
        assertThat(found.lowerBound()).isLessThanOrEqualTo(expected * (1 + 1e-12));
        assertThat(found.upperBound()).isGreaterThanOrEqualTo(expected * (1 - 1e-12));
        assertThat(found.upperBound() - found.lowerBound())
            .isLessThan(Math.max(1e-6 * expected, 1e-9 * epsilon * mass));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0, Infinity", "1e-3, Infinity", "0.1, Infinity", "0.1, 0.5", "0, 0.5"})
  void isZeroBetweenEqualMeasures(double epsilon, double rho) {
    Clouds clouds = sample(1);
    int n = clouds.x().length;
    // The same measure again, reversed, and with its first point in two halves.
    double[][] y = new double[n + 1][];
    double[] b = new double[n + 1];
    Arrays.setAll(y, j -> clouds.x()[(n - j) % n]);
    Arrays.setAll(b, j -> clouds.a()[(n - j) % n] / (j % n == 0 ? 2 : 1));
    Problem same = new Clouds(clouds.x(), clouds.x(), clouds.a(), clouds.a()).problem();
    Problem rewritten = new Clouds(clouds.x(), y, clouds.a(), b).problem();
    for (Problem problem : List.of(same, rewritten)) {
      Divergence found = Divergence.of(problem.epsilon(epsilon).unbalanced(rho));
      assertThat(found.converged()).as("%s", found.diagnosis()).isTrue();
      assertThat(found.value()).isEqualTo(0);
      assertThat(0.0).isBetween(found.lowerBound(), found.upperBound());
      assertThat(Vectors.maxNorm(found.gradients().sourcePoints().orElseThrow()[3]))
          .isLessThan(1e-7);
    }
    assertThat(Divergence.of(same.epsilon(epsilon).unbalanced(rho)).upperBound()).isZero();
  }

  @Test
  void isTheObjectiveAtEpsilonZero() {
    Problem problem = sample(2).problem().metric(Metric.EUCLIDEAN);
    assertThat(Divergence.of(problem).value()).isEqualTo(Sluice.solve(problem).objective());
  }

  /** At large ε this tends to −½ Σ (a − b)(a − b) c, which the fourth power makes negative. */
  @Test
  void aNegativeValueIsShownAndDeclined() {
    Problem problem =
        Problem.between(
                Measure.uniform(new double[][] {{-1}, {1}}), Measure.uniform(new double[][] {{0}}))
            .metric(PointMetric.of(Metric.EUCLIDEAN).power(4))
            .epsilon(1e4);
    Divergence found = Divergence.of(problem);
    assertThat(found.value()).isCloseTo(-3, within(0.01));
    assertThat(found.status()).isEqualTo(Status.NUMERICAL_FAILURE);
    assertThat(found.diagnosis().orElseThrow().cause()).contains("negative", "positive definite");
    assertThat(found.result().converged()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"auto, 0.5", "auto, 2", "sinkhorn-log, 0.5", "sinkhorn-relaxed, 2"})
  void theWarmStartAndTheObserverAreForTheCrossTerm(String solver, double targetRho) {
    Problem problem =
        sample(5)
            .problem()
            .epsilon(0.1)
            .marginals(Marginals.unbalanced(Penalty.KL, 0.5, targetRho));
    Divergence cold = Divergence.of(problem);
    List<Long> seen = new ArrayList<>();
    Options options =
        Options.defaults()
            .solver(Solver.named(solver))
            .warmStart(cold.result().potentials())
            .observer(progress -> seen.add(progress.iteration()));
    Divergence warm = Divergence.of(problem, options);
    assertThat(warm.converged()).isTrue();
    assertThat(warm.value()).isCloseTo(cold.value(), within(1e-7));
    assertThat(seen).isNotEmpty().isSorted();
  }

  @Test
  void aWidePlanOnManyPointsStartsFromCoarseLevels() {
    Problem problem = Reference.fourToOne(1000).sourceToItself();
    var budget = new TimeBudget(Options.defaults());
    double spread = problem.cost().at(0, 500);
    assertThat(SymmetricStart.of(problem.epsilon(10 * spread), 1e-8, 1, budget)).isEmpty();
    assertThat(SymmetricStart.of(problem.epsilon(1e-4 * spread), 1e-8, 1, budget)).isPresent();
  }

  @Test
  void refusesWhatHasNoDivergence() {
    Problem points = sample(3).problem().epsilon(0.1);
    assertThatThrownBy(() -> Divergence.of(points.partial(0.5)))
        .hasMessageContaining("partial transport has no divergence");
    assertThatThrownBy(() -> Divergence.of(Problem.of(Cost.dense(new double[][] {{1}}))))
        .hasMessageContaining("a cost matrix does not have");
    assertThatThrownBy(() -> Divergence.of(points.sourceWeights(Vectors.filled(40, 1))))
        .hasMessageContaining("the source weights total 40");
  }

  @Test
  void aSharedTermIsSolvedOnceAndServesEitherSide() {
    var withinSource = new AtomicInteger();
    Clouds clouds = sample(4);
    Arrays.stream(clouds.y()).forEach(point -> point[0] += 2);
    PointMetric counting =
        PointMetric.custom(
            (x, y) -> {
              withinSource.addAndGet(x[0] < 2 && y[0] < 2 ? 1 : 0);
              return Vectors.distance(x, y);
            });
    UnaryOperator<Problem> settings = p -> p.metric(counting).epsilon(0.1);
    Problem forth = settings.apply(clouds.problem());
    Problem back =
        settings.apply(new Clouds(clouds.y(), clouds.x(), clouds.b(), clouds.a()).problem());
    SelfTransport first = SelfTransport.ofSource(forth);
    SelfTransport second = SelfTransport.ofTarget(forth);
    Divergence.of(forth, Options.defaults(), first, second);
    assertThat(withinSource.getAndSet(0)).isPositive();
    double shared = Divergence.of(back, Options.defaults(), second, first).value();
    assertThat(withinSource).hasValue(0);
    assertThat(shared).isEqualTo(Divergence.of(back).value());
    assertThatThrownBy(() -> Divergence.of(back, Options.defaults(), first, second))
        .hasMessageContaining("source's self-transport is for other");
    assertThatThrownBy(() -> Divergence.of(forth.epsilon(1), Options.defaults(), first, second))
        .isInstanceOf(InvalidInputException.class);
  }

  @Test
  void limitsCoverEveryTermAndLeaveSharedTermsUsable() {
    Problem problem = Reference.fourToOne(1000).epsilon(1e-3);
    SelfTransport source = SelfTransport.ofSource(problem);
    SelfTransport target = SelfTransport.ofTarget(problem);
    Options options = Options.defaults();
    Divergence late = Divergence.of(problem, options.timeLimit(Duration.ZERO), source, target);
    assertThat(late.status()).isEqualTo(Status.TIME_LIMIT);
    assertThat(late.value()).isNaN();
    assertThatThrownBy(late::gradients).isInstanceOf(InvalidInputException.class);
    var checks = new AtomicInteger();
    Options stopped = options.stopWhen(() -> checks.incrementAndGet() > 2);
    assertThat(Divergence.of(problem, stopped, source, target).status())
        .isEqualTo(Status.INTERRUPTED);

    Divergence whole = Divergence.of(problem, options, source, target);
    assertThat(whole.converged()).isTrue();
    Divergence early = Divergence.of(problem, options.maxIterations(3));
    assertThat(early.status()).isEqualTo(Status.ITERATION_LIMIT);
    assertThat(whole.value()).isBetween(early.lowerBound(), early.upperBound());
  }

  @ParameterizedTest
  @CsvSource({"1e-6, Infinity", "1e-3, Infinity", "1, Infinity", "1e-3, 0.1"})
  void theSymmetricStartLeavesTheSolverNothingToDo(double epsilon, double rho) {
    Clouds clouds = Clouds.random(new Random(6), 300, 1, 1);
    clouds.x()[7] = clouds.x()[3];
    Problem problem = clouds.problem().sourceToItself().epsilon(epsilon).unbalanced(rho);
    Options options = Options.defaults();
    Potentials start = SymmetricStart.of(problem, 1e-9, 1, new TimeBudget(options)).orElseThrow();
    Result warm = Sluice.solve(problem, options.warmStart(start));
    assertThat(warm.converged()).isTrue();
    assertThat(warm.iterations()).isLessThanOrEqualTo(1);
  }
}
