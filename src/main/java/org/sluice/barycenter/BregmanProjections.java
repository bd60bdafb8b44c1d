package org.sluice.barycenter;

import java.util.Arrays;
import org.sluice.numeric.Exponentials;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/**
 * One step of iterated Bregman projections (Benamou and others, arXiv:1412.5154), in the log
 * domain. Plan k is exp((f_k ⊕ g_k − C) / η). From the g_k, the step gives every plan the same row
 * sums q: the weighted geometric mean of theirs. It then finds the g_k that would balance the
 * columns.
 *
 * <p>Debiasing multiplies q by a scaling d, which tends to that of the plan from q to itself
 * (Janati, Cuturi and Gramfort, arXiv:2006.02575).
 *
 * <p>A state has a block for each g_k, over its input's support, and then one for η log d if the
 * problem is debiased.
 */
final class BregmanProjections {

  /** d converges far more slowly than the g_k, and each of its updates takes only one pass. */
  private static final int DEBIASING_UPDATES = 4;

  /** An extrapolation may move each log d this far. A smaller limit slows the acceleration. */
  private static final double MAX_DEBIASING_MOVE = 4;

  /** Its move of each g_k / η may have this range, which only a wild one exceeds. */
  private static final double MAX_POTENTIAL_MOVE = 30;

  /**
   * The plans at a state.
   *
   * @param next the state after the step
   * @param masses q, which totals 1
   * @param dual Σ λ_k ⟨g_k, a_k⟩ less the logarithm of q's total before scaling, times η. A plain
   *     step never lowers it, unless the problem is debiased
   * @param error the weighted mean of the 1-norms by which the plans miss their inputs, plus that
   *     by which the plan from q to itself misses q
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Iterate(
      double eta,
      double[][] state,
      double[][] next,
      double[][] f,
      double[] masses,
      double dual,
      double error) {}

  private final ActiveProblem problem;
  private final InputWorkers workers;
  private final int inputs;
  private final double[][] inputScales;

  BregmanProjections(ActiveProblem problem, InputWorkers workers) {
    this.problem = problem;
    this.workers = workers;
    inputs = problem.inputs.size();
    inputScales =
        problem.inputs.stream()
            .map(input -> roots(input.masses(), input.weight()))
            .toArray(double[][]::new);
  }

  Iterate at(double[][] state, double eta) {
    double[][] f = new double[inputs][];
    workers.forEachInput(
        (k, softmins, cpu) -> f[k] = softmins.ofRows(problem.atColumns(k, state[k]), eta));
    double[] logMasses =
        problem.given.debiased() ? state[inputs].clone() : new double[problem.rows.length];
    double dual = 0;
    for (int k = 0; k < inputs; k++) {
      ActiveProblem.Input input = problem.inputs.get(k);
      Vectors.addScaled(logMasses, -input.weight(), f[k], logMasses);
      dual += input.weight() * Vectors.dot(input.masses(), state[k]);
    }
    double[] masses = new double[logMasses.length];
    double total = LogDomain.normalize(logMasses, eta, masses);
    double[] logQ = LogDomain.shifted(logMasses, -total);

    double[][] next = new double[state.length][];
    double[] errors = new double[state.length];
    workers.forEachInput(
        (k, softmins, cpu) -> {
          Vectors.addScaled(f[k], 1, logQ, f[k]);
          ActiveProblem.Input input = problem.inputs.get(k);
          next[k] = Vectors.select(softmins.ofColumns(f[k], eta), input.support());
          Vectors.addScaled(next[k], eta, input.logMasses(), next[k]);
          errors[k] = input.weight() * missed(input.masses(), state[k], next[k], eta);
        });
    if (problem.given.debiased()) {
      next[inputs] = new double[logQ.length];
      errors[inputs] = debias(state[inputs], logQ, masses, eta, next[inputs]);
    }
    return new Iterate(eta, state, next, f, masses, dual - total, Sum.of(errors));
  }

  /**
   * The 1-norm by which a plan with these potentials misses the masses that the balanced ones give.
   */
  private static double missed(
      double[] masses, double[] potentials, double[] balanced, double eta) {
    double error = 0;
    for (int j = 0; j < masses.length; j++) {
      double ratio =
          Math.min(Double.MAX_VALUE, Exponentials.expm1((potentials[j] - balanced[j]) / eta));
      error += masses[j] * Math.abs(ratio);
    }
    return error;
  }

  /**
   * Moves d towards K d = q / d, with the right side held, by the multiplicative update of
   * nonnegative least squares. The paper takes one step of half the length. Returns by how much d K
   * d missed q.
   */
  private double debias(double[] logD, double[] logQ, double[] masses, double eta, double[] next) {
    Softmins softmins = workers.softmins();
    double[] minima = softmins.ofRows(logD, eta);
    double[] sums = new double[masses.length];
    double half = LogDomain.normalize(Vectors.difference(logD, minima), eta, sums) / 2;
    // The plan d K d is first scaled to total 1.
    double[] wanted = LogDomain.shifted(Vectors.difference(logQ, logD), half);
    for (int i = 0; i < next.length; i++) {
      next[i] = logD[i] + wanted[i] + minima[i];
    }
    for (int update = 1; update < DEBIASING_UPDATES; update++) {
      Vectors.addScaled(next, 1, Vectors.plus(wanted, 1, softmins.ofRows(next, eta)), next);
    }
    return Vectors.distance(sums, masses);
  }

  /**
   * A debiased state, moved into a trust region round the plain step. The error is blind to points
   * with next to no mass, so a longer move could empty some that q needs, or flood some that it
   * does not, for good.
   */
  double[][] withinTrustRegion(double[][] state, Iterate from) {
    double[][] moves = new double[state.length][];
    Arrays.setAll(moves, k -> Vectors.difference(state[k], from.next()[k]));
    double widest = Arrays.stream(moves, 0, inputs).mapToDouble(Vectors::range).max().orElseThrow();
    double share = Math.min(1, MAX_POTENTIAL_MOVE * from.eta() / widest);
    Arrays.setAll(moves, k -> Vectors.scaled(moves[k], share));
    double limit = MAX_DEBIASING_MOVE * from.eta();
    Arrays.setAll(moves[inputs], i -> Math.max(-limit, Math.min(limit, moves[inputs][i])));
    double[][] confined = new double[state.length][];
    Arrays.setAll(confined, k -> Vectors.plus(from.next()[k], 1, moves[k]));
    return confined;
  }

  /** The square roots of the masses that the state's entries govern: the dual's natural metric. */
  double[][] scales(Iterate iterate) {
    double[][] scales = Arrays.copyOf(inputScales, iterate.state().length);
    if (problem.given.debiased()) {
      scales[inputs] = roots(iterate.masses(), 1);
    }
    return scales;
  }

  private static double[] roots(double[] masses, double weight) {
    double[] roots = new double[masses.length];
    Arrays.setAll(roots, j -> Math.sqrt(weight * masses[j]));
    return roots;
  }

  /** The state whose scalings are the inputs' masses, and whose d is constant. */
  double[][] coldStart(double eta) {
    double[][] state = new double[inputs + (problem.given.debiased() ? 1 : 0)][];
    Arrays.setAll(
        state,
        k ->
            k < inputs
                ? Vectors.scaled(problem.inputs.get(k).logMasses(), eta)
                : new double[problem.rows.length]);
    return state;
  }

  /** A start at another η. It keeps d, and each g_k − η log a_k up to a constant. */
  double[][] rescaled(double[][] state, double from, double to) {
    double[][] start = new double[state.length][];
    for (int k = 0; k < inputs; k++) {
      ActiveProblem.Input input = problem.inputs.get(k);
      double[] g = Vectors.plus(state[k], to - from, input.logMasses());
      start[k] = LogDomain.shifted(g, -Vectors.dot(input.masses(), g));
    }
    if (problem.given.debiased()) {
      start[inputs] = Vectors.scaled(state[inputs], to / from);
    }
    return start;
  }
}
