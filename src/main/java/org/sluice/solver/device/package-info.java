/** Chooses a GPU for a solve, and moves the solve if that GPU fails. */
package org.sluice.solver.device;
