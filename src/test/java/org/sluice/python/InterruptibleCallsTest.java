package org.sluice.python;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sluice.transport.Cost;
import org.sluice.transport.Measure;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;

class InterruptibleCallsTest {
  private static boolean runsOnCaller(Problem problem) {
    Thread solver = new InterruptibleCalls(() -> {}).call(problem, stop -> Thread.currentThread());
    return solver.equals(Thread.currentThread());
  }

  private static Problem points(int count, int dimension) {
    Measure measure = Measure.uniform(new double[count][dimension]);
    return Problem.between(measure, measure);
  }

  @Test
  void onlyProblemsWithShortPassesStayOnTheCaller() {
    assertThat(runsOnCaller(Problem.of(Cost.dense(new double[9][9])))).isTrue();
    assertThat(runsOnCaller(points(3000, 2))).isTrue();
    assertThat(runsOnCaller(points(9000, 2))).isFalse();
    assertThat(runsOnCaller(points(3000, 100))).isFalse();
    assertThat(runsOnCaller(points(3000, 2).metric(PointMetric.haversine()))).isFalse();
  }
}
