package org.sluice.backend.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.barycenter.Barycenter;
import org.sluice.barycenter.BarycenterProblem;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.DeviceException;
import org.sluice.transport.Metric;

/** Barycenters through the GPU's operators. Closing the driver checks that nothing leaks. */
@SuppressWarnings("try")
class BarycenterOnGpuTest {
  private static final Options FORCED =
      Options.defaults().backend(BackendChoice.CUDA).tolerance(1e-4);
  private static final BarycenterProblem GRIDS =
      BarycenterProblem.onGrids(
              new double[][] {{4, 1, 0}, {1, 0, 0}}, new double[][] {{0, 0, 1}, {0, 2, 3}})
          .epsilon(1);

  static Stream<BarycenterProblem> problems() {
    Cost rectangular = Cost.dense(new double[][] {{0, 2, 1}, {1, 0, 3}});
    return Stream.of(
        GRIDS,
        GRIDS.debiased(true),
        GRIDS.metric(Metric.EUCLIDEAN),
        BarycenterProblem.onSupport(rectangular, new double[] {1, 0, 2}, new double[] {0, 3, 1})
            .epsilon(1));
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theGpuFindsTheCpusAnswer(BarycenterProblem problem) {
    try (var gpu = TestDriver.withDevices(1)) {
      Barycenter answer = Barycenter.of(problem, FORCED);
      assertThat(answer.backend()).isEqualTo("cuda");
      assertThat(answer.converged()).isTrue();
      assertThat(gpu.launches(0)).isPositive();
      Barycenter onCpu = Barycenter.of(problem, FORCED.backend(BackendChoice.CPU));
      assertThat(answer.masses()).containsExactly(onCpu.masses(), within(1e-8));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"CPU", "CUDA"})
  void aGridWithASpacingForEachAxisAgreesWithItsMatrix(BackendChoice backend) {
    double[][] pixels = new double[12 * 20][];
    Arrays.setAll(pixels, i -> new double[] {1.75 * Math.floorDiv(i, 20), 0.5 * (i % 20)});
    double[][] inputs = new double[2][pixels.length];
    Arrays.setAll(inputs[0], i -> i % 7);
    Arrays.setAll(inputs[1], i -> i * i);
    BarycenterProblem spaced = BarycenterProblem.onPoints(pixels, inputs).epsilon(30);
    double[][] costs = new double[pixels.length][pixels.length];
    for (int i = 0; i < costs.length; i++) {
      int row = i;
      Arrays.setAll(costs[i], j -> spaced.cost().at(row, j));
    }
    var matrix = BarycenterProblem.onSupport(Cost.dense(costs), inputs).epsilon(30);
    double[] expected = Barycenter.of(matrix, FORCED.backend(BackendChoice.CPU)).masses();
    try (var gpu = TestDriver.withDevices(1)) {
      Barycenter answer = Barycenter.of(spaced, FORCED.backend(backend));
      assertThat(answer.converged()).isTrue();
      assertThat(answer.masses()).containsExactly(expected, within(1e-8));
      assertThat(gpu.count("separable_axis_f64") > 0).isEqualTo(backend == BackendChoice.CUDA);
    }
  }

  @Test
  void aForcedSolveMovesOffADeadDeviceButNeverToTheCpu() {
    try (var gpu = TestDriver.withDevices(2).set("FAULTING_LAUNCH_0", 5)) {
      assertThat(Barycenter.of(GRIDS, FORCED).converged()).isTrue();
      assertThat(gpu.launches(1)).isPositive();
      assertThatThrownBy(() -> Barycenter.of(GRIDS, FORCED.device(0)))
          .isInstanceOf(DeviceException.class);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"FAULTING_LAUNCH", "FAILING_ALLOCATION"})
  void autoEndsOnTheCpu(String fault) {
    double[][] grid = new double[91][91];
    Arrays.stream(grid).forEach(row -> Arrays.fill(row, 1));
    try (var gpu = TestDriver.withDevices(1).set(fault + "_0", 1)) {
      Barycenter answer = Barycenter.of(BarycenterProblem.onGrids(grid).epsilon(200));
      assertThat(gpu.count("injected failures")).isEqualTo(1);
      assertThat(answer.backend()).isEqualTo("cpu");
      assertThat(answer.converged()).isTrue();
    }
  }
}
