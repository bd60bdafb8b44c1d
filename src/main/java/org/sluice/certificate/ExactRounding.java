package org.sluice.certificate;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import org.sluice.numeric.Dyadic;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Workers;
import org.sluice.problem.EntryList;
import org.sluice.problem.ExactWeights;
import org.sluice.problem.Instance;

/**
 * Turns a plan in doubles into an {@link ExactPlan} that lacks little.
 *
 * <ol>
 *   <li>Take a maximum spanning forest of the plan's entries.
 *   <li>Keep the other entries, scaled and rounded down so that no line is overfull.
 *   <li>Fill the forest from its leaves inwards. That corrects the marginals on pairs that the plan
 *       already uses, so it meets no huge or forbidden cost.
 * </ol>
 */
final class ExactRounding {
  /** Kept entries are whole multiples of 2⁻¹⁰⁰ of the mass, which two longs sum exactly. */
  private static final int HIGH_BITS = 60;

  private static final int LOW_BITS = 40;

  /** A line of more entries than this could overflow the low long. */
  private static final int MAX_LINE = 1 << (62 - LOW_BITS);

  /**
   * Kept entries shrink by this, on top of the rounding of their sums, to stay under the weights.
   */
  private static final double MARGIN = 0x1p-48;

  private ExactRounding() {}

  private record ListEdges(EntryList entries, int rows) implements SpanningForest.Edges {
    @Override
    public int count() {
      return entries.size();
    }

    @Override
    public int rowNode(int entry) {
      return entries.row(entry);
    }

    @Override
    public int columnNode(int entry) {
      return rows + entries.column(entry);
    }

    @Override
    public double mass(int entry) {
      return entries.mass(entry);
    }
  }

  /** Takes the entries, which have these sums, as its own. Empty if the plan is still overfull. */
  static Optional<ExactPlan> refilling(
      Instance instance,
      ExactWeights weights,
      EntryList entries,
      double[] rowSums,
      double[] columnSums,
      Workers workers) {
    SpanningForest forest = forest(instance, entries, workers);
    for (int entry : forest.entries) {
      entries.setMass(entry, 0);
    }
    return shrunk(instance, weights, entries, rowSums, columnSums)
        .map(plan -> fill(plan, forest, entry -> plan.total, workers));
  }

  /**
   * The same, but the forest keeps its masses and is only topped up, to at most twice them, so that
   * a trace on a huge cost stays a trace. Where there is spare capacity, filling it anew could give
   * quite another plan.
   */
  static Optional<ExactPlan> toppingUp(
      Instance instance,
      ExactWeights weights,
      EntryList entries,
      double[] rowSums,
      double[] columnSums,
      Workers workers) {
    SpanningForest forest = forest(instance, entries, workers);
    return shrunk(instance, weights, entries, rowSums, columnSums)
        .map(plan -> fill(plan, forest, plan::amount, workers));
  }

  private static SpanningForest forest(Instance instance, EntryList entries, Workers workers) {
    return new SpanningForest(
        instance.n() + instance.m(), new ListEdges(entries, instance.n()), workers);
  }

  /** The greedy flow is a maximum one in a forest. */
  private static ExactPlan fill(
      ExactPlan plan, SpanningForest forest, IntFunction<Dyadic> limit, Workers workers) {
    for (int k = 0; k < forest.entries.length; k++) {
      workers.checkDeadline(k);
      int entry = forest.entries[k];
      plan.add(entry, plan.room(forest.leaves[k], forest.parents[k]).min(limit.apply(entry)));
    }
    return plan;
  }

  /** Shrinks the entries, and takes their exact sums off the deficits. */
  private static Optional<ExactPlan> shrunk(
      Instance instance,
      ExactWeights weights,
      EntryList entries,
      double[] rowSums,
      double[] columnSums) {
    int n = instance.n();
    var plan = new ExactPlan(n, weights, entries);
    double[] rowScales = PrimalBound.scales(instance.source().weights(), rowSums);
    double[] columnScales = PrimalBound.scales(instance.target().weights(), columnSums);
    int longest = Math.max(n, instance.m());
    double shrink = longest > MAX_LINE ? 0 : 1 - MARGIN - longest * Rounding.UNIT;
    shrink *=
        instance.target().couplesPoints() ? Math.min(1, instance.mass() / Sum.of(rowSums)) : 1;
    int unit = Math.getExponent(instance.mass()) - HIGH_BITS;
    long[] high = new long[plan.deficits.length];
    long[] low = new long[high.length];

    for (int e = 0; e < entries.size(); e++) {
      int i = entries.row(e);
      int j = entries.column(e);
      double units = Math.scalb(entries.mass(e) * rowScales[i] * columnScales[j] * shrink, -unit);
      long whole = (long) units;
      long fraction = (long) ((units - (double) whole) * (double) (1L << LOW_BITS));
      entries.setMass(
          e, Math.scalb((double) whole + (double) fraction / (double) (1L << LOW_BITS), unit));
      high[i] += whole;
      high[n + j] += whole;
      low[i] += fraction;
      low[n + j] += fraction;
    }
    for (int node = 0; node < high.length; node++) {
      Dyadic sum = Dyadic.of(high[node], unit).plus(Dyadic.of(low[node], unit - LOW_BITS));
      plan.deduct(node, sum.times(plan.denominator));
    }
    boolean overfull =
        plan.missing().signum() < 0
            || Arrays.stream(plan.deficits).anyMatch(deficit -> deficit.signum() < 0);
    return overfull ? Optional.empty() : Optional.of(plan);
  }
}
