package org.sluice.solver.presolve;

import java.util.Arrays;
import org.sluice.numeric.Dyadic;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;

/** One side's weights in the instance, and each user's point's share of its group's weight. */
final class PresolvedSide {
  final PointGroups groups;
  final double[] weights;
  private final double[] pointWeights;

  /** The points' weights are in the instance's scale. A lighter group is raised to the least. */
  PresolvedSide(PointGroups groups, double[] pointWeights, double minWeight) {
    this.groups = groups;
    this.pointWeights = pointWeights;
    weights = Vectors.select(pointWeights, groups.representatives());
    for (int group = 0; groups.mergesAny() && group < weights.length; group++) {
      weights[group] = total(group);
    }
    double least = Math.max(minWeight, Double.MIN_VALUE);
    for (int group = 0; group < weights.length; group++) {
      if (weights[group] < least) {
        weights[group] = least;
      }
    }
  }

  private double total(int group) {
    var sum = new Sum();
    for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
      sum.add(pointWeight(groups.members()[k]));
    }
    return sum.value();
  }

  /** Scaling may have rounded a weight to 0, but its point keeps a potential. */
  private double pointWeight(int point) {
    return Math.max(pointWeights[point], Double.MIN_VALUE);
  }

  /** Σ sum × log weight over the groups. */
  double crossEntropy(double[] sums) {
    var total = new Sum();
    for (int group = 0; group < sums.length; group++) {
      total.add(sums[group] * Math.log(weights[group]));
    }
    return total.value();
  }

  /** The weight of the points that are in no group. */
  double droppedWeight() {
    double[] dropped = pointWeights.clone();
    Arrays.stream(groups.members()).forEach(point -> dropped[point] = 0);
    return Sum.of(dropped);
  }

  int points() {
    return pointWeights.length;
  }

  double share(int group, int point) {
    return pointWeight(point) / weights[group];
  }

  double logShare(int group, int point) {
    double weight = pointWeight(point);
    return weight == weights[group] ? 0 : Math.log(weight) - Math.log(weights[group]);
  }

  /** Σ over the groups of their sum in a plan, times Σ share × log share over their members. */
  double entropyOfShares(double[] sums) {
    var entropy = new Sum();
    for (int group = 0; groups.mergesAny() && group < sums.length; group++) {
      for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
        int point = groups.members()[k];
        entropy.add(sums[group] * share(group, point) * logShare(group, point));
      }
    }
    return entropy.value();
  }

  /** The user's potentials. A point with no mass gets −∞, which also hides it from a search. */
  double[] expand(double[] potentials, double epsilon, double offset) {
    double[] expanded = Vectors.filled(points(), Double.NEGATIVE_INFINITY);
    for (int group = 0; group < potentials.length; group++) {
      for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
        int point = groups.members()[k];
        expanded[point] = potentials[group] + epsilon * (logShare(group, point) + offset);
      }
    }
    return expanded;
  }

  /** Each group's exact sum of these values, which are in the user's order. */
  Dyadic[] exactSums(double[] values) {
    Dyadic[] sums = new Dyadic[groups.count()];
    for (int group = 0; group < sums.length; group++) {
      sums[group] = Dyadic.ZERO;
      for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
        sums[group] = sums[group].plus(Dyadic.of(values[groups.members()[k]]));
      }
    }
    return sums;
  }
}
