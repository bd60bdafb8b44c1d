package org.sluice.python;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.PairSearch;
import org.sluice.geometry.Geometries;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Simd;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;

/** Writes costs out in full, with the vector kernels and matrix products that solves use. */
final class CostMatrix {
  private CostMatrix() {}

  /** Fills the buffer with the rows from this one on. */
  static void write(Cost cost, int firstRow, DoubleBuffer out) {
    int columns = cost.columns();
    int[] rows = IntStream.range(firstRow, firstRow + out.remaining() / columns).toArray();
    Geometry block = Geometries.of(cost).select(rows, Vectors.indices(columns));
    try (var workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      // With no potentials and no limit on its width, a search finds every cost.
      PairSearch search = new CpuGeometry(block, workers, Simd.available()).search();
      search.setPotentials(new double[columns]);
      double[][] scratch = new double[search.slices()][columns];
      search.forEachRow(
          (row, scanner, slice) -> {
            double[] costs = scratch[slice];
            Arrays.fill(costs, Double.POSITIVE_INFINITY);
            scanner.scan(row, Double.POSITIVE_INFINITY);
            for (int k = 0; k < scanner.length(); k++) {
              if (scanner.values()[k] < Double.POSITIVE_INFINITY) {
                costs[scanner.column(k)] = scanner.values()[k];
              }
            }
            out.put(row * columns, costs);
          });
    }
  }
}
