/** Barycenters: weighted means of measures under optimal transport. */
package org.sluice.barycenter;
