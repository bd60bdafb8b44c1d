package org.sluice.gromov;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sluice.numeric.Workers;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.Solver;

/**
 * Chooses the starts for an {@link EmbeddedPair}, each as the covariance C of a plan. Many {@link
 * Orientations} race on a coarse level of each side, and the best few go up through finer ones.
 */
final class CloudStarts {
  /** The first level has up to this many clusters a side. */
  private static final int COARSEST = 64;

  /** Each level has this many times as many clusters as the last. */
  private static final int REFINEMENT = 4;

  /** Up to this many points, a step is so quick that the last race is on the points themselves. */
  private static final int SMALL_CLOUD = 2048;

  /** Beside the choices of signs, this many turns are tried among axes of like variance. */
  private static final int RANDOM_TURNS = 16;

  /** Up to this many starts go on to the next level. */
  private static final int MAX_CARRIED = 6;

  /** Fewer do if they would have more than this many points a side between them. */
  private static final int CARRIED_POINTS = 1 << 12;

  /**
   * A coarse level's error is much the same at every plan. This share of it may reverse two starts.
   */
  private static final double DOUBT = 0.2;

  /** A descent ends once a step gains under this share of the coarse level's error. */
  private static final double LEAST_GAIN = 1e-3;

  /** A descent is dropped if this many steps like its last would leave it out of doubt. */
  private static final int CATCH_UP_STEPS = 10;

  /** What a slower descent has left to gain is left to the next level. */
  private static final int MAX_STEPS = 60;

  /** Enough for the solves to rank the starts, and to leave little for the next level. */
  private static final double TOLERANCE = 1e-6;

  /** Plans whose correlations all agree to this are on their way to one optimum. */
  private static final double SAME_CORRELATION = 0.05;

  private final Shape source;
  private final Shape target;
  private final EmbeddedPair pair;
  private final double epsilon;
  private final Workers workers;
  private final TimeBudget budget;

  CloudStarts(
      Shape source,
      Shape target,
      EmbeddedPair pair,
      double epsilon,
      Workers workers,
      Options options) {
    this.source = source;
    this.target = target;
    this.pair = pair;
    this.epsilon = epsilon;
    this.workers = workers;
    budget = new TimeBudget(options);
  }

  /** At least one, with the likeliest first. */
  List<double[][]> covariances() {
    double[][] none = new double[source.dimension()][target.dimension()];
    if (pair.structureWeight() == 0) {
      return List.<double[][]>of(none);
    }
    // A copy's orientation skips the coarse levels, whose error could lead it astray.
    Optional<Congruence> copy = Congruence.find(source, target, workers);
    List<double[][]> starts = new ArrayList<>();
    copy.ifPresent(found -> starts.add(pair.covarianceUnder(found.turn())));
    if (!pair.isFused() && copy.filter(Congruence::isExact).isPresent()) {
      return epsilon == 0 || source.support().length <= SMALL_CLOUD
          ? starts
          : List.<double[][]>of(blurred(copy.orElseThrow().turn()));
    }
    List<double[][]> tried = new ArrayList<>();
    tried.add(none);
    Stream.concat(
            Orientations.alongAxes(source, target).stream(),
            Orientations.amongLikeAxes(source, target, RANDOM_TURNS).stream())
        .forEach(turn -> tried.add(pair.covarianceUnder(turn)));
    for (double[][] covariance : coarseToFine(tried)) {
      if (starts.stream().noneMatch(other -> alike(other, covariance))) {
        starts.add(covariance);
      }
    }
    return starts;
  }

  /**
   * Entropy shrinks a copy's covariance. The coarse levels say by how much, but may not turn it.
   */
  private double[][] blurred(double[][] turn) {
    Svd found = Svd.of(coarseToFine(List.<double[][]>of(pair.covarianceUnder(turn))).get(0));
    double[][] turned = NarrowMatrices.dots(found.left(), NarrowMatrices.transposed(turn), workers);
    return NarrowMatrices.moments(found.values(), found.left(), turned, workers);
  }

  private List<double[][]> coarseToFine(List<double[][]> tried) {
    var sources = new Bisection(pair.source(), source.support(), pair.importance(pair.source()));
    var targets = new Bisection(pair.target(), target.support(), pair.importance(pair.target()));
    int size = Math.max(source.support().length, target.support().length);
    List<Integer> levels = levels(size);
    List<double[][]> carried = tried;
    double scale = Math.sqrt(sources.variance()) * Math.sqrt(targets.variance());
    for (int level = 0; level < levels.size(); level++) {
      int count = levels.get(level);
      EmbeddedPair coarse =
          pair.merged(sources.clusters(count, workers), targets.clusters(count, workers), workers);
      double error = (sources.error() + targets.error()) * scale;
      double leastGain = LEAST_GAIN * Math.max(error, scale / count);
      int next = level + 1 < levels.size() ? levels.get(level + 1) : size;

      // Exact solves are the quickest way to sort the many orientations.
      List<CoarseDescent> ranked =
          race(coarse, level == 0 ? 0 : epsilon, error, leastGain, carried);

      carried =
          ranked.stream()
              .limit(Math.max(1, Math.min(MAX_CARRIED, CARRIED_POINTS / next)))
              .map(CoarseDescent::covariance)
              .toList();
    }
    return carried;
  }

  /** The numbers of clusters. */
  private static List<Integer> levels(int size) {
    List<Integer> levels = new ArrayList<>(List.of(COARSEST));
    for (int count = COARSEST * REFINEMENT; count <= size / 2; count *= REFINEMENT) {
      levels.add(count);
    }
    if (size > COARSEST && size <= SMALL_CLOUD) {
      levels.add(size);
    }
    return levels;
  }

  /** Takes a step of each descent at a time. Returns those that may be the best, in order. */
  private List<CoarseDescent> race(
      EmbeddedPair coarse, double blur, double error, double leastGain, List<double[][]> starts) {

    List<CoarseDescent> field =
        starts.stream().map(start -> new CoarseDescent(coarse, blur, leastGain, start)).toList();
    boolean quick =
        blur == 0
            && Math.max(coarse.source().weights().length, coarse.target().weights().length)
                <= SMALL_CLOUD;
    for (int step = 0; step < MAX_STEPS && budget.stopRequest().isEmpty(); step++) {
      List<CoarseDescent> running = field.stream().filter(descent -> !descent.ended()).toList();
      if (running.isEmpty()) {
        break;
      }

      Options options =
          budget
              .remaining()
              .solver(Solver.auto())
              .maxIterations(Long.MAX_VALUE)
              .tolerance(TOLERANCE);
      if (quick) {
        // The caller's request to stop is read between steps, on the caller's thread.
        Options alone = options.threads(1).stopWhen(() -> false);
        workers.run(running.size(), k -> running.get(k).step(alone, new Workers(1)));
      } else {
        running.forEach(descent -> descent.step(options, workers));
      }
      field = contenders(field, DOUBT * error);
    }
    return field;
  }

  private List<CoarseDescent> contenders(List<CoarseDescent> field, double doubt) {
    List<CoarseDescent> kept = new ArrayList<>();
    for (CoarseDescent descent :
        field.stream().sorted(Comparator.comparingDouble(CoarseDescent::value)).toList()) {
      boolean behind =
          !kept.isEmpty() && descent.valueAfter(CATCH_UP_STEPS) > kept.get(0).value() + doubt;
      if (!behind
          && kept.stream().noneMatch(better -> alike(better.covariance(), descent.covariance()))) {
        kept.add(descent);
      }
    }
    return kept;
  }

  private boolean alike(double[][] first, double[][] second) {
    for (int k = 0; k < source.dimension(); k++) {
      for (int l = 0; l < target.dimension(); l++) {
        if (Math.abs(first[k][l] - second[k][l])
            > SAME_CORRELATION * source.deviations()[k] * target.deviations()[l]) {
          return false;
        }
      }
    }
    return true;
  }
}
