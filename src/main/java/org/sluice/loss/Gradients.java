package org.sluice.loss;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.solver.presolve.PostsolvedPlan;
import org.sluice.transport.PointCost;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * The derivatives of an objective, or of a {@link Divergence}, by the points and by the weights.
 * They come from the optimal plan and potentials, in a few passes over the pairs and in O(n + m)
 * memory. They are as accurate as the plan, and have no bounds. Each of the four is computed when
 * it is first asked for.
 *
 * <ul>
 *   <li>After {@link Problem#normalized}, they are by the weights as they were given.
 *   <li>Otherwise a balanced problem allows only changes that keep the totals equal. A constant may
 *       then move from one side's derivatives to the other's. It is chosen to give both the same
 *       weighted mean.
 *   <li>A point with no mass has the derivative for a weight that grows from 0. Under the entropy
 *       regulariser that is −∞, and the one at the weight {@link Double#MIN_NORMAL} is given.
 *   <li>Where the objective has a kink, as it may at ε = 0, they are those of the plan and the
 *       potentials that the solver found.
 * </ul>
 */
public final class Gradients {
  private final SideGradient source;
  private final SideGradient target;

  Gradients(SideGradient source, SideGradient target) {
    this.source = source;
    this.target = target;
  }

  /** The gradients of the result's objective, on every core. */
  public static Gradients of(Result result) {
    return of(result, Options.defaults().threads());
  }

  /**
   * The gradients of the result's objective, on this many threads.
   *
   * @throws org.sluice.transport.InvalidInputException if the solve ended with no plan
   */
  public static Gradients of(Result result, int threads) {
    return bySolvedWeights(result, threads).beforeNormalizing(result.problem());
  }

  /** The same, by the weights that the problem was solved with. */
  static Gradients bySolvedWeights(Result result, int threads) {
    Problem problem = result.problem();
    PostsolvedPlan plan = Results.plan(result, "gradients").withThreads(threads);
    Potentials potentials = result.potentials();
    SideGradient source = ofSide(problem, plan, potentials, Side.SOURCE, threads);
    SideGradient target = ofSide(problem, plan, potentials, Side.TARGET, threads);
    if (!WeightGradient.isBalanced(problem)) {
      return new Gradients(source, target);
    }
    DoubleSupplier shift =
        () -> (target.mean(problem.targetWeights()) - source.mean(problem.sourceWeights())) / 2;
    return new Gradients(source.shifted(shift), target.shifted(() -> -shift.getAsDouble()));
  }

  /**
   * Half the derivative of OT(a, a), whose measure is on both sides. If the problem is symmetric,
   * so is an optimal plan, and the mean of f and g is an optimal potential for both sides.
   */
  static SideGradient halfOfSelf(Result result, int threads) {
    Problem problem = result.problem();
    if (!SelfTransport.isSymmetric(problem)) {
      Gradients both = bySolvedWeights(result, threads);
      return both.source.plus(1, both.target).scaled(0.5);
    }
    PostsolvedPlan plan = Results.plan(result, "gradients").withThreads(threads);
    Potentials potentials = result.potentials();
    double[] mean = potentials.f();
    double[] g = potentials.g();
    Arrays.setAll(mean, i -> (mean[i] + g[i]) / 2);
    return ofSide(problem, plan, Potentials.of(mean, mean), Side.SOURCE, threads);
  }

  private static SideGradient ofSide(
      Problem problem, PostsolvedPlan plan, Potentials potentials, Side side, int threads) {
    return new SideGradient(
        () -> {
          try (var workers = new Workers(threads)) {
            return WeightGradient.of(problem, potentials, side, workers);
          }
        },
        () ->
            problem.cost() instanceof PointCost cost && cost.pointMetric().hasGradient()
                ? Optional.of(PointGradient.of(cost, plan, side))
                : Optional.empty());
  }

  Gradients beforeNormalizing(Problem problem) {
    return new Gradients(
        source.beforeNormalizing(problem, Side.SOURCE),
        target.beforeNormalizing(problem, Side.TARGET));
  }

  SideGradient side(Side side) {
    return side == Side.SOURCE ? source : target;
  }

  /** A copy of the derivative by each source's weight. */
  public synchronized double[] sourceWeights() {
    return source.weights().clone();
  }

  /** A copy of the derivative by each target's weight. */
  public synchronized double[] targetWeights() {
    return target.weights().clone();
  }

  /**
   * A copy of the derivatives by each source's coordinates. A cost matrix has none, and nor does a
   * custom metric that was given no gradient.
   */
  public synchronized Optional<double[][]> sourcePoints() {
    return source.points().map(Gradients::copy);
  }

  /** A copy of the derivatives by each target's coordinates, where the sources have them. */
  public synchronized Optional<double[][]> targetPoints() {
    return target.points().map(Gradients::copy);
  }

  private static double[][] copy(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }
}
