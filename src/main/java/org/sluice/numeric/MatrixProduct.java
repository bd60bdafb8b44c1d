package org.sluice.numeric;

import static org.sluice.numeric.ProductKernels.ROWS;

import java.util.Arrays;

/**
 * Products A B with a fixed, finite B, a few rows of A at a time. B is packed in blocks that fit
 * the first-level cache, and a tile of the output stays in registers (Goto and van de Geijn, 2008).
 * Where A is mostly zeros, only its other entries are visited. Neither choice changes any result.
 */
public final class MatrixProduct {
  /** A block of B has this many columns. */
  public static final int PANEL = 32;

  /** And up to this many rows, which makes 24 kB. */
  private static final int DEPTH = 96;

  /** Up to this share of nonzero entries, skipping the zeros is quicker. */
  private static final double MAX_SPARSE_SHARE = 0.35;

  /** The scalar kernels take some 10 ms for this many multiplications. */
  private static final long WORK_BEFORE_WARM_UP = 20_000_000;

  /** Fewer entries than this are not worth handing to another thread. */
  private static final int PACKING_GRAIN = 1 << 16;

  /** Long enough that the kernels, and not their calls, decide a trial of their speed. */
  private static final int TRIAL_DEPTH = 24;

  /** The operands of a warm-up, which leaves them 0. */
  private static final double[] ZEROS = new double[TRIAL_DEPTH * PANEL];

  private static final double[][] ZERO_ROWS = {ZEROS, ZEROS, ZEROS, ZEROS};
  private static final int[] ZERO_OFFSETS = new int[TRIAL_DEPTH];

  private static final ProductKernels SCALAR = new ProductKernels();
  private static final JitTiered<ProductKernels> DENSE = tiered(MatrixProduct::exerciseDense);
  private static final JitTiered<ProductKernels> SPARSE = tiered(MatrixProduct::exerciseSparse);

  /** Writes one column of B. */
  @FunctionalInterface
  public interface Columns {
    void write(int column, double[] out);
  }

  private final int depth;
  private final boolean simd;

  /** Each panel's rows, one after another. */
  private final double[][] panels;

  /** For each panel, the rows of B outside of which it has only zeros. */
  private final int[] firstRows;

  private final int[] endRows;

  /** Packs a B of this many rows and columns. */
  public MatrixProduct(int depth, int columns, Columns b, Workers workers, boolean simd) {
    this.depth = depth;
    this.simd = simd;
    panels = new double[padded(columns) / PANEL][];
    firstRows = new int[panels.length];
    endRows = new int[panels.length];
    workers.runRanges(
        panels.length,
        1 + PACKING_GRAIN / (depth * PANEL),
        (from, to) -> {
          double[][] four = new double[ROWS][depth];
          for (int panel = from; panel < to; panel++) {
            panels[panel] = new double[depth * PANEL];
            for (int j = panel * PANEL; j < Math.min(columns, (panel + 1) * PANEL); j += ROWS) {
              for (int k = 0; k < ROWS; k++) {
                if (j + k < columns) {
                  b.write(j + k, four[k]);
                } else {
                  Arrays.fill(four[k], 0);
                }
              }
              interleave(four, 0, panels[panel], j % PANEL, PANEL);
            }
            findBand(panel);
          }
        });
  }

  private static JitTiered<ProductKernels> tiered(JitTiered.Exercise<ProductKernels> call) {
    return new JitTiered<>(SCALAR, () -> VectorProductKernels.create(), call, WORK_BEFORE_WARM_UP);
  }

  private static void exerciseDense(ProductKernels kernels, int size) {
    kernels.dense(ZEROS, 0, ZEROS, 0, size * TRIAL_DEPTH, ZERO_ROWS, 0, 0);
  }

  private static void exerciseSparse(ProductKernels kernels, int size) {
    kernels.sparse(ZEROS, ZERO_OFFSETS, 0, size * TRIAL_DEPTH, ZEROS, ZEROS, 0);
  }

  /** So many columns, rounded up to whole panels. */
  public static int padded(int columns) {
    return (columns + PANEL - 1) / PANEL * PANEL;
  }

  /** An entry of the product is within this many roundings of Σ |A_ik B_kj|. */
  public static int roundings(int depth) {
    return Math.min(depth, DEPTH) + depth / DEPTH + 1;
  }

  /**
   * Writes four vectors side by side, repeating the last if they run out. Taking them singly would
   * visit each cache line four times.
   */
  private static void interleave(double[][] vectors, int first, double[] out, int at, int stride) {
    double[] vector0 = vectors[first];
    double[] vector1 = vectors[Math.min(first + 1, vectors.length - 1)];
    double[] vector2 = vectors[Math.min(first + 2, vectors.length - 1)];
    double[] vector3 = vectors[Math.min(first + 3, vectors.length - 1)];
    for (int k = 0; k < vector0.length; k++, at += stride) {
      out[at] = vector0[k];
      out[at + 1] = vector1[k];
      out[at + 2] = vector2[k];
      out[at + 3] = vector3[k];
    }
  }

  private void findBand(int panel) {
    double[] entries = panels[panel];
    int first = 0;
    int end = entries.length;
    while (first < end && entries[first] == 0) {
      first++;
    }
    while (end > first && entries[end - 1] == 0) {
      end--;
    }
    firstRows[panel] = first / PANEL;
    endRows[panel] = (end + PANEL - 1) / PANEL;
  }

  /** A multiplier of up to this many rows at a time, which must be a multiple of four. */
  public Multiplier multiplier(int rows) {
    return new Multiplier(rows);
  }

  /** One thread's buffers. */
  public final class Multiplier {
    private final int blocks = (depth + DEPTH - 1) / DEPTH;

    /** The rows of A: interleaved in fours, or else only their nonzero entries. */
    private final double[] packed;

    /** For each nonzero entry, where its row of B starts in a panel. */
    private final int[] offsets;

    /** Where each block of each row starts among the nonzero entries. */
    private final int[] starts;

    private int rows;
    private boolean sparse;

    private Multiplier(int capacity) {
      packed = new double[capacity * depth + 1];
      offsets = new int[packed.length];
      starts = new int[capacity * blocks + 1];
    }

    /** Takes the first so many rows of A, in place of those before. */
    public void load(double[][] a, int count) {
      rows = count;
      for (int row = 0; row < rows; row++) {
        compress(a[row], row);
      }
      sparse = starts[rows * blocks] <= MAX_SPARSE_SHARE * rows * depth;
      for (int row = 0; row < rows && !sparse; row += ROWS) {
        interleave(a, row, packed, row * depth, ROWS);
      }
    }

    /**
     * Writes as many columns of A B as fit in the output, from the first on. Both are whole panels.
     */
    public void multiply(int firstColumn, double[][] out) {
      int first = firstColumn / PANEL;
      int end = Math.min(panels.length, first + out[0].length / PANEL);
      long work = (long) starts[rows * blocks] * PANEL * (end - first);
      ProductKernels kernels = simd ? (sparse ? SPARSE : DENSE).forWork(work) : SCALAR;
      for (double[] row : out) {
        Arrays.fill(row, 0);
      }
      for (int panel = first; panel < end; panel++) {
        for (int block = firstRows[panel] / DEPTH; block * DEPTH < endRows[panel]; block++) {
          if (sparse) {
            addSparse(kernels, panel, block, out, (panel - first) * PANEL);
          } else {
            addDense(kernels, panel, block, out, (panel - first) * PANEL);
          }
        }
      }
    }

    private void compress(double[] entries, int row) {
      int count = starts[row * blocks];
      for (int block = 0; block < blocks; block++) {
        for (int k = block * DEPTH, end = Math.min(depth, k + DEPTH); k < end; k++) {
          packed[count] = entries[k];
          offsets[count] = k * PANEL;
          // A branch here would be mispredicted.
          count += (int) (-(Double.doubleToRawLongBits(entries[k]) & Long.MAX_VALUE) >>> 63);
        }
        starts[row * blocks + block + 1] = count;
      }
    }

    private void addDense(ProductKernels kernels, int panel, int block, double[][] out, int at) {
      int first = Math.max(firstRows[panel], block * DEPTH);
      int count = Math.min(endRows[panel], (block + 1) * DEPTH) - first;
      for (int row = 0; row < rows; row += ROWS) {
        kernels.dense(
            packed, row * depth + first * ROWS, panels[panel], first * PANEL, count, out, row, at);
      }
    }

    private void addSparse(ProductKernels kernels, int panel, int block, double[][] out, int at) {
      for (int row = 0; row < rows; row++) {
        int from = starts[row * blocks + block];
        int to = starts[row * blocks + block + 1];
        if (from < to) {
          kernels.sparse(packed, offsets, from, to, panels[panel], out[row], at);
        }
      }
    }
  }
}
