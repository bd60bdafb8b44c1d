package org.sluice.gromov;

import java.util.function.Supplier;
import org.sluice.transport.Cost;
import org.sluice.transport.Plan;

/** Where a search begins. */
sealed interface Start {
  /** At this plan. Such a search is always run to its end. */
  record At(Plan plan) implements Start {}

  /** At the optimal plan under this cost. Such a search is dropped if it falls far behind. */
  record Matching(Supplier<Cost> cost) implements Start {}
}
