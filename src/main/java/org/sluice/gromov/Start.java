package org.sluice.gromov;

import java.util.function.Function;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;

/** Where a search begins. */
sealed interface Start {
  /** At this plan. Such a search is always run to its end. */
  record At(Iterate iterate) implements Start {}

  /**
   * At the optimal plan under this cost. Such a search is dropped if it falls far behind.
   *
   * @param isGradient whether the cost is the objective's gradient at some plan, so that its
   *     potentials are a warm start for the next step
   */
  record Matching(Function<Workers, Cost> cost, boolean isGradient) implements Start {}
}
