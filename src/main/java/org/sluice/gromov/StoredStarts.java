package org.sluice.gromov;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;

/** Chooses the starts for stored structures, beside the product a ⊗ b. */
final class StoredStarts {
  /** A cost with this correlation to the gradient at a ⊗ b all but repeats that start. */
  private static final double SAME_START = 0.95;

  /**
   * Features whose match has under this share of the distortion of a ⊗ b tell how the sides
   * correspond. Those that are unrelated to the structures leave nearly all of it.
   */
  private static final double INFORMATIVE_DISTORTION = 0.8;

  private final GromovProblem problem;
  private final List<StructurePair> parts;
  private final Evaluation atProduct;

  StoredStarts(GromovProblem problem, List<StructurePair> parts, Evaluation atProduct) {
    this.problem = problem;
    this.parts = parts;
    this.atProduct = atProduct;
  }

  /** The matches of the profiles and of the features. Informative features need one at most. */
  List<Start> matches(Optional<DenseCost> features, Workers workers) {
    Start byProfiles = new Start.Matching(own -> profileCost(features, own), false);
    if (problem.alpha() == 1) {
      return List.of(byProfiles);
    }
    DenseCost linear = features.orElseThrow();
    StoredPlan rough = rowMinimumPlan(linear, workers);
    Entries entries = Entries.of(rough);
    double distortion = parts.stream().mapToDouble(part -> part.distortion(entries, workers)).sum();
    if (distortion >= INFORMATIVE_DISTORTION * atProduct.distortion()) {
      return List.of(byProfiles, new Start.Matching(own -> linear, false));
    }
    return new CostSample(atProduct.gradient()).correlation(new CostSample(linear)) >= SAME_START
        ? List.of()
        : List.of(new Start.Matching(own -> atProduct.movedTo(rough, own).gradient(), true));
  }

  private Cost profileCost(Optional<DenseCost> features, Workers workers) {
    double[][] rows = DistanceProfiles.costs(problem, parts, workers);
    features.ifPresent(
        linear -> Arrays.setAll(rows, i -> Objective.fuse(problem.alpha(), linear, i, rows[i])));
    return Cost.dense(rows);
  }

  /**
   * Each source in turn fills its cheapest targets that have room. That orients the first gradient
   * about as well as the optimal plan, which would take as long as a step.
   */
  private StoredPlan rowMinimumPlan(DenseCost cost, Workers workers) {
    double[] supply = problem.sourceWeights();
    double[] room = problem.targetWeights();
    var plan = new StoredPlan(supply.length, room.length);
    double[] row = new double[room.length];
    int[] open = Vectors.indices(room.length);
    int count = open.length;
    // The last sources get what is left, so they should not all be neighbours.
    for (int i : Matrices.bitReversed(supply.length)) {
      workers.checkDeadline(i);
      Arrays.fill(row, 0);
      while (supply[i] > 0 && count > 0) {
        int place = cheapest(cost.row(i), open, count);
        int j = open[place];
        row[j] = Math.min(supply[i], room[j]);
        supply[i] -= row[j];
        room[j] -= row[j];
        if (room[j] == 0) {
          open[place] = open[--count];
        }
      }
      plan.setRow(row, i);
    }
    return plan;
  }

  private static int cheapest(double[] costs, int[] open, int count) {
    int best = 0;
    double least = costs[open[0]];
    for (int k = 1; k < count; k++) {
      if (costs[open[k]] < least) {
        least = costs[open[k]];
        best = k;
      }
    }
    return best;
  }
}
