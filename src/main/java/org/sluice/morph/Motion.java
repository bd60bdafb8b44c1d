package org.sluice.morph;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sluice.transport.Status;

/**
 * What a scene needs of a morph, in any style.
 *
 * @param stipples the pictures as dots, from which the panel's size and the ground are chosen
 * @param status the first that is not {@code CONVERGED}, if there is one
 * @param painter makes what draws the morph into a panel
 */
record Motion(
    List<Stipple> stipples,
    String label,
    Status status,
    Function<DiscRasteriser, Scene.Painter> painter) {
  /** The status of solves in a row. */
  static Status statusOf(Stream<Status> statuses) {
    return statuses
        .filter(status -> status != Status.CONVERGED)
        .findFirst()
        .orElse(Status.CONVERGED);
  }

  boolean converged() {
    return status == Status.CONVERGED;
  }

  int segments() {
    return stipples.size() - 1;
  }

  boolean endsWhereItStarts() {
    return Arrays.deepEquals(stipples.get(0).points(), stipples.get(segments()).points());
  }
}
