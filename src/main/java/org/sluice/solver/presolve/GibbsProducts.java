package org.sluice.solver.presolve;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.GibbsSums;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Simd;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.problem.Coupling;

/**
 * The products of a Gibbs plan, in the user's order. They run on the instance, where points are
 * sorted and merged, so they prune as the solver's passes did.
 */
record GibbsProducts(
    Geometry geometry,
    Coupling.Gibbs plan,
    PresolvedSide rows,
    PresolvedSide columns,
    double massScale,
    int threads) {

  GibbsProducts transposed() {
    var swapped = new Coupling.Gibbs(plan.g(), plan.f(), plan.eta());
    return new GibbsProducts(geometry.transposed(), swapped, columns, rows, massScale, threads);
  }

  /** Whether there is a row of values for each column, and all are equally long. */
  boolean accepts(double[][] values) {
    return values.length == columns.points()
        && Arrays.stream(values).allMatch(value -> value.length == values[0].length);
  }

  double[] apply(double[] vector) {
    double[][] values =
        Arrays.stream(vector).mapToObj(v -> new double[] {v}).toArray(double[][]::new);
    return Arrays.stream(apply(values)).mapToDouble(row -> row[0]).toArray();
  }

  double[][] apply(double[][] values) {
    return underPlan(sumsOf(values));
  }

  double[][] barycentricProjection(double[][] values) {
    GibbsSums sums = sumsOf(values);
    return expand(
        () -> Vectors.filled(values[0].length, Double.NaN), (group, point) -> sums.mean(group));
  }

  /** The term sees the first copy of each merged point. */
  double[][] sumPairs(int width, Supplier<GibbsSums.PairTerm> terms) {
    int[] row = rows.groups.representatives();
    int[] column = columns.groups.representatives();
    Supplier<GibbsSums.PairTerm> onInstance =
        () -> {
          GibbsSums.PairTerm term = terms.get();
          return (i, j, weight, sum) -> term.add(row[i], column[j], weight, sum);
        };
    return underPlan(
        onCpu(cpu -> GibbsSums.ofPairs(cpu, row.length, plan.g(), plan.eta(), width, onInstance)));
  }

  private GibbsSums sumsOf(double[][] values) {
    PointGroups groups = columns.groups;
    double[][] merged = new double[groups.count()][values[0].length];
    for (int group = 0; group < merged.length; group++) {
      for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
        int point = groups.members()[k];
        Vectors.addScaled(merged[group], columns.share(group, point), values[point], merged[group]);
      }
    }
    return onCpu(cpu -> GibbsSums.ofValues(cpu, geometry.rows(), plan.g(), plan.eta(), merged));
  }

  private GibbsSums onCpu(Function<CpuGeometry, GibbsSums> pass) {
    try (var workers = new Workers(threads)) {
      return pass.apply(new CpuGeometry(geometry, workers, Simd.available()));
    }
  }

  private double[][] underPlan(GibbsSums sums) {
    return expand(
        () -> new double[sums.sums()[0].length],
        (group, point) ->
            sums.underPlan(group, plan.f()[group], massScale * rows.share(group, point)));
  }

  @FunctionalInterface
  private interface MemberRow {
    double[] of(int group, int point);
  }

  private double[][] expand(Supplier<double[]> withoutMass, MemberRow withMass) {
    PointGroups groups = rows.groups;
    double[][] expanded = new double[rows.points()][];
    for (int group = 0; group < groups.count(); group++) {
      for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
        expanded[groups.members()[k]] = withMass.of(group, groups.members()[k]);
      }
    }
    Arrays.setAll(expanded, point -> expanded[point] != null ? expanded[point] : withoutMass.get());
    return expanded;
  }
}
