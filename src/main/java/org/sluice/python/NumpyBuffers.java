package org.sluice.python;

import static org.sluice.python.NumpyMemory.doubles;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import org.sluice.core.Heap;
import org.sluice.metric.PointSets;
import org.sluice.numeric.RowPool;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.FlatArrays;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.Plan;
import org.sluice.transport.PointCost;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;

/**
 * Reads and writes contiguous NumPy arrays. Each comes as its address in {@link NumpyMemory} and
 * its number of values. A call from Python costs microseconds, so the common ones do several steps.
 */
public final class NumpyBuffers {
  private NumpyBuffers() {}

  public static double[] vector(long address, int size) {
    double[] vector = new double[size];
    doubles(address, size).get(vector);
    return vector;
  }

  public static int[] indices(long address, int size) {
    int[] indices = new int[size];
    NumpyMemory.ints(address, size).get(indices);
    return indices;
  }

  /** Exact transport under a cost matrix, with equal weights. */
  public static Problem problem(long address, int size, int columns) {
    return Problem.of(FlatArrays.cost(doubles(address, size), columns));
  }

  /** Exact transport between two sets of points, with equal weights. */
  public static Problem between(
      long sources,
      int sourceSize,
      long targets,
      int targetSize,
      int sourceDimension,
      int targetDimension) {
    return Problem.between(
        measure(sources, sourceSize, sourceDimension, "source"),
        measure(targets, targetSize, targetDimension, "target"));
  }

  /** Points with equal weights. A refusal names the side. */
  public static Measure measure(long address, int size, int dimension, String side) {
    try {
      return FlatArrays.measure(doubles(address, size), dimension);
    } catch (InvalidInputException refusal) {
      throw refusal.at(side);
    }
  }

  /** The problem with other weights on both sides. */
  public static Problem weighted(long a, int rows, long b, int columns, Problem problem) {
    return problem.sourceWeights(vector(a, rows)).targetWeights(vector(b, columns));
  }

  /** The problem with ε, and the term that it multiplies. */
  public static Problem regularized(Problem problem, double epsilon, Regularizer regularizer) {
    return problem.epsilon(epsilon).regularizer(regularizer);
  }

  /**
   * Lets the next input, which has so many values, overwrite a problem's copy of one as large.
   * Nothing may use that problem's cost again.
   */
  public static void recycle(WeakReference<Problem> unused, long values) {
    Problem problem = unused.get();
    if (problem == null) {
      return;
    }
    double[][] arrays = arraysOf(problem.cost());
    long held = 0;
    for (double[] array : arrays) {
      held += array.length;
    }
    if (held == values) {
      RowPool.give(arrays);
    }
  }

  /** The two sides of points from {@link #between} share no array. */
  private static double[][] arraysOf(Cost cost) {
    if (cost instanceof PointCost points) {
      return new double[][] {
        PointSets.cloud(points.source()).coordinates(),
        PointSets.cloud(points.target()).coordinates()
      };
    }
    double[][] rows = new double[cost.listedPairs().isPresent() ? 0 : cost.rows()][];
    Arrays.setAll(rows, ((DenseCost) cost)::row);
    return rows;
  }

  /** A matrix with no rows yet. A window holds only so much, so the rows come a block at a time. */
  public static double[][] matrix(int rows, int columns) {
    Heap.require((double) Double.BYTES * rows * columns, "a " + rows + " x " + columns + " matrix");
    return new double[rows][];
  }

  public static void readRows(
      long address, int size, double[][] matrix, int firstRow, int columns) {
    double[][] rows = FlatArrays.rows(doubles(address, size), columns);
    System.arraycopy(rows, 0, matrix, firstRow, rows.length);
  }

  public static void writeRows(long address, int size, double[][] matrix, int firstRow) {
    int count = size / matrix[0].length;
    FlatArrays.write(
        Arrays.copyOfRange(matrix, firstRow, firstRow + count), doubles(address, size));
  }

  public static void writePlan(long address, int size, Plan plan, int firstRow) {
    FlatArrays.write(plan, firstRow, doubles(address, size));
  }

  public static void writeCosts(long address, int size, Cost cost, int firstRow) {
    CostMatrix.write(cost, firstRow, doubles(address, size));
  }
}
