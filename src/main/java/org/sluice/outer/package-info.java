/** Internal: what the loops over several solves share, such as divergences and barycenters. */
package org.sluice.outer;
