package org.sluice.backend.cpu.pairs;

import static org.sluice.metric.CostKernels.ROW_GROUP;
import static org.sluice.metric.PackedCloud.BLOCK;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.sluice.metric.Cloud;
import org.sluice.metric.CostKernels;
import org.sluice.metric.GroundCost;
import org.sluice.metric.GroundCosts;
import org.sluice.metric.PackedCloud;
import org.sluice.numeric.JitTiered;
import org.sluice.numeric.Vectors;

/**
 * Row kernels that are {@link JitTiered}: the {@link BitExactScalarKernels}, and then vectors. They
 * change over in groups, so that a process compiles only the kernels that it uses much.
 */
final class JitTieredKernels extends ScalarRowKernels {
  private static final int TRIAL_BLOCKS = 6;
  private static final int TRIAL_SIZE = TRIAL_BLOCKS * BLOCK;

  /** The inputs of a warm-up. */
  private static final double[] SAMPLE = sample();

  private static final int[] BLOCKS = Vectors.indices(TRIAL_BLOCKS);
  private static final RowKernels SCALAR = new BitExactScalarKernels();

  // Each count of entries takes the group's scalar kernels some 15 ms.
  private static final JitTiered<RowKernels> EXPONENTIALS =
      tiered(JitTieredKernels::exerciseExponentials, 2_000_000);
  private static final JitTiered<RowKernels> SCANS =
      tiered(JitTieredKernels::exerciseScans, 10_000_000);

  private static final JitTiered<RowKernels> PLAN_SUMS =
      tiered(JitTieredKernels::exercisePlanSums, 5_000_000);

  /**
   * Each kind of ground cost has kernels of its own. Powers are one kind, and share the warm-up of
   * the first.
   */
  private static final Map<Class<?>, JitTiered<RowKernels>> COSTS = new ConcurrentHashMap<>();

  /** Returns the interface, so that callers link without the vector module. */
  static RowKernels create() {
    return new JitTieredKernels();
  }

  private static JitTiered<RowKernels> tiered(
      JitTiered.Exercise<RowKernels> exercise, long entries) {
    return new JitTiered<>(SCALAR, () -> RowKernels.of(true), exercise, entries);
  }

  private static double[] sample() {
    double[] values = new double[TRIAL_SIZE];
    Arrays.setAll(values, k -> k % 7 * 0.3 + k * 0.06);
    return values;
  }

  private static void exerciseExponentials(RowKernels kernels, int size) {
    kernels.exponentiate(SAMPLE, size * TRIAL_SIZE, 0, 1, new double[size * TRIAL_SIZE]);
  }

  /** Takes each branch of the kernels, so that real rows do not send them back to the compiler. */
  private static void exerciseScans(RowKernels kernels, int size) {
    double[] values = new double[size * TRIAL_SIZE];
    int count = size * TRIAL_BLOCKS;
    kernels.subtract(SAMPLE, values, size * TRIAL_SIZE, values);
    kernels.subtract(SAMPLE, values, size * (TRIAL_SIZE - BLOCK / 2 + 1), values);
    kernels.addToBlocks(1, SAMPLE, BLOCKS, count, values);
    kernels.keepBlocks(
        Arrays.copyOf(SAMPLE, values.length), new int[count], count, SAMPLE[TRIAL_SIZE / 2]);
  }

  private static JitTiered<RowKernels> tieredCosts(GroundCost cost) {
    return tiered(costExercise(cost), 10_000_000);
  }

  static JitTiered.Exercise<RowKernels> costExercise(GroundCost cost) {
    var space = new PackedCloud(new Cloud(SAMPLE, 3));
    var plane = new PackedCloud(new Cloud(SAMPLE, 2));
    var none = new PackedCloud(new Cloud(new double[0], 3));
    double[][] rows = new double[ROW_GROUP][plane.size()];
    double[] inSpace = {0, 1, 0};
    double[] inPlane = {0, 1};
    return (kernels, size) -> {
      if (cost.vectorKernels().getClass() == CostKernels.class) {
        // There is nothing to compile, and a user's function must see only the user's points.
        return;
      }
      CostKernels costs = kernels.costKernels(cost, 0);
      costs.rows(SAMPLE, size == 0 ? none : space, rows);
      for (int row = 0; row < TRIAL_BLOCKS; row++) {
        costs.reducedBlocks(inSpace, space, BLOCKS, 0, size * space.blocks(), SAMPLE, rows[row]);
      }
      // A point of two coordinates has a loop of its own.
      kernels
          .costKernels(GroundCosts.standard(), 0)
          .reducedBlocks(inPlane, plane, BLOCKS, 0, size * plane.blocks(), SAMPLE, rows[0]);
    };
  }

  private static void exercisePlanSums(RowKernels kernels, int size) {
    double[] values = Arrays.copyOf(SAMPLE, size * TRIAL_SIZE);
    kernels.scaleBlocks(1, values, BLOCKS, size * TRIAL_BLOCKS, SAMPLE);
    kernels.moments(values, SAMPLE, BLOCKS, size * TRIAL_BLOCKS, SAMPLE, 0, new double[3]);
  }

  @Override
  public CostKernels costKernels(GroundCost cost, long work) {

    JitTiered<RowKernels> tiered = COSTS.get(cost.getClass());
    if (tiered == null) {
      tiered = COSTS.computeIfAbsent(cost.getClass(), kind -> tieredCosts(cost));
    }
    return tiered.forWork(work).costKernels(cost, work);
  }

  @Override
  public double subtract(double[] costs, double[] g, int length, double[] out) {
    return SCANS.forWork(length).subtract(costs, g, length, out);
  }

  @Override
  public int keepBlocks(double[] values, int[] blocks, int count, double limit) {
    return SCANS.forWork((long) count * BLOCK).keepBlocks(values, blocks, count, limit);
  }

  @Override
  public double exponentiate(
      double[] values, int length, double offset, double scale, double[] out) {
    return EXPONENTIALS.forWork(length).exponentiate(values, length, offset, scale, out);
  }

  @Override
  public void addToBlocks(double factor, double[] values, int[] blocks, int count, double[] sums) {
    SCANS.forWork((long) count * BLOCK).addToBlocks(factor, values, blocks, count, sums);
  }

  @Override
  public double scaleBlocks(
      double factor, double[] values, int[] blocks, int count, double[] scales) {
    return PLAN_SUMS
        .forWork((long) count * BLOCK)
        .scaleBlocks(factor, values, blocks, count, scales);
  }

  @Override
  public void moments(
      double[] p,
      double[] values,
      int[] blocks,
      int count,
      double[] g,
      double offset,
      double[] out) {
    PLAN_SUMS.forWork((long) count * BLOCK).moments(p, values, blocks, count, g, offset, out);
  }
}
