package org.sluice.barycenter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Workers;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.transport.Certificate;
import org.sluice.transport.Status;

class BarycenterStopTest {
  private static final BarycenterProblem PROBLEM =
      BarycenterProblem.onGrids(new double[][] {{4, 1, 0}}, new double[][] {{0, 2, 3}}).epsilon(1);

  @Test
  void aRequestToStopSetsADeadlineForEveryPoolAndIsRemembered() throws InterruptedException {
    var asked = new AtomicBoolean(true);
    Options options = Options.defaults().stopWhen(() -> asked.getAndSet(false));
    var deadline = new SharedDeadline(options, new TimeBudget(options));
    try (var first = new Workers(1);
        var second = new Workers(1)) {
      deadline.applyTo(first);
      deadline.applyTo(second);
      deadline.poll();
      Thread.sleep(SharedDeadline.GRACE.toMillis() + 50);
      assertThatThrownBy(first::checkDeadline).isInstanceOf(DeadlineExceeded.class);
      assertThatThrownBy(second::checkDeadline).isInstanceOf(DeadlineExceeded.class);
      assertThat(deadline.stopRequest()).contains(Status.INTERRUPTED);
    }
  }

  /** The deadline passes as the certificate starts its first, second, … task. */
  @Test
  void theLowerBoundOutlivesTheTimeForTheUpperOne() {
    double least = Barycenter.of(PROBLEM).upperBound();
    for (int tasks = 0; tasks <= 4; tasks++) {
      Certificate proof = certifyUntil(tasks);
      assertThat(Double.isNaN(proof.lowerBound())).isEqualTo(tasks < 2);
      assertThat(Double.isNaN(proof.upperBound())).isEqualTo(tasks < 4);
      assertThat(proof.lowerBound() > least).isFalse();
    }
  }

  private static Certificate certifyUntil(int tasks) {
    try (var cpu = new CpuBackend(1)) {
      var left = new AtomicInteger(Integer.MAX_VALUE);
      Options options =
          Options.defaults()
              .stopWhen(
                  () -> {
                    if (left.getAndDecrement() == 0) {
                      cpu.workers().setDeadline(OptionalLong.of(System.nanoTime() - 1));
                    }
                    return false;
                  });
      var problem = new ActiveProblem(PROBLEM, cpu.workers());
      var deadline = new SharedDeadline(options, new TimeBudget(options));
      try (var workers = InputWorkers.onCpu(problem, cpu, deadline)) {
        var projections = new BregmanProjections(problem, workers);
        BregmanProjections.Iterate first = projections.at(projections.coldStart(1), 1);
        left.set(tasks);
        return new BarycenterCertifier(problem, workers, 1e-6, 0).certify(first).certificate();
      }
    }
  }
}
