package org.sluice.gromov;

import java.util.Optional;
import org.sluice.Sluice;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.Plan;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * A quick descent on a coarse level, which certifies nothing. It takes full steps, with momentum on
 * the covariance C that is dropped whenever it overshoots (O'Donoghue and Candès, 2015).
 */
final class CoarseDescent {
  private final EmbeddedPair coarse;
  private final double epsilon;
  private final double leastGain;
  private Optional<Potentials> potentials = Optional.empty();
  private double[][] covariance;
  private double[][] next;
  private double value = Double.POSITIVE_INFINITY;
  private double lastGain = Double.POSITIVE_INFINITY;

  /** The steps since the momentum was last dropped. */
  private int run;

  private boolean ended;

  /** It ends at a step that gains at most {@code leastGain}. */
  CoarseDescent(EmbeddedPair coarse, double epsilon, double leastGain, double[][] start) {
    this.coarse = coarse;
    this.epsilon = epsilon;
    this.leastGain = leastGain;
    covariance = start;
    next = start;
  }

  void step(Options options, Workers workers) {
    Problem transport =
        Problem.of(
                coarse.gradientAt(next, workers).cost(),
                coarse.source().weights(),
                coarse.target().weights())
            .epsilon(epsilon);
    Result result = Sluice.solve(transport, potentials.map(options::warmStart).orElse(options));
    if (!result.converged()) {
      ended = true;
      return;
    }
    potentials = Optional.of(result.potentials());
    Plan plan = result.plan().withThreads(workers.threads());
    double[][] image = plan.applyAll(coarse.target().rows());
    double[][] reached = coarse.covariance(image, 1, workers);
    double found = coarse.value(plan, image, reached) + result.objective() - result.transportCost();
    double gain = value - found;
    if (gain > 0) {
      value = found;
      next = extrapolated(covariance, reached, run / (run + 1.0));
      covariance = reached;
      lastGain = gain;
      ended = gain <= leastGain;
      run++;
    } else {
      next = covariance;
      ended = run <= 1 || gain == 0;
      run = 1;
    }
  }

  private static double[][] extrapolated(double[][] from, double[][] to, double momentum) {
    double[][] beyond = new double[to.length][];
    for (int k = 0; k < to.length; k++) {
      beyond[k] = Vectors.scaled(to[k], 1 + momentum);
      Vectors.addScaled(beyond[k], -momentum, from[k], beyond[k]);
    }
    return beyond;
  }

  /** That of the best plan so far, or the start. */
  double[][] covariance() {
    return covariance;
  }

  /** The best plan's objective up to a constant, or +∞ if no step has been solved. */
  double value() {
    return value;
  }

  /** The value after so many more steps like the last. */
  double valueAfter(int steps) {
    return ended ? value : value - steps * lastGain;
  }

  boolean ended() {
    return ended;
  }
}
