"""The barycenter suite's rows for free points. Run as a module, it is their timed side.

Sluice is called through the Python package, and so needs a process that can import that.
"""

import importlib
import json
import sys
import time
from typing import Any

import numpy as np

from harness.context import Context
from harness.repeats import ONCE, Repeats
from harness.report import Report, duration, figure
from suites.python import python

SIZE, SMOKE_SIZE = 2000, 100
MIN_SPEED_UP = 10
REPEATS = Repeats(warm_up=3, least=2, most=2)

METHOD = f"""
**Free points.** The inputs are four seeded clouds of {SIZE:,} points in the plane: a Gaussian, a
ring, a square and three clusters. The barycenter has as many points, and ε = 0. POT's
`ot.lp.free_support_barycenter` runs once with its defaults, from Gaussian noise. Sluice runs from
that start and from its own, untimed for {REPEATS.warm_up:g} s and then {REPEATS.least} times, of
which the faster counts. Sluice's exact solver gives the objective at POT's points.
"""


def inputs(size: int, seed: int) -> tuple[list[np.ndarray], np.ndarray]:
    """The clouds, and the start."""
    random = np.random.default_rng(seed)
    angles = random.uniform(0, 2 * np.pi, size)
    gaussian = random.normal(size=(size, 2)) * [1, 0.5]
    ring = np.c_[np.cos(angles), np.sin(angles)] * random.normal(2, 0.15, (size, 1))
    square = random.uniform(-1.5, 1.5, (size, 2))
    noise = 0.4 * random.normal(size=(size, 2))
    clusters = noise + 1.5 * random.normal(size=(3, 2))[random.integers(3, size=size)]
    corners = 5 * np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
    clouds = np.array([gaussian, ring, square, clusters]) + corners[:, None]
    return list(clouds), random.normal(size=(size, 2))


def time_sluice(
    clouds: list[np.ndarray], start: np.ndarray | None, repeats: Repeats
) -> dict[str, Any]:
    sluice = importlib.import_module("sluice")
    times: list[float] = []
    while not repeats.enough(times):
        begun = time.perf_counter()
        answer = sluice.solve_bary_sample(
            clouds, len(clouds[0]), X_b_init=start, tol_bary=1e-6, backend="cpu"
        )
        times.append(time.perf_counter() - begun)
    if answer.status != "stationary":
        raise SystemExit(f"the barycenter with free points ended as {answer.status}")
    return {"seconds": min(repeats.timed(times)), "steps": answer.iterations, "value": answer.value}


def time_pot(clouds: list[np.ndarray], start: np.ndarray) -> dict[str, Any]:
    ot, sluice = importlib.import_module("ot"), importlib.import_module("sluice")
    masses = [ot.unif(len(cloud)) for cloud in clouds]
    begun = time.perf_counter()
    points, log = ot.lp.free_support_barycenter(clouds, masses, start, log=True)
    seconds = time.perf_counter() - begun
    value = np.mean([sluice.solve_sample(points, cloud).value for cloud in clouds])
    return {"seconds": seconds, "steps": len(log["displacement_square_norms"]), "value": value}


def main(size: int, seed: int, peers: bool) -> None:
    clouds, start = inputs(size, seed)
    repeats = REPEATS if size == SIZE else ONCE
    runs = {
        "the same start": time_sluice(clouds, start, repeats),
        "its own start": time_sluice(clouds, None, repeats),
    }
    print(json.dumps([runs, time_pot(clouds, start) if peers else None]))


def add_rows(context: Context, report: Report) -> None:
    if not context.wants("free-points"):
        return
    size = SMOKE_SIZE if context.smoke else SIZE
    runs, pot = python("-m", __name__, json.dumps([size, context.seed, context.peers]))
    named = {f"Sluice, from {start}": run for start, run in runs.items()}
    if pot:
        named["POT"] = pot
        for start, run in runs.items():
            ratio, excess = pot["seconds"] / run["seconds"], run["value"] / pot["value"] - 1
            report.target(
                f"free-points, from {start}",
                f"{MIN_SPEED_UP}× POT, with an objective no higher",
                f"{figure(ratio)}×, objective {excess:+.1e} of POT's",
                None if context.smoke else ratio >= MIN_SPEED_UP and excess <= 0,
            )
    rows = [
        [name, duration(run["seconds"]), run["steps"], f"{run['value']:.6f}"]
        for name, run in named.items()
    ]
    header = ["Run", "Time", "Steps", "Objective"]
    report.table(f"Free points: four clouds of {size:,}", header, rows, shown=True)


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
