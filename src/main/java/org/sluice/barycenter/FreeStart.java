package org.sluice.barycenter;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.sluice.metric.Cloud;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.outer.TimeBudget;

/**
 * The default start: one input, cut into N cells of equal mass as by a k-d tree, with a point at
 * the mean of each. The first step then averages the maps from that input to the others, which is
 * the exact answer for translates, and on a line.
 *
 * <p>Cells within one heavy point would start together, and for ε &gt; 0 never part. So all inputs
 * are cut along the same axes, and such points are spread as the other inputs' cells are.
 */
final class FreeStart {
  /** A cut that would leave less than this share of a point on one side is off only by rounding. */
  private static final double SLIVER = 1e-9;

  /** Some points of an input, and how much of each. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Cell(Cloud cloud, int[] points, double[] masses) {
    double[] mean() {
      return CentredCloud.mean(cloud.select(points), Vectors.normalized(masses));
    }

    double coordinate(int member, int axis) {
      return cloud.coordinates()[points[member] * cloud.dimension() + axis];
    }

    /** This share of the mass from the low end of an axis, and the rest. */
    List<Cell> cut(int axis, double share) {
      int[] order =
          Vectors.sortedBy(Vectors.indices(points.length), member -> coordinate(member, axis));
      int[] sorted = Arrays.stream(order).map(member -> points[member]).toArray();
      double[] mass = Vectors.select(masses, order);
      var wanted = new Sum();
      wanted.add(share * Sum.of(mass));
      int last = 0;
      while (last < mass.length - 1 && wanted.value() > mass[last] * (1 + SLIVER)) {
        wanted.add(-mass[last++]);
      }
      double rest = mass[last] - wanted.value();
      boolean whole = last < mass.length - 1 && rest <= SLIVER * mass[last];
      int next = whole ? last + 1 : last;
      var low = new Cell(cloud, Arrays.copyOf(sorted, last + 1), Arrays.copyOf(mass, last + 1));
      var high =
          new Cell(
              cloud,
              Arrays.copyOfRange(sorted, next, mass.length),
              Arrays.copyOfRange(mass, next, mass.length));
      if (!whole) {
        low.masses[last] = wanted.value();
        high.masses[0] = rest;
      }
      return List.of(low, high);
    }
  }

  private final double[] weights;
  private final int reference;
  private final TimeBudget budget;

  /** The mean of each cell of the reference, and the weighted mean of that cell over all inputs. */
  private final List<double[]> own = new ArrayList<>();

  private final List<double[]> averaged = new ArrayList<>();

  private FreeStart(double[] weights, int reference, TimeBudget budget) {
    this.weights = weights;
    this.reference = reference;
    this.budget = budget;
  }

  /** The points, as offsets from the barycenter's mean in that unit. */
  static double[] of(
      List<CentredCloud> inputs, double[] weights, double unit, int size, TimeBudget budget) {
    // The input that best fills the points, and of those the heaviest.
    Comparator<Integer> fitness =
        Comparator.<Integer>comparingInt(k -> Math.min(size, inputs.get(k).offsets().size()))
            .thenComparingDouble(k -> weights[k]);
    int reference = IntStream.range(0, weights.length).boxed().max(fitness).orElseThrow();
    var start = new FreeStart(weights, reference, budget);
    start.divide(
        inputs.stream()
            .map(
                input ->
                    new Cell(
                        input.in(unit), Vectors.indices(input.offsets().size()), input.shares()))
            .toList(),
        size);
    return start.spread();
  }

  /** A run that has been stopped cuts no further. */
  private void divide(List<Cell> cells, int count) {
    List<double[]> means = cells.stream().map(Cell::mean).toList();
    if (count == 1 || budget.stopRequest().isPresent()) {
      double[] mean = new double[means.get(0).length];
      for (int k = 0; k < weights.length; k++) {
        Vectors.addScaled(mean, weights[k], means.get(k), mean);
      }
      own.addAll(Collections.nCopies(count, means.get(reference)));
      averaged.addAll(Collections.nCopies(count, mean));
      return;
    }
    int axis = widestAxis(cells, means);
    int lower = count / 2;
    List<List<Cell>> halves =
        cells.stream().map(cell -> cell.cut(axis, (double) lower / count)).toList();
    divide(halves.stream().map(pair -> pair.get(0)).toList(), lower);
    divide(halves.stream().map(pair -> pair.get(1)).toList(), count - lower);
  }

  private int widestAxis(List<Cell> cells, List<double[]> means) {
    double[] variance = new double[means.get(0).length];
    for (int k = 0; k < weights.length; k++) {
      Cell cell = cells.get(k);
      for (int member = 0; member < cell.points().length; member++) {
        for (int axis = 0; axis < variance.length; axis++) {
          double offset = cell.coordinate(member, axis) - means.get(k)[axis];
          variance[axis] += weights[k] * cell.masses()[member] * offset * offset;
        }
      }
    }
    return IntStream.range(0, variance.length)
        .boxed()
        .max(Comparator.comparingDouble(axis -> variance[axis]))
        .orElseThrow();
  }

  /** Each group of equal points keeps its mean, and takes its shape from the averaged cells. */
  private double[] spread() {
    int d = own.get(0).length;
    Map<DoubleBuffer, List<Integer>> groups = new HashMap<>();
    for (int i = 0; i < own.size(); i++) {
      groups.computeIfAbsent(DoubleBuffer.wrap(own.get(i)), point -> new ArrayList<>()).add(i);
    }
    double[] points = new double[own.size() * d];
    for (List<Integer> group : groups.values()) {
      var shape =
          new Cloud(
              group.stream().flatMapToDouble(i -> Arrays.stream(averaged.get(i))).toArray(), d);
      double[] offsets =
          CentredCloud.of(shape, Vectors.filled(group.size(), 1)).offsets().coordinates();
      for (int k = 0; k < offsets.length; k++) {
        int i = group.get(k / d);
        points[i * d + k % d] = own.get(i)[k % d] + offsets[k];
      }
    }
    return points;
  }
}
