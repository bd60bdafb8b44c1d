package org.sluice.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ExponentialsTest {
  @Test
  void expm1KeepsItsRelativeAccuracyAtEveryScale() {
    for (double size = 1e-300; size < 700; size *= 1.07) {
      for (double x : new double[] {size, -size}) {
        assertThat(Exponentials.expm1(x) / Math.expm1(x)).isCloseTo(1, within(0x1p-47));
      }
    }
  }
}
