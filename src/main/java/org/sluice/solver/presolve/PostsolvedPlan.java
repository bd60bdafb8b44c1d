package org.sluice.solver.presolve;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.sluice.backend.cpu.pairs.GibbsSums;
import org.sluice.backend.cpu.pairs.Softmin;
import org.sluice.certificate.PlanRows;
import org.sluice.core.Heap;
import org.sluice.numeric.Workers;
import org.sluice.problem.Coupling;
import org.sluice.problem.Instance;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Plan;
import org.sluice.transport.Remedy;

/**
 * An instance's plan, seen with the user's own points and masses. For ε > 0, merged points share
 * their group's entries in proportion to their weights, as entropy demands. For ε = 0 they take
 * them in turn, which keeps the plan sparse.
 *
 * <p>Its products are threaded, except where copies take entries in turn: those are read one by
 * one.
 */
public final class PostsolvedPlan implements Plan {
  /** exp(−this) is below the range of doubles, so that a dense plan loses no entry. */
  private static final double NO_TRUNCATION = 1500;

  /** Fewer entries than this are not worth handing to another thread. */
  private static final int ENTRIES_PER_THREAD = 1 << 16;

  private final Presolve presolve;
  private final Coupling plan;

  private final int threads;

  PostsolvedPlan(Presolve presolve, Coupling plan) {
    this(presolve, plan, Runtime.getRuntime().availableProcessors());
  }

  private PostsolvedPlan(Presolve presolve, Coupling plan, int threads) {
    this.presolve = presolve;
    this.plan = plan;
    this.threads = threads;
  }

  @Override
  public PostsolvedPlan withThreads(int threads) {
    if (threads < 1) {
      throw new InvalidInputException("threads is " + threads + ", but must be at least 1");
    }
    return new PostsolvedPlan(presolve, plan, threads);
  }

  @Override
  public int rows() {
    return presolve.cost().rows();
  }

  @Override
  public int columns() {
    return presolve.cost().columns();
  }

  @Override
  public void forEachEntry(EntryConsumer consumer) {
    PlanRows reader = userRows(Softmin.lossless(presolve.instance().m()));
    double[] masses = new double[columns()];
    int[] found = new int[columns()];
    int[] count = {0};
    EntryConsumer collect =
        (row, column, mass) -> {
          masses[column] = mass;
          found[count[0]++] = column;
        };
    for (int row = 0; row < rows(); row++) {
      count[0] = 0;
      reader.forEachInRow(row, collect);
      Arrays.sort(found, 0, count[0]);
      for (int k = 0; k < count[0]; k++) {
        if (masses[found[k]] > 0) {
          consumer.accept(row, found[k], masses[found[k]]);
        }
      }
    }
  }

  @Override
  public double[] apply(double[] vector) {
    return ofRows()
        .filter(products -> vector.length == columns())
        .map(products -> products.apply(vector))
        .orElseGet(() -> Plan.super.apply(vector));
  }

  @Override
  public double[] applyTransposed(double[] vector) {
    return ofColumns()
        .filter(products -> vector.length == rows())
        .map(products -> products.apply(vector))
        .orElseGet(() -> Plan.super.applyTransposed(vector));
  }

  @Override
  public double[][] applyAll(double[][] targetValues) {
    return ofRows()
        .filter(products -> products.accepts(targetValues))
        .map(products -> products.apply(targetValues))
        .orElseGet(() -> Plan.super.applyAll(targetValues));
  }

  @Override
  public double[][] applyAllTransposed(double[][] sourceValues) {
    return ofColumns()
        .filter(products -> products.accepts(sourceValues))
        .map(products -> products.apply(sourceValues))
        .orElseGet(() -> Plan.super.applyAllTransposed(sourceValues));
  }

  @Override
  public double[][] barycentricProjection(double[][] targetValues) {
    return ofRows()
        .filter(products -> products.accepts(targetValues))
        .map(products -> products.barycentricProjection(targetValues))
        .orElseGet(() -> Plan.super.barycentricProjection(targetValues));
  }

  /** For each source, Σ_j P_ij v_ij. The term must not tell the copies of a point apart. */
  public double[][] sumAlongRows(int width, Supplier<GibbsSums.PairTerm> terms) {
    return ofRows()
        .map(products -> products.sumPairs(width, terms))
        .orElseGet(
            () -> {
              GibbsSums.PairTerm term = terms.get();
              double[][] sums = new double[rows()][width];
              forEachEntry((i, j, mass) -> term.add(i, j, mass, sums[i]));
              return sums;
            });
  }

  /** The same for the transposed plan: the term is given the target, and then the source. */
  public double[][] sumAlongColumns(int width, Supplier<GibbsSums.PairTerm> terms) {
    return ofColumns()
        .map(products -> products.sumPairs(width, terms))
        .orElseGet(
            () -> {
              GibbsSums.PairTerm term = terms.get();
              double[][] sums = new double[columns()][width];
              forEachEntry((i, j, mass) -> term.add(j, i, mass, sums[j]));
              return sums;
            });
  }

  private Optional<PlanProducts> ofRows() {
    return products(/* transposed= */ false);
  }

  private Optional<PlanProducts> ofColumns() {
    return products(/* transposed= */ true);
  }

  /** Where this is empty, or the values have the wrong shape, the interface's own methods serve. */
  private Optional<PlanProducts> products(boolean transposed) {
    return splitsGroups()
        ? Optional.empty()
        : Optional.of(new PlanProducts(presolve, plan, transposed, threads));
  }

  private boolean splitsGroups() {
    return presolve.instance().epsilon() == 0
        && (presolve.source().groups.mergesAny() || presolve.target().groups.mergesAny());
  }

  @Override
  public double[][] toDense() {
    Heap.require(
        (double) Double.BYTES * rows() * columns(),
        "a dense " + rows() + " x " + columns() + " plan",
        Remedy.of("write it sparse, as .mtx"),
        Remedy.of("visit its entries"));
    double[][] dense = new double[rows()][columns()];
    forEachRow(0, rows(), (row, i) -> System.arraycopy(row, 0, dense[i], 0, row.length));
    return dense;
  }

  @Override
  public void forEachRow(int from, int to, ObjIntConsumer<double[]> consumer) {
    Objects.checkFromToIndex(from, to, rows());
    // Each reader would split the groups anew, and a stored plan's rows are only copied.
    try (var workers = new Workers(plan instanceof Coupling.Gibbs ? threads : 1)) {
      workers.runRanges(
          to - from,
          Math.max(1, ENTRIES_PER_THREAD / columns()),
          (first, last) -> {
            PlanRows reader = userRows(NO_TRUNCATION);
            double[] row = new double[columns()];
            EntryConsumer write = (i, j, mass) -> row[j] = mass;
            for (int i = from + first; i < from + last; i++) {
              Arrays.fill(row, 0);
              reader.forEachInRow(i, write);
              consumer.accept(row, i);
            }
          });
    }
  }

  PlanRows userRows(double truncation) {
    Instance instance = presolve.instance();
    PresolvedSide source = presolve.source();
    PresolvedSide target = presolve.target();
    double scale = presolve.massScale();
    PlanRows rows = PlanRows.of(instance, plan, truncation);
    if (splitsGroups()) {
      PlanRows split = PlanRows.of(instance, GroupSplitting.of(rows, source, target));
      return (row, consumer) ->
          split.forEachInRow(row, (i, j, mass) -> consumer.accept(i, j, mass * scale));
    }
    int[] groupOfRow = new int[rows()];
    var hasMass = new BitSet();
    for (int group = 0; group < instance.n(); group++) {
      for (int k = source.groups.start()[group]; k < source.groups.start()[group + 1]; k++) {
        groupOfRow[source.groups.members()[k]] = group;
        hasMass.set(source.groups.members()[k]);
      }
    }
    int[] start = target.groups.start();
    int[] members = target.groups.members();
    return (row, consumer) -> {
      if (hasMass.get(row)) {
        double rowShare = source.share(groupOfRow[row], row);
        rows.forEachInRow(
            groupOfRow[row],
            (i, j, mass) -> {
              for (int k = start[j]; k < start[j + 1]; k++) {
                consumer.accept(
                    row, members[k], mass * scale * rowShare * target.share(j, members[k]));
              }
            });
      }
    };
  }
}
