package org.sluice.gromov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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

  /** A plan is sparse if it has up to this many entries for each point of either side. */
  private static final int SPARSE_ENTRIES_PER_POINT = 8;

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
    requireRoom(1);
    parts =
        StructurePair.partsOf(
            problem.source().matrix(problem.metric(), workers),
            problem.target().matrix(problem.metric(), workers),
            workers);
    features = problem.features().map(cost -> stored(cost, workers));
  }

  private void requireRoom(int copies) {
    double entries =
        copies * ((double) n * n + (double) m * m)
            + (problem.features().isPresent() ? (double) n * m : 0);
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
    private final Plan given;
    private final StoredPlan plan;
    private final Workers workers;
    private final boolean sparse;
    private final double distortion;
    private final double featureCost;
    private final Lazy<Cost> gradient = new Lazy<>(this::fused);

    /** At an earlier plan until this one's is needed. */
    private Optional<Known> known;

    AtPlan(Plan given, Workers workers, Optional<Known> earlier) {
      this.given = given;
      this.workers = workers;
      known = earlier;
      plan =
          problem.epsilon() == 0 && !(given instanceof ProductPlan)
              ? StoredPlan.ofSparse(given)
              : StoredPlan.ofDense(given.withThreads(workers.threads()));
      sparse = plan.entryCount() <= (long) SPARSE_ENTRIES_PER_POINT * (n + m);
      featureCost = features.map(plan::dot).orElse(0.0);
      if (sparse) {
        Entries entries = Entries.of(plan);
        distortion = parts.stream().mapToDouble(part -> part.distortion(entries, workers)).sum();
      } else {
        double[][] half = half();
        var sum = new Sum();
        plan.forEachEntry((i, j, mass) -> sum.add(mass * half[i][j]));
        distortion = Math.max(0, sum.value());
      }
    }

    @SuppressWarnings("ReferenceEquality")
    private double[][] half() {
      if (known.isEmpty() || known.get().plan() != plan) {
        known =
            Optional.of(known.filter(this::isNear).map(this::updated).orElseGet(this::computed));
      }
      return known.get().half();
    }

    private boolean isNear(Known earlier) {
      return sparse
          && earlier.updates() < MAX_UPDATES
          && earlier.plan().entryCount() <= (long) SPARSE_ENTRIES_PER_POINT * (n + m);
    }

    private Known computed() {
      double[][] half = new double[n][m];
      for (StructurePair part : parts) {
        addSquares(part, half, plan);
        if (given instanceof ProductPlan product) {
          part.addProduct(half, -2, product, workers);
        } else if (sparse) {
          part.addProduct(half, -2, Entries.of(plan), workers);
        } else {
          part.addProduct(half, -2, plan, workers);
        }
      }
      return new Known(plan, half, 0);
    }

    /** The gradient is linear in the plan, and a late step moves few of its rows. */
    private Known updated(Known earlier) {
      StoredPlan change = StoredPlan.combination(List.of(plan, earlier.plan()), 1, -1);
      double[][] half = Arrays.stream(earlier.half()).map(double[]::clone).toArray(double[][]::new);
      for (StructurePair part : parts) {
        addSquares(part, half, change);
        part.addProduct(half, -2, Entries.of(change), workers);
      }
      return new Known(plan, half, earlier.updates() + 1);
    }

    private void addSquares(StructurePair part, double[][] half, StoredPlan of) {
      part.addSquares(
          half,
          1,
          of.apply(Vectors.filled(m, 1)),
          of.applyTransposed(Vectors.filled(n, 1)),
          workers);
    }

    private Cost fused() {
      double alpha = problem.alpha();
      double[][] half = half();
      double[][] rows = new double[n][];
      Matrices.forEachRow(
          n,
          m,
          workers,
          i -> {
            double[] row = Vectors.scaled(half[i], 2);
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
      return plan.dot(gradient());
    }

    @Override
    public double pairCost(int row, int column) {
      return Objective.fuse(
          problem.alpha(),
          features.map(cost -> cost.at(row, column)).orElse(0.0),
          half()[row][column]);
    }

    @Override
    public Evaluation movedTo(Plan next) {
      return new AtPlan(next, workers, known);
    }
  }
}
