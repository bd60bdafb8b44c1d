"""Gromov–Wasserstein, plain and fused, against POT."""

import itertools
import pickle
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from harness.context import Context
from harness.report import Report, duration, figure
from suites.python import python

Case = tuple[np.ndarray, np.ndarray, np.ndarray | None, float]

METRICS = ("euclidean", "sqeuclidean")
ALPHAS = (0.1, 0.5, 0.9)
SLICES = 4
MESHES = ("ant", "nut", "airplane")
SPEED_UP = 3
# Objectives this close are the same optimum, to the default tolerance.
SAME_OBJECTIVE = 1e-6
SMOKE_POINTS = 40

METHOD = """
Both libraries are called from one Python process, on the same matrices, with their defaults. Sluice
first solves the first case for 8 s, while the JVM compiles. Each case is then solved up to three
times within 0.3 s, and the fastest counts. Sluice tries several starts, and POT one.

The slices are fused problems between neighbours, with the metric between positions as the
structures, and between the principal components as the feature cost. Each mesh's structure is
scaled to a largest entry of 1. The clouds are seeded: Gaussian in 3-D against uniform in 2-D.
"""


def vertices(path: Path) -> np.ndarray:
    """Those of a PLY file whose vertices have three floats, as text or little-endian."""
    header, body = re.split(rb"end_header\r?\n?", path.read_bytes(), maxsplit=1)
    count = 3 * int(header.split(b"element vertex")[1].split()[0])
    if b"ascii" in header:
        return np.array(body.split()[:count], float).reshape(-1, 3)
    return np.frombuffer(body, "<f4", count).astype(float).reshape(-1, 3)


def scaled(points: np.ndarray, metric: str) -> np.ndarray:
    structure: np.ndarray = cdist(points, points, metric)
    structure /= structure.max()
    return structure


def cases(context: Context) -> Iterator[tuple[str, Case]]:
    kept = slice(SMOKE_POINTS if context.smoke else None)
    if folder := context.data_file("tissue"):
        files = [folder / f"slice{k + 1}.csv" for k in range(SLICES)]
        slices = [np.loadtxt(file, delimiter=",", skiprows=1)[kept] for file in files]
        for k, metric, alpha in itertools.product(range(SLICES - 1), METRICS, ALPHAS):
            x, y = slices[k : k + 2]
            d, e = (cdist(side[:, :2], side[:, :2], metric) for side in (x, y))
            features = cdist(x[:, 2:], y[:, 2:], metric)
            yield f"slices-{k + 1}-{k + 2}-{metric}-{alpha}", (d, e, features, alpha)
    if folder := context.data_file("shapes"):
        meshes = {name: vertices(folder / f"{name}.ply")[kept] for name in MESHES}
        for pair, metric in itertools.product(itertools.combinations(MESHES, 2), METRICS):
            d, e = (scaled(meshes[name], metric) for name in pair)
            yield "-".join((*pair, metric)), (d, e, None, 1)
    random = np.random.default_rng(context.seed)
    x, y = random.normal(size=(400, 3))[kept], random.random((350, 2))[kept]
    for metric in METRICS:
        yield f"clouds-{metric}", (scaled(x, metric), scaled(y, metric), None, 1)


def against_pot(context: Context, report: Report) -> None:
    wanted = {name: case for name, case in cases(context) if context.wants(name)}
    if not wanted:
        return
    file = context.scratch / "gromov-cases"
    file.write_bytes(pickle.dumps(list(wanted.values())))
    answers = python("-m", "harness.gromov_race", str(file), str(context.peers), str(context.smoke))
    rows = []
    for name, libraries in zip(wanted, answers, strict=True):
        cells = [text for time, value in libraries for text in (duration(time), f"{value:.8g}")]
        rows.append([name, *cells])
        if context.peers:
            (seconds, value), (pot_seconds, pot_value) = libraries
            ratio, excess = pot_seconds / seconds, value / pot_value - 1
            report.target(
                name,
                f"{SPEED_UP}× POT, and an objective no worse",
                f"{figure(ratio)}×, objective {excess:+.4%}",
                ratio >= SPEED_UP and excess <= SAME_OBJECTIVE,
            )
    header = ["Workload", "Sluice", "Objective", *(["POT", "Objective"] if context.peers else [])]
    report.table("From structure matrices", header, rows)


def run(context: Context) -> Report:
    report = Report(
        "Gromov–Wasserstein", METHOD, ["JPype1", "POT"] if context.peers else ["JPype1"]
    )
    against_pot(context, report)
    return report
