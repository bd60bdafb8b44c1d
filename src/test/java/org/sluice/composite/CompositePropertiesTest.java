package org.sluice.composite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.sluice.composite.Examples.gaussian;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.sluice.numeric.Vectors;

class CompositePropertiesTest {
  private static Prox someProx(int kind) {
    return List.of(
            Prox.l1(1.5),
            Prox.elasticNet(0.7, 2),
            Prox.groupLasso(1.2, new int[][] {{0, 2}, {1}}),
            Prox.nonNegative(),
            Prox.box(-0.5, 1),
            Prox.simplex(2))
        .get(kind);
  }

  private static RealMatrix positiveDefinite(Random random, int n) {
    RealMatrix root = MatrixUtils.createRealMatrix(gaussian(random, n, n));
    return root.multiplyTransposed(root).add(MatrixUtils.createRealIdentityMatrix(n));
  }

  private static double largestEigenvalue(RealMatrix w) {
    return Vectors.maxNorm(new EigenDecompositionSymmetric(w).getEigenvalues());
  }

  /** The most that the weighted distance between two trajectories grows from sample to sample. */
  private static double largestGrowth(long seed, int kind, double gammaL, double kp, double ki) {
    var random = new Random(seed);
    int n = 3 + random.nextInt(4);
    int m = 1 + random.nextInt(n - 1);
    RealMatrix w = positiveDefinite(random, n);
    var problem =
        CompositeProblem.minimize(SmoothFunction.quadratic(w.getData()), someProx(kind))
            .subjectTo(Constraints.affine(gaussian(random, m, n), gaussian(random, m)));
    var gains = new Gains(gammaL / largestEigenvalue(w), kp, ki);
    var options =
        CompositeOptions.defaults()
            .gamma(gains.gamma())
            .gains(kp, ki)
            .integrator(Integrator.rungeKutta(1e-11))
            .horizon(5);
    List<State> first = new ArrayList<>();
    List<State> second = new ArrayList<>();
    for (List<State> states : List.of(first, second)) {
      State start = State.of(gaussian(random, n), VectorAlgebra.times(5, gaussian(random, m)));
      Composite.solve(problem, options.start(start).observer(0.05, states::add));
    }
    assertThat(first).hasSize(101);
    double growth = Double.NEGATIVE_INFINITY;
    for (int k = 1; k < first.size(); k++) {
      double before = gains.distance(first.get(k - 1), second.get(k - 1));
      growth = Math.max(growth, gains.distance(first.get(k), second.get(k)) - before);
    }
    return growth / gains.distance(first.get(0), second.get(0));
  }

  @Property(tries = 120, seed = "1")
  void theWeightedDistanceNeverGrows(
      @ForAll long seed,
      @ForAll @IntRange(max = 5) int kind,
      @ForAll @DoubleRange(min = 0.05, max = 1) double gammaL,
      @ForAll @DoubleRange(min = 0.1, max = 30) double gain) {
    assertThat(largestGrowth(seed, kind, gammaL, gain, gain)).isLessThan(1e-8);
  }

  @Example
  void theWeightedDistanceCanGrowWhenTheGainsDiffer() {
    assertThat(largestGrowth(1, 0, 1, 1, 30)).isGreaterThan(1e-3);
  }

  @Property(tries = 120, seed = "2")
  void defaultsSolveAProblemBuiltAroundItsAnswer(
      @ForAll long seed, @ForAll @IntRange(max = 5) int kind, @ForAll boolean adaptive) {
    var random = new Random(seed);
    int n = 8 + random.nextInt(8);
    Prox g = someProx(kind);
    double[] v = VectorAlgebra.times(2, gaussian(random, n));
    double[] x = g.apply(v.clone(), 1);
    var w = LinearOperator.dense(positiveDefinite(random, n).getData());
    var a = LinearOperator.dense(gaussian(random, 1, n));
    // v − x is a subgradient of g at x, so this c makes x stationary.
    double[] pull = a.applyTransposed(gaussian(random, 1));
    double[] c = Vectors.difference(Vectors.difference(Vectors.difference(x, v), w.apply(x)), pull);
    var problem =
        CompositeProblem.minimize(SmoothFunction.quadratic(w, c), g)
            .subjectTo(Constraints.affine(a, a.apply(x)));
    Integrator integrator = adaptive ? Integrator.rungeKutta() : Integrator.euler();
    CompositeResult result =
        Composite.solve(problem, CompositeOptions.defaults().integrator(integrator));
    assertThat(result.converged()).as(result.toString()).isTrue();
    assertThat(result.x()).containsExactly(x, within(1e-6));
  }

  @Property(tries = 200, seed = "3")
  void noOtherPointBeatsTheProximalPoint(
      @ForAll long seed,
      @ForAll @IntRange(max = 5) int kind,
      @ForAll @DoubleRange(min = 0.01, max = 3) double gamma) {
    var random = new Random(seed);
    Prox g = someProx(kind);
    double[] v = VectorAlgebra.times(2, gaussian(random, 5));
    double[] best = g.apply(v.clone(), gamma);
    for (int k = 0; k < 40; k++) {
      double[] rival = g.apply(Vectors.plus(best, Math.pow(0.7, k), gaussian(random, 5)), 1e-12);
      double bound =
          g.value(best)
              + Vectors.dot(Vectors.difference(v, best), Vectors.difference(rival, best)) / gamma;
      assertThat(g.value(rival)).isGreaterThanOrEqualTo(bound - 1e-10);
    }
  }

  @Example
  void proximalOperatorsGiveTheirClosedForms() {
    double[] v = {3, -0.5, -4};
    double[][] expected = {
      {1.5, 0, -2.5}, {2.3 / 3, 0, -1.1}, {2.28, 0, -3.04}, {3, 0, 0}, {1, -0.5, -0.5}, {2, 0, 0}
    };
    for (int kind = 0; kind < expected.length; kind++) {
      assertThat(someProx(kind).apply(v.clone(), 1)).containsExactly(expected[kind], within(1e-14));
    }
    assertThat(Prox.simplex(1).apply(new double[] {1e17, 1e17, 0}, 1)).containsExactly(0.5, 0.5, 0);
    assertThat(Prox.box(new double[] {0, 0, -9}, new double[] {1, 2, 3}).apply(v, 1))
        .containsExactly(1, 0, -4);
  }

  @Property(tries = 15, seed = "4")
  void theDefaultsMeetTheTheoremsConditions(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 120) int n) {
    RealMatrix w = positiveDefinite(new Random(seed), n);
    var operator = LinearOperator.dense(w.getData());
    for (SmoothFunction f :
        List.of(
            SmoothFunction.quadratic(w.getData()), SmoothFunction.of(n, x -> 0, operator::apply))) {
      Gains gains = Composite.solve(CompositeProblem.minimize(f)).gains();
      assertThat(gains.gamma() * largestEigenvalue(w)).isBetween(0.95, 1.0);
      assertThat(gains.kp()).isEqualTo(gains.ki());
    }
  }

  @Example
  void aMatrixInBandsGivesThePlainProducts() {
    var random = new Random(5);
    RealMatrix matrix = MatrixUtils.createRealMatrix(gaussian(random, 701, 607));
    var operator = LinearOperator.dense(matrix.getData());
    double[] x = gaussian(random, 607);
    double[] y = Arrays.stream(gaussian(random, 701)).map(e -> Math.max(e, 0)).toArray();
    assertThat(operator.apply(x)).containsExactly(matrix.operate(x), within(1e-11));
    assertThat(operator.applyTransposed(y)).containsExactly(matrix.preMultiply(y), within(1e-11));
  }
}
