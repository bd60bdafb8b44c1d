package org.sluice.gromov;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sluice.core.Heap;
import org.sluice.metric.PointSets;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Plan;
import org.sluice.transport.PointCost;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;

/**
 * The objective between points whose structures are their squared distances. It stores no pairs,
 * unless the feature cost is a matrix. {@link EmbeddedPair} has the algebra.
 */
final class LowRankObjective implements Objective {
  /** Past this many coordinates, a step's SVD takes longer than products with stored structures. */
  private static final int MAX_DIMENSION = 128;

  /** Longer feature vectors are quicker as a matrix, which is computed only once. */
  private static final int MAX_FEATURES = 64;

  /** Past those limits, pairs are stored if this many arrays of them fit the heap. */
  private static final int SPARE_ARRAYS = 16;

  /** With a feature matrix, a search holds a gradient and what the solver makes of it. */
  private static final int ARRAYS_PER_SEARCH = 4;

  /**
   * A search holds a few copies of the embedded rows, and the solver's trees and candidate pairs.
   */
  private static final int BYTES_PER_POINT = 2000;

  private static final int BYTES_PER_COORDINATE = 8 * Double.BYTES;

  private final GromovProblem problem;
  private final Shape source;
  private final Shape target;
  private final EmbeddedPair pair;

  private LowRankObjective(
      GromovProblem problem, Shape source, Shape target, double structureWeight, Workers workers) {
    this.problem = problem;
    this.source = source;
    this.target = target;
    Optional<PointCost> vectors =
        problem
            .features()
            .filter(PointCost.class::isInstance)
            .map(PointCost.class::cast)
            .filter(cost -> isSquaredEuclidean(cost.pointMetric()))
            .filter(cost -> cost.source().dimension() <= MAX_FEATURES || !hasRoomForPairs(problem));
    double[][] f =
        vectors
            .map(cost -> PointSets.cloud(cost.source()).rows())
            .orElseGet(() -> new double[source.weights().length][0]);
    double[][] g =
        vectors
            .map(cost -> PointSets.cloud(cost.target()).rows())
            .orElseGet(() -> new double[target.weights().length][0]);
    double[] centre = NarrowMatrices.mean(f, source.weights());
    Stream.concat(Arrays.stream(f), Arrays.stream(g))
        .forEach(row -> Vectors.addScaled(row, -1, centre, row));
    pair =
        new EmbeddedPair(
            Embedding.of(source, f),
            Embedding.of(target, g),
            structureWeight,
            1 - problem.alpha(),
            vectors.isPresent()
                ? Optional.empty()
                : problem.features().map(cost -> stored(cost, workers)));
  }

  /** Empty if the structures are of another kind, or are quicker as matrices. */
  static Optional<Objective> of(GromovProblem problem, Workers workers) {
    return problem.source().points().isPresent() && isSquaredEuclidean(problem.metric())
        ? withScale(problem, 1, workers).map(Objective.class::cast)
        : Optional.empty();
  }

  /**
   * Starts for points under any other metric: those for their squared distances, scaled to the size
   * of that metric. There are none for structure matrices.
   */
  static List<Start> startsByCoordinates(GromovProblem problem, Workers workers, Options options) {
    if (problem.source().points().isEmpty()) {
      return List.of();
    }
    double scale =
        costPerSquare(problem.source(), problem.metric())
            * costPerSquare(problem.target(), problem.metric());
    return scale > 0 && Double.isFinite(scale)
        ? withScale(problem, scale, workers)
            .map(squared -> squared.byCoordinates(workers, options, false))
            .orElse(List.of())
        : List.of();
  }

  private static Optional<LowRankObjective> withScale(
      GromovProblem problem, double scale, Workers workers) {
    Measure x = problem.source().points().orElseThrow();
    Measure y = problem.target().points().orElseThrow();
    if (Math.max(x.dimension(), y.dimension()) > MAX_DIMENSION && hasRoomForPairs(problem)) {
      return Optional.empty();
    }
    double structureWeight = scale * problem.alpha() * problem.mass();
    return Shape.of(x, problem.sourceWeights(), workers)
        .flatMap(
            source ->
                Shape.of(y, problem.targetWeights(), workers)
                    .map(
                        target ->
                            new LowRankObjective(
                                problem, source, target, structureWeight, workers)));
  }

  /** The ratio of a side's costs from its first point to its squared distances. */
  private static double costPerSquare(Structure side, PointMetric metric) {
    Measure points = side.points().orElseThrow();
    double[] costs = Matrices.row(side.within(points, metric), 0);
    double[] squares = Matrices.row(Problem.between(points, points).cost(), 0);
    return Math.abs(Sum.of(costs)) / Sum.of(squares);
  }

  private static boolean isSquaredEuclidean(PointMetric metric) {
    return metric.asMetric().equals(Optional.of(Metric.SQEUCLIDEAN));
  }

  private static boolean hasRoomForPairs(GromovProblem problem) {
    double side = Math.max(problem.source().size(), problem.target().size());
    return SPARE_ARRAYS * Double.BYTES * side * side <= Heap.budget();
  }

  private static DenseCost stored(Cost cost, Workers workers) {
    boolean given = cost instanceof DenseCost && cost.listedPairs().isEmpty();
    Heap.require(
        (given ? 1.0 : 2.0) * Double.BYTES * cost.rows() * cost.columns(),
        "fused Gromov-Wasserstein with a feature matrix of %s x %s"
            .formatted(cost.rows(), cost.columns()),
        Remedy.of("give the features as vectors, with the metric sqeuclidean"),
        Remedy.of("use fewer points"));
    if (given) {
      return (DenseCost) cost;
    }
    double[][] rows = new double[cost.rows()][];
    Matrices.forEachRow(rows.length, cost.columns(), workers, i -> rows[i] = Matrices.row(cost, i));
    return Cost.dense(rows);
  }

  @Override
  public Evaluation at(Plan plan, Workers workers) {
    return new AtPlan(plan.withThreads(workers.threads()), workers);
  }

  @Override
  public boolean concave() {
    return true;
  }

  @Override
  public List<Start> starts(Iterate product, Workers workers, Options options) {
    return byCoordinates(workers, options, true);
  }

  private List<Start> byCoordinates(Workers workers, Options options, boolean areGradients) {
    return new CloudStarts(source, target, pair, problem.epsilon(), workers, options)
        .covariances().stream()
            .<Start>map(
                covariance ->
                    new Start.Matching(
                        own -> pair.gradientAt(covariance, own).cost(), areGradients))
            .toList();
  }

  @Override
  public double bytesPerSearch() {
    double n = source.weights().length;
    double m = target.weights().length;
    int width = Math.max(pair.source().rows()[0].length, pair.target().rows()[0].length);
    double pairs = pair.matrix().isPresent() ? ARRAYS_PER_SEARCH * Double.BYTES * n * m : 0;
    return pairs + (n + m) * (BYTES_PER_POINT + (double) BYTES_PER_COORDINATE * width);
  }

  private final class AtPlan implements Evaluation {
    private final Plan plan;
    private final Workers workers;
    private final PlanMoments moments;
    private final CloudDistortion parts;
    private final boolean sparse;
    private final double distortion;
    private final double featureCost;
    private final Lazy<EmbeddedPair.Gradient> gradient = new Lazy<>(this::tangent);

    AtPlan(Plan plan, Workers workers) {
      this.plan = plan;
      this.workers = workers;
      workers.checkDeadline();
      moments = PlanMoments.of(plan, pair.target());
      sparse = problem.epsilon() == 0 && !(plan instanceof ProductPlan) && Entries.areFew(plan);
      parts = new CloudDistortion(pair, moments, workers);
      distortion = sparse ? parts.byEntries(plan, workers) : parts.byMoments();
      featureCost =
          problem.features().isEmpty()
              ? 0
              : sparse || pair.matrix().isPresent()
                  ? sumOverEntries(
                      pair.matrix().<Cost>map(matrix -> matrix).orElse(problem.features().get())
                          ::at)
                  : moments.squaredDistances(
                      pair.source().featuresIn(pair.source().rows()),
                      pair.target().featuresIn(pair.target().rows()),
                      pair.target().featuresIn(moments.image()));
    }

    private double sumOverEntries(PairCost cost) {
      var sum = new Sum();
      plan.forEachEntry((i, j, mass) -> sum.add(mass * cost.at(i, j)));
      return sum.value();
    }

    private EmbeddedPair.Gradient tangent() {
      return pair.gradientAt(pair.covariance(moments.image(), problem.mass(), workers), workers);
    }

    @Override
    public double distortion() {
      return distortion;
    }

    @Override
    public double featureCost() {
      return featureCost;
    }

    @Override
    public Cost gradient() {
      return gradient.get().cost();
    }

    @Override
    public double gradientAtPlan() {
      double mapped =
          sparse ? sumOverEntries(gradient.get()::between) : gradient.get().sumUnder(moments);
      if (pair.matrix().isEmpty()) {
        return mapped;
      }
      return featureCost == Double.POSITIVE_INFINITY
          ? featureCost
          : mapped + pair.featureWeight() * featureCost;
    }

    @Override
    public double pairCost(int row, int column) {
      return Objective.fuse(
          problem.alpha(),
          problem.features().map(cost -> cost.at(row, column)).orElse(0.0),
          parts.ofPair(row, column));
    }

    @Override
    public Evaluation movedTo(Plan next, Workers nextWorkers) {
      return at(next, nextWorkers);
    }
  }

  @FunctionalInterface
  private interface PairCost {
    double at(int i, int j);
  }
}
