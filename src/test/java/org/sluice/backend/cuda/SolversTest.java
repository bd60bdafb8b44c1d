package org.sluice.backend.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.sluice.backend.cuda.Problems.assertOptimal;
import static org.sluice.backend.cuda.Problems.onGpu;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Gpus;
import org.sluice.solver.Options;
import org.sluice.testing.Reference;
import org.sluice.transport.Metric;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** Whole solves on a GPU, against the CPU and the reference files. */
@SuppressWarnings("try")
class SolversTest {
  private static final List<String> QUICK_SOLVERS =
      List.of("sinkhorn", "sinkhorn-log", "sinkhorn-scaling", "sinkhorn-relaxed", "pipgd-newton");

  @ParameterizedTest
  @CsvSource({"1, 1, false", "1, 1, true", "17, 29, false", "17, 29, true", "33, 257, true"})
  void solversMatchTheCpu(int n, int m, boolean reversed) {
    assertSolversMatch(n, m, reversed);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"33, 257, false", "1021, 67, false", "1021, 67, true"})
  void solversMatchTheCpuOnLargerProblems(int n, int m, boolean reversed) {
    assertSolversMatch(n, m, reversed);
  }

  private static void assertSolversMatch(int n, int m, boolean reversed) {
    Problem problem = reversed ? Problems.matrix(n, m) : Problems.points(n, m, 2);
    try (var gpu = TestDriver.any(reversed)) {
      for (String solver : QUICK_SOLVERS) {
        assertOptimal(Sluice.solve(problem, onGpu(solver)), 1e-6);
      }
      Options someSteps = onGpu("pipgd").maxIterations(20);
      Result onCpu = Sluice.solve(problem, someSteps.backend(BackendChoice.CPU));
      Result found = Sluice.solve(problem, someSteps);
      assertThat(found.iterations()).isEqualTo(onCpu.iterations());
      assertThat(found.objective()).isCloseTo(onCpu.objective(), within(1e-11));
      assertThat(found.marginalError()).isCloseTo(onCpu.marginalError(), within(1e-11));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "haversine, 1, 5",
    "haversine, 0.5, 0.5",
    "chebyshev, 1, 0.05",
    "euclidean, 3, 0.05",
    "custom, 1, 0.05"
  })
  void metricsWithNoDeviceFunctionMatchTheCpu(String name, double power, double epsilon) {
    PointMetric metric =
        name.equals("custom")
            ? PointMetric.custom(
                (x, y) -> x[0] > 0.5 && y[1] > 0.9 ? Double.POSITIVE_INFINITY : x[0] * y[1] - 0.2)
            : PointMetric.named(name).power(power);
    Problem problem = Problems.points(33, 140, 2).metric(metric).epsilon(epsilon);
    double expected =
        Sluice.solve(problem, Options.defaults().backend(BackendChoice.CPU).tolerance(1e-9))
            .objective();
    try (var gpu = TestDriver.any(false)) {
      for (String solver : QUICK_SOLVERS) {
        Result result = Sluice.solve(problem, onGpu(solver));
        assertThat(result.status()).isEqualTo(Status.CONVERGED);
        assertThat(result.objective()).isCloseTo(expected, within(1e-4 * epsilon));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void piPgdConverges(boolean reversed) {
    try (var gpu = TestDriver.any(reversed)) {
      Problem problem = reversed ? Problems.matrix(6, 7) : Problems.points(6, 7, 2);
      assertOptimal(Sluice.solve(problem.epsilon(0.5), onGpu("pipgd")), 1e-6);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "pipgd-newton, 0.001, false",
    "pipgd-newton, 0.1, true",
    "sinkhorn, 1, false",
    "sinkhorn-relaxed, 0.1, true"
  })
  void reachesTheReferenceOptimum(String solver, double epsilon, boolean reversed) {
    assertReaches(Reference.optimum(100, epsilon), solver, reversed);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "pipgd, 100, 1, true",
    "sinkhorn-log, 100, 1, false",
    "sinkhorn-scaling, 100, 0.1, true",
    "pipgd-newton, 1000, 0.01, true",
    "pipgd-newton, 1000, 1e-5, false"
  })
  void reachesHarderReferenceOptima(String solver, int points, double epsilon, boolean reversed) {
    assertReaches(Reference.optimum(points, epsilon), solver, reversed);
  }

  private static void assertReaches(Reference.Optimum optimum, String solver, boolean reversed) {
    try (var gpu = TestDriver.any(reversed)) {
      Result result = Sluice.solve(optimum.problem(), onGpu(solver));
      assertThat(result.converged()).as("%s", result.advice()).isTrue();
      double scale = optimum.transportCost() + optimum.epsilon();
      assertThat(result.objective()).isCloseTo(optimum.objective(), within(1e-6 * scale));
    }
  }

  @Test
  void edgeCasesEndAsOnTheCpu() {
    try (var gpu = TestDriver.any(false)) {
      for (Reference.EdgeCase edge : Reference.edgeCases()) {
        if (edge.exitCode() != 2) {
          Result result = Sluice.solve(edge.problem(), onGpu("auto"));
          assertThat(result.converged()).as("%s", edge).isEqualTo(edge.exitCode() == 0);
          if (result.converged()) {
            double slack = 1e-5 * Math.max(1, Math.abs(edge.transportCost()));
            assertThat(result.transportCost()).isCloseTo(edge.transportCost(), within(slack));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void newtonTakesAnyTotalMass(double mass) {
    Problem unit = Problems.points(17, 29, 2).epsilon(0.003);
    Problem problem =
        unit.sourceWeights(Arrays.stream(unit.sourceWeights()).map(w -> w * mass).toArray())
            .targetWeights(Arrays.stream(unit.targetWeights()).map(w -> w * mass).toArray());
    try (var gpu = TestDriver.any(false)) {
      assertOptimal(Sluice.solve(problem, onGpu("pipgd-newton")), 1e-6);
    }
  }

  @Test
  void everyMetricInManyDimensions() {
    try (var gpu = TestDriver.any(true)) {
      for (Metric metric : Metric.values()) {
        Problem problem = Problems.points(17, 29, 40).metric(metric);
        assertOptimal(Sluice.solve(problem, onGpu("sinkhorn-log")), 1e-6);
      }
    }
  }

  @Test
  void plainSinkhornReportsUnderflow() {
    try (var gpu = TestDriver.any(false)) {
      Result result = Sluice.solve(Reference.optimum(100, 0.001).problem(), onGpu("sinkhorn"));
      assertThat(result.status().label()).isEqualTo("numerical_failure");
      assertThat(result.advice().orElseThrow()).contains("sinkhorn-scaling");
    }
  }

  @Test
  void threadsShareADevice() {
    try (var gpu = TestDriver.any(false)) {
      Problem problem = Problems.points(17, 29, 2);
      List<Double> found =
          List.of(1, 2, 3, 4).parallelStream()
              .map(k -> Sluice.solve(problem, onGpu("sinkhorn")).objective())
              .toList();
      assertThat(found).containsOnly(Sluice.solve(problem, onGpu("sinkhorn")).objective());
    }
  }

  @Test
  void overRelaxationSavesAsManyIterationsAsOnTheCpu() {
    Problem problem = Reference.fourToOne(100).epsilon(1);
    Options options = onGpu("sinkhorn-relaxed");
    long onCpu = Sluice.solve(problem, options.backend(BackendChoice.CPU)).iterations();
    try (var gpu = TestDriver.any(false)) {
      assertThat(Sluice.solve(problem, options).iterations()).isCloseTo(onCpu, within(5L));
      assertThat(Gpus.solveAll(List.of(problem), options).get(0).iterations())
          .isCloseTo(onCpu, within(5L));
    }
  }
}
