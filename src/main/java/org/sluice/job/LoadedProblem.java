package org.sluice.job;

import java.util.function.UnaryOperator;
import org.sluice.transport.Problem;

/** A problem, and the order of each file's columns, which the outputs follow. */
record LoadedProblem(Problem problem, AxisOrder sourceAxes, AxisOrder targetAxes) {
  LoadedProblem(Problem problem) {
    this(problem, AxisOrder.AS_GIVEN, AxisOrder.AS_GIVEN);
  }

  LoadedProblem map(UnaryOperator<Problem> change) {
    return new LoadedProblem(change.apply(problem), sourceAxes, targetAxes);
  }
}
