package org.sluice.backend.cpu.pairs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.sluice.metric.CostKernels.ROW_GROUP;
import static org.sluice.metric.PackedCloud.BLOCK;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.sluice.metric.Cloud;
import org.sluice.metric.GroundCost;
import org.sluice.metric.PackedCloud;
import org.sluice.metric.TestedCost;

class BitExactScalarKernelsTest {
  private static final int COLUMNS = 211;

  @Property(tries = 60, seed = "1")
  void roundExactlyAsTheVectorKernelsDo(@ForAll long seed, @ForAll TestedCost cost) {
    assertThat(outputs(new BitExactScalarKernels(), seed, cost.cost()))
        .isDeepEqualTo(outputs(RowKernels.of(true), seed, cost.cost()));
  }

  @Property
  void aWarmUpSuitsEveryCost(@ForAll TestedCost cost, @ForAll boolean simd) {
    var exercise = JitTieredKernels.costExercise(cost.cost().afterEmbedding());
    assertThatNoException()
        .isThrownBy(
            () -> {
              exercise.run(RowKernels.of(simd), 0);
              exercise.run(RowKernels.of(simd), 1);
            });
  }

  @Example
  void agreeOnARowWithNoEntries() {
    for (RowKernels kernels : List.of(new BitExactScalarKernels(), RowKernels.of(true))) {
      double[] none = {};
      int[] noBlocks = {};
      double[] moments = {1, 1, 1};
      kernels.moments(none, none, noBlocks, 0, none, 0, moments);
      assertThat(moments).containsOnly(0);
      assertThat(kernels.subtract(none, none, 0, none)).isEqualTo(Double.POSITIVE_INFINITY);
      assertThat(kernels.keepBlocks(none, noBlocks, 0, 1)).isZero();
      assertThat(kernels.exponentiate(none, 0, 0, 1, none)).isZero();
      assertThat(kernels.scaleBlocks(1, none, noBlocks, 0, none)).isZero();
    }
  }

  private static double[][] outputs(RowKernels kernels, long seed, GroundCost cost) {
    var random = new Random(seed);
    int dimension = 1 + random.nextInt(4);
    var targets =
        new PackedCloud(new Cloud(random.doubles((long) COLUMNS * dimension).toArray(), dimension));
    int size = PackedCloud.padded(COLUMNS);
    double[] g = random.doubles(size).toArray();
    g[7] = Double.NEGATIVE_INFINITY;
    double[][] rows = new double[ROW_GROUP][size];
    kernels
        .costKernels(cost, 0)
        .rows(random.doubles((long) ROW_GROUP * dimension).toArray(), targets, rows);
    List<double[]> outputs = new ArrayList<>(List.of(rows));

    int[] blocks = IntStream.range(0, size / BLOCK).toArray();
    double[] reduced = new double[size];
    kernels
        .costKernels(cost, 0)
        .reducedBlocks(
            random.doubles(dimension).toArray(), targets, blocks, 0, blocks.length, g, reduced);
    double[] values = new double[size];
    double least = kernels.subtract(rows[3], g, size, values);
    int count = kernels.keepBlocks(values, blocks, blocks.length, least + 0.3);
    double[] masses = new double[size];
    double scale = Math.pow(10, random.nextInt(5));
    double sum = kernels.exponentiate(values, count * BLOCK, least, scale, masses);
    kernels.addToBlocks(1 / sum, masses, blocks, count, g);
    double scaledSum = kernels.scaleBlocks(0.3, masses, blocks, count, rows[2]);
    double[] moments = new double[3];
    kernels.moments(masses, values, blocks, count, g, least, moments);
    outputs.addAll(
        List.of(reduced, masses, g, moments, new double[] {least, count, sum, scaledSum}));
    return outputs.toArray(double[][]::new);
  }
}
