"""Gromov–Wasserstein between points, with squared distances that are never stored."""

import itertools
import pickle
from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import pdist

from harness.context import Context
from harness.report import Report, duration, figure
from suites.gromov import MESHES, SAME_OBJECTIVE, SMOKE_POINTS, SPEED_UP, vertices
from suites.python import python

# Two clouds, and whether POT solves them too.
Case = tuple[np.ndarray, np.ndarray, bool]

LARGE, HEAP = 50_000, "2g"

METHOD = f"""
Sluice is given the points, and POT their squared distances, which it is not timed for. They are
timed as in the gromov suite. Each mesh is scaled to a diameter of 1. The large clouds are seeded,
and too large for POT: a Gaussian blob against a turned and shuffled copy, and two bent blobs.
The JVM runs with `-Xmx{HEAP}`.
"""


def bent(random: np.random.Generator, count: int, dimension: int, bend: float) -> np.ndarray:
    points = random.normal(size=(count, dimension))
    points[:, 1] = points[:, 1] / 2 + bend * points[:, 0] ** 2
    return points


def cases(context: Context) -> Iterator[tuple[str, Case]]:
    if folder := context.data_file("shapes"):
        kept = slice(SMOKE_POINTS if context.smoke else None)
        meshes = {name: vertices(folder / f"{name}.ply")[kept] for name in MESHES}
        for pair in itertools.combinations(MESHES, 2):
            x, y = (meshes[name] / pdist(meshes[name]).max() for name in pair)
            yield "-".join(pair), (x, y, context.peers)
    count = SMOKE_POINTS if context.smoke else LARGE
    random = np.random.default_rng(context.seed)
    blob = random.normal(size=(count, 3))
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    yield f"copy-{count}", (blob, random.permutation(blob @ turn), False)
    yield f"bent-{count}", (bent(random, count, 3, 0.4), bent(random, count, 2, 0.2), False)


def run(context: Context) -> Report:
    packages = ["JPype1", "POT"] if context.peers else ["JPype1"]
    report = Report("Gromov–Wasserstein between points", METHOD, packages)
    wanted = {name: case for name, case in cases(context) if context.wants(name)}
    if not wanted:
        return report
    file = context.scratch / "gromov-points"
    file.write_bytes(pickle.dumps(list(wanted.values())))
    answers = python("-m", "harness.gromov_points_race", str(file), str(context.smoke), heap=HEAP)
    rows = []
    for name, ((seconds, value), *peers) in zip(wanted, answers, strict=True):
        row = [name, duration(seconds), f"{value:.8g}", "", ""]
        for pot_seconds, pot_value in peers:
            row[3:] = duration(pot_seconds), f"{pot_value:.8g}"
            ratio, excess = pot_seconds / seconds, value / pot_value - 1
            report.target(
                name,
                f"{SPEED_UP}× POT, and an objective no worse",
                f"{figure(ratio)}×, objective {excess:+.4%}",
                ratio >= SPEED_UP and excess <= SAME_OBJECTIVE,
            )
        rows.append(row)
    report.table("From points", ["Workload", "Sluice", "Objective", "POT", "Objective"], rows)
    return report
