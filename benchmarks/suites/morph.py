"""A whole morph, from pictures to GIF, against POT's exact solver on fewer points."""

import json
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import ot
from PIL import Image

from harness.context import BenchmarkError, Context
from harness.java import execute, launcher
from harness.report import Report, duration, figure

FRAMES = 60
SIZE = 512
RUNS = 2
STAGES = ("stipple_seconds", "plan_seconds", "render_seconds", "encode_seconds")
DIGITS = ["mnist:4", "mnist:1"]
PHOTOGRAPHS = ("pictures/ocean_day.jpg", "pictures/autumn.jpg")

# The longer side of every picture, in the units of a morph's cost.
SIDE = 28

METHOD = f"""
Sluice's time is the whole process of `./sluice morph A B --points N --frames {FRAMES} --size
{SIZE}`, the faster of {RUNS} runs, on all cores. The stages are those that it prints. Stippling
includes reading the pictures. Frames are drawn while earlier ones are encoded, so rendering is
the time that encoding did not cover. The rest is the JVM's start and end.

POT's time is one call of `ot.emd`, with no limit on its iterations, on a random subset of the
same dots in the same units. Its cost is their squared distance alone, while Sluice's morph of
photographs also weighs colour. Building POT's matrix is not counted. It uses one core. Sluice
solves that subset too, and the suite fails unless the two optima agree to 1e-9.

The smooth row has `--style smooth` in place of `--points`. Its stippling is the finding of the
shapes, and its solving is that of all its barycenters.

The digits are the bundled MNIST 4 and 1. The photographs are `ocean_day.jpg` and `autumn.jpg`
from POT's repository (MIT licence).
"""


@dataclass(frozen=True)
class Timed:
    seconds: float
    fields: dict[str, Any]
    megabytes: float


def time_morph(pictures: list[str], style: list[str], scratch: Path) -> Timed:
    gif = scratch / "morph.gif"
    sizes = [*style, "--frames", str(FRAMES), "--size", str(SIZE)]
    start = time.perf_counter()
    printed = execute([launcher(), "morph", *pictures, *sizes, "-o", gif, "--json"])
    return Timed(time.perf_counter() - start, json.loads(printed), gif.stat().st_size / 1e6)


def fastest(pictures: list[str], style: list[str], scratch: Path) -> Timed:
    runs = [time_morph(pictures, style, scratch) for _ in range(RUNS)]
    return min(runs, key=lambda each: each.seconds)


def row(name: str, run: Timed) -> list[str]:
    stages = [run.fields[stage] for stage in STAGES]
    times = map(duration, [run.seconds, *stages, run.seconds - sum(stages)])
    return [name, run.fields["solver"], *times, f"{figure(run.megabytes)} MB"]


def some_dots(picture: str, points: int, kept: int, seed: int, file: Path) -> Path:
    """Saves a subset of the morph's dots, scaled and centred as the morph has them."""
    execute([launcher(), "stipple", picture, "--points", str(points), "-o", file])
    size = np.array((SIDE, SIDE) if picture.startswith("mnist:") else Image.open(picture).size)
    dots = (np.load(file) - size / 2) * SIDE / size.max()
    np.save(file, np.random.default_rng(seed).choice(dots, kept, replace=False))
    return file


def time_emd(pictures: list[str], points: int, kept: int, scratch: Path) -> float:
    files = [some_dots(p, points, kept, k, scratch / f"{k}.npy") for k, p in enumerate(pictures)]
    cost = ot.dist(*map(np.load, files))
    weights = np.full(kept, 1 / kept)
    start = time.perf_counter()
    plan = ot.emd(weights, weights, cost, numItermax=2**31 - 1)
    seconds = time.perf_counter() - start
    theirs = float(np.vdot(plan, cost))
    ours = json.loads(execute([launcher(), "solve", *files, "--json"]))["transport_cost"]
    if abs(theirs - ours) > 1e-9 * ours:
        raise BenchmarkError(f"POT's optimum is {theirs}, but Sluice's is {ours}")
    return seconds


def workloads(context: Context) -> dict[str, list[str]]:
    found = {"digits": DIGITS} if context.wants("digits") else {}
    if context.wants("photographs"):
        files = [context.data_file(name) for name in PHOTOGRAPHS]
        if all(files):
            found["photographs"] = [str(file) for file in files]
    return found


def run(context: Context) -> Report:
    points, kept = (1000, 400) if context.smoke else (20_000, 8000)
    report = Report("Morph", METHOD, packages=["POT"])
    execute([launcher(), "--version"])  # Builds, if need be, before anything is timed.
    rows = []
    for name, pictures in workloads(context).items():
        best = fastest(pictures, ["--points", str(points)], context.scratch)
        rows.append(row(name, best))
        if context.peers:
            emd = time_emd(pictures, points, kept, context.scratch)
            report.target(
                f"Morph of {points:,} points, {name}",
                f"less time than POT's `emd` on {kept:,} of them",
                f"{duration(best.seconds)} against {duration(emd)}: {figure(emd / best.seconds)}×",
                best.seconds < emd,
            )
    if context.wants("smooth"):
        rows.append(row("digits, smooth", fastest(DIGITS, ["--style", "smooth"], context.scratch)))
    stage_names = ["Stippling", "Solving", "Rendering", "Encoding", "The rest"]
    report.table("Where the time goes", ["Pictures", "Solver", "Whole", *stage_names, "GIF"], rows)
    return report
