package org.sluice.loss;

import java.util.Optional;
import org.sluice.transport.Certificate;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Plan;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/**
 * The result of OT(a, b) within a divergence. It was solved to a tighter tolerance than the
 * caller's, but is judged by the caller's. Its iterations and seconds are those of the whole
 * divergence.
 */
record CrossResult(Result solved, double tolerance, long iterations, double solveSeconds)
    implements Result {
  @Override
  public Status status() {
    return solved.certificate().meets(tolerance) ? Status.CONVERGED : solved.status();
  }

  @Override
  public Optional<Diagnosis> diagnosis() {
    return converged() ? Optional.empty() : solved.diagnosis();
  }

  @Override
  public Optional<String> advice() {
    return diagnosis().map(Diagnosis::toString);
  }

  @Override
  public String solver() {
    return solved.solver();
  }

  @Override
  public String backend() {
    return solved.backend();
  }

  @Override
  public Problem problem() {
    return solved.problem();
  }

  @Override
  public Certificate certificate() {
    return solved.certificate();
  }

  @Override
  public double mass() {
    return solved.mass();
  }

  @Override
  public Plan plan() {
    return solved.plan();
  }

  @Override
  public Potentials potentials() {
    return solved.potentials();
  }

  @Override
  public String toString() {
    return "%s (%s on %s, %s iterations): %s"
        .formatted(status().label(), solver(), backend(), iterations, certificate());
  }
}
