package org.sluice.job;

import java.util.Optional;
import org.sluice.loss.Divergence;
import org.sluice.loss.Gradients;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/**
 * What a job found. If it asked for a divergence, the status and the advice are the divergence's.
 *
 * @param result the transport from the source to the target
 */
public record Answer(Result result, Optional<Divergence> divergence) {
  public static Answer of(Result result) {
    return new Answer(result, Optional.empty());
  }

  public static Answer of(Divergence divergence) {
    return new Answer(divergence.result(), Optional.of(divergence));
  }

  public Status status() {
    return divergence.map(Divergence::status).orElseGet(result::status);
  }

  public boolean converged() {
    return status() == Status.CONVERGED;
  }

  /** Why it did not converge, in the command line's words. */
  public Optional<String> advice() {
    return divergence
        .map(Divergence::diagnosis)
        .orElseGet(result::diagnosis)
        .map(OptionWording::of);
  }

  /** False after an infeasible run, or one that ended before any plan was measured. */
  boolean hasPlan() {
    return Double.isFinite(result.marginalError());
  }

  /** The gradients of the divergence if there is one, and otherwise of the objective. */
  Optional<Gradients> gradients(int threads) {
    if (!hasPlan() || divergence.filter(found -> Double.isNaN(found.value())).isPresent()) {
      return Optional.empty();
    }
    return Optional.of(
        divergence.map(Divergence::gradients).orElseGet(() -> Gradients.of(result, threads)));
  }
}
