package org.sluice.job;

import java.util.List;
import org.sluice.solver.Options;

/** A barycenter's inputs in memory: grids, histograms on a shared support, or clouds. */
interface BarycenterInputs {
  /** A line for each reading of the files that may not be what the user meant. */
  List<String> warnings();

  BarycenterAnswer solve(Options options);
}
