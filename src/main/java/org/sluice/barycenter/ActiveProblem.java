package org.sluice.barycenter;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.sluice.geometry.Geometries;
import org.sluice.geometry.Geometry;
import org.sluice.geometry.RegularGrids;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * A barycenter problem as the iteration sees it. It leaves out the inputs with no weight, the
 * columns where no input has mass, and the rows that may not send to some input.
 */
final class ActiveProblem {

  /**
   * An input with a weight above 0.
   *
   * @param index its place among the user's inputs
   * @param support the columns of the geometry at which it has mass
   * @param masses those masses, which total 1
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Input(int index, double weight, int[] support, double[] masses, double[] logMasses) {}

  final BarycenterProblem given;

  /** The costs among all the user's points. */
  final Geometry whole;

  /** The user's index of each row and each column of {@link #geometry}. */
  final int[] rows;

  final int[] columns;
  final List<Input> inputs;

  private final Lazy<Geometry> geometry;

  ActiveProblem(BarycenterProblem given, Workers workers) {
    this.given = given;
    whole = RegularGrids.recognize(Geometries.of(given.cost(), workers));
    double[] weights = given.weights();
    int[] active = IntStream.range(0, weights.length).filter(k -> weights[k] > 0).toArray();
    rows = whole.spatialOrder(usableRows(active), workers::checkDeadline);
    // Debiasing also applies the kernel from the barycenter to itself.
    columns =
        given.debiased()
            ? rows
            : whole.transposed().spatialOrder(columnsWithMass(active), workers::checkDeadline);
    geometry = new Lazy<>(() -> whole.select(rows, columns));
    inputs = Arrays.stream(active).mapToObj(k -> input(k, weights[k])).toList();
  }

  Geometry geometry() {
    return geometry.get();
  }

  private int[] usableRows(int[] active) {
    int[] usable = Vectors.indices(whole.rows());
    for (int k = 0; k < active.length && whole.forbidsPairs(); k++) {
      Geometry toInput = whole.select(Vectors.indices(whole.rows()), columnsWithMass(active[k]));
      usable = Arrays.stream(usable).filter(toInput::allowsAny).toArray();
    }
    return usable;
  }

  private int[] columnsWithMass(int... active) {
    double[] total = new double[whole.columns()];
    for (int k : active) {
      Vectors.addScaled(total, 1, given.inputs().get(k), total);
    }
    return IntStream.range(0, total.length).filter(j -> total[j] > 0).toArray();
  }

  private Input input(int index, double weight) {
    double[] own = Vectors.select(given.inputs().get(index), columns);
    int[] support = IntStream.range(0, own.length).filter(j -> own[j] > 0).toArray();
    double[] masses = Vectors.normalized(Vectors.select(own, support));
    double[] logMasses = new double[masses.length];
    Arrays.setAll(logMasses, j -> Math.log(Math.max(masses[j], Double.MIN_VALUE)));
    return new Input(index, weight, support, masses, logMasses);
  }

  /** Whether every mass of every input can be reached from a row that is left. */
  boolean reachesEveryMass() {
    return rows.length > 0
        && IntStream.range(0, columns.length).allMatch(geometry().transposed()::allowsAny);
  }

  /** An input's potentials at every column, with −∞ where it has no mass. */
  double[] atColumns(int input, double[] potentials) {
    return scatter(potentials, inputs.get(input).support(), columns.length);
  }

  /** Potentials at these indices of so many, with −∞ at the rest. */
  static double[] scatter(double[] potentials, int[] indices, int size) {
    double[] all = Vectors.filled(size, Double.NEGATIVE_INFINITY);
    for (int k = 0; k < indices.length; k++) {
      all[indices[k]] = potentials[k];
    }
    return all;
  }

  /** Masses on the rows, in the user's order. */
  double[] forUser(double[] masses) {
    double[] all = new double[whole.rows()];
    for (int i = 0; i < rows.length; i++) {
      all[rows[i]] = masses[i];
    }
    return all;
  }
}
