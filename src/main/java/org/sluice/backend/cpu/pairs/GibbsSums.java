package org.sluice.backend.cpu.pairs;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.sluice.numeric.Vectors;

/**
 * Sums along the rows of the Gibbs kernel w_ij = exp((g_j − C_ij + offset_i) / η), which is never
 * stored. Each row has an offset that keeps its sums from overflow and underflow.
 *
 * @param totals Σ_j w_ij, which is 0 only if every pair of the row is forbidden
 * @param sums Σ_j w_ij v_ij, for a vector v_ij of each pair
 */
@SuppressWarnings("ArrayRecordComponent")
public record GibbsSums(double eta, double[] offsets, double[] totals, double[][] sums) {
  /** A vector for each pair. Each thread has its own, so it may keep scratch space. */
  @FunctionalInterface
  public interface PairTerm {
    /** Adds the pair's vector, times the weight, to the sum. */
    void add(int row, int column, double weight, double[] sum);

    /** The term that gives each pair its column's vector. */
    static PairTerm ofColumns(double[][] values) {
      return (row, column, weight, sum) -> Vectors.addScaled(sum, weight, values[column], sum);
    }
  }

  /** Adds up a row, whose entries and weights are in the scanner and its scratch. */
  @FunctionalInterface
  private interface RowSum {
    void add(int row, RowScanner scanner, double[] sum);
  }

  /** Up to this many vectors are quicker one by one than together. */
  private static final int MAX_NARROW_WIDTH = 6;

  /** The sums of a vector for each column. On grids they go an axis at a time. */
  public static GibbsSums ofValues(
      CpuGeometry geometry, int rows, double[] g, double eta, double[][] values) {
    Optional<SeparableKernel> kernel =
        geometry
            .separable(eta)
            .filter(k -> Arrays.stream(values).allMatch(v -> Double.isFinite(Vectors.maxNorm(v))));
    if (kernel.isPresent()) {
      return byAxes(kernel.get(), g, values);
    }
    int width = values[0].length;
    if (width > MAX_NARROW_WIDTH) {
      return ofPairs(geometry, rows, g, eta, width, () -> PairTerm.ofColumns(values));
    }
    double[][] vectors = new double[width][];
    Arrays.setAll(vectors, k -> Arrays.stream(values).mapToDouble(value -> value[k]).toArray());
    RowSum dots = (row, scanner, sum) -> Arrays.setAll(sum, k -> dot(scanner, vectors[k]));
    return ofRows(geometry, rows, g, eta, width, () -> dots);
  }

  private static double dot(RowScanner scanner, double[] vector) {
    double[] weights = scanner.scratch();
    double sum = 0;
    for (int k = 0; k < scanner.length(); k++) {
      if (weights[k] > 0) {
        sum += weights[k] * vector[scanner.column(k)];
      }
    }
    return sum;
  }

  /** The sums of a vector of this width for each pair. */
  public static GibbsSums ofPairs(
      CpuGeometry geometry, int rows, double[] g, double eta, int width, Supplier<PairTerm> terms) {
    double negligible = Math.exp(-Softmin.lossless(g.length));
    Supplier<RowSum> rowSums =
        () -> {
          PairTerm term = terms.get();
          return (row, scanner, sum) -> {
            double[] weights = scanner.scratch();
            for (int k = 0; k < scanner.length(); k++) {
              if (weights[k] > negligible) {
                term.add(row, scanner.column(k), weights[k], sum);
              }
            }
          };
        };
    return ofRows(geometry, rows, g, eta, width, rowSums);
  }

  private static GibbsSums ofRows(
      CpuGeometry geometry, int rows, double[] g, double eta, int width, Supplier<RowSum> rowSums) {
    var result = new GibbsSums(eta, new double[rows], new double[rows], new double[rows][]);
    double reach = Softmin.lossless(g.length) * eta;
    PairSearch search = geometry.search();
    search.setPotentials(g);
    RowSum[] bySlice = new RowSum[search.slices()];
    search.forEachRow(
        (i, scanner, slice) -> {
          scanner.scan(i, reach);
          double least = scanner.minimum();
          double[] sum = new double[width];
          result.offsets[i] = least;
          result.sums[i] = sum;
          if (least == Double.POSITIVE_INFINITY) {
            return;
          }
          double[] weights = scanner.scratch();
          int length = scanner.length();
          result.totals[i] =
              search.kernels().exponentiate(scanner.values(), length, least, 1 / eta, weights);
          // A slice's own thread makes its scratch space, so that no cache line is shared.
          if (bySlice[slice] == null) {
            bySlice[slice] = rowSums.get();
          }
          bySlice[slice].add(i, scanner, sum);
        });
    return result;
  }

  /**
   * The kernel works on logarithms, so each vector is split into its positive and negative parts.
   */
  private static GibbsSums byAxes(SeparableKernel kernel, double[] g, double[][] values) {
    double eta = kernel.eta();
    double[] offsets = Vectors.scaled(kernel.softMaxima(g), -1);
    double[][] sums = new double[offsets.length][values[0].length];
    double[] weighted = new double[g.length];
    for (int k = 0; k < values[0].length; k++) {
      for (int sign = -1; sign <= 1; sign += 2) {
        for (int j = 0; j < g.length; j++) {
          weighted[j] = g[j] + eta * Math.log(Math.max(0, sign * values[j][k]));
        }
        if (Vectors.max(weighted) > Double.NEGATIVE_INFINITY) {
          double[] maxima = kernel.softMaxima(weighted);
          for (int i = 0; i < sums.length; i++) {
            sums[i][k] += sign * Math.exp((maxima[i] + offsets[i]) / eta);
          }
        }
      }
    }
    return new GibbsSums(eta, offsets, Vectors.filled(offsets.length, 1), sums);
  }

  /** −η log Σ_j exp((g_j − C_ij) / η). */
  public double softmin(int row) {
    return offsets[row] - eta * Math.log(totals[row]);
  }

  /** The row's weighted mean of the vectors. */
  public double[] mean(int row) {
    return Vectors.scaled(sums[row], 1 / totals[row]);
  }
}
