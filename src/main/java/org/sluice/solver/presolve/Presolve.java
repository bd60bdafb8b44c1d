package org.sluice.solver.presolve;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.geometry.Duplicates;
import org.sluice.geometry.Geometries;
import org.sluice.geometry.Geometry;
import org.sluice.metric.CostError;
import org.sluice.metric.GroundCost;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.ExactWeights;
import org.sluice.problem.GivenProblem;
import org.sluice.problem.Instance;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;
import org.sluice.transport.Remedy;

/**
 * A problem's {@link Instance}. Points with no mass are dropped. Unless the solver must see the
 * rest as they are, copies of a point are merged, the points are sorted, and extreme masses are
 * brought into a range in which no product of them underflows.
 */
public final class Presolve implements GivenProblem {
  /** Weights saved in single precision miss their total by about a tenth of this. */
  private static final double MAX_IMBALANCE = 1e-6;

  /** Scaling by a factor this near 1 would only add rounding of its own. */
  private static final double NEGLIGIBLE_IMBALANCE = 0x1p-51;

  /** A total mass whose binary exponent is larger than this is scaled to about 1. */
  private static final int MAX_MASS_EXPONENT = 64;

  /** For ε > 0, a lighter share of the mass is raised to this: entries stay normal numbers. */
  private static final double MIN_WEIGHT_SHARE = 0x1p-200;

  /**
   * Under total variation an empty point gets this share. All of them weigh less than the weights'
   * rounding.
   */
  private static final double EMPTY_POINT_SHARE = 0x1p-90;

  /** With fewer points per thread, sorting the two sides at once does not pay. */
  private static final int SORT_GRAIN = 1000;

  private final Problem problem;
  private final boolean rearranged;
  private final Reductions reductions;
  private final PresolvedSide source;
  private final PresolvedSide target;
  private final double massScale;
  private final double minWeight;
  private final Instance instance;

  private Presolve(
      Problem problem,
      boolean rearranged,
      PointGroups rows,
      PointGroups columns,
      Geometry geometry) {
    this.problem = problem;
    this.rearranged = rearranged;
    double[] sourceWeights = problem.sourceWeights();
    double[] targetWeights = problem.targetWeights();
    double mass = Sum.of(sourceWeights);
    boolean balanced = MarginalTerms.isBalanced(problem);
    double factor = balanced ? balancingFactor(mass, Sum.of(targetWeights)) : 1;
    int exponent = Math.max(Math.getExponent(mass), Double.MIN_EXPONENT);
    massScale =
        balanced && rearranged && Math.abs(exponent) > MAX_MASS_EXPONENT
            ? Math.scalb(1.0, exponent)
            : 1;
    reductions = Reductions.of(problem);
    if (balanced) {
      minWeight = rearranged && problem.epsilon() > 0 ? MIN_WEIGHT_SHARE * (mass / massScale) : 0;
    } else {
      minWeight =
          reductions.keepsEmptyPoints()
              ? EMPTY_POINT_SHARE * Math.min(mass, problem.targetMass())
              : 0;
    }
    double[] a = scaled(sourceWeights, 1 / massScale);
    double[] b = scaled(scaled(targetWeights, 1 / massScale), factor);
    if (reductions.keepsEmptyPoints()) {
      // Such a point keeps all the mass that it gets, so it must have its share of its group.
      Arrays.setAll(a, i -> Math.max(a[i], minWeight));
      Arrays.setAll(b, j -> Math.max(b[j], minWeight));
    }
    source = new PresolvedSide(rows, a, minWeight);
    target = new PresolvedSide(columns, b, minWeight);
    var terms = MarginalTerms.of(problem, source.weights, target.weights, geometry);
    if (!balanced) {
      terms.requireBounded(geometry, problem.epsilon());
    }
    instance = new Instance(geometry, terms.source(), terms.target(), problem.epsilon());
  }

  private Presolve(Presolve other, Geometry geometry) {
    problem = other.problem;
    rearranged = other.rearranged;
    reductions = other.reductions;
    source = other.source;
    target = other.target;
    massScale = other.massScale;
    minWeight = other.minWeight;
    instance =
        new Instance(geometry, other.instance.source(), other.instance.target(), problem.epsilon());
  }

  /** The same, on another form of the instance's costs, such as a stored copy. */
  public Presolve withGeometry(Geometry geometry) {
    return new Presolve(this, geometry);
  }

  public static Presolve of(Problem problem, boolean rearrange, Workers workers) {
    return of(problem, Geometries.of(problem.cost(), workers), rearrange, workers);
  }

  /** The same, given the geometry of all the problem's points. */
  public static Presolve of(Problem problem, Geometry all, boolean rearrange, Workers workers) {
    Reductions reductions = Reductions.of(problem);
    Reductions.Kept kept = reductions.keptPoints(problem, all);
    int[] sources = kept.sources();
    int[] targets = kept.targets();
    PointGroups[] sides = new PointGroups[2];
    if (!rearrange) {
      sides[0] = PointGroups.singletons(sources);
      sides[1] = PointGroups.singletons(targets);
    } else {
      Cost cost = problem.cost();
      boolean merges = reductions.mergesCopies();
      int slices = workers.slices(Math.min(sources.length, targets.length), SORT_GRAIN) > 1 ? 2 : 1;
      workers.run(
          slices,
          slice -> {
            if (slice == 0) {
              sides[0] =
                  merges
                      ? PointGroups.of(
                          all, sources, Duplicates.amongSources(cost), workers::checkDeadline)
                      : PointGroups.singletons(all.spatialOrder(sources, workers::checkDeadline));
            }
            if (slice == slices - 1) {
              sides[1] =
                  merges
                      ? PointGroups.of(
                          all.transposed(),
                          targets,
                          Duplicates.amongTargets(cost),
                          workers::checkDeadline)
                      : PointGroups.singletons(
                          all.transposed().spatialOrder(targets, workers::checkDeadline));
            }
          });
    }
    Geometry geometry = all.select(sides[0].representatives(), sides[1].representatives());
    return new Presolve(problem, rearrange, sides[0], sides[1], geometry);
  }

  /** This order and geometry for another problem, if it has the same cost and the same zeros. */
  public Optional<Presolve> reusedFor(Problem other, boolean rearrange) {
    boolean alike =
        rearrange == rearranged
            && other.cost().equals(problem.cost())
            && Reductions.of(other).equals(reductions)
            && Arrays.equals(
                Reductions.support(other.sourceProportions()),
                Reductions.support(problem.sourceProportions()))
            && Arrays.equals(
                Reductions.support(other.targetProportions()),
                Reductions.support(problem.targetProportions()));
    return alike
        ? Optional.of(
            new Presolve(other, rearranged, source.groups, target.groups, instance.geometry()))
        : Optional.empty();
  }

  /** What scales the target weights to the source total. Totals too far apart are refused. */
  public static double balancingFactor(double source, double target) {
    double imbalance = Math.abs(source - target) / Math.max(source, target);
    if (imbalance > MAX_IMBALANCE) {
      throw InvalidInputException.of(
          "the source weights total " + source + ", but the target weights total " + target,
          Remedy.of("make them equal"),
          Remedy.of("normalise the problem").by("use", "normalize"),
          Remedy.of("make the problem unbalanced").by("use", "unbalanced"),
          Remedy.of("make it partial").by("use", "partial"));
    }
    return imbalance <= NEGLIGIBLE_IMBALANCE ? 1 : source / target;
  }

  private static double[] scaled(double[] weights, double factor) {
    return factor == 1 ? weights : Vectors.scaled(weights, factor);
  }

  @Override
  public ExactWeights exactWeights() {
    return ExactReading.of(this);
  }

  public Problem problem() {
    return problem;
  }

  PresolvedSide source() {
    return source;
  }

  PresolvedSide target() {
    return target;
  }

  @Override
  public Instance instance() {
    return instance;
  }

  @Override
  public Cost cost() {
    return problem.cost();
  }

  @Override
  public int workPerPair() {
    return Geometries.workPerPair(cost());
  }

  @Override
  public int[] rows() {
    return source.groups.representatives();
  }

  @Override
  public int[] columns() {
    return target.groups.representatives();
  }

  @Override
  public CostError formulaError() {
    return Geometries.error(cost(), GroundCost::formulaError);
  }

  @Override
  public CostError kernelError() {
    return Geometries.error(cost(), GroundCost::kernelError);
  }

  @Override
  public double minWeight() {
    return Math.max(minWeight, Double.MIN_NORMAL);
  }

  @Override
  public double massScale() {
    return massScale;
  }

  @Override
  public double constant() {
    double relative =
        problem.regularizer() == Regularizer.KL && problem.epsilon() > 0
            ? problem.epsilon() * problem.sourceMass() * targetTotal()
            : 0;
    return relative
        + droppedPenalty(source, problem.marginals().sourceRho())
        + droppedPenalty(target, problem.marginals().targetRho());
  }

  private double targetTotal() {
    return MarginalTerms.isBalanced(problem) ? problem.sourceMass() : problem.targetMass();
  }

  /** Both penalties charge ρ for each unit of a weight that gets no mass. */
  private static double droppedPenalty(PresolvedSide side, double rho) {
    return rho < Double.POSITIVE_INFINITY ? rho * side.droppedWeight() : 0;
  }

  @Override
  public double regularizerOffset(double[] rowSums, double[] columnSums) {
    if (problem.regularizer() == Regularizer.KL) {
      return -source.crossEntropy(rowSums)
          - target.crossEntropy(columnSums)
          - Sum.of(rowSums) * (1 + Math.log(massScale));
    }
    return source.entropyOfShares(rowSums)
        + target.entropyOfShares(columnSums)
        + (massScale == 1 ? 0 : Sum.of(rowSums) * Math.log(massScale));
  }

  /** A warm start in the instance's order. A target that had no mass gets the least potential. */
  public double[] targetPotentials(Potentials potentials) {
    int n = potentials.f().length;
    int m = potentials.g().length;
    if (n != cost().rows() || m != cost().columns()) {
      throw new InvalidInputException(
          "the warm start is for a %s x %s problem, but this one is %s x %s"
              .formatted(n, m, cost().rows(), cost().columns()));
    }
    double[] g = Vectors.select(potentials.g(), columns());
    Arrays.setAll(g, j -> g[j] - problem.epsilon() * target.logShare(j, columns()[j]));
    double least = Arrays.stream(g).filter(Double::isFinite).min().orElse(0);
    Arrays.setAll(g, j -> Double.isFinite(g[j]) ? g[j] : least);
    return g;
  }
}
