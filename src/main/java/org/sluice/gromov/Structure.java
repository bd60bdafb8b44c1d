package org.sluice.gromov;

import java.util.Optional;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;

/** One side's costs among its own points: a square matrix, or points under a metric. */
final class Structure {
  /** The objective sums the squares of the entries, which must not overflow. */
  private static final double MAX_ENTRY = 1e140;

  private final String side;
  private final double[][] matrix;
  private final Optional<Measure> points;

  private Structure(String side, double[][] matrix, Optional<Measure> points) {
    this.side = side;
    this.matrix = matrix;
    this.points = points;
  }

  static Structure of(String side, Measure points) {
    return new Structure(side, new double[0][], Optional.of(points));
  }

  static Structure of(String side, double[][] matrix) {
    if (matrix.length == 0) {
      throw new InvalidInputException("the " + side + " structure is empty");
    }
    for (int i = 0; i < matrix.length; i++) {
      if (matrix[i].length != matrix.length) {
        throw new InvalidInputException(
            "the %s structure is not square: it has %s rows, but row %s has %s values"
                .formatted(side, matrix.length, i + 1, matrix[i].length));
      }
      requireInRange(side, matrix[i], i);
    }
    return new Structure(side, matrix.clone(), Optional.empty());
  }

  private static void requireInRange(String side, double[] row, int i) {
    for (int k = 0; k < row.length; k++) {
      if (!(Math.abs(row[k]) <= MAX_ENTRY)) {
        throw new InvalidInputException(
            "the %s structure has %s in row %s, column %s, but needs finite numbers within 1e140 of 0"
                .formatted(side, row[k], i + 1, k + 1));
      }
    }
  }

  int size() {
    return points.map(Measure::size).orElse(matrix.length);
  }

  Optional<Measure> points() {
    return points;
  }

  /** The entries, which the caller must not change. Those of points are computed now. */
  double[][] matrix(PointMetric metric, Workers workers) {
    if (points.isEmpty()) {
      return matrix;
    }
    Cost within = within(points.get(), metric);
    double[][] rows = new double[size()][];
    workers.runRanges(
        rows.length,
        Matrices.grain(rows.length),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            workers.checkDeadline();
            rows[i] = Matrices.row(within, i);
          }
        });
    for (int i = 0; i < rows.length; i++) {
      requireInRange(side, rows[i], i);
    }
    return rows;
  }

  /** Refuses points that the metric cannot take. */
  Cost within(Measure measure, PointMetric metric) {
    try {
      return Problem.between(measure, measure).metric(metric).cost();
    } catch (InvalidInputException refusal) {
      // The problem within one side calls either side its source.
      Diagnosis why = refusal.diagnosis();
      throw InvalidInputException.of(
          new Diagnosis(why.cause().replace("source point", side + " point"), why.remedies()));
    }
  }
}
