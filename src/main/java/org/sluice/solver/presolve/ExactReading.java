package org.sluice.solver.presolve;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.geometry.CostScale;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Dyadic;
import org.sluice.numeric.Vectors;
import org.sluice.problem.ExactWeights;
import org.sluice.problem.Instance;
import org.sluice.transport.Problem;

/**
 * Reads a problem's weights with no rounding. There is one exception. If barriers in a matrix could
 * make their last bit decide the answer, and they are all {@link SimpleFractions}, those fractions
 * are read.
 */
final class ExactReading {
  /** In a matrix, a cost this many times the spread of the ordinary ones acts as a barrier. */
  private static final double BARRIER_RATIO = 0x1p20;

  private ExactReading() {}

  static ExactWeights of(Presolve presolve) {
    return presolve.instance().isBalanced() ? balanced(presolve) : relaxed(presolve);
  }

  /** Only each side's proportions count, since the totals are made equal. */
  private static ExactWeights balanced(Presolve presolve) {
    Problem problem = presolve.problem();
    double[] a = problem.sourceProportions();
    double[] b = problem.targetProportions();
    Dyadic total =
        problem.isNormalized() && MarginalTerms.isBalanced(problem)
            ? Dyadic.ONE
            : Dyadic.sum(presolve.source().exactSums(problem.sourceWeights()));
    if (hasBarriers(presolve.instance().geometry())) {
      Optional<double[]> wholeA = SimpleFractions.numerators(a);
      Optional<double[]> wholeB = SimpleFractions.numerators(b);
      if (wholeA.isPresent() && wholeB.isPresent()) {
        a = wholeA.get();
        b = wholeB.get();
      }
    }
    return ExactWeights.of(
        presolve.source().exactSums(a),
        presolve.target().exactSums(b),
        total.times(1 / presolve.massScale()));
  }

  /** The two sides and the plan's total keep their ratios, so fractions need one denominator. */
  private static ExactWeights relaxed(Presolve presolve) {
    Instance instance = presolve.instance();
    double[] a = presolve.problem().sourceWeights();
    double[] b = presolve.problem().targetWeights();
    double mass = instance.target().couplesPoints() ? instance.mass() : 0;
    double[] given = Arrays.copyOf(a, a.length + b.length + 1);
    System.arraycopy(b, 0, given, a.length, b.length);
    given[given.length - 1] = mass;
    double[] read =
        hasBarriers(instance.geometry()) ? SimpleFractions.numerators(given).orElse(given) : given;
    Dyadic denominator = Dyadic.of(Math.rint(Vectors.max(read) / Vectors.max(given)));
    Dyadic[] source = presolve.source().exactSums(Arrays.copyOf(read, a.length));
    Dyadic[] target =
        presolve.target().exactSums(Arrays.copyOfRange(read, a.length, a.length + b.length));
    Dyadic total =
        mass > 0
            ? Dyadic.of(read[read.length - 1])
            : Dyadic.sum(instance.target().isFixed() ? target : source);
    Dyadic[] numerators = Arrays.copyOf(source, source.length + target.length);
    System.arraycopy(target, 0, numerators, source.length, target.length);
    return new ExactWeights(numerators, denominator, total);
  }

  private static boolean hasBarriers(Geometry geometry) {
    if (!geometry.unstructured() || geometry.forbidsPairs()) {
      return geometry.forbidsPairs();
    }
    Geometry.CostRange range = geometry.costRange();
    return range.high() - range.low() > BARRIER_RATIO * CostScale.spread(geometry, 0);
  }
}
