package org.sluice.problem;

import java.util.Arrays;
import org.sluice.numeric.Dyadic;

/**
 * An instance's weights with no rounding: each is a numerator over the one denominator. Points are
 * numbered as nodes: the n sources, and then the m targets.
 *
 * @param planTotal the numerator of the mass that a plan must move, if the problem fixes that
 */
@SuppressWarnings("ArrayRecordComponent")
public record ExactWeights(Dyadic[] numerators, Dyadic denominator, Dyadic planTotal) {
  /** Each side in the given proportions, scaled to this total. */
  public static ExactWeights of(Dyadic[] source, Dyadic[] target, Dyadic total) {
    Dyadic sourceSum = Dyadic.sum(source);
    Dyadic targetSum = Dyadic.sum(target);
    Dyadic sourceFactor = targetSum.times(total);
    Dyadic targetFactor = sourceSum.times(total);
    Dyadic[] numerators = new Dyadic[source.length + target.length];
    Arrays.setAll(
        numerators,
        k ->
            k < source.length
                ? source[k].times(sourceFactor)
                : target[k - source.length].times(targetFactor));
    return new ExactWeights(numerators, sourceSum.times(targetSum), sourceSum.times(sourceFactor));
  }
}
