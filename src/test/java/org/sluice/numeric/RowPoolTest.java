package org.sluice.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RowPoolTest {
  @Test
  void handsOutEachReturnedRowOnce() {
    double[] row = RowPool.take(70_001);
    RowPool.give(new double[][] {row});
    assertThat(RowPool.take(70_001)).isSameAs(row);
    assertThat(RowPool.take(70_001)).isNotSameAs(row).hasSize(70_001);
  }

  @Test
  void handsOutManyRowsAtOnceAndDropsOthersForThoseThatItLacks() {
    double[][] rows = {new double[70_003], new double[70_003], new double[1_000_033]};
    RowPool.give(rows);
    assertThat(RowPool.takeUpTo(1, 70_003)).singleElement().isSameAs(rows[1]);
    assertThat(RowPool.takeUpTo(2, 70_003)).singleElement().isSameAs(rows[0]);
    assertThat(RowPool.takeUpTo(1, 1_000_033)).isEmpty();
  }

  @Test
  void dropsOtherLengthsWhenItMustAllocate() {
    double[] row = new double[1_000_003];
    RowPool.give(new double[][] {row});
    assertThat(RowPool.take(1001)).hasSize(1001);
    assertThat(RowPool.take(1_000_003)).isNotSameAs(row);
  }
}
