package org.sluice.barycenter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.numeric.Vectors;
import org.sluice.solver.Options;
import org.sluice.transport.Status;

/** Hard edges, whose finest detail the objective hardly depends on. */
class DebiasedMassesTest {
  private static final Options ONE_THREAD = Options.defaults().threads(1);

  /** A box of 8 pixels in a row of 16, which totals 1. */
  private static double[] boxAt(int first) {
    double[] row = new double[16];
    Arrays.fill(row, first, first + 8, 1.0 / 8);
    return row;
  }

  private static BarycenterProblem ofBoxes(int first, int second) {
    return BarycenterProblem.onGrids(new double[][] {boxAt(first)}, new double[][] {boxAt(second)})
        .debiased(true);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.5, 1, 4, 8})
  void translatesThatMeetOnAPixelGiveTheSameBox(double epsilon) {
    Barycenter answer = Barycenter.of(ofBoxes(1, 7).epsilon(epsilon), ONE_THREAD);
    assertThat(answer.status()).isEqualTo(Status.CONVERGED);
    assertThat(answer.massesSettled()).isTrue();
    assertThat(Vectors.distance(answer.masses(), boxAt(4))).isLessThan(1e-3);
  }

  @Test
  void copiesGiveThemselvesWithNoNegativeObjective() {
    for (double epsilon = 0.25; epsilon < 100; epsilon *= 2) {
      Barycenter answer = Barycenter.of(ofBoxes(3, 3).epsilon(epsilon), ONE_THREAD);
      assertThat(answer.status()).isEqualTo(Status.CONVERGED);
      assertThat(Vectors.distance(answer.masses(), boxAt(3))).isLessThan(1e-9);
      assertThat(answer.lowerBound()).isBetween(0.0, answer.objective());
    }
  }

  /** Wide empty regions, where an extrapolation is checked by no mass. */
  @Test
  void randomBoxesConverge() {
    var random = new SplittableRandom(1);
    for (int trial = 0; trial < 100; trial++) {
      double[][][] inputs = new double[2][1][24];
      for (double[][] input : inputs) {
        int first = random.nextInt(16);
        Arrays.fill(input[0], first, first + random.nextInt(1, 9), 1);
      }
      var problem = BarycenterProblem.onGrids(inputs).epsilon(random.nextDouble(0.1, 1.5));
      assertThat(Barycenter.of(problem.debiased(true), ONE_THREAD).status())
          .as("trial %s", trial)
          .isEqualTo(Status.CONVERGED);
    }
  }

  /** The fixed point of the paper's own iteration, from 100,000 steps of it in NumPy. */
  @Test
  void theMinimiserRingsIfTranslatesMeetBetweenPixels() {
    double[] expected = {
      0, 0, 0, 0.0373034, 0.1649542, 0.1007943, 0.141847, 0.1102021, 0.141847, 0.1007943, 0.1649542,
      0.0373034, 0, 0, 0, 0
    };
    assertThat(Barycenter.of(ofBoxes(1, 6).epsilon(2), ONE_THREAD).masses())
        .containsExactly(expected, within(1e-5));
  }

  @Test
  void aCertifiedObjectiveAloneDoesNotSettleTheMasses() {
    BarycenterProblem problem = ofBoxes(1, 7).epsilon(8);
    int certifiedButWrong = 0;
    for (int limit = 20; limit < 400; limit += limit / 4) {
      Barycenter answer = Barycenter.of(problem, ONE_THREAD.maxIterations(limit));
      if (answer.gap() <= 1e-6
          && answer.marginalError() <= 1e-6
          && Vectors.distance(answer.masses(), boxAt(4)) > 2e-3) {
        certifiedButWrong++;
        assertThat(answer.massesSettled()).isFalse();
      }
    }
    assertThat(certifiedButWrong).isPositive();
  }
}
