package org.sluice.backend.cpu.sparse;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.sluice.backend.GibbsOperator;
import org.sluice.backend.TruncatedKernel;
import org.sluice.backend.cpu.pairs.PairSearch;
import org.sluice.backend.cpu.pairs.RowScanner;
import org.sluice.metric.CostKernels;
import org.sluice.metric.PackedCloud;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.Instance;
import org.sluice.problem.UpdateRule;

/** Collects the entries near each row's minimum. Its buffers serve one search after another. */
public final class SupportSearch {
  /** Short chunks keep a thread's buffers in the cache, and several each even out the work. */
  private static final int MAX_CHUNK_ROWS = 512;

  private static final int CHUNKS_PER_SLICE = 16;

  /**
   * A chunk is given up at this many times its even share of the entries allowed, if that is also
   * one part in so many of its thread's share. Its buffers could otherwise fill the heap alone.
   */
  private static final int MAX_CHUNK_EXCESS = 8;

  /** In spatial order, each aligned run of this many columns is a cluster. */
  private static final int NEIGHBOURS = 8;

  /** An entry within this many η of its row's minimum carries a real share of the row's mass. */
  private static final double HEAVY_TRUNCATION = 3;

  /** Its neighbours are kept to this many η, where scaling them is still far from underflow. */
  private static final double JUMP_TRUNCATION = 250;

  /** In a row with fewer entries every step is steep, and a jump does not stand out. */
  private static final int MIN_ENTRIES_FOR_JUMPS = 16;

  /** Rows that are sampled for the typical number of entries. */
  private static final int SAMPLED_ROWS = 63;

  /**
   * With this many entries, a row's columns are close enough to trade mass within the truncation.
   */
  private static final int MAX_NARROW_ENTRIES = 24;

  /** With fewer columns, the truncation itself reaches across a jump. */
  private static final int MIN_COLUMNS_FOR_JUMPS = 5000;

  private final Instance instance;
  private final double[] b;
  private final double[] logB;
  private final boolean keepsJumps;
  private final PairSearch search;
  private final Workers workers;
  private final NewtonSystem system;
  private final List<Lazy<Collector>> collectors;

  public SupportSearch(Instance instance, PairSearch search, Workers workers) {
    this.instance = instance;
    this.search = search;
    b =
        instance.target().isFixed()
            ? instance.target().weights()
            : instance.target().weights().clone();
    logB = new double[b.length];
    workers.runRanges(
        b.length,
        ParallelSum.GRAIN,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            logB[j] = Math.log(b[j]);
          }
        });
    this.keepsJumps =
        instance.m() >= MIN_COLUMNS_FOR_JUMPS
            && instance.geometry().clustersInOrder()
            && instance.geometry().strictlyConvex();
    this.system = new NewtonSystem(instance.m(), workers);
    this.workers = workers;
    this.collectors =
        IntStream.range(0, search.slices())
            .mapToObj(slice -> new Lazy<>(() -> new Collector(search.scanner(slice))))
            .toList();
  }

  /** See {@link GibbsOperator#truncate}. Entries start as b_j exp((min_i − value_ij) / η). */
  public Optional<TruncatedKernel> find(
      double[] g, double eta, double truncation, long maxEntries) {
    if (!instance.target().isFixed()) {
      expectSums(g, eta);
    }
    double[] perUnitMass = Vectors.plus(g, -eta, logB);
    search.setPotentials(perUnitMass);
    int n = instance.n();
    double[] minima = new double[n];
    int slices = collectors.size();
    int length = Math.min(MAX_CHUNK_ROWS, PackedCloud.padded(1 + n / (CHUNKS_PER_SLICE * slices)));
    CsrChunk[] chunks = new CsrChunk[(n + length - 1) / length];
    var spare = new AtomicLong(maxEntries);
    long chunkLimit =
        Math.max(
            (long) ((double) maxEntries * MAX_CHUNK_EXCESS / chunks.length),
            maxEntries / slices / MAX_CHUNK_EXCESS);
    int narrow = keepsJumps ? narrowRowEntries(truncation * eta) : 0;
    workers.run(
        slices,
        slice -> {
          Collector collector = collectors.get(slice).get();
          for (int k = slice; k < chunks.length && spare.get() >= 0; k += slices) {
            int[] start = new int[Math.min(length, n - k * length) + 1];
            long limit = Math.min(chunkLimit, spare.get());
            int count =
                collector.collect(k * length, start, eta, truncation, narrow, minima, limit);
            if (count > limit) {
              spare.set(-1);
            } else if (spare.addAndGet(-count) >= 0) {
              chunks[k] = collector.finish(k * length, start, eta);
            }
          }
        });
    if (spare.get() < 0) {
      return Optional.empty();
    }
    UpdateRule rule = instance.source().updateRule(eta);
    var plan = new ChunkedCsrPlan(RowSums.of(rule, minima), instance.m(), chunks, workers);
    return Optional.of(new CpuTruncatedKernel(plan, minima, system));
  }

  private void expectSums(double[] g, double eta) {
    instance.expectedColumnSums(g, eta, b);
    Arrays.setAll(logB, j -> Math.log(b[j]));
  }

  /** A row is narrow if it has fewer entries than this: few, and under half of what is typical. */
  private int narrowRowEntries(double width) {
    RowScanner scanner = search.scanner(0);
    int[] counts = new int[SAMPLED_ROWS];
    for (int s = 0; s < counts.length; s++) {
      workers.checkDeadline();
      scanner.scan(Workers.boundary(instance.n(), s, counts.length), width);
      for (int k = 0; k < scanner.length(); k++) {
        counts[s] += scanner.values()[k] <= scanner.limit(width) ? 1 : 0;
      }
    }
    Arrays.sort(counts);
    return Math.min(MAX_NARROW_ENTRIES, counts[counts.length / 2] / 2);
  }

  private final class Collector {
    private final RowScanner scanner;
    private int[] columns = new int[PackedCloud.BLOCK];
    private double[] excesses = new double[PackedCloud.BLOCK];

    Collector(RowScanner scanner) {
      this.scanner = scanner;
    }

    int collect(
        int firstRow,
        int[] start,
        double eta,
        double truncation,
        int narrow,
        double[] minima,
        long spare) {
      int count = 0;
      for (int r = 0; r < start.length - 1 && count <= spare; r++) {
        if (r % CostKernels.ROW_GROUP == 0) {
          workers.checkDeadline();
        }
        scanner.scan(firstRow + r, truncation * eta);
        minima[firstRow + r] = scanner.minimum();
        count = append(count, scanner.limit(truncation * eta));
        if (count - start[r] < narrow) {
          count = widen(firstRow + r, count, eta, truncation);
        } else if (keepsJumps && count - start[r] >= MIN_ENTRIES_FOR_JUMPS) {
          count = appendAcrossJump(count, eta, truncation);
        }
        start[r + 1] = count;
      }
      return count;
    }

    private void reserve(int count) {
      int needed = PackedCloud.padded(count + scanner.length() + 1);
      if (columns.length < needed) {
        columns = Arrays.copyOf(columns, 2 * needed);
        excesses = Arrays.copyOf(excesses, 2 * needed);
      }
    }

    private int append(int count, double limit) {
      reserve(count);
      int[] keptColumns = columns;
      double[] kept = excesses;
      double[] values = scanner.values();
      double minimum = scanner.minimum();
      if (search.blockWidth() == 1) {
        return appendListed(count, limit);
      }
      for (int block = 0; block < scanner.blockCount(); block++) {
        int firstColumn = scanner.blocks()[block] * PackedCloud.BLOCK;
        for (int lane = 0; lane < PackedCloud.BLOCK; lane++) {
          // Every entry is written and few are kept: a branch here would be mispredicted.
          double value = values[block * PackedCloud.BLOCK + lane];
          keptColumns[count] = firstColumn + lane;
          kept[count] = value - minimum;
          count += (int) (~Double.doubleToRawLongBits(limit - value) >>> 63);
        }
      }
      return count;
    }

    private int appendListed(int count, double limit) {
      for (int k = 0; k < scanner.blockCount(); k++) {
        columns[count] = scanner.column(k);
        excesses[count] = scanner.values()[k] - scanner.minimum();
        count += scanner.values()[k] <= limit ? 1 : 0;
      }
      return count;
    }

    /**
     * Where the transport map is discontinuous, neighbouring columns serve rows far apart, so a
     * heavy entry's neighbour can lie far beyond the truncation. Newton steps can shift the two
     * sides of the jump by as much, so such neighbours are kept too.
     */
    private int appendAcrossJump(int count, double eta, double truncation) {
      double[] values = scanner.values();
      double heavy = scanner.limit(HEAVY_TRUNCATION * eta);
      double keptLimit = scanner.limit(truncation * eta);
      double jumpLimit = scanner.limit(JUMP_TRUNCATION * eta);
      for (int from = 0; from < scanner.length(); from += NEIGHBOURS) {
        long anyHeavy = 0;
        for (int k = from; k < from + NEIGHBOURS; k++) {
          anyHeavy |= Double.doubleToRawLongBits(values[k] - heavy);
        }
        for (int k = from; anyHeavy < 0 && k < from + NEIGHBOURS; k++) {
          if (values[k] > keptLimit && values[k] < jumpLimit) {
            columns[count] = scanner.column(k);
            excesses[count++] = values[k] - scanner.minimum();
          }
        }
      }
      return count;
    }

    /**
     * Where points are sparse, a row has few entries, and its columns must move many η to trade any
     * mass. Newton's steps would run past the entries that are left out. So such a row is searched
     * further, and keeps the whole of each cluster that it touches, and the largest entry of every
     * other.
     */
    private int widen(int row, int count, double eta, double truncation) {
      scanner.scan(row, JUMP_TRUNCATION * eta);
      reserve(count);
      double[] values = scanner.values();
      double keptLimit = scanner.limit(truncation * eta);
      for (int from = 0; from < scanner.length(); from += NEIGHBOURS) {
        int least = from;
        for (int k = from + 1; k < from + NEIGHBOURS; k++) {
          least = values[k] < values[least] ? k : least;
        }
        for (int k = from; k < from + NEIGHBOURS; k++) {
          if ((k == least || values[least] <= keptLimit)
              && values[k] > keptLimit
              && values[k] < scanner.limit(JUMP_TRUNCATION * eta)) {
            columns[count] = scanner.column(k);
            excesses[count++] = values[k] - scanner.minimum();
          }
        }
      }
      return count;
    }

    CsrChunk finish(int firstRow, int[] start, double eta) {
      int count = start[start.length - 1];
      search.kernels().exponentiate(excesses, PackedCloud.padded(count), 0, 1 / eta, excesses);
      double[] mass = new double[count];
      for (int k = 0; k < count; k++) {
        mass[k] = excesses[k] * b[columns[k]];
      }
      return new CsrChunk(firstRow, start, Arrays.copyOf(columns, count), mass);
    }
  }
}
