package org.sluice.backend.cpu.pairs;

import static org.sluice.metric.PackedCloud.BLOCK;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import org.sluice.metric.CostRows;
import org.sluice.numeric.MatrixProduct;

/** Looks at every column: for stored costs, and for points that no tree helps with. */
final class FullScanner extends RowScanner {
  private final RowKernels kernels;
  private final IntFunction<double[]> costRows;
  private final int columns;
  private final double[] g;

  FullScanner(RowKernels kernels, IntFunction<double[]> costRows, int columns, double[] g) {
    this.kernels = kernels;
    this.costRows = costRows;
    this.columns = columns;
    this.g = g;
    reserve(g.length / BLOCK);
  }

  @Override
  public void scan(int row, double width) {
    scanForMinimum(row);
    Arrays.fill(values, columns, values.length, Double.POSITIVE_INFINITY);
    for (int block = 0; block < blocks.length; block++) {
      blocks[block] = block;
    }
    blockCount = kernels.keepBlocks(values, blocks, blocks.length, limit(width));
  }

  @Override
  public double scanForMinimum(int row) {
    minimum = kernels.subtract(costRows.apply(row), g, columns, values);
    return minimum;
  }

  /** Rows of costs that are computed in groups. The last group is kept. */
  static IntFunction<double[]> inGroups(CostRows costs, int group, int columns) {
    return new IntFunction<>() {
      private final ObjIntConsumer<double[][]> fill = costs.writer(group);
      private final double[][] rows = new double[group][MatrixProduct.padded(columns)];
      private int first;
      private int end;

      @Override
      public double[] apply(int row) {
        if (row < first || row >= end) {
          first = row - row % group;
          end = first + group;
          fill.accept(rows, first);
        }
        return rows[row - first];
      }
    };
  }
}
