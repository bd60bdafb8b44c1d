package org.sluice.job;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.sluice.io.picture.Picture;
import org.sluice.morph.Animation;
import org.sluice.morph.Style;
import org.sluice.solver.Options;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.Result;

/** What a morph's {@code style} decides: what the pictures become, and what is solved. */
interface MorphStyle {
  /** The back end that was asked for, and the threads that draw. */
  Options options();

  /** Reads the pictures. In a cycle, the first is also the last. */
  Read read(List<Picture> pictures, boolean cycle);

  /**
   * Pictures that are ready to be solved for. The methods are those of {@link MorphJob.Prepared}.
   */
  interface Read {
    Solved solve(UnaryOperator<Options> adjust);

    List<SolveQueue.Solve> solves(UnaryOperator<Options> adjust);

    Solved solved(List<Result> results, UnaryOperator<Options> adjust);
  }

  /**
   * What the solves gave.
   *
   * @param outcomes by solver, and then from one picture to the next
   */
  record Solved(Function<Style, Animation> animation, List<List<MorphReport.Outcome>> outcomes) {}
}
