package org.sluice.gromov;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

/**
 * The orientation under which one shape is most nearly a copy of another, at any scale. It is found
 * from all the points, since what tells apart the sides of a nearly symmetric shape is lost in a
 * coarse level.
 *
 * @param turn as in {@link Orientations}
 * @param mismatch a sliced Wasserstein distance between the shapes so laid, in units of their radii
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record Congruence(double[][] turn, double mismatch) {
  /** Shapes whose deviations on some axis differ by this share of the radius are not copies. */
  private static final double MAX_DEVIATION_GAP = 0.03;

  /** No other orientation can do better than this, but by rounding. */
  private static final double ROUNDING = 1e-14;

  /** Copies that were stored in single precision or with six digits are at least this close. */
  private static final double STORAGE_ERROR = 1e-6;

  /** One direction tells exact copies from all else. A few more average out noise. */
  private static final int SLICES = 4;

  /** Empty if the shapes' sizes or variances show that they are not copies. */
  static Optional<Congruence> find(Shape source, Shape target, Workers workers) {
    if (!mayBeCopies(source, target)) {
      return Optional.empty();
    }
    var slices = new Slices(source, target, workers);
    List<double[][]> signs = Orientations.alongAxes(source, target);
    Congruence best = slices.best(new Congruence(signs.get(0), Double.POSITIVE_INFINITY), signs);
    return Optional.of(
        best.mismatch <= ROUNDING
            ? best
            : slices.best(best, LandmarkAlignment.turns(source, target, workers)));
  }

  /** Whether the shapes are copies but for the rounding of their coordinates. */
  boolean isExact() {
    return mismatch <= STORAGE_ERROR;
  }

  private static boolean mayBeCopies(Shape source, Shape target) {
    if (source.support().length != target.support().length
        || source.radius() == 0
        || target.radius() == 0) {
      return false;
    }
    int dimension = Math.max(source.dimension(), target.dimension());
    double[] s = Arrays.copyOf(source.deviations(), dimension);
    double[] t = Arrays.copyOf(target.deviations(), dimension);
    return IntStream.range(0, dimension)
        .allMatch(
            k -> Math.abs(s[k] / source.radius() - t[k] / target.radius()) <= MAX_DEVIATION_GAP);
  }

  /** Compares the shapes along a few fixed directions. */
  private static final class Slices {
    private final Shape target;
    private final Workers workers;
    private final double[][] directions = new double[SLICES][];
    private final Line[] sourceLines = new Line[SLICES];

    Slices(Shape source, Shape target, Workers workers) {
      this.target = target;
      this.workers = workers;
      var random = new SplittableRandom(0);
      for (int s = 0; s < SLICES; s++) {
        double[] direction = new double[source.dimension()];
        Arrays.setAll(direction, k -> random.nextGaussian());
        directions[s] = Vectors.scaled(direction, 1 / Math.sqrt(Vectors.dot(direction, direction)));
        sourceLines[s] = Line.of(source, directions[s], workers);
      }
    }

    Congruence best(Congruence soFar, List<double[][]> turns) {
      Congruence best = soFar;
      for (double[][] turn : turns) {
        double[][] turned =
            NarrowMatrices.dots(directions, NarrowMatrices.transposed(turn), workers);
        double mismatch = 0;
        for (int s = 0; s < SLICES && mismatch < best.mismatch; s++) {
          mismatch += sourceLines[s].distanceTo(Line.of(target, turned[s], workers)) / SLICES;
        }
        if (mismatch < best.mismatch) {
          best = new Congruence(turn, mismatch);
        }
      }
      return best;
    }
  }

  /** A shape's masses along one direction, in order. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Line(double[] places, double[] masses) {
    static Line of(Shape shape, double[] direction, Workers workers) {
      workers.checkDeadline();
      double[] scaled = Vectors.scaled(direction, 1 / shape.radius());
      double[] places = new double[shape.points().length];
      Arrays.setAll(places, i -> Vectors.dot(shape.points()[i], scaled));
      int[] order = Vectors.sortedBy(shape.support(), i -> places[i]);
      return new Line(Vectors.select(places, order), Vectors.select(shape.weights(), order));
    }

    /** The 1-Wasserstein distance: the area between the two cumulative distributions. */
    double distanceTo(Line other) {
      double area = 0;
      double surplus = 0;
      double last = 0;
      for (int i = 0, j = 0; i < places.length || j < other.places.length; ) {
        boolean ours =
            j == other.places.length || (i < places.length && places[i] <= other.places[j]);
        double place = ours ? places[i] : other.places[j];
        area += Math.abs(surplus) * (place - last);
        surplus += ours ? masses[i++] : -other.masses[j++];
        last = place;
      }
      return area;
    }
  }
}
