"""The duality gap of anyone's answer to an unbalanced problem, whose marginals are never exact."""

import numpy as np
from scipy.special import kl_div, logsumexp

from harness.workloads import Workload


def objective(w: Workload, cost: np.ndarray, plan: np.ndarray) -> float:
    """⟨C, P⟩ + ε KL(P ‖ a ⊗ b) + ρ KL(P1 ‖ a) + ρ KL(Pᵀ1 ‖ b)."""
    penalties = kl_div(plan.sum(1), w.a).sum() + kl_div(plan.sum(0), w.b).sum()
    regulariser = kl_div(plan, np.outer(w.a, w.b)).sum()
    return float(np.vdot(plan, cost) + w.eps * regulariser + w.rho * penalties)


def lower_bound(w: Workload, cost: np.ndarray, u: np.ndarray, v: np.ndarray) -> float:
    """The better of the dual values that keep one side's multipliers and optimise the other's."""

    def semi_dual(cost: np.ndarray, a: np.ndarray, b: np.ndarray, kept: np.ndarray) -> float:
        softmin = -w.eps * logsumexp((kept - cost) / w.eps + np.log(b), axis=1)
        ratios = np.exp(-softmin / (w.rho + w.eps))
        penalties = a @ (1 - ratios) - b @ np.expm1(-kept / w.rho)
        return float(w.rho * penalties + w.eps * (a.sum() * b.sum() - a @ ratios))

    return float(np.fmax(semi_dual(cost, w.a, w.b, v), semi_dual(cost.T, w.b, w.a, u)))
