package org.sluice.gromov;

import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.Plan;

/** An {@link Objective} at one plan P. One thread uses it at a time. */
interface Evaluation {
  /** Σ (D_ik − E_jl)² P_ij P_kl, which is never negative. */
  double distortion();

  /** ⟨M, P⟩, or 0 if there are no features. */
  double featureCost();

  /**
   * ∇F(P), with α in it. If the objective is concave, any u_i + v_j may be added, since that
   * changes no optimal plan.
   */
  Cost gradient();

  /** ⟨{@link #gradient}, P⟩. */
  double gradientAtPlan();

  /** (1 − α) M_ij + α Σ_kl (D_ik − E_jl)² P_kl, averaged with the same for Dᵀ and Eᵀ. */
  double pairCost(int row, int column);

  /** The objective at the search's next plan, which may reuse work that was done for this one. */
  Evaluation movedTo(Plan next, Workers workers);
}
