package org.sluice.batch;

import java.util.Optional;

/**
 * How a run ended. The counts of outcomes include the jobs that an earlier run did.
 *
 * @param kept jobs whose result the journal already had
 * @param converged jobs that succeeded: those that converged, and the stationary ones
 * @param stationary jobs that are not convex, and reached a local optimum
 * @param unverified kept jobs whose inputs are gone, and so may have changed
 * @param others results in the journal that belong to none of the jobs, and were left there
 * @param firstProblem the id and the message of one job that did not converge
 * @param note why a job of this run that asked for a GPU ran on the CPU
 */
public record Summary(
    long jobs,
    long kept,
    long converged,
    long stationary,
    long notConverged,
    long errors,
    long unverified,
    long others,
    Optional<String> firstProblem,
    Optional<String> note) {

  /** Jobs with no result yet, because the run was stopped. */
  public long missing() {
    return jobs - converged - notConverged - errors;
  }

  public boolean allConverged() {
    return converged == jobs;
  }
}
