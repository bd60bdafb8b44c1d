package org.sluice.backend.cpu.pairs;

import java.util.function.IntPredicate;
import org.sluice.problem.UpdateRule;

/**
 * The CPU's one softmin, or soft c-transform: f_i = η log a_i − η log Σ_j exp((g_j − C_ij) / η),
 * passed through a marginal's rule. At η = 0 it is the hard c-transform, min_j C_ij − g_j.
 *
 * @param truncation terms under exp(−truncation) of their row's largest may be left out
 */
public record Softmin(PairSearch search, UpdateRule rule, double eta, double truncation) {
  /** exp(−36) is about 2⁻⁵². */
  private static final double LOG_PRECISION = 36;

  /**
   * The truncation at which all that is left out of so many terms is under their sum's rounding.
   */
  public static double lossless(int terms) {
    return LOG_PRECISION + Math.log(terms);
  }

  /** Updates the potentials of the chosen rows, and returns those rows' new sums. */
  public double[] update(double[] g, double[] f, IntPredicate chosen) {
    double[] rowSums = new double[f.length];
    search.setPotentials(g);
    search.forEachRow(
        (i, scanner, slice) -> rowSums[i] = chosen.test(i) ? updateRow(i, scanner, f).sum() : 0);
    return rowSums;
  }

  /** Updates every row's potential, and adds the new plan's entries to the column sums. */
  public void update(double[] g, double[] f, ColumnSums sums) {
    RowKernels kernels = search.kernels();
    search.setPotentials(g);
    search.forEachRow(
        (i, scanner, slice) -> {
          double scale = updateRow(i, scanner, f).scale();
          kernels.addToBlocks(
              scale, scanner.scratch(), scanner.blocks(), scanner.blockCount(), sums.of(slice));
        });
  }

  /** A row of the new plan, whose entries are {@code scale} times the scanner's scratch. */
  public record Row(double sum, double scale) {}

  /** Updates one row's potential, from the potentials that the search holds. */
  public Row updateRow(int i, RowScanner scanner, double[] f) {
    scanner.scan(i, truncation * eta);
    double minimum = scanner.floor();
    if (eta == 0) {
      f[i] = rule.potential(i, minimum);
      return new Row(0, 0);
    }
    double terms =
        search
            .kernels()
            .exponentiate(scanner.values(), scanner.length(), minimum, 1 / eta, scanner.scratch());
    double balanced = rule.balanced(i, minimum, terms);
    double sum = rule.sum(i, balanced);
    f[i] = rule.potential(i, balanced);
    return new Row(sum, sum / terms);
  }
}
