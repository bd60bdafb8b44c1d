package org.sluice.barycenter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;

/** The potentials of an answer, in the user's order, from which a similar problem can start. */
final class WarmStart {

  private final int rows;
  private final int columns;
  private final int inputs;

  /** Each g_k − η log a_k, by its input's index. It is −∞ where the input has no mass. */
  private final Map<Integer, double[]> potentials = new HashMap<>();

  private final double[] masses;
  private double eta;

  /** That of an answer with these masses, which has no potentials yet. */
  WarmStart(BarycenterProblem problem, double[] masses) {
    rows = problem.cost().rows();
    columns = problem.cost().columns();
    inputs = problem.inputs().size();
    this.masses = masses;
  }

  static WarmStart of(ActiveProblem problem, BregmanProjections.Iterate iterate, double[] masses) {
    var start = new WarmStart(problem.given, masses);
    start.eta = iterate.eta();
    for (int k = 0; k < problem.inputs.size(); k++) {
      ActiveProblem.Input input = problem.inputs.get(k);
      double[] g = Vectors.plus(iterate.state()[k], -iterate.eta(), input.logMasses());
      start.potentials.put(
          input.index(),
          ActiveProblem.scatter(problem.atColumns(k, g), problem.columns, start.columns));
    }
    return start;
  }

  void requireFits(BarycenterProblem problem) {
    Cost cost = problem.cost();
    if (cost.rows() != rows || cost.columns() != columns || problem.inputs().size() != inputs) {
      throw new InvalidInputException(
          "the warm start has %s inputs and a %s x %s cost, but this problem has %s and a %s x %s cost"
              .formatted(
                  inputs, rows, columns, problem.inputs().size(), cost.rows(), cost.columns()));
    }
  }

  /** The η at which the potentials were found. */
  double eta() {
    return eta;
  }

  /** A state at {@link #eta}, unless an input now has mass where it had none. */
  Optional<double[][]> stateFor(ActiveProblem problem, Softmins softmins) {
    List<double[]> state = new ArrayList<>();
    for (ActiveProblem.Input input : problem.inputs) {
      double[] known = potentials.get(input.index());
      if (known == null) {
        return Optional.empty();
      }
      double[] g = Vectors.select(Vectors.select(known, problem.columns), input.support());
      if (!Double.isFinite(Vectors.maxNorm(g))) {
        return Optional.empty();
      }
      state.add(Vectors.plus(g, eta, input.logMasses()));
    }
    if (problem.given.debiased()) {
      // d is about √q. It is blurred first, since a pixel that has been emptied refills slowly.
      double[] logQ = Vectors.select(masses, problem.rows);
      Arrays.setAll(logQ, i -> eta * Math.log(Math.max(logQ[i], Double.MIN_NORMAL)));
      state.add(Vectors.scaled(softmins.ofRows(logQ, eta), -0.5));
    }
    return Optional.of(state.toArray(double[][]::new));
  }
}
