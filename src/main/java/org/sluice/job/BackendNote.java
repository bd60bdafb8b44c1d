package org.sluice.job;

import java.util.List;
import java.util.Optional;
import org.sluice.solver.BackendChoice;

/** Tells a user who asked for a GPU that a solve did not use one. */
public final class BackendNote {
  private BackendNote() {}

  /** The line to show, given the back end that a result names, or several joined by commas. */
  public static Optional<String> of(BackendChoice asked, String ran) {
    return asked == BackendChoice.CUDA && List.of(ran.split(",", -1)).contains("cpu")
        ? Optional.of("the exact solver runs on the CPU here, because a GPU would not speed it up")
        : Optional.empty();
  }
}
