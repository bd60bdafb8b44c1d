package org.sluice.backend.cpu.sparse;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Some seed columns of a plan and their neighbours, as a plan of their own. */
final class ColumnSubset {
  /** A seed's neighbours are found in the rows that give it at least this share of their mass. */
  private static final double SEED_SHARE = 0.02;

  /** They are the columns that get this share of such a row. */
  private static final double NEIGHBOUR_SHARE = 2e-6;

  /** The column that stands for all those outside the subset. */
  private static final int REST = 0;

  private final ChunkedCsrPlan plan;
  private final int[] columns;

  /** Each column's index in the subset's plan. */
  private final int[] index;

  ColumnSubset(ChunkedCsrPlan plan, boolean[] seeds) {
    this.plan = plan;
    boolean[] chosen = seeds.clone();
    // Tasks only ever set these flags, so their order does not matter.
    plan.workers().run(plan.chunks().length, k -> markNeighbours(plan.chunks()[k], seeds, chosen));
    columns = IntStream.range(0, chosen.length).filter(j -> chosen[j]).toArray();
    index = new int[chosen.length];
    for (int k = 0; k < columns.length; k++) {
      index[columns[k]] = k + 1;
    }
  }

  /** In increasing order. */
  int[] columns() {
    return columns;
  }

  private void markNeighbours(CsrChunk chunk, boolean[] seeds, boolean[] chosen) {
    int[] column = chunk.column();
    double[] mass = chunk.mass();
    for (int r = 0; r < chunk.rows(); r++) {
      int from = chunk.start()[r];
      int to = chunk.start()[r + 1];
      double total = plan.rowSums()[chunk.firstRow() + r];
      boolean feedsSeed = false;
      for (int k = from; k < to && !feedsSeed; k++) {
        feedsSeed = seeds[column[k]] && mass[k] > SEED_SHARE * total;
      }
      for (int k = from; feedsSeed && k < to; k++) {
        if (mass[k] > NEIGHBOUR_SHARE * total) {
          chosen[column[k]] = true;
        }
      }
    }
  }

  /** The rows with an entry in the subset. Column 0 merges all the columns outside it. */
  ChunkedCsrPlan plan() {
    CsrChunk[] chunks = plan.chunks();
    CsrChunk[] cut = new CsrChunk[chunks.length];
    int[][] rows = new int[chunks.length][];
    plan.workers()
        .run(
            chunks.length,
            k -> {
              rows[k] =
                  IntStream.range(0, chunks[k].rows()).filter(r -> touches(chunks[k], r)).toArray();
              cut[k] = cut(chunks[k], rows[k]);
            });
    double[] rowSums = new double[Arrays.stream(cut).mapToInt(CsrChunk::rows).sum()];
    for (int k = 0, row = 0; k < cut.length; k++) {
      cut[k] = new CsrChunk(row, cut[k].start(), cut[k].column(), cut[k].mass());
      for (int r : rows[k]) {
        rowSums[row++] = plan.rowSums()[chunks[k].firstRow() + r];
      }
    }
    CsrChunk[] filled =
        Arrays.stream(cut).filter(chunk -> chunk.rows() > 0).toArray(CsrChunk[]::new);
    return new ChunkedCsrPlan(RowSums.fixed(rowSums), columns.length + 1, filled, plan.workers());
  }

  private boolean touches(CsrChunk chunk, int r) {
    int[] column = chunk.column();
    int any = REST;
    for (int k = chunk.start()[r], to = chunk.start()[r + 1]; k < to; k++) {
      any |= index[column[k]];
    }
    return any != REST;
  }

  private CsrChunk cut(CsrChunk chunk, int[] rows) {
    int[] start = new int[rows.length + 1];
    int capacity = Arrays.stream(rows).map(r -> chunk.start()[r + 1] - chunk.start()[r]).sum();
    int[] column = new int[capacity];
    double[] mass = new double[capacity];
    int count = 0;
    for (int r = 0; r < rows.length; r++) {
      double rest = 0;
      for (int k = chunk.start()[rows[r]], to = chunk.start()[rows[r] + 1]; k < to; k++) {
        int j = index[chunk.column()[k]];
        if (j == REST) {
          rest += chunk.mass()[k];
        } else {
          column[count] = j;
          mass[count++] = chunk.mass()[k];
        }
      }
      if (rest > 0) {
        column[count] = REST;
        mass[count++] = rest;
      }
      start[r + 1] = count;
    }
    return new CsrChunk(0, start, Arrays.copyOf(column, count), Arrays.copyOf(mass, count));
  }
}
