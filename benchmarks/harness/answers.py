"""Judges anyone's output by the same sums, whatever its solver claimed."""

from dataclasses import dataclass, replace

import numpy as np

from harness import unbalanced
from harness.workloads import Workload

PAIRS_A_BLOCK = 1 << 20
# While no cost along an axis is over this many times ε, the axis's kernel does not underflow.
MOST_AXIS_EXPONENT = 600


@dataclass(frozen=True)
class Potentials:
    """The plan exp((f ⊕ g − C) / ε)."""

    f: np.ndarray
    g: np.ndarray


@dataclass(frozen=True)
class Entries:
    rows: np.ndarray
    columns: np.ndarray
    masses: np.ndarray


@dataclass(frozen=True)
class Flow:
    """Masses moved between the pixels of one grid, perhaps in several steps."""

    tails: np.ndarray
    heads: np.ndarray
    masses: np.ndarray


Answer = np.ndarray | Potentials | Entries | Flow


@dataclass(frozen=True)
class Measurement:
    """One solver on one workload. Without an answer, `seconds` is how long it was given."""

    seconds: float
    error: float = np.inf
    cost: float = np.nan
    failure: str | None = None
    timed_out: bool = False
    times: tuple[float, ...] = ()
    """Of each timed solve, in order. `seconds` is the least."""

    def over_first(self, count: int) -> "Measurement":
        """As if only this many solves had been timed."""
        times = self.times[:count]
        return replace(self, seconds=min(times), times=times) if times else self

    def reached(self, tol: float) -> bool:
        return self.failure is None and self.error <= tol


def judge(workload: Workload, answer: Answer, seconds: float) -> Measurement:
    """Recomputes ‖P1 − a‖₁ + ‖Pᵀ1 − b‖₁ and ⟨C, P⟩, or their like for relaxed marginals."""
    if workload.rho:
        return judge_unbalanced(workload, answer, seconds)
    n, m = len(workload.a), len(workload.b)
    row_sums, column_sums, total = np.zeros(n), np.zeros(m), 0.0
    if isinstance(answer, Entries):
        np.add.at(row_sums, answer.rows, answer.masses)
        np.add.at(column_sums, answer.columns, answer.masses)
        total = float(answer.masses @ workload.pair_costs(answer.rows, answer.columns))
    elif isinstance(answer, Flow):
        # Whatever a pixel does not send on stays where it is.
        row_sums = workload.a
        moved = np.bincount(answer.heads, answer.masses, n) - np.bincount(
            answer.tails, answer.masses, n
        )
        column_sums = workload.a + moved
        total = float(np.abs(answer.masses) @ workload.pair_costs(answer.tails, answer.heads))
    elif isinstance(answer, Potentials) and is_separable(workload):
        row_sums, column_sums, total = separable_sums(workload, answer)
    else:
        height = max(1, PAIRS_A_BLOCK // m)
        for first in range(0, n, height):
            rows = slice(first, first + height)
            cost = workload.cost(rows)
            plan = block_of(answer, rows, cost, workload.eps)
            row_sums[rows] = plan.sum(1)
            column_sums += plan.sum(0)
            total += float(np.vdot(plan, cost))
    error = np.abs(row_sums - workload.a).sum() + np.abs(column_sums - workload.b).sum()
    if workload.mass:
        excess = np.concatenate([row_sums - workload.a, column_sums - workload.b])
        error = (excess.clip(0).sum() + abs(row_sums.sum() - workload.mass)) / workload.mass
    return Measurement(seconds, float(error) if np.isfinite(error) else np.inf, total)


def judge_unbalanced(w: Workload, answer: Answer, seconds: float) -> Measurement:
    """The relative duality gap, and the objective. A plan's sums imply its multipliers."""
    assert isinstance(answer, np.ndarray | Potentials)
    cost = w.cost()
    plan = block_of(answer, slice(None), cost, w.eps)
    with np.errstate(all="ignore"):
        if isinstance(answer, Potentials):
            u, v = answer.f - w.eps * np.log(w.a), answer.g - w.eps * np.log(w.b)
        else:
            u, v = w.rho * np.log(w.a / plan.sum(1)), w.rho * np.log(w.b / plan.sum(0))
        objective = unbalanced.objective(w, cost, plan)
        gap = abs(objective - unbalanced.lower_bound(w, cost, u, v)) / objective
    return Measurement(seconds, gap if np.isfinite(gap) else np.inf, objective)


def is_separable(w: Workload) -> bool:
    return w.metric == "sqeuclidean" and 0 < w.grid**2 < MOST_AXIS_EXPONENT * w.eps


def separable_sums(w: Workload, answer: Potentials) -> tuple[np.ndarray, np.ndarray, float]:
    """The row sums, the column sums and ⟨C, P⟩ on a grid, an axis at a time."""
    squares = w.axis_cost()
    kernel = np.exp(-squares / w.eps)

    def sums(own: np.ndarray, other: np.ndarray, *kernels: np.ndarray) -> np.ndarray:
        logs = other.reshape(w.grid, w.grid) / w.eps
        for each in kernels:
            shift = np.nan_to_num(logs.max(1, keepdims=True))
            with np.errstate(divide="ignore"):
                logs = (np.log(np.exp(logs - shift) @ each) + shift).T
        return np.exp(own / w.eps + logs.ravel())

    f, g, weighted = answer.f, answer.g, kernel * squares
    total = sums(f, g, weighted, kernel).sum() + sums(f, g, kernel, weighted).sum()
    return sums(f, g, kernel, kernel), sums(g, f, kernel, kernel), float(total)


def sampled_error(w: Workload, answer: Potentials, pairs: float) -> float:
    """Estimates the marginal error from evenly spaced rows and columns, with so many pairs."""
    assert w.points is not None
    transposed = replace(w, a=w.b, b=w.a, points=(w.points[1], w.points[0]))
    error = 0.0
    for side, potentials in ((w, answer), (transposed, Potentials(answer.g, answer.f))):
        stride = max(1, round(2 * len(w.a) * len(w.b) / pairs))
        group = stride * max(1, 16 * PAIRS_A_BLOCK // len(side.b))
        for first in range(0, len(side.a), group):
            rows = slice(first, first + group, stride)
            plan = block_of(potentials, rows, side.cost(rows), w.eps)
            error += stride * float(np.abs(plan.sum(1) - side.a[rows]).sum())
    return error


def block_of(
    answer: np.ndarray | Potentials, rows: slice, cost: np.ndarray, eps: float
) -> np.ndarray:
    if not isinstance(answer, Potentials):
        return answer[rows]
    exponents = (answer.f[rows, None] + answer.g - cost) / eps
    # Exponentials that underflow are slow, and add nothing.
    return np.exp(exponents, out=np.zeros_like(cost), where=~(exponents < -200))
