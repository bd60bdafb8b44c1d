package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.backend.cpu.pairs.PairSearch;
import org.sluice.backend.cpu.pairs.RowScanner;
import org.sluice.core.Heap;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Candidate;
import org.sluice.problem.Instance;
import org.sluice.solver.common.EpsilonSchedule;
import org.sluice.solver.common.SolveContext;
import org.sluice.solver.exact.ExactMethod;

/**
 * A start for measures that are nearly equal, at an ε so small that nearly all mass stays in place.
 * ε-scaling is slow there: a stage's tolerance hides the mass that must move, and then g must
 * change by thousands of ε, far beyond any trust region.
 *
 * <p>A pair that carries a share e of its row has C_ij − (g_j − g_i) = ε log (1 / e). The moving
 * shares are all of about one size, so the answer is near that of an <em>exact</em> problem, in
 * which every cost is lower by that amount. The network simplex solves that at its usual speed.
 *
 * @param movingShare the share of the mass that is out of place if each row takes its cheapest
 *     column
 * @param isolated whether ε alone spreads less than that share, from most rows
 */
record NearlyEqualStart(SolveContext context, double movingShare, boolean isolated) {
  /** With more of the mass out of place, ε-scaling sees it and does as well. */
  private static final double MAX_MOVING_SHARE = 1e-2;

  /** A sample of so many rows may show this share moving, by chance, and still pass. */
  private static final int SAMPLED_ROWS = 32;

  private static final double MAX_SAMPLED_SHARE = 10 * MAX_MOVING_SHARE;

  /** Under this share, the rounding of the weights hides what moves. */
  private static final double MIN_MOVING_SHARE = 0x1p-52;

  /** Present if the measures are nearly equal, and a discounted copy of the costs would fit. */
  static Optional<NearlyEqualStart> of(SolveContext context) {
    Instance instance = context.instance();
    double[] a = instance.source().weights();
    double[] b = instance.target().weights();
    boolean uniform = Vectors.range(a) == 0 && Vectors.range(b) == 0;
    // Comparing the weights' norms, and then a sample, spares other problems a pass over all pairs.
    if (uniform
        || !instance.isBalanced()
        || !(Math.abs(Vectors.dot(a, a) / Vectors.dot(b, b) - 1) < MAX_MOVING_SHARE)
        || 3 * instance.geometry().bytes() > Heap.budget()) {
      return Optional.empty();
    }
    PairSearch search = context.cpu().open(instance.geometry()).search();
    search.setPotentials(new double[b.length]);
    if (!sampleStaysInPlace(a, b, search.scanner(0))) {
      return Optional.empty();
    }
    int[] cheapest = new int[a.length];
    search.forEachRow(
        (i, scanner, slice) -> {
          scanner.scan(i, 0);
          cheapest[i] = scanner.bestColumn();
        });
    double[] sums = new double[b.length];
    for (int i = 0; i < a.length; i++) {
      sums[cheapest[i]] += a[i];
    }
    double share = Vectors.distance(sums, b) / instance.mass();
    return share > MIN_MOVING_SHARE && share < MAX_MOVING_SHARE
        ? Optional.of(new NearlyEqualStart(context, share, isolated(instance, search, share)))
        : Optional.empty();
  }

  private static boolean sampleStaysInPlace(double[] a, double[] b, RowScanner scanner) {
    double excess = 0;
    for (int i = 0; i < a.length; i += 1 + a.length / SAMPLED_ROWS) {
      scanner.scan(i, 0);
      excess += Math.abs(a[i] - b[scanner.bestColumn()]) - MAX_SAMPLED_SHARE * a[i];
    }
    return excess <= 0;
  }

  private static boolean isolated(Instance instance, PairSearch search, double share) {
    double width = -Math.log(share) * instance.epsilon();
    int[] alone = new int[instance.n()];
    search.forEachRow(
        (i, scanner, slice) -> {
          scanner.scan(i, width);
          double limit = scanner.limit(width);
          var values = Arrays.stream(scanner.values(), 0, scanner.length());
          alone[i] = values.filter(value -> value <= limit).limit(2).count() < 2 ? 1 : 0;
        });
    return Arrays.stream(alone).sum() > alone.length / 2;
  }

  /** If very little moves, this plan is itself within the tolerance. */
  Candidate solve() {
    Instance instance = context.instance();
    double epsilon = instance.epsilon();
    Geometry discounted = instance.geometry().discounted(-Math.log(movingShare) * epsilon);
    Candidate exact = ExactMethod.underOtherCosts(context, discounted);
    // Where mass stays in place, f and g share the term ε log b equally.
    double[] b = instance.target().weights();
    double[] g = new double[b.length];
    Arrays.setAll(g, j -> exact.g()[j] + epsilon / 2 * Math.log(b[j]));
    return new Candidate(
        exact.plan(), new EpsilonSchedule(NewtonTuning.ETA_RATIO, instance).centre(g));
  }
}
