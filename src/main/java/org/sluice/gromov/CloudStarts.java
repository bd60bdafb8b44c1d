package org.sluice.gromov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sluice.Sluice;
import org.sluice.geometry.Clusters;
import org.sluice.geometry.SpatialOrder;
import org.sluice.metric.Cloud;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.Solver;
import org.sluice.transport.Plan;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * Chooses the starts for a {@link LiftedPair}, each as the covariance C of a plan. Many {@link
 * Orientations} are tried on a small summary of each side, and the best few go up through finer
 * ones.
 */
final class CloudStarts {
  /** The first summary has up to this many clusters a side. */
  private static final int COARSEST = 128;

  /** Each summary has this many times as many clusters as the last. */
  private static final int REFINEMENT = 4;

  /** Beside the choices of signs, this many turns are tried among axes of like variance. */
  private static final int RANDOM_TURNS = 12;

  /** Up to this many starts go on to the next level. */
  private static final int MAX_CARRIED = 4;

  /** Fewer do if they would have more than this many points a side between them. */
  private static final int CARRIED_POINTS = 1 << 13;

  /** A descent on a summary stops at this share of gain, which is under the summary's own error. */
  private static final double LEAST_GAIN = 1e-3;

  private static final int MAX_STEPS = 60;

  /** Plans whose correlations all agree to this are on their way to one optimum. */
  private static final double SAME_CORRELATION = 0.1;

  /** A summary's objective, up to a constant, at a plan with this covariance. */
  @SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
  private record Trial(double[][] covariance, double value) {}

  private final Shape source;
  private final Shape target;
  private final LiftedPair pair;
  private final double epsilon;
  private final Workers workers;
  private final TimeBudget budget;

  CloudStarts(
      Shape source,
      Shape target,
      LiftedPair pair,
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
    Optional<Congruence> copy = Congruence.find(source, target, workers);
    // A copy's orientation skips the summaries, whose error could lead it astray.
    List<double[][]> starts = new ArrayList<>();
    copy.ifPresent(found -> starts.add(pair.covarianceUnder(found.turn())));
    boolean fused =
        pair.matrix().isPresent() || (pair.source().featureCount() > 0 && pair.featureWeight() > 0);
    if (!fused && epsilon == 0 && copy.filter(Congruence::isExact).isPresent()) {
      return starts;
    }
    List<double[][]> tried = new ArrayList<>();
    tried.add(none);
    Stream.concat(
            Orientations.alongAxes(source, target).stream(),
            Orientations.amongLikeAxes(source, target, RANDOM_TURNS).stream())
        .forEach(turn -> tried.add(pair.covarianceUnder(turn)));
    starts.addAll(coarseToFine(tried));
    return distinct(starts);
  }

  private List<double[][]> coarseToFine(List<double[][]> tried) {
    int[] sources = treeOrder(source, pair.source());
    int[] targets = treeOrder(target, pair.target());
    int size = Math.max(sources.length, targets.length);
    List<double[][]> carried = tried;
    int clusters = COARSEST;
    do {
      LiftedPair summary = pair.merged(runs(sources, clusters), runs(targets, clusters), workers);
      // Exact solves are the quickest way to sort the many orientations.
      double blur = clusters == COARSEST ? 0 : epsilon;
      List<Trial> trials = new ArrayList<>();

      for (double[][] covariance : carried) {
        descend(summary, blur, covariance, trials).ifPresent(trials::add);
      }
      trials.sort(Comparator.comparingDouble(Trial::value));

      clusters *= REFINEMENT;
      int next = 2L * clusters <= size ? clusters : size;
      List<double[][]> ranked =
          trials.isEmpty() ? carried : distinct(trials.stream().map(Trial::covariance).toList());
      carried =
          ranked.stream().limit(Math.max(1, Math.min(MAX_CARRIED, CARRIED_POINTS / next))).toList();
    } while (2L * clusters <= size);
    return carried;
  }

  /**
   * The points with mass, in the order of a k-d tree under the gradient between a side and itself.
   */
  private static int[] treeOrder(Shape shape, Lift lift) {
    int width = shape.dimension() + 1;
    double[] flat = new double[shape.support().length * width];
    for (int at = 0; at < flat.length; at++) {
      int k = at % width;
      double scale = k < shape.dimension() ? 2 * shape.deviations()[k] : 1;
      flat[at] = scale * lift.rows()[shape.support()[at / width]][k];
    }
    return Arrays.stream(SpatialOrder.of(new Cloud(flat, width)))
        .map(place -> shape.support()[place])
        .toArray();
  }

  /** Runs of a power of two, which are nodes of the tree. */
  private static Clusters runs(int[] order, int most) {
    int factor = 1;
    while ((long) factor * most < order.length) {
      factor *= 2;
    }
    return new Clusters(order, factor);
  }

  /**
   * Full steps, with momentum on C that is dropped whenever it overshoots (O'Donoghue and Candès,
   * 2015). Empty if no step could be solved, or the descent joins an earlier one.
   */
  private Optional<Trial> descend(
      LiftedPair summary, double blur, double[][] start, List<Trial> earlier) {
    Optional<Trial> best = Optional.empty();
    Optional<Potentials> warm = Optional.empty();
    double[][] next = start;
    int run = 0;
    for (int step = 0; step < MAX_STEPS && budget.stopRequest().isEmpty(); step++) {
      Problem transport =
          Problem.of(
                  summary.gradientAt(next, workers).cost(),
                  summary.source().weights(),
                  summary.target().weights())
              .epsilon(blur);
      Options options =
          budget.remaining().solver(Solver.auto()).maxIterations(Long.MAX_VALUE).tolerance(1e-5);
      Result result = Sluice.solve(transport, warm.map(options::warmStart).orElse(options));

      if (!result.converged()) {
        break;
      }
      warm = Optional.of(result.potentials());
      Trial trial = trial(summary, result);
      Trial last = best.orElse(new Trial(trial.covariance, Double.POSITIVE_INFINITY));
      double gain = last.value - trial.value;
      best = Optional.of(gain > 0 ? trial : last);
      if (earlier.stream()
          .anyMatch(
              other -> other.value <= trial.value && alike(other.covariance, trial.covariance))) {
        return Optional.empty();
      }
      double least =
          LEAST_GAIN
              * result.transportCost()
              * COARSEST
              / Math.max(COARSEST, transport.cost().rows());
      if (gain <= Math.abs(least) && (run <= 1 || gain >= 0)) {
        break;
      }
      run = gain > 0 ? run + 1 : 1;
      next =
          gain > 0
              ? extrapolated(last.covariance, trial.covariance, (run - 1.0) / run)
              : last.covariance;
    }
    return best;
  }

  private Trial trial(LiftedPair summary, Result result) {
    Lift x = summary.source();
    Lift y = summary.target();
    Plan plan = result.plan().withThreads(workers.threads());
    double[][] image = plan.applyAll(y.rows());
    double[][] covariance = summary.covariance(image, 1, workers);
    double lengths = 0;
    double[] features = {0};
    for (int i = 0; i < image.length; i++) {
      lengths += x.rows()[i][x.dimension()] * image[i][y.dimension()];
      for (int k = 1; k <= x.featureCount(); k++) {
        features[0] -= 2 * x.rows()[i][x.dimension() + k] * image[i][y.dimension() + k];
      }
    }
    summary
        .matrix()
        .ifPresent(
            costs -> plan.forEachEntry((i, j, mass) -> features[0] += mass * costs.at(i, j)));
    double distortion = -4 * lengths - 8 * NarrowMatrices.inner(covariance, covariance);
    double entropic = result.objective() - result.transportCost();
    return new Trial(
        covariance,
        summary.structureWeight() * distortion + summary.featureWeight() * features[0] + entropic);
  }

  private static double[][] extrapolated(double[][] from, double[][] to, double momentum) {
    double[][] beyond = new double[to.length][];
    for (int k = 0; k < to.length; k++) {
      beyond[k] = Vectors.scaled(to[k], 1 + momentum);
      Vectors.addScaled(beyond[k], -momentum, from[k], beyond[k]);
    }
    return beyond;
  }

  private List<double[][]> distinct(List<double[][]> covariances) {
    List<double[][]> kept = new ArrayList<>();
    for (double[][] covariance : covariances) {
      if (kept.stream().noneMatch(other -> alike(other, covariance))) {
        kept.add(covariance);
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
