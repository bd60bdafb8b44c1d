package org.sluice.gromov;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.sluice.numeric.MatrixProduct;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Plan;

/**
 * Two matrices D and E that are both symmetric, or both antisymmetric. The distortion of any two
 * structures is that of their symmetric parts plus that of their antisymmetric parts. For such a
 * pair, half its gradient is D² P1 ⊕ E² Pᵀ1 − 2 D P Eᵀ, with the squares taken entry by entry
 * (Peyré, Cuturi and Solomon, 2016).
 */
final class StructurePair {
  private final double[][] d;
  private final double[][] e;
  private final SquaredEntries sourceSquares;
  private final SquaredEntries targetSquares;
  private final Optional<LowRankFactors> sourceFactors;

  /** They are sought only if the source has factors too. */
  private final Optional<LowRankFactors> targetFactors;

  private StructurePair(double[][] d, double[][] e, GromovProblem problem, Workers workers) {
    this.d = d;
    this.e = e;
    sourceSquares = new SquaredEntries(d, problem.sourceWeights(), workers);
    targetSquares = new SquaredEntries(e, problem.targetWeights(), workers);
    sourceFactors = LowRankFactors.of(d, problem.sourceWeights(), workers);
    targetFactors =
        sourceFactors.flatMap(found -> LowRankFactors.of(e, problem.targetWeights(), workers));
  }

  /** The symmetric parts, and then the antisymmetric ones unless both are 0. */
  static List<StructurePair> partsOf(GromovProblem problem, Workers workers) {
    double[][] d = problem.source().matrix(problem.metric(), workers);
    double[][] e = problem.target().matrix(problem.metric(), workers);
    double shift = commonOffset(d, e);
    IntFunction<StructurePair> ofSign =
        sign ->
            new StructurePair(
                part(d, sign, shift, workers), part(e, sign, shift, workers), problem, workers);
    if (isSymmetric(d, workers) && isSymmetric(e, workers)) {
      return List.of(shift == 0 ? new StructurePair(d, e, problem, workers) : ofSign.apply(1));
    }
    return List.of(ofSign.apply(1), ofSign.apply(-1));
  }

  /**
   * The number nearest to 0 in the range of the entries. Taking it from both structures changes no
   * difference, and keeps a large offset from cancelling in the gradient.
   */
  private static double commonOffset(double[][] d, double[][] e) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double[][] matrix : List.of(d, e)) {
      for (int i = 0; i < matrix.length && (low > 0 || high < 0); i++) {
        low = Math.min(low, Vectors.min(matrix[i]));
        high = Math.max(high, Vectors.max(matrix[i]));
      }
    }
    return Math.max(low, Math.min(high, 0));
  }

  private static boolean isSymmetric(double[][] matrix, Workers workers) {
    for (int i = 0; i < matrix.length; i++) {
      workers.checkDeadline(i);
      for (int k = 0; k < i; k++) {
        if (matrix[i][k] != matrix[k][i]) {
          return false;
        }
      }
    }
    return true;
  }

  private static double[][] part(double[][] matrix, int sign, double shift, Workers workers) {
    double[][] part = new double[matrix.length][matrix.length];
    Matrices.forEachRow(
        part.length,
        part.length,
        workers,
        i -> {
          for (int k = 0; k < part.length; k++) {
            part[i][k] = ((matrix[i][k] - shift) + sign * (matrix[k][i] - shift)) / 2;
          }
        });
    return part;
  }

  double[][] source() {
    return d;
  }

  double[][] target() {
    return e;
  }

  /** The quadruple sum itself, in which nothing cancels. */
  double distortion(Entries plan, Workers workers) {
    int[] rows = plan.rows();
    int[] columns = plan.columns();
    double[] masses = plan.values();
    double[] terms = new double[plan.size()];
    Matrices.forEachRow(
        terms.length,
        terms.length,
        workers,
        s -> {
          double[] fromSource = d[rows[s]];
          double[] fromTarget = e[columns[s]];
          double sum = 0;
          for (int t = 0; t < s; t++) {
            double difference = fromSource[rows[t]] - fromTarget[columns[t]];
            sum += difference * difference * masses[t];
          }
          double own = fromSource[rows[s]] - fromTarget[columns[s]];
          terms[s] = masses[s] * (2 * sum + own * own * masses[s]);
        });
    return Sum.of(terms);
  }

  /** aᵀ D² a + bᵀ E² b, from which the distortion takes twice a product. */
  double squares() {
    return sourceSquares.total() + targetSquares.total();
  }

  /** Adds factor × (D² p ⊕ E² q). */
  void addSquares(double[][] out, double factor, double[] p, double[] q, Workers workers) {
    double[] u = Vectors.scaled(sourceSquares.times(p, workers), factor);
    double[] v = Vectors.scaled(targetSquares.times(q, workers), factor);
    if (Vectors.maxNorm(u) == 0 && Vectors.maxNorm(v) == 0) {
      return;
    }
    Matrices.forEachRow(
        u.length,
        v.length,
        workers,
        i -> {
          double[] row = out[i];
          double own = u[i];
          for (int j = 0; j < row.length; j++) {
            row[j] += own + v[j];
          }
        });
  }

  /** Adds factor × D P Eᵀ, in the quickest way that the plan and the structures allow. */
  void addProduct(double[][] out, double factor, Plan plan, Workers workers) {
    if (plan instanceof ProductPlan product) {
      addRankOne(out, factor, product, workers);
    } else if (targetFactors.isPresent()) {
      addLowRank(out, factor, plan, workers);
    } else if (Entries.areFew(plan)) {
      addSparse(out, factor, Entries.of((StoredPlan) plan), workers);
    } else {
      addDense(out, factor, (StoredPlan) plan, workers);
    }
  }

  /** With D = L Rᵀ and E = L′ R′ᵀ, it is L (Rᵀ P R′) L′ᵀ. */
  private void addLowRank(double[][] out, double factor, Plan plan, Workers workers) {
    LowRankFactors source = sourceFactors.orElseThrow();
    LowRankFactors target = targetFactors.orElseThrow();
    double[][] core =
        NarrowMatrices.moments(
            Vectors.filled(d.length, factor),
            source.right(),
            plan.applyAll(target.right()),
            workers);
    double[][] rows = NarrowMatrices.dots(core, target.left(), workers);
    Matrices.forEachRow(
        d.length,
        (long) rows.length * e.length,
        workers,
        i -> {
          for (int k = 0; k < rows.length; k++) {
            Vectors.addScaled(out[i], source.left()[i][k], rows[k], out[i]);
          }
        });
  }

  private void addRankOne(double[][] out, double factor, ProductPlan plan, Workers workers) {
    double[] v = new double[e.length];
    Matrices.forEachRow(
        v.length, v.length, workers, j -> v[j] = Vectors.dot(e[j], plan.columnFactor()));
    Matrices.forEachRow(
        d.length,
        d.length,
        workers,
        i -> Vectors.addScaled(out[i], factor * Vectors.dot(d[i], plan.rowFactor()), v, out[i]));
  }

  /**
   * It takes one dense product, whose depth is the number of rows of P that have entries, or of
   * columns if those are fewer.
   */
  private void addSparse(double[][] out, double factor, Entries plan, Workers workers) {
    int[] rows = held(plan.rows(), d.length);
    int[] columns = held(plan.columns(), e.length);
    if (rows.length == 0) {
      return;
    }
    if (rows.length <= columns.length) {
      Matrices.addProduct(
          out,
          factor,
          rows.length,
          selecting(d, rows),
          combining(e, plan.columns(), plan.values(), ranks(plan.rows(), rows)),
          workers);
    } else {
      Matrices.addProduct(
          out,
          factor,
          columns.length,
          combining(d, plan.rows(), plan.values(), ranks(plan.columns(), columns)),
          selecting(e, columns),
          workers);
    }
  }

  /** It takes two dense products. */
  private void addDense(double[][] out, double factor, StoredPlan plan, Workers workers) {
    double[][] transposed = new double[e.length][d.length];
    MatrixProduct.Columns rowsOfPlan =
        (i, row) -> {
          Arrays.fill(row, 0);
          plan.addRow(i, 1, row);
        };
    Matrices.addProduct(transposed, 1, e.length, copying(e), rowsOfPlan, workers);
    Matrices.addProduct(out, factor, d.length, copying(d), copying(transposed), workers);
  }

  /** The distinct indices, in ascending order. */
  private static int[] held(int[] indices, int size) {
    var seen = new BitSet(size);
    for (int index : indices) {
      seen.set(index);
    }
    return seen.stream().toArray();
  }

  private static int[] ranks(int[] indices, int[] held) {
    return Arrays.stream(indices).map(index -> Arrays.binarySearch(held, index)).toArray();
  }

  private static MatrixProduct.Columns copying(double[][] matrix) {
    return (i, out) -> System.arraycopy(matrix[i], 0, out, 0, out.length);
  }

  private static MatrixProduct.Columns selecting(double[][] matrix, int[] indices) {
    return (i, out) -> {
      double[] row = matrix[i];
      for (int k = 0; k < indices.length; k++) {
        out[k] = row[indices[k]];
      }
    };
  }

  private static MatrixProduct.Columns combining(
      double[][] matrix, int[] from, double[] weights, int[] to) {
    return (i, out) -> {
      double[] row = matrix[i];
      Arrays.fill(out, 0);
      for (int k = 0; k < from.length; k++) {
        out[to[k]] += weights[k] * row[from[k]];
      }
    };
  }
}
