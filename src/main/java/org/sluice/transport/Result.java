package org.sluice.transport;

import java.util.Optional;

/** The outcome of a solve. A number that does not exist, as for an infeasible problem, is NaN. */
public interface Result {
  Status status();

  /** The solver that ran: never {@code auto}. */
  String solver();

  /** The back end that ran: {@code cpu} or {@code cuda}. */
  String backend();

  Problem problem();

  long iterations();

  Certificate certificate();

  /** The plan that the certificate describes. It has no entries if the run produced none. */
  Plan plan();

  /** The potentials behind the lower bound. They are NaN if the run produced none. */
  Potentials potentials();

  /** From inputs in memory to the certified result. */
  double solveSeconds();

  /** Why the run did not converge, and what to change. */
  Optional<String> advice();

  /** The {@link #advice} as values: the cause, and the remedies. */
  default Optional<Diagnosis> diagnosis() {
    return advice().map(Diagnosis::of);
  }

  default boolean converged() {
    return status() == Status.CONVERGED;
  }

  default double transportCost() {
    return certificate().transportCost();
  }

  default double objective() {
    return certificate().objective();
  }

  /** Σ P: the mass that the plan moves. */
  default double mass() {
    double[] mass = {0};
    plan().forEachEntry((row, column, entry) -> mass[0] += entry);
    return mass[0];
  }

  default double marginalError() {
    return certificate().marginalError();
  }

  default double lowerBound() {
    return certificate().lowerBound();
  }

  default double upperBound() {
    return certificate().upperBound();
  }

  default double gap() {
    return certificate().gap();
  }
}
