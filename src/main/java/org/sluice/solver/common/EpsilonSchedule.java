package org.sluice.solver.common;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Instance;

/**
 * ε-scaling (Kosowsky and Yuille, 1994; Schmitzer, arXiv:1610.06519): a problem at a small ε is
 * reached through stages whose regularisation η falls by a fixed ratio. Each stage starts from
 * potentials predicted from those before it.
 */
public final class EpsilonSchedule {
  /** A stage nearer than this ratio to the last is not worth solving on its own. */
  private static final double MIN_RATIO_TO_LAST = 1.5;

  /** Any central value serves as an offset, so a median of a few entries is enough. */
  private static final int MEDIAN_SAMPLE = 15;

  @SuppressWarnings("ArrayRecordComponent")
  private record SolvedStage(double[] g, double eta) {}

  private final double ratio;
  private final boolean shiftInvariant;
  private Optional<SolvedStage> previous = Optional.empty();

  public EpsilonSchedule(double ratio, Instance instance) {
    this.shiftInvariant = instance.isBalanced();
    this.ratio = ratio;
  }

  /** The η nearest the start that is a whole number of stages above ε, or ε itself. */
  public double first(double start, double epsilon) {
    if (epsilon == 0) {
      return start;
    }
    double stages = Math.rint((Math.log(start) - Math.log(epsilon)) / Math.log(ratio));
    return stages > 0 ? Math.exp(Math.log(epsilon) + stages * Math.log(ratio)) : epsilon;
  }

  /** The η that lies so many stages further on, and no lower than the last. */
  public double next(double eta, int stages, double last) {
    double next = eta / Math.pow(ratio, stages);
    return next < MIN_RATIO_TO_LAST * last ? last : next;
  }

  /**
   * The start of the next stage, given the solution of this one. As η nears 0, g becomes linear in
   * it, so from the second stage on this is a secant predictor.
   */
  public double[] predict(double[] g, double[] weights, double eta, double nextEta) {
    Optional<SolvedStage> before = previous;
    previous = Optional.of(new SolvedStage(g, eta));
    if (before.isEmpty()) {
      return rescaled(g, weights, eta, nextEta);
    }
    double[] earlier = before.get().g();
    double share = (nextEta - eta) / (eta - before.get().eta());
    double[] next = new double[g.length];
    Arrays.setAll(next, j -> g[j] + share * (g[j] - earlier[j]));
    return centre(next);
  }

  /** The start of the next stage from potentials on new points, to which no history applies. */
  public double[] restartFrom(double[] g, double[] weights, double eta, double nextEta) {
    previous = Optional.empty();
    return rescaled(g, weights, eta, nextEta);
  }

  /** Keeps g − η log b, which changes little with η. */
  private double[] rescaled(double[] g, double[] weights, double eta, double nextEta) {
    double[] next = g.clone();
    if (nextEta != eta) {
      Arrays.setAll(next, j -> g[j] + (nextEta - eta) * Math.log(weights[j]));
    }
    return centre(next);
  }

  /**
   * Subtracts the median of g, in place, if the marginals are fixed, so that this changes no plan.
   * An offset left by a large η causes cancellation in (f + g − C) / η at a small one.
   */
  public double[] centre(double[] g) {
    if (!shiftInvariant) {
      return g;
    }
    double median = Vectors.sampleQuantile(g, MEDIAN_SAMPLE, 0.5);
    Arrays.setAll(g, j -> g[j] - median);
    return g;
  }
}
