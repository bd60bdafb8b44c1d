package org.sluice.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.solver.common.Deadline;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** The deadline is set to have passed, so that nothing here depends on the machine's speed. */
class DeadlineTest {
  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 10, 60, 86_400})
  void theDeadlineLeavesRoomWithinASecondOrATenth(long seconds) {
    long nanos = Deadline.of(Optional.of(Duration.ofSeconds(seconds)), 0).orElseThrow();
    double grace = (double) nanos * 1e-9 - (double) seconds;
    assertThat(grace).isStrictlyBetween(0.0, 0.6 * Math.max(1, (double) seconds / 10));
  }

  @ParameterizedTest
  @CsvSource({
    "exact, 0",
    "pipgd-newton, 0.01",
    "pipgd, 0.1",
    "sinkhorn, 0.1",
    "sinkhorn-log, 0.1",
    "sinkhorn-scaling, 0.1",
    "sinkhorn-relaxed, 0.1"
  })
  void workPastTheDeadlineEndsWithNoBoundsAndSpoilsNothing(String solver, double epsilon) {
    var random = new Random(1);
    double[][] x = new double[20][];
    double[][] y = new double[15][];
    Arrays.setAll(x, i -> random.doubles(2).toArray());
    Arrays.setAll(y, i -> random.doubles(2).toArray());
    Problem problem = Problem.between(Measure.uniform(x), Measure.uniform(y)).epsilon(epsilon);
    Options options = Options.defaults().solver(Solver.named(solver));
    try (var cpu = new CpuBackend(2)) {
      Preparation prepared = Preparation.of(problem, true, cpu);
      cpu.workers().setDeadline(OptionalLong.of(System.nanoTime() - 1));
      Result late = new Engine(prepared, cpu, options, System.nanoTime()).solve();
      cpu.workers().setDeadline(OptionalLong.empty());

      assertThat(late.status()).isEqualTo(Status.TIME_LIMIT);
      assertThat(late.advice().orElseThrow()).contains("too soon for any bounds");
      assertThat(new double[] {late.lowerBound(), late.upperBound()}).containsOnly(Double.NaN);
      assertThat(late.plan().rows()).isEqualTo(20);
      assertThat(late.potentials().g()).hasSize(15);
      assertThat(new Engine(prepared, cpu, options, System.nanoTime()).solve().status())
          .isEqualTo(Status.CONVERGED);
    }
  }
}
