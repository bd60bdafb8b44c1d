package org.sluice.gromov;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.ObjIntConsumer;
import org.sluice.core.Heap;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Cost;
import org.sluice.transport.Plan;

/** A plan that lists each row's entries, by ascending column. */
final class StoredPlan implements Plan {
  /** Masses that agree to this share differ only by the rounding of the solver's integer flows. */
  static final double MASS_ROUNDING = 0x1p-44;

  private final int width;
  private final int[][] columns;
  private final double[][] masses;

  /** A plan with no entries. */
  StoredPlan(int rows, int width) {
    this.width = width;
    columns = new int[rows][0];
    masses = new double[rows][0];
  }

  static StoredPlan of(double[][] matrix) {
    var plan = new StoredPlan(matrix.length, matrix[0].length);
    for (int i = 0; i < matrix.length; i++) {
      plan.setRow(matrix[i], i);
    }
    return plan;
  }

  /** The entries of a plan that has few. */
  static StoredPlan ofSparse(Plan plan) {
    if (plan instanceof StoredPlan stored) {
      return stored;
    }
    var stored = new StoredPlan(plan.rows(), plan.columns());
    int[] counts = new int[plan.rows()];
    plan.forEachEntry((i, j, mass) -> counts[i]++);
    Arrays.setAll(stored.columns, i -> new int[counts[i]]);
    Arrays.setAll(stored.masses, i -> new double[counts[i]]);
    Arrays.fill(counts, 0);
    plan.forEachEntry(
        (i, j, mass) -> {
          stored.columns[i][counts[i]] = j;
          stored.masses[i][counts[i]++] = mass;
        });
    return stored;
  }

  /** The entries of a plan that may compute its rows. */
  static StoredPlan ofDense(Plan plan) {
    if (plan instanceof StoredPlan stored) {
      return stored;
    }
    var stored = new StoredPlan(plan.rows(), plan.columns());
    plan.forEachRow(0, plan.rows(), stored::setRow);
    return stored;
  }

  /** Σ weight × plan. */
  static StoredPlan combination(List<StoredPlan> plans, double... weights) {
    var sum = new StoredPlan(plans.get(0).rows(), plans.get(0).width);
    double[] row = new double[sum.width];
    for (int i = 0; i < sum.rows(); i++) {
      Arrays.fill(row, 0);
      for (int k = 0; k < weights.length; k++) {
        plans.get(k).addRow(i, weights[k], row);
      }
      sum.setRow(row, i);
    }
    return sum;
  }

  /** This plan less another, without the entries that differ only by rounding. */
  StoredPlan minus(StoredPlan other) {
    var difference = new StoredPlan(rows(), width);
    for (int i = 0; i < rows(); i++) {
      int[] held = new int[columns[i].length + other.columns[i].length];
      double[] changes = new double[held.length];
      int count = 0;
      for (int k = 0, l = 0; k + l < held.length; ) {
        int own = k < columns[i].length ? columns[i][k] : width;
        int others = l < other.columns[i].length ? other.columns[i][l] : width;
        double mass = own <= others ? masses[i][k++] : 0;
        changes[count] = mass - (others <= own ? other.masses[i][l++] : 0);
        held[count] = Math.min(own, others);
        count += Math.abs(changes[count]) > MASS_ROUNDING * mass ? 1 : 0;
      }
      difference.columns[i] = Arrays.copyOf(held, count);
      difference.masses[i] = Arrays.copyOf(changes, count);
    }
    return difference;
  }

  static double[][] denseOf(Plan plan) {
    Heap.require(
        (double) Double.BYTES * plan.rows() * plan.columns(),
        "a dense %s x %s plan".formatted(plan.rows(), plan.columns()));
    double[][] dense = new double[plan.rows()][plan.columns()];
    plan.forEachEntry((i, j, mass) -> dense[i][j] = mass);
    return dense;
  }

  /** Only for a plan that is being built. */
  void setRow(double[] row, int i) {
    int count = 0;
    for (double mass : row) {
      count += mass != 0 ? 1 : 0;
    }
    int[] held = new int[count];
    for (int j = 0, next = 0; next < count; j++) {
      if (row[j] != 0) {
        held[next++] = j;
      }
    }
    columns[i] = held;
    masses[i] = Vectors.select(row, held);
  }

  /** Adds a multiple of a row to a dense one. */
  void addRow(int i, double factor, double[] out) {
    for (int k = 0; k < columns[i].length; k++) {
      out[columns[i][k]] += factor * masses[i][k];
    }
  }

  /** Σ_j P_ij C_j. */
  double dotRow(int i, double[] costs) {
    double sum = 0;
    for (int k = 0; k < columns[i].length; k++) {
      sum += masses[i][k] * costs[columns[i][k]];
    }
    return sum;
  }

  /** ⟨C, P⟩. */
  double dot(Cost cost) {
    var sum = new Sum();
    forEachEntry((i, j, mass) -> sum.add(mass * cost.at(i, j)));
    return sum.value();
  }

  /** Σ min(P, Q). */
  double overlap(StoredPlan other) {
    double sum = 0;
    for (int i = 0; i < columns.length; i++) {
      for (int k = 0; k < columns[i].length; k++) {
        int at = Arrays.binarySearch(other.columns[i], columns[i][k]);
        sum += at >= 0 ? Math.min(masses[i][k], other.masses[i][at]) : 0;
      }
    }
    return sum;
  }

  /** Σ P log P. */
  double entropy() {
    var sum = new Sum();
    forEachEntry((i, j, mass) -> sum.add(mass * Math.log(mass)));
    return sum.value();
  }

  @Override
  public int rows() {
    return columns.length;
  }

  @Override
  public int columns() {
    return width;
  }

  @Override
  public long entryCount() {
    return Arrays.stream(columns).mapToLong(row -> row.length).sum();
  }

  @Override
  public void forEachEntry(EntryConsumer consumer) {
    for (int i = 0; i < columns.length; i++) {
      for (int k = 0; k < columns[i].length; k++) {
        consumer.accept(i, columns[i][k], masses[i][k]);
      }
    }
  }

  @Override
  public void forEachRow(int from, int to, ObjIntConsumer<double[]> consumer) {
    Objects.checkFromToIndex(from, to, rows());
    double[] row = new double[width];
    for (int i = from; i < to; i++) {
      Arrays.fill(row, 0);
      addRow(i, 1, row);
      consumer.accept(row, i);
    }
  }

  @Override
  public double[][] toDense() {
    return denseOf(this);
  }
}
