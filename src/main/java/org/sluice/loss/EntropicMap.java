package org.sluice.loss;

import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.PointCost;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;
import org.sluice.transport.Result;

/**
 * Sends any point x to the mean of the targets y_j, weighted by exp((g_j − c(x, y_j)) / ε). At the
 * sources it is the {@link BarycentricMap}, and it extends that smoothly to new points. Immutable.
 */
public final class EntropicMap {
  private final PointCost cost;
  private final double[] g;
  private final double epsilon;
  private final int threads;

  private EntropicMap(Result result, int threads) {
    cost = Results.pointsForMap(result.problem());
    epsilon = result.problem().epsilon();
    if (epsilon == 0) {
      throw InvalidInputException.of(
          "an entropic map needs eps above 0", Remedy.of("set eps").by("give", "eps"));
    }
    Results.plan(result, "map");
    g = result.potentials().g();
    this.threads = Options.defaults().threads(threads).threads();
  }

  /** The map of a result, which runs on every core. */
  public static EntropicMap of(Result result) {
    return of(result, Options.defaults().threads());
  }

  /**
   * The map of a result, which runs on this many threads.
   *
   * @throws InvalidInputException if ε is 0, the cost is a matrix, or the solve ended with no plan
   */
  public static EntropicMap of(Result result, int threads) {
    return new EntropicMap(result, threads);
  }

  /**
   * Where these points go, one a row. Each call sorts the targets, so pass many points at once.
   * Places under the haversine metric are averaged on the sphere.
   */
  public double[][] apply(double[][] points) {
    if (points.length == 0) {
      return new double[0][];
    }
    Cost extended =
        Problem.between(Measure.uniform(points), cost.target()).metric(cost.pointMetric()).cost();
    var targets = new TargetMeans(cost);
    try (var workers = new Workers(threads)) {
      var transform = new CTransform(extended, Side.SOURCE, g, epsilon);
      return targets.points(transform.means(targets.positions(), workers));
    }
  }
}
