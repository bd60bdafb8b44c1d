package org.sluice.solver.common;

import java.util.Optional;
import java.util.OptionalDouble;
import org.sluice.backend.Backend;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.geometry.Hierarchy;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.problem.Instance;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.Certificate;
import org.sluice.transport.Status;

/** What a solver sees of one solve: the instance, its back end, the limits and the certificate. */
public interface SolveContext {
  /** How the instance's rows and columns map to the user's. */
  Presolve presolve();

  default Instance instance() {
    return presolve().instance();
  }

  /** The instance's geometry and weights, with their coarser levels. */
  Hierarchy hierarchy();

  Backend backend();

  /** The CPU's threads and searches, whichever back end was chosen. */
  CpuBackend cpu();

  double tolerance();

  /** Starts the count of iterations. The default applies unless the user has set a limit. */
  IterationBudget startBudget(long defaultMaxIterations);

  /** Why the solver must stop now: the time limit, an interruption, or a failed audit. */
  Optional<Status> stopRequest();

  /** A new array of finite target potentials to start from, if the user gave any. */
  Optional<double[]> warmStart();

  /** Whether anyone reads {@link #report}, and so whether its figures are worth computing. */
  boolean observed();

  /** Tells the observer. The marginal error is relative to the total mass. */
  void report(long iteration, double marginalError, double mass, OptionalDouble transportCost);

  /** Takes about three passes over the plan. Asking again about the last candidate is free. */
  Certificate certificate(Candidate candidate);

  /** This candidate if its certificate meets the tolerance, or else a repair of it that does. */
  Optional<Candidate> certifiedOrRepaired(Candidate candidate);

  /** Lets go of a candidate that failed, whose plan may be large. */
  void forgetCandidate();

  /** The exact plan of the solve before, if it has this instance's size. It is only a hint. */
  default Optional<Coupling.Sparse> earlierPlan() {
    return Optional.empty();
  }
}
