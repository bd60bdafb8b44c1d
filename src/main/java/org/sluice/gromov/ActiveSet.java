package org.sluice.gromov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sluice.numeric.Vectors;

/**
 * A plan as a convex combination of the plans that led to it. Frank–Wolfe steps alone zigzag
 * towards an optimum inside a face. Moving weight between these plans ends that, and takes no
 * transport problem (Lacoste-Julien and Jaggi, 2015).
 */
final class ActiveSet {
  /** Past this many plans, the lightest two are merged, which bounds the work of a step. */
  private static final int MAX_PLANS = 400;

  /** A correction takes up to this many pairwise steps for each plan. */
  private static final int STEPS_PER_PLAN = 200;

  private final List<StoredPlan> plans = new ArrayList<>();

  /** Entry (s, t) is ⟨∇F(plan s), plan t⟩. The gradient is affine, so rows combine as plans do. */
  private final double[][] slopes = new double[MAX_PLANS + 1][];

  private final double[] linear = new double[MAX_PLANS + 1];
  private final double[] weights = new double[MAX_PLANS + 1];
  private final double featureWeight;

  ActiveSet(Iterate first, double alpha) {
    featureWeight = 1 - alpha;
    add(first);
    weights[0] = 1;
  }

  private void add(Iterate iterate) {
    int last = plans.size();
    plans.add(StoredPlan.ofSparse(iterate.plan()));
    linear[last] = featureWeight * iterate.evaluation().featureCost();
    weights[last] = 0;
    slopes[last] = new double[MAX_PLANS + 1];
    for (int s = 0; s <= last; s++) {
      slopes[last][s] = plans.get(s).dot(iterate.evaluation().gradient());
      slopes[s][last] = slopes[last][s] - linear[s] + linear[last];
    }
  }

  /** Moves this share of the way to another plan. */
  void step(Iterate towards, double share) {
    add(towards);
    for (int s = 0; s < plans.size(); s++) {
      weights[s] *= 1 - share;
    }
    weights[plans.size() - 1] = share;
    if (plans.size() > MAX_PLANS) {
      int[] lightest = Vectors.sortedBy(Vectors.indices(plans.size()), s -> weights[s]);
      merge(lightest[1], lightest[0]);
    }
  }

  /** Takes pairwise steps, each with an exact line search, until the slopes are this close. */
  void correct(double spread) {
    int count = plans.size();
    double[] slope = new double[count];
    for (int s = 0; s < count; s++) {
      Vectors.addScaled(slope, weights[s], slopes[s], slope);
    }
    for (int step = 0; step < STEPS_PER_PLAN * count; step++) {
      int to = 0;
      int from = 0;
      for (int s = 1; s < count; s++) {
        to = slope[s] < slope[to] ? s : to;
        from = weights[s] > 0 && (weights[from] == 0 || slope[s] > slope[from]) ? s : from;
      }
      double descent = slope[from] - slope[to];
      if (descent <= spread) {
        break;
      }
      double curvature = slopes[to][to] - slopes[to][from] - slopes[from][to] + slopes[from][from];
      double moved = curvature * weights[from] > descent ? descent / curvature : weights[from];
      weights[from] -= moved;
      weights[to] += moved;
      Vectors.addScaled(slope, moved, slopes[to], slope);
      Vectors.addScaled(slope, -moved, slopes[from], slope);
    }
    for (int s = count - 1; s >= 0; s--) {
      if (weights[s] <= 0) {
        remove(s);
      }
    }
  }

  private void merge(int kept, int removed) {
    double total = weights[kept] + weights[removed];
    double share = total > 0 ? weights[removed] / total : 0;
    plans.set(
        kept,
        StoredPlan.combination(List.of(plans.get(kept), plans.get(removed)), 1 - share, share));
    linear[kept] += share * (linear[removed] - linear[kept]);
    for (int s = 0; s < plans.size(); s++) {
      slopes[kept][s] += share * (slopes[removed][s] - slopes[kept][s]);
    }
    for (int s = 0; s < plans.size(); s++) {
      slopes[s][kept] += share * (slopes[s][removed] - slopes[s][kept]);
    }
    weights[kept] = total;
    remove(removed);
  }

  /** The last plan takes the place of this one. */
  private void remove(int index) {
    int last = plans.size() - 1;
    plans.set(index, plans.get(last));
    plans.remove(last);
    linear[index] = linear[last];
    weights[index] = weights[last];
    slopes[index] = slopes[last];
    for (int s = 0; s < last; s++) {
      slopes[s][index] = slopes[s][last];
    }
  }

  StoredPlan plan() {
    return StoredPlan.combination(plans, Arrays.copyOf(weights, plans.size()));
  }
}
