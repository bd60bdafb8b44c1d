package org.sluice.python;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import org.sluice.core.Heap;
import org.sluice.transport.Cost;
import org.sluice.transport.FlatArrays;
import org.sluice.transport.Measure;
import org.sluice.transport.Plan;

/**
 * Reads and writes contiguous NumPy arrays, which JPype shows as direct byte buffers. A buffer is
 * valid only during the call.
 */
public final class NumpyBuffers {
  private NumpyBuffers() {}

  private static DoubleBuffer doubles(ByteBuffer memory) {
    return memory.order(ByteOrder.nativeOrder()).asDoubleBuffer();
  }

  public static double[] vector(ByteBuffer memory) {
    DoubleBuffer values = doubles(memory);
    double[] vector = new double[values.remaining()];
    values.get(vector);
    return vector;
  }

  public static int[] indices(ByteBuffer memory) {
    IntBuffer values = memory.order(ByteOrder.nativeOrder()).asIntBuffer();
    int[] indices = new int[values.remaining()];
    values.get(indices);
    return indices;
  }

  public static Cost cost(ByteBuffer matrix, int columns) {
    return FlatArrays.cost(doubles(matrix), columns);
  }

  public static Measure measure(ByteBuffer points, int dimension) {
    return FlatArrays.measure(doubles(points), dimension);
  }

  /** A matrix with no rows yet. A buffer holds at most 2 GB, so the rows come a block at a time. */
  public static double[][] matrix(int rows, int columns) {
    Heap.require((double) Double.BYTES * rows * columns, "a " + rows + " x " + columns + " matrix");
    return new double[rows][];
  }

  public static void readRows(ByteBuffer block, double[][] matrix, int firstRow, int columns) {
    double[][] rows = FlatArrays.rows(doubles(block), columns);
    System.arraycopy(rows, 0, matrix, firstRow, rows.length);
  }

  public static void writeRows(ByteBuffer block, double[][] matrix, int firstRow) {
    DoubleBuffer out = doubles(block);
    int count = out.remaining() / matrix[0].length;
    FlatArrays.write(Arrays.copyOfRange(matrix, firstRow, firstRow + count), out);
  }

  public static void writePlan(ByteBuffer block, Plan plan, int firstRow) {
    FlatArrays.write(plan, firstRow, doubles(block));
  }

  public static void writeCosts(ByteBuffer block, Cost cost, int firstRow) {
    CostMatrix.write(cost, firstRow, doubles(block));
  }
}
