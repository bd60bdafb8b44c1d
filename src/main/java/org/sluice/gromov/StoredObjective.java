package org.sluice.gromov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.sluice.core.Heap;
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

  /** A distortion under this share of the terms that cancel in it has lost too many digits. */
  private static final double MAX_CANCELLATION = 1e-3;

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
    parts = StructurePair.partsOf(problem, workers);
    features = problem.features().map(cost -> stored(cost, workers));
  }

  private void requireRoom() {
    // The features are also fused into the gradient at a ⊗ b, which is kept for the starts.
    double entries =
        (double) n * n + (double) m * m + (problem.features().isPresent() ? 2.0 * n * m : 0);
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
  public List<Start> starts(Iterate product, Workers workers, Options options) {
    List<Start> starts = new ArrayList<>(List.of(new Start.At(product)));
    if (problem.alpha() == 0) {
      return starts;
    }
    Evaluation atProduct = product.evaluation();
    starts.addAll(new StoredStarts(problem, parts, atProduct).matches(features, workers));
    starts.addAll(LowRankObjective.startsByCoordinates(problem, workers, options));
    if (hasTiedSteps() && bytes(ENTROPIC_ARRAYS) <= Heap.budget() / 2.0) {
      GraduatedAssignment.start(problem, atProduct, workers, options).ifPresent(starts::add);
    }
    return starts;
  }

  private boolean hasTiedSteps() {
    return problem.epsilon() == 0
        && (GraduatedAssignment.suits(parts.get(0).source())
            || GraduatedAssignment.suits(parts.get(0).target()));
  }

  @Override
  public double bytesPerSearch() {
    return bytes(problem.epsilon() == 0 ? EXACT_ARRAYS : ENTROPIC_ARRAYS);
  }

  private double bytes(int arrays) {
    return (double) Double.BYTES * n * m * arrays;
  }

  private final class AtPlan implements Evaluation {
    private final Plan plan;

    /** The plan's entries, if it has few. */
    private final Optional<StoredPlan> sparse;

    /** The distortion's gradient. */
    private final double[][] slopes = new double[n][];

    /** How many updates in a row led to the slopes. */
    private final int updates;

    private final double distortion;
    private final double featureCost;
    private final DenseCost gradient;

    AtPlan(Plan given, Workers workers, Optional<AtPlan> earlier) {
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
      // The gradient is linear in the plan, and a late step moves few of its rows.
      Optional<AtPlan> near =
          earlier.filter(
              at -> sparse.isPresent() && at.sparse.isPresent() && at.updates < MAX_UPDATES);
      updates = near.map(at -> at.updates + 1).orElse(0);
      Matrices.forEachRow(
          n,
          m,
          workers,
          i -> slopes[i] = near.isPresent() ? near.get().slopes[i].clone() : new double[m]);
      addSlopes(
          near.<Plan>map(at -> sparse.orElseThrow().minus(at.sparse.orElseThrow())).orElse(plan),
          workers);
      featureCost = features.map(cost -> dot(cost::row)).orElse(0.0);
      distortion = measuredDistortion(workers);
      gradient = fused(workers);
    }

    private void addSlopes(Plan change, Workers workers) {
      double[] p = change.apply(Vectors.filled(m, 1));
      double[] q = change.applyTransposed(Vectors.filled(n, 1));
      for (StructurePair part : parts) {
        part.addSquares(slopes, 2, p, q, workers);
        part.addProduct(slopes, -4, change, workers);
      }
    }

    /** From the gradient, unless that cancels and the plan can be summed entry by entry. */
    private double measuredDistortion(Workers workers) {
      double byGradient = Math.max(0, dot(i -> slopes[i]) / 2);
      double squares = parts.stream().mapToDouble(StructurePair::squares).sum();
      if (sparse.isEmpty() || byGradient > MAX_CANCELLATION * squares) {
        return byGradient;
      }
      Entries entries = Entries.of(sparse.get());
      return parts.stream().mapToDouble(part -> part.distortion(entries, workers)).sum();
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

    private DenseCost fused(Workers workers) {
      if (features.isEmpty()) {
        return Cost.dense(slopes);
      }
      double[][] rows = new double[n][];
      Matrices.forEachRow(
          n,
          m,
          workers,
          i -> rows[i] = Objective.fuse(problem.alpha(), features.get(), i, slopes[i]));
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
      return gradient;
    }

    @Override
    public double gradientAtPlan() {
      return dot(gradient::row);
    }

    @Override
    public double pairCost(int row, int column) {
      return Objective.fuse(
          problem.alpha(),
          features.map(cost -> cost.at(row, column)).orElse(0.0),
          slopes[row][column] / 2);
    }

    @Override
    public Evaluation movedTo(Plan next, Workers workers) {
      return new AtPlan(next, workers, Optional.of(this));
    }
  }
}
