package org.sluice.solver.exact;

import java.util.Arrays;
import java.util.function.Supplier;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.PairSearch;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Vectors;

/**
 * The arcs between one side's points and the {@link Slack} node opposite. Each stands for the
 * cheaper of two things: the point falls short of its weight, or its cheapest partner exceeds its
 * own.
 *
 * @param partner each point's cheapest partner, or empty if no partner is worth its excess
 * @param shortfall the cost of an arc that stands for falling short
 */
@SuppressWarnings("ArrayRecordComponent")
record SlackArcs(double[] cost, int[] partner, double shortfall) {
  static final SlackArcs NO_ARCS = new SlackArcs(new double[0], new int[0], 0);

  /** The arcs of the geometry's rows. It is opened only if it must be searched. */
  static SlackArcs of(
      Geometry geometry, Supplier<CpuGeometry> opened, double shortfall, double excess) {
    double[] cost = Vectors.filled(geometry.rows(), shortfall);
    if (excess == Double.POSITIVE_INFINITY || excess + geometry.costRange().low() >= shortfall) {
      return new SlackArcs(cost, new int[0], shortfall);
    }
    int[] partner = new int[cost.length];
    PairSearch search = opened.get().minimaSearch();
    search.setPotentials(new double[geometry.columns()]);
    search.forEachRow(
        (i, scanner, slice) -> {
          scanner.scan(i, 0);
          partner[i] = scanner.bestColumn();
          cost[i] = Math.min(shortfall, excess + geometry.cost(i, partner[i]));
        });
    return new SlackArcs(cost, partner, shortfall);
  }

  boolean exist() {
    return cost.length > 0;
  }

  /** Whether flow on this point's arc is real mass, between the point and its partner. */
  boolean createsMass(int point) {
    return cost[point] < shortfall;
  }

  /** The largest magnitude of a cost that is not +∞. */
  double magnitude() {
    return Arrays.stream(cost).filter(Double::isFinite).map(Math::abs).max().orElse(0);
  }
}
