package org.sluice.solver.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.PairSearch;
import org.sluice.backend.cpu.pairs.RowScanner;
import org.sluice.geometry.Geometry;

/** The pricing step: searches all pairs for each row's least values of C_ij − g_j. */
final class Pricing {
  /** A scan looks this much further than the last rows needed, so that it seldom falls short. */
  private static final double WIDTH_MARGIN = 1.3;

  private final Geometry geometry;
  private final PairSearch search;

  /**
   * What a search found.
   *
   * @param minima each row's least value, which is the c-transform of g
   * @param rows how many rows gave arcs
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Found(List<Arcs> arcs, double[] minima, int rows) {
    /** These arcs too, each counted as a row. */
    Found with(Arcs more) {
      List<Arcs> all = new ArrayList<>(arcs);
      all.add(more);
      return new Found(all, minima, rows + more.count);
    }
  }

  /** One thread's share of a search. */
  private final class Slice {
    final TopK topK = new TopK();
    final Arcs arcs = new Arcs(256);
    int rows;

    /** How far above its minimum the last row met its quota. The next row is likely similar. */
    double width;

    void collect(int i, int quota, RowScanner scanner) {
      // With no width at all, a search may give nothing but the minimum.
      scanner.scan(i, Math.max(width, Double.MIN_NORMAL));
      int count = topK.select(scanner.values(), scanner.length(), scanner.limit(width), quota);
      if (count < quota) {
        count = topK.select(scanner.values(), scanner.length(), Double.MAX_VALUE, quota);
      }
      double needed = count == 0 ? 0 : WIDTH_MARGIN * (topK.largest() - scanner.minimum());
      width = width > 0 ? Math.min(2 * width, (width + needed) / 2) : needed;
      rows++;
      for (int k = 0; k < count; k++) {
        int j = scanner.column(topK.entry(k));
        arcs.add(i, j, geometry.cost(i, j));
      }
    }
  }

  Pricing(Geometry geometry, CpuGeometry opened) {
    this.geometry = geometry;
    search = opened.minimaSearch();
  }

  /** About {@code quota[i]} of each row's best pairs, and always its very best. */
  Found best(double[] g, int[] quota) {
    return search(g, (i, scanner, slice) -> slice.collect(i, quota[i], scanner));
  }

  /** The same, but only for the rows that have a value below their threshold. */
  Found below(double[] thresholds, double[] g, int[] quota) {
    return search(
        g,
        (i, scanner, slice) -> {
          if (scanner.scanForMinimum(i) < thresholds[i]) {
            slice.collect(i, quota[i], scanner);
          }
        });
  }

  /** Each row's least value, which is the c-transform of g. */
  double[] minima(double[] g) {
    return search(g, (i, scanner, slice) -> scanner.scanForMinimum(i)).minima();
  }

  private interface RowWork {
    void run(int row, RowScanner scanner, Slice slice);
  }

  private Found search(double[] g, RowWork work) {
    search.setPotentials(g);
    double[] minima = new double[geometry.rows()];
    Slice[] slices = new Slice[search.slices()];
    Arrays.setAll(slices, index -> new Slice());
    search.forEachRow(
        (i, scanner, index) -> {
          work.run(i, scanner, slices[index]);
          minima[i] = scanner.minimum();
        });
    List<Arcs> arcs = new ArrayList<>();
    int rows = 0;
    for (Slice slice : slices) {
      arcs.add(slice.arcs);
      rows += slice.rows;
    }
    return new Found(arcs, minima, rows);
  }
}
