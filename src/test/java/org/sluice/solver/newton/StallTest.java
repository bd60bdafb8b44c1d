package org.sluice.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sluice.Sluice;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Options;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;
import org.sluice.transport.Status;

class StallTest {
  private static final Options CPU = Options.defaults().backend(BackendChoice.CPU).threads(1);

  private static Problem gaussians(int seed, int size) {
    var random = new SplittableRandom(seed);
    double[][] x = new double[size][];
    double[][] y = new double[size][];
    for (int i = 0; i < size; i++) {
      x[i] = new double[] {random.nextGaussian(), random.nextGaussian()};
      y[i] = new double[] {random.nextGaussian() + 1, random.nextGaussian() + 1};
    }
    return Problem.between(Measure.uniform(x), Measure.uniform(y));
  }

  /** The last pair to move is then full on both sides, and has both multipliers at their bounds. */
  @ParameterizedTest
  @CsvSource({
    "3, 50, 5e-3",
    "21, 50, 5e-3",
    "15, 50, 5e-5",
    "13, 100, 5e-4",
    "22, 100, 5e-3",
    "2, 200, 5e-4"
  })
  void aPartialMassOfWholePointsConverges(int seed, int size, double epsilon) {
    Problem problem = gaussians(seed, size).partial(0.7).epsilon(epsilon);
    assertThat(Sluice.solve(problem, CPU.tolerance(1e-10)).status()).isEqualTo(Status.CONVERGED);
  }

  @Test
  void adviceSuitsTheEpsilonThatWasAskedFor() {
    Problem problem = gaussians(1, 5).unbalanced(1);
    Options hopeless = CPU.tolerance(1e-300);
    assertThat(Sluice.solve(problem, hopeless).advice().orElseThrow())
        .endsWith("loosen the tolerance, or set eps above 0")
        .doesNotContain("times eps");
    assertThat(Sluice.solve(problem.epsilon(0.1), hopeless).advice().orElseThrow())
        .endsWith("raise eps, or solve with eps 0");
  }
}
