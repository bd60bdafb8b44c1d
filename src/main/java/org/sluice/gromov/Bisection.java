package org.sluice.gromov;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Workers;

/**
 * Clusters of a side's points with mass, made by cutting in two whichever has the largest squared
 * error, at the mean of its widest coordinate. A k-d tree's clusters hold equal numbers of points
 * instead, which leaves large errors where a mesh has few vertices.
 */
final class Bisection {
  /** The points at these places of the order, and where they would be cut. */
  private record Cell(int from, int to, double error, int axis, double mean) {}

  private final Embedding embedding;
  private final int[] order;

  private final double[] importance;
  private final double variance;

  private final Queue<Cell> cells =
      new PriorityQueue<>(
          Comparator.comparingDouble(Cell::error).reversed().thenComparingInt(Cell::from));

  /** The error of an entry of the embedded rows counts by its importance. */
  Bisection(Embedding embedding, int[] support, double[] importance) {
    this.embedding = embedding;
    this.importance = importance;
    order = support.clone();
    cells.add(cell(0, order.length));
    variance = cells.element().error;
  }

  /** Cuts on until there are this many clusters, or each is one place. Returns their points. */
  int[][] clusters(int count, Workers workers) {
    while (cells.size() < count && cells.element().error > 0) {
      workers.checkDeadline();
      cut(cells.remove());
    }
    return cells.stream()
        .sorted(Comparator.comparingInt(Cell::from))
        .map(cell -> Arrays.copyOfRange(order, cell.from, cell.to))
        .toArray(int[][]::new);
  }

  /** The squared error of a single cluster. */
  double variance() {
    return variance;
  }

  /** The share of that which the clusters so far leave. */
  double error() {
    return variance > 0 ? cells.stream().mapToDouble(Cell::error).sum() / variance : 0;
  }

  private void cut(Cell cell) {
    int middle = cell.from;
    for (int place = cell.from; place < cell.to; place++) {
      int i = order[place];
      if (embedding.rows()[i][cell.axis] < cell.mean) {
        order[place] = order[middle];
        order[middle++] = i;
      }
    }
    if (middle == cell.from || middle == cell.to) {
      // The error was only the rounding of the mean.
      cells.add(new Cell(cell.from, cell.to, 0, cell.axis, cell.mean));
    } else {
      cells.add(cell(cell.from, middle));
      cells.add(cell(middle, cell.to));
    }
  }

  private Cell cell(int from, int to) {
    double[] mean = embedding.mean(Arrays.copyOfRange(order, from, to));
    double[] errors = new double[mean.length];
    for (int place = from; place < to; place++) {
      double[] row = embedding.rows()[order[place]];
      for (int k = 0; k < row.length; k++) {
        errors[k] +=
            embedding.weights()[order[place]]
                * importance[k]
                * (row[k] - mean[k])
                * (row[k] - mean[k]);
      }
    }
    int axis = 0;
    for (int k = 1; k < errors.length; k++) {
      axis = errors[k] > errors[axis] ? k : axis;
    }
    return new Cell(from, to, Sum.of(errors), axis, mean[axis]);
  }
}
