package org.sluice.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.Sluice;
import org.sluice.numeric.RowPool;

class FlatArraysTest {
  /** The values, between others that are outside the buffer's position and limit. */
  private static DoubleBuffer amidOthers(double... values) {
    double[] padded = new double[values.length + 3];
    Arrays.fill(padded, Double.NaN);
    System.arraycopy(values, 0, padded, 2, values.length);
    return DoubleBuffer.wrap(padded, 2, values.length);
  }

  @Test
  void copiesByRowsFromThePositionToTheLimit() {
    DoubleBuffer values = amidOthers(1, 2, 3, 4, 5, 6);
    Cost cost = FlatArrays.cost(values, 3);
    Measure points = FlatArrays.measure(values, 2, new double[] {1, 0, 2});
    assertThat(values.position()).isEqualTo(2);
    Arrays.fill(values.array(), 0);

    assertThat(List.of(cost.rows(), cost.columns(), points.size())).containsExactly(2, 3, 3);
    assertThat(cost.at(1, 0)).isEqualTo(4);
    assertThat(points.coordinate(2, 1)).isEqualTo(6);
    assertThat(points.weights()).containsExactly(1, 0, 2);
  }

  /** Large inputs are scanned on several threads. */
  @Test
  void findsTheExtremesAndTheFirstFaultOfALargeInput() {
    double[] values = new double[1 << 20];
    values[5] = -2;
    values[values.length - 1] = 3;
    values[values.length - 2] = Double.POSITIVE_INFINITY;
    DenseCost cost = FlatArrays.cost(DoubleBuffer.wrap(values), 1024);
    assertThat(List.of(cost.lowest(), cost.highest())).containsExactly(-2.0, 3.0);
    assertThat(cost.forbidsPairs()).isTrue();

    values[values.length - 3] = Double.NaN;
    values[500 * 1024] = Double.NaN;
    assertThatThrownBy(() -> FlatArrays.cost(DoubleBuffer.wrap(values), 1024))
        .hasMessageStartingWith("the cost in row 501, column 1 is NaN");
    assertThatThrownBy(() -> FlatArrays.measure(DoubleBuffer.wrap(values), 1024))
        .hasMessageStartingWith("point 501, coordinate 1 is NaN");
  }

  @Test
  void overwritesThePoolsRowsAndAllocatesTheRest() {
    double[] spare = new double[131];
    Arrays.fill(spare, Double.NaN);
    RowPool.give(new double[][] {spare});
    DoubleBuffer zeros = DoubleBuffer.allocate(2 * spare.length);
    DenseCost cost = FlatArrays.cost(zeros, spare.length);
    assertThat(cost.row(0)).isSameAs(spare).containsOnly(0);
    assertThat(cost.row(1)).isNotSameAs(spare).containsOnly(0);
    assertThat(FlatArrays.cost(zeros, spare.length).row(0)).isNotSameAs(spare);
  }

  @Test
  void recognisesAGrid() {
    assertThat(FlatArrays.measure(amidOthers(0, 0, 0, 1, 1, 0, 1, 1), 2).gridShape())
        .contains(List.of(2, 2));
    assertThat(FlatArrays.measure(amidOthers(0, 0, 1, 0, 0, 1, 1, 1), 2).gridShape()).isEmpty();
  }

  /** Whole coordinates repeat, so that presolve merges points, and the plan must part them. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 5})
  void everyFormOfAPlanHasItsEntries(double epsilon) {
    var random = new SplittableRandom(1);
    int n = 500;
    int m = 400;
    Measure x =
        FlatArrays.measure(amidOthers(random.ints(2L * n, 0, 30).asDoubleStream().toArray()), 2);
    Measure y =
        FlatArrays.measure(amidOthers(random.ints(2L * m, 0, 30).asDoubleStream().toArray()), 2);
    Plan plan = Sluice.solve(Problem.between(x, y).epsilon(epsilon)).plan();

    int first = 7;
    DoubleBuffer out = amidOthers(new double[(n - first) * m]);
    FlatArrays.write(plan, first, out);
    CompressedRows rows = FlatArrays.compressed(plan);
    double[] difference = Arrays.copyOfRange(out.array(), out.position(), out.limit());
    int[] entry = {0};
    plan.forEachEntry(
        (i, j, mass) -> {
          int k = entry[0]++;
          boolean listed = rows.starts()[i] <= k && k < rows.starts()[i + 1];
          if (!listed || rows.columns()[k] != j || rows.masses()[k] != mass) {
            throw new AssertionError("entry " + k + " differs");
          }
          if (i >= first) {
            difference[(i - first) * m + j] -= mass;
          }
        });
    assertThat(rows.masses()).hasSize(entry[0]);
    assertThat(Arrays.stream(difference).map(Math::abs).sum()).isLessThan(1e-14);
  }

  @Test
  void writesAMatrixByRows() {
    DoubleBuffer out = amidOthers(0, 0, 0, 0);
    FlatArrays.write(new double[][] {{1, 2}, {3, 4}}, out);
    assertThat(out).isEqualTo(DoubleBuffer.wrap(new double[] {1, 2, 3, 4}));
  }

  @Test
  void refusesSizesThatDoNotFit() {
    Plan plan = Sluice.solve(Problem.of(FlatArrays.cost(amidOthers(1, 2, 3, 4), 2))).plan();
    assertThatThrownBy(() -> FlatArrays.cost(amidOthers(1, 2, 3), 2))
        .hasMessage("3 values do not make whole rows of 2");
    assertThatThrownBy(() -> FlatArrays.measure(amidOthers(), 2))
        .hasMessageContaining("at least one point");
    assertThatThrownBy(() -> FlatArrays.measure(amidOthers(1, 2, Double.NaN, 4), 2))
        .hasMessageStartingWith("point 2, coordinate 1 is NaN");
    assertThatThrownBy(() -> FlatArrays.write(plan, 1, amidOthers(0, 0, 0, 0)))
        .hasMessageContaining("but the plan has 2");
    assertThatThrownBy(() -> FlatArrays.write(new double[][] {{1}}, amidOthers(0, 0)))
        .hasMessageContaining("room for 2");
  }
}
