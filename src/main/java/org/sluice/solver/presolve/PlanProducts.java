package org.sluice.solver.presolve;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.GibbsSums;
import org.sluice.certificate.PlanRows;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Simd;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.Coupling;
import org.sluice.transport.Plan;

/**
 * The threaded products of a plan or its transpose, in the user's order. They run on the instance,
 * where points are sorted and merged, so that a Gibbs plan prunes as the solver's passes did.
 */
record PlanProducts(Presolve presolve, Coupling plan, boolean transposed, int threads) {
  /** Fewer lines of a stored plan than this are not worth handing to another thread. */
  private static final int GRAIN = 512;

  /** For each of the instance's lines, its mass and its weighted sum, both over its scale. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Sums(double[] scales, double[] totals, double[][] sums) {}

  private PresolvedSide own() {
    return transposed ? presolve.target() : presolve.source();
  }

  private PresolvedSide other() {
    return transposed ? presolve.source() : presolve.target();
  }

  /**
   * Whether there is a row of values for each point of the other side, and all are equally long.
   */
  boolean accepts(double[][] values) {
    return values.length == other().points()
        && Arrays.stream(values).allMatch(value -> value.length == values[0].length);
  }

  double[] apply(double[] vector) {
    double[][] values =
        Arrays.stream(vector).mapToObj(v -> new double[] {v}).toArray(double[][]::new);
    return Arrays.stream(apply(values)).mapToDouble(row -> row[0]).toArray();
  }

  double[][] apply(double[][] values) {
    return products(sumValues(values));
  }

  double[][] barycentricProjection(double[][] values) {
    Sums found = sumValues(values);
    return expand(
        () -> Vectors.filled(values[0].length, Double.NaN),
        (group, point) ->
            Arrays.stream(found.sums()[group]).map(sum -> sum / found.totals()[group]).toArray());
  }

  /** The terms see the first copy of each merged point. */
  double[][] sumPairs(int width, Supplier<GibbsSums.PairTerm> terms) {
    int[] line = own().groups.representatives();
    int[] partner = other().groups.representatives();
    Supplier<GibbsSums.PairTerm> onInstance =
        () -> {
          GibbsSums.PairTerm term = terms.get();
          return (i, j, weight, sum) -> term.add(line[i], partner[j], weight, sum);
        };
    return products(
        plan instanceof Coupling.Gibbs gibbs
            ? ofGibbs(
                gibbs,
                (cpu, g) -> GibbsSums.ofPairs(cpu, line.length, g, gibbs.eta(), width, onInstance))
            : ofStored(width, onInstance));
  }

  private Sums sumValues(double[][] values) {
    PointGroups groups = other().groups;
    double[][] merged = new double[groups.count()][values[0].length];
    for (int group = 0; group < merged.length; group++) {
      for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
        int point = groups.members()[k];
        Vectors.addScaled(merged[group], other().share(group, point), values[point], merged[group]);
      }
    }
    int lines = own().groups.count();
    return plan instanceof Coupling.Gibbs gibbs
        ? ofGibbs(gibbs, (cpu, g) -> GibbsSums.ofValues(cpu, lines, g, gibbs.eta(), merged))
        : ofStored(values[0].length, () -> GibbsSums.PairTerm.ofColumns(merged));
  }

  private Sums ofGibbs(Coupling.Gibbs gibbs, BiFunction<CpuGeometry, double[], GibbsSums> pass) {
    Geometry geometry = presolve.instance().geometry();
    double[] f = transposed ? gibbs.g() : gibbs.f();
    try (var workers = new Workers(threads)) {
      var cpu =
          new CpuGeometry(transposed ? geometry.transposed() : geometry, workers, Simd.available());
      GibbsSums found = pass.apply(cpu, transposed ? gibbs.f() : gibbs.g());
      double[] scales = new double[f.length];
      Arrays.setAll(scales, i -> Math.exp((f[i] - found.offsets()[i]) / gibbs.eta()));
      return new Sums(scales, found.totals(), found.sums());
    }
  }

  /**
   * Each thread has a range of lines. For a range of columns it reads every row, and skips the
   * rest.
   */
  private Sums ofStored(int width, Supplier<GibbsSums.PairTerm> terms) {
    int lines = own().groups.count();
    double[] totals = new double[lines];
    double[][] sums = new double[lines][width];
    try (var workers = new Workers(threads)) {
      workers.runRanges(
          lines,
          GRAIN,
          (from, to) -> {
            GibbsSums.PairTerm term = terms.get();
            PlanRows rows = PlanRows.of(presolve.instance(), plan);
            Plan.EntryConsumer add =
                (i, j, mass) -> {
                  int line = transposed ? j : i;
                  if (line >= from && line < to) {
                    totals[line] += mass;
                    term.add(line, transposed ? i : j, mass, sums[line]);
                  }
                };
            int end = transposed ? presolve.instance().n() : to;
            for (int row = transposed ? 0 : from; row < end; row++) {
              rows.forEachInRow(row, add);
            }
          });
    }
    return new Sums(Vectors.filled(lines, 1), totals, sums);
  }

  private double[][] products(Sums found) {
    return expand(
        () -> new double[found.sums()[0].length],
        (group, point) ->
            Vectors.scaled(
                found.sums()[group],
                found.scales()[group] * presolve.massScale() * own().share(group, point)));
  }

  @FunctionalInterface
  private interface MemberRow {
    double[] of(int group, int point);
  }

  private double[][] expand(Supplier<double[]> withoutMass, MemberRow withMass) {
    PointGroups groups = own().groups;
    double[][] expanded = new double[own().points()][];
    for (int group = 0; group < groups.count(); group++) {
      for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
        expanded[groups.members()[k]] = withMass.of(group, groups.members()[k]);
      }
    }
    Arrays.setAll(expanded, point -> expanded[point] != null ? expanded[point] : withoutMass.get());
    return expanded;
  }
}
