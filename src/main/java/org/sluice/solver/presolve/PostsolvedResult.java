package org.sluice.solver.presolve;

import java.util.Optional;
import org.sluice.certificate.Certified;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Coupling;
import org.sluice.transport.Certificate;
import org.sluice.transport.Cost;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Plan;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** A result, which puts its plan and potentials back in the user's order on request. */
public record PostsolvedResult(
    Status status,
    String solver,
    String backend,
    long iterations,
    double solveSeconds,
    Optional<Diagnosis> diagnosis,
    Presolve presolve,
    Optional<Certified> certified)
    implements Result {
  /** {@link Result} documents NaN as a number that does not exist. */
  private static final double NONE = Double.NaN;

  @Override
  public Problem problem() {
    return presolve.problem();
  }

  @Override
  public Certificate certificate() {
    return certified.isPresent() ? certified.get().certificate() : Certified.NOTHING;
  }

  @Override
  public double mass() {
    return Double.isNaN(certificate().transportCost())
        ? NONE
        : certified.orElseThrow().mass() * presolve.massScale();
  }

  @Override
  public Plan plan() {
    return new PostsolvedPlan(
        presolve,
        certified.isPresent() ? certified.get().plan() : Coupling.empty(presolve.instance().n()));
  }

  @Override
  public Potentials potentials() {
    Cost cost = problem().cost();
    return certified.isPresent()
        ? PostsolvedPotentials.of(presolve, certified.get())
        : Potentials.of(Vectors.filled(cost.rows(), NONE), Vectors.filled(cost.columns(), NONE));
  }

  @Override
  public Optional<String> advice() {
    return diagnosis.map(Diagnosis::toString);
  }

  @Override
  public String toString() {
    return "%s (%s on %s, %s iterations): %s"
        .formatted(status.label(), solver, backend, iterations, certificate());
  }
}
