/** Gromov–Wasserstein transport, which matches two spaces by the distances within each. */
package org.sluice.gromov;
