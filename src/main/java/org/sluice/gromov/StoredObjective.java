package org.sluice.gromov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.sluice.core.Heap;
import org.sluice.numeric.Lazy;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.DenseCost;
import org.sluice.transport.Plan;
import org.sluice.transport.Remedy;

/** The objective for structures that are held as matrices. */
final class StoredObjective implements Objective {
  /** The n × m arrays of an exact search: two gradients, and the solver's copies of one. */
  private static final int EXACT_ARRAYS = 4;

  /** An entropic search also holds a kernel and up to three plans. */
  private static final int ENTROPIC_ARRAYS = 10;

  /** A gradient is updated at most this often in a row, since each update adds its rounding. */
  private static final int MAX_UPDATES = 32;

  private final GromovProblem problem;
  private final int n;
  private final int m;
  private final List<StructurePair> parts;
  private final Optional<DenseCost> features;

  StoredObjective(GromovProblem problem, Workers workers) {
    this.problem = problem;
    n = problem.source().size();
    m = problem.target().size();
    requireRoom();
    parts =
        StructurePair.partsOf(
            problem.source().matrix(problem.metric(), workers),
            problem.target().matrix(problem.metric(), workers),
            workers);
    features = problem.features().map(cost -> stored(cost, workers));
  }

  private void requireRoom() {
    double entries =
        (double) n * n + (double) m * m + (problem.features().isPresent() ? (double) n * m : 0);
    Heap.require(
        Double.BYTES * entries + bytesPerSearch(),
        "Gromov-Wasserstein with stored structures of %s and %s points".formatted(n, m),
        Remedy.of("use points with the metric sqeuclidean").by("use", "metric", "sqeuclidean"),
        Remedy.of("use fewer points"));
  }

  private DenseCost stored(Cost cost, Workers workers) {
    if (cost instanceof DenseCost dense && dense.listedPairs().isEmpty()) {
      return dense;
    }
    double[][] rows = new double[n][];
    Matrices.forEachRow(n, m, workers, i -> rows[i] = Matrices.row(cost, i));
    return Cost.dense(rows);
  }

  @Override
  public Evaluation at(Plan plan, Workers workers) {
    return new AtPlan(plan, workers, Optional.empty());
  }

  @Override
  public boolean concave() {
    return false;
  }

  @Override
  public List<Start> starts(Workers workers, Options options) {
    List<Start> starts = new ArrayList<>();
    starts.add(new Start.At(new ProductPlan(problem.sourceWeights(), problem.targetWeights())));
    if (problem.alpha() > 0) {
      starts.addAll(ProfileStarts.of(problem, parts, features, workers));
      starts.addAll(LowRankObjective.startsByCoordinates(problem, workers, options));
    }
    return starts;
  }

  @Override
  public double bytesPerSearch() {
    return (double) Double.BYTES
        * n
        * m
        * (problem.epsilon() == 0 ? EXACT_ARRAYS : ENTROPIC_ARRAYS);
  }

  /** Half the distortion's gradient at a sparse plan, and the updates that led to it. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Known(StoredPlan plan, double[][] half, int updates) {}

  private final class AtPlan implements Evaluation {
    private final Plan plan;
    private final Workers workers;

    /** The plan's entries, if it has few. */
    private final Optional<StoredPlan> sparse;

    private final double distortion;
    private final double featureCost;
    private final Lazy<double[][]> half = new Lazy<>(this::halfGradient);
    private final Lazy<DenseCost> gradient = new Lazy<>(this::fused);

    /** At an earlier plan, until this one's is needed. */
    private Optional<Known> known;

    AtPlan(Plan given, Workers workers, Optional<Known> earlier) {
      this.workers = workers;
      known = earlier;
      plan =
          given instanceof ProductPlan
              ? given
              : problem.epsilon() == 0
                  ? StoredPlan.ofSparse(given)
                  : StoredPlan.ofDense(given.withThreads(workers.threads()));
      sparse =
          plan instanceof StoredPlan stored && Entries.areFew(stored)
              ? Optional.of(stored)
              : Optional.empty();
      featureCost = features.map(cost -> dot(cost::row)).orElse(0.0);
      distortion =
          sparse
              .map(Entries::of)
              .map(
                  entries ->
                      parts.stream().mapToDouble(part -> part.distortion(entries, workers)).sum())
              .orElseGet(() -> Math.max(0, dot(i -> half.get()[i])));
    }

    /** ⟨C, P⟩, given the rows of C. */
    private double dot(IntFunction<double[]> rows) {
      double[] terms = new double[n];
      Arrays.setAll(
          terms,
          i ->
              plan instanceof ProductPlan product
                  ? product.dotRow(i, rows.apply(i))
                  : ((StoredPlan) plan).dotRow(i, rows.apply(i)));
      return Sum.of(terms);
    }

    /** The gradient is linear in the plan, and a late step moves few of its rows. */
    private double[][] halfGradient() {
      Optional<Known> near =
          known.filter(earlier -> sparse.isPresent() && earlier.updates() < MAX_UPDATES);
      Plan change =
          near.<Plan>map(
                  earlier ->
                      StoredPlan.combination(List.of(sparse.orElseThrow(), earlier.plan()), 1, -1))
              .orElse(plan);
      double[][] sum = new double[n][];
      Arrays.setAll(sum, i -> near.isPresent() ? near.get().half()[i].clone() : new double[m]);
      double[] p = change.apply(Vectors.filled(m, 1));
      double[] q = change.applyTransposed(Vectors.filled(n, 1));
      for (StructurePair part : parts) {
        part.addSquares(sum, p, q, workers);
        if (change instanceof ProductPlan product) {
          part.addProduct(sum, -2, product, workers);
        } else if (sparse.isPresent()) {
          part.addProduct(sum, -2, Entries.of((StoredPlan) change), workers);
        } else {
          part.addProduct(sum, -2, (StoredPlan) change, workers);
        }
      }
      int updates = near.map(earlier -> earlier.updates() + 1).orElse(0);
      known = sparse.map(entries -> new Known(entries, sum, updates));
      return sum;
    }

    private DenseCost fused() {
      double alpha = problem.alpha();
      double[][] halves = half.get();
      double[][] rows = new double[n][];
      Matrices.forEachRow(
          n,
          m,
          workers,
          i -> {
            double[] row = Vectors.scaled(halves[i], 2);
            if (features.isPresent()) {
              double[] costs = features.get().row(i);
              for (int j = 0; j < m; j++) {
                row[j] = Objective.fuse(alpha, costs[j], row[j]);
              }
            }
            rows[i] = row;
          });
      return Cost.dense(rows);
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
      return gradient.get();
    }

    @Override
    public double gradientAtPlan() {
      return dot(gradient.get()::row);
    }

    @Override
    public double pairCost(int row, int column) {
      return Objective.fuse(
          problem.alpha(),
          features.map(cost -> cost.at(row, column)).orElse(0.0),
          half.get()[row][column]);
    }

    @Override
    public Evaluation movedTo(Plan next) {
      return new AtPlan(next, workers, known);
    }
  }
}
