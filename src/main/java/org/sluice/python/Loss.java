package org.sluice.python;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.sluice.loss.Divergence;
import org.sluice.loss.Gradients;
import org.sluice.transport.Cost;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/**
 * An objective or a divergence, as an autograd function needs it. It is judged by a tolerance that
 * may be looser than the one that its solve aimed for.
 *
 * @param result that of OT(a, b)
 * @param gradients empty if the solve ended with no plan
 */
public record Loss(
    double value,
    Status status,
    Optional<Diagnosis> diagnosis,
    Result result,
    Optional<Gradients> gradients) {

  /** An objective below this share of a typical one is judged as if it were that large. */
  private static final double NEGLIGIBLE_SHARE = 1e-5;

  /** Enough for a median that a few outliers do not move. */
  private static final int SAMPLED_COSTS = 31;

  static Loss of(Result result, double accepted, int threads) {
    boolean accurate = isAccurate(result, accepted);
    return new Loss(
        result.objective(),
        accurate ? Status.CONVERGED : result.status(),
        accurate ? Optional.empty() : result.diagnosis(),
        result,
        ifSolved(result.objective(), result, () -> Gradients.of(result, threads)));
  }

  static Loss of(Divergence divergence, double accepted) {
    Result cross = divergence.result();
    boolean accurate =
        divergence.converged()
            || (divergence.upperBound() >= 0
                && isAccurate(cross, accepted)
                && (divergence.gap() <= accepted
                    || isNegligible(
                        divergence.upperBound() - divergence.lowerBound(),
                        cross.problem(),
                        accepted)));
    return new Loss(
        accurate ? Math.max(0, divergence.value()) : divergence.value(),
        accurate ? Status.CONVERGED : divergence.status(),
        accurate ? Optional.empty() : divergence.diagnosis(),
        cross,
        ifSolved(divergence.value(), cross, divergence::gradients));
  }

  /**
   * As two clouds come to coincide the objective nears 0, and rounding alone then fails its
   * relative gap.
   */
  private static boolean isAccurate(Result result, double accepted) {
    return result.certificate().meets(accepted)
        || (result.status() == Status.NUMERICAL_FAILURE
            && result.marginalError() <= accepted
            && isNegligible(result.upperBound() - result.lowerBound(), result.problem(), accepted));
  }

  /**
   * A typical objective moves all the mass at the median cost, or pays the penalty if that is less.
   */
  private static boolean isNegligible(double error, Problem problem, double accepted) {
    Cost cost = problem.cost();
    var random = new SplittableRandom(0);
    double[] sample = new double[SAMPLED_COSTS];
    Arrays.setAll(
        sample,
        k -> Math.abs(cost.at(random.nextInt(cost.rows()), random.nextInt(cost.columns()))));
    double[] finite = Arrays.stream(sample).filter(Double::isFinite).sorted().toArray();
    double median = finite.length == 0 ? 0 : finite[finite.length / 2];
    double rho = Math.min(problem.marginals().sourceRho(), problem.marginals().targetRho());
    double mass = Math.min(problem.sourceMass(), problem.targetMass());
    return error <= accepted * NEGLIGIBLE_SHARE * Math.min(median, rho) * mass;
  }

  private static Optional<Gradients> ifSolved(
      double value, Result result, Supplier<Gradients> gradients) {
    return Double.isFinite(value) && Double.isFinite(result.transportCost())
        ? Optional.of(gradients.get())
        : Optional.empty();
  }

  public boolean converged() {
    return status == Status.CONVERGED;
  }
}
