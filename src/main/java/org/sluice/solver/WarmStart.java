package org.sluice.solver;

import java.util.Optional;
import org.sluice.problem.Coupling;
import org.sluice.transport.Potentials;

/**
 * What a solve of a similar problem left.
 *
 * @param potentials in the user's order
 * @param plan an exact solve's, in the order of an instance of the same size
 */
record WarmStart(Potentials potentials, Optional<Coupling.Sparse> plan) {}
