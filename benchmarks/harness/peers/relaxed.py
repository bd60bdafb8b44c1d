"""Peers for unbalanced and partial transport.

None of them measures a duality gap. So each is told beforehand how many iterations reach the
tolerance, and runs just those, with no test of its own.
"""

import math
import time
from collections.abc import Callable

import numpy as np
import ot

from harness.answers import Answer, Potentials, judge
from harness.peers import Solver
from harness.workloads import Workload

NO_LIMIT = 2_000_000_000
# The search for the count ends with one within this factor of one that falls short.
COUNT_SLACK = 1.05
MOST_REFINEMENTS = 4
# Over-relaxation can diverge from a cold start.
PLAIN_STEPS = 2


def fewest_iterations(w: Workload, run: Callable[[int], Answer], limit: float) -> int:
    """Doubles the count, and then interpolates, since the gap falls geometrically.

    Once a run of `limit` seconds falls short, there is no count. The peer then runs until it is
    stopped, so its time cap must be under the limit.
    """
    short, short_gap, enough = 0, math.inf, 16
    while True:
        start = time.perf_counter()
        answer = run(enough)
        seconds = time.perf_counter() - start
        gap = judge(w, answer, seconds).error
        if gap <= w.tol:
            break
        if gap == short_gap:
            return enough
        if seconds > limit:
            return NO_LIMIT
        short, short_gap, enough = enough, gap, math.ceil(enough * min(2, 1.2 * limit / seconds))
    for _ in range(MOST_REFINEMENTS):
        if enough <= max(short + 1, COUNT_SLACK * short):
            break
        share = 0.5
        if gap > 0 and short_gap < math.inf:
            share = math.log(short_gap / w.tol) / math.log(short_gap / gap)
        count = min(max(math.ceil(short + share * (enough - short)), short + 1), enough - 1)
        found = judge(w, run(count), 0).error
        if found <= w.tol:
            enough, gap = count, found
            if found > w.tol / COUNT_SLACK:
                break
        else:
            short, short_gap = count, found
    return enough


def counted(w: Workload, run: Callable[[int], Answer], limit: float) -> Solver:
    count = fewest_iterations(w, run, limit)
    return lambda tol: run(count)


def pot_unbalanced(w: Workload, method: str, limit: float) -> Solver:
    return counted(
        w,
        lambda count: ot.sinkhorn_unbalanced(
            w.a, w.b, w.cost(), w.eps, w.rho, method, numItermax=count, stopThr=0
        ),
        limit,
    )


def pot_partial(w: Workload) -> Solver:
    return lambda tol: ot.partial.partial_wasserstein(
        w.a, w.b, w.cost(), m=w.mass, numItermax=NO_LIMIT
    )


def stored(w: Workload, omega: float, limit: float) -> Solver:
    """Over-relaxed Sinkhorn on a stored kernel, with the best shift (u + t, v − t) at each step.

    Without the shift, the plan's mass converges at the slow rate ρ / (ρ + ε).
    """
    exponent = w.rho / (w.rho + w.eps)
    stiffness = w.rho / w.eps

    def run(count: int) -> Answer:
        kernel = w.cost()
        np.exp(np.multiply(kernel, -1 / w.eps, out=kernel), out=kernel)
        # The multipliers, in units of ε.
        u, v = np.zeros_like(w.a), np.zeros_like(w.b)
        for step in range(count):
            weight = omega if step >= PLAIN_STEPS else 1.0
            u -= weight * (u + exponent * np.log(kernel @ (w.b * np.exp(v))))
            # A last plain step leaves the columns optimal.
            weight = weight if step < count - 1 else 1.0
            v -= weight * (v + exponent * np.log((w.a * np.exp(u)) @ kernel))
            wanted = (w.a @ np.exp(-u / stiffness)) / (w.b @ np.exp(-v / stiffness))
            shift = stiffness / 2 * np.log(wanted)
            u += shift
            v -= shift
        return Potentials(w.eps * (u + np.log(w.a)), w.eps * (v + np.log(w.b)))

    return counted(w, run, limit)
