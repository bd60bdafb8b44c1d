package org.sluice.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JitTieredTest {
  private final CountDownLatch asked = new CountDownLatch(1);

  private final JitTiered<String> tiered =
      new JitTiered<>(
          "scalars",
          () -> {
            asked.countDown();
            return "vectors";
          },
          (kernels, size) -> LockSupport.parkNanos(kernels.equals("scalars") ? 50_000L * size : 0),
          100);

  @BeforeEach
  @AfterEach
  void expectOneJob() {
    JitTiered.expectJobs(1);
  }

  @Test
  void vectorsTakeOverOnlyAfterEnoughWork() throws InterruptedException {
    assertThat(tiered.forWork(99)).isEqualTo("scalars");
    assertThat(asked.await(50, TimeUnit.MILLISECONDS)).isFalse();
    tiered.forWork(1);
    assertThat(asked.await(1, TimeUnit.MINUTES)).isTrue();
    for (int k = 0; k < 6000 && tiered.forWork(0).equals("scalars"); k++) {
      Thread.sleep(10);
    }
    assertThat(tiered.forWork(0)).isEqualTo("vectors");
  }

  @Test
  void theJobsToComeCountTowardsTheWork() throws InterruptedException {
    JitTiered.expectJobs(10);
    tiered.forWork(10);
    assertThat(asked.await(1, TimeUnit.MINUTES)).isTrue();
  }
}
