"""Large problems: a million points, grids up to 512 × 512, and high dimension."""

import csv
import itertools
import math
import statistics
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from harness import ours, workloads
from harness.context import Context, log
from harness.java import execute, sluice
from harness.ours import Job, Solve
from harness.peers import Peer, distributions, settings
from harness.race import HEADER, Caps, Goal, describe, race
from harness.repeats import ONCE, Repeats
from harness.report import Report, duration, figure
from harness.workloads import Workload

METHOD = """
Sluice runs `auto` on all cores, in a JVM with the heap shown, after a smaller problem of the same
kind has warmed it. A time includes the certificate. Memory is the most that survives a full
collection, sampled about 25 times during a second solve, inputs included. A million points are
solved only once, so that time includes the sampling.

The stipples are `sluice stipple mnist:4` and `mnist:1`, scaled to the unit square, with ε = 0.1/n
and tolerance 1e-6. DOTmark is images 1001 and 1002 of each class, against the optima of Bargetto,
Della Croce and Scatamacchia. The photographs are two of POT's, in grey, cropped and resized.

NumPy recomputes the marginal error of every exact plan, and of every entropic one of up to 20,000
points. Above that the table gives the certificate's own figure, which NumPy checks on a sample of
the rows and columns. Peers run as in the `peers` suite, with the settings in
`benchmarks/suites/scale.py`, except that each side has one timed solve. A peer is stopped at a cap,
shown as *over*.

The 64-dimensional points are standard normal. The time of a pass is the median of the last three
iterations, taken between the solver's reports. An iteration makes at least one pass, which counts
as 2·n·m·d operations, and its exponentials count as none. OpenBLAS's rate is its best on square
matrices and on blocks of the same points, in double precision on all cores.
"""

STREAMED = {"log_domain": True, "batch": 100}
OTT_STREAMED = Peer("OTT-JAX", "streamed", "ott.sinkhorn", STREAMED | {"momentum": {"value": 1.8}})
STIPPLE_PEERS = [
    Peer("POT", "lazy", "pot.lazy"),
    OTT_STREAMED,
    Peer("GeomLoss", "multiscale, scaling 0.99", "pytorch.geomloss", {"scaling": 0.99}),
]
STORED_PEERS = [
    settings.stored(1.5),
    settings.ott("stored kernel, momentum 1.5", log_domain=False, momentum={"value": 1.5}),
]
TWICE = Repeats(least=2, most=2)
WARM_UP = Repeats(warm_up=2)
SOLVES = ["Problem", "Heap", "Time", "Iterations", "Marginal error", "Gap", "Live memory"]


@dataclass
class Suite:
    context: Context
    report: Report
    rows: list[list[str]] = field(default_factory=list)

    def solve(self, heap: str, warm_up: Workload, jobs: dict[str, Job]) -> list[Solve]:
        """Runs the jobs in one JVM, and adds each to the table of solves."""
        warming = Job(warm_up, ONCE if self.context.smoke else WARM_UP, recompute=False)
        patient = [replace(job, cap=job.cap * self.context.patience) for job in jobs.values()]
        solves = ours.solve(self.context, [warming, *patient], heap)[1:]
        for (name, job), solve in zip(jobs.items(), solves, strict=True):
            run, memory = solve.measured, solve.live_bytes / 1e6
            row = [name, heap, describe(run, job.workload.tol), f"{solve.iterations:,}"]
            row += [f"{run.error:.1e}", f"{solve.gap:.1e}"]
            self.rows.append([*row, f"{figure(memory)} MB" if math.isfinite(memory) else ""])
            log("  ".join(self.rows[-1]))
        return solves

    def converges(self, work: str, goal: str, solve: Solve, tol: float) -> None:
        self.report.target(work, goal, describe(solve.measured, tol), solve.measured.reached(tol))

    def compete(
        self,
        work: str,
        workload: Workload,
        solve: Solve,
        peers: list[Peer],
        goal: Goal,
        most: float,
    ) -> None:
        caps = Caps(1, 2) if self.context.smoke else Caps(10, most)
        result = race(self.context, workload, solve.measured, peers, [goal], caps, ONCE)
        raced = distributions(each.peer for each in result.attempts)
        self.report.packages = sorted({*self.report.packages, *raced})
        result.record(self.report, work, [goal])
        self.report.table(work, HEADER, result.rows())

    def size(self, full: int) -> int:
        return full // 50 if self.context.smoke else full

    def stipples(self, size: int) -> Workload:
        paths = [self.context.scratch / f"stipple-{digit}-{size}.csv" for digit in (4, 1)]
        for digit, path in zip((4, 1), paths, strict=True):
            if not path.exists():
                execute(sluice("stipple", f"mnist:{digit}", "--points", str(size), "-o", path))
        return workloads.clouds(*(np.loadtxt(path, delimiter=",") / 28 for path in paths)).at(
            0.1 / size, 1e-6
        )


def growth(suite: Suite) -> None:
    sizes = [suite.size(10**power) for power in (4, 5, 6)]
    jobs = {
        f"{size:,} points": Job(
            suite.stipples(size), Repeats(least=runs, most=runs), cap=600, memory=True
        )
        for size, runs in zip(sizes, (3, 2, 1), strict=True)
    }
    solves = suite.solve("6g", suite.stipples(sizes[0]), jobs)
    for name, solve in zip(jobs, solves, strict=True):
        suite.converges(name, "converged, in a 6 GB heap", solve, 1e-6)
    for (size, small), (larger, large) in itertools.pairwise(zip(sizes, solves, strict=True)):
        both = small.measured.reached(1e-6) and large.measured.reached(1e-6)
        for what, limit, ratio in (
            ("time", 15, large.measured.seconds / small.measured.seconds),
            ("memory", 11, large.live_bytes / small.live_bytes),
        ):
            work, goal = f"{size:,} to {larger:,} points", f"at most {limit}× the {what}"
            suite.report.target(work, goal, f"{figure(ratio)}×", both and ratio <= limit)


def threads(suite: Suite) -> None:
    size = suite.size(100_000)
    workload = suite.stipples(size)
    jobs = {f"{size:,} points, threads = {k}": Job(workload, TWICE, threads=k) for k in (1, 2)}
    one, two = (s.measured for s in suite.solve("6g", suite.stipples(suite.size(10_000)), jobs))
    ratio = one.seconds / two.seconds
    met = one.reached(1e-6) and two.reached(1e-6) and ratio >= 1.7
    suite.report.target(f"{size:,} points, two threads", "1.7× one", f"{figure(ratio)}×", met)


def stipple_peers(suite: Suite) -> None:
    workload = suite.stipples(suite.size(20_000))
    name = f"{len(workload.a):,} points"
    (solve,) = suite.solve("6g", workload, {name: Job(workload)})
    suite.compete(name, workload, solve, STIPPLE_PEERS, Goal(30, "the fastest peer"), 45)


def dotmark(suite: Suite, side: int, heap: str) -> dict[str, tuple[Workload, Solve]]:
    """Solves each class that has a published optimum at this size."""
    folder = suite.context.data_file("dotmark")
    if folder is None:
        return {}
    with (folder / "optima.csv").open(newline="") as file:
        optima = {
            r["class"]: int(r["cost"]) for r in csv.DictReader(file) if int(r["size"]) == side
        }
    problems = {name: workloads.dotmark(folder, name, side) for name in optima}
    jobs = {f"DOTmark {side}, {name}": Job(each, cap=40) for name, each in problems.items()}
    solves = suite.solve(heap, workloads.dotmark(folder, "GRFmoderate", min(side, 64)), jobs)
    # The published optima are on the raw masses, which total 100,000 a pixel.
    errors = [
        abs(solve.measured.cost * 1e5 * side**2 / optimum - 1)
        for solve, optimum in zip(solves, optima.values(), strict=True)
    ]
    right = sum(s.measured.reached(1e-9) and e <= 1e-9 for s, e in zip(solves, errors, strict=True))
    total = duration(sum(solve.measured.seconds for solve in solves))
    suite.report.target(
        f"DOTmark {side}, exact",
        f"the published optima to 1e-9, with -Xmx{heap}",
        f"{right} of {len(optima)}, off by at most {np.max(errors):.0e}, in {total}",
        right == len(optima),
    )
    return dict(zip(optima, zip(problems.values(), solves, strict=True), strict=True))


def dotmark_128(suite: Suite) -> None:
    side = 32 if suite.context.smoke else 128
    if solved := dotmark(suite, side, "2g"):
        # POT drops empty pixels, and this class has many, so it finishes soonest.
        workload, solve = solved["Shapes"]
        emd = [settings.EMD]
        suite.compete(f"DOTmark {side}, Shapes", workload, solve, emd, Goal(50, "POT's `emd`"), 90)


def dotmark_256(suite: Suite) -> None:
    if not suite.context.smoke:
        dotmark(suite, 256, "2g")


def grey(path: Path, side: int) -> np.ndarray:
    with Image.open(path) as picture:
        return np.asarray(ImageOps.fit(picture.convert("L"), (side, side)), dtype=float)


def photograph_pair(folder: Path, side: int) -> Workload:
    return workloads.grids(grey(folder / "ocean_day.jpg", side), grey(folder / "woods.jpg", side))


def photographs(suite: Suite) -> None:
    if folder := suite.context.data_file("pictures"):
        side = 32 if suite.context.smoke else 512
        warm_up, workload = (photograph_pair(folder, px) for px in (side // 8, side))
        name = f"Two {side} × {side} photographs, exact"
        (solve,) = suite.solve("8g", warm_up, {name: Job(workload, cap=120)})
        suite.converges(name, "converged, in an 8 GB heap", solve, workload.tol)


def high_dimension(suite: Suite) -> None:
    size = suite.size(20_000)
    warm_up, workload = (workloads.gaussians(n, 0.01, 1e-6) for n in (size // 10, size))
    name = f"{size:,} points in 64 dimensions"
    (solve,) = suite.solve("512m", warm_up, {name: Job(workload, cap=90)})
    suite.converges(name, "converged, in a 512 MB heap", solve, workload.tol)
    suite.compete(name, workload, solve, STORED_PEERS, Goal(2, "the fastest peer"), 30)


def blas_rate(points: np.ndarray) -> float:
    """Operations a second in the fastest of several matrix products."""
    square = np.random.default_rng(0).random((2048, 2048))
    rates = []
    for left in (square, points[:1024], points[:4096]):
        right = left.T.copy()
        product = np.empty((len(left), len(left)))
        for _ in range(5):
            start = time.perf_counter()
            np.matmul(left, right, out=product)
            rates.append(2 * left.size * len(left) / (time.perf_counter() - start))
    return max(rates)


def embeddings(suite: Suite) -> None:
    size = suite.size(100_000)
    warm_up, workload = (workloads.gaussians(n, 0.05, 1e-6) for n in (size // 20, size))
    name = f"{size:,} points in 64 dimensions, ε = 0.05 × the mean cost"
    (solve,) = suite.solve("1g", warm_up, {name: Job(workload, cap=1000, steps=True)})
    suite.converges(name, "converged, in a 1 GB heap", solve, workload.tol)
    work, goal = f"A pass over {size:,} points in 64 dimensions", "½ of OpenBLAS's matrix product"
    if not solve.step_seconds:
        suite.report.target(work, goal, "too few iterations to time one", None)
        return
    assert workload.points is not None
    seconds, blas = statistics.median(solve.step_seconds[-3:]), blas_rate(workload.points[0])
    rate = 2 * size * workload.points[1].size / seconds
    measured = f"{rate / blas:.2f}: {duration(seconds)}, which is {figure(rate / 1e9)} GFLOP/s"
    suite.report.target(work, goal, f"{measured} against {figure(blas / 1e9)}", rate >= blas / 2)


PARTS = {
    "growth": growth,
    "threads": threads,
    "stipple-peers": stipple_peers,
    "dotmark-128": dotmark_128,
    "dotmark-256": dotmark_256,
    "photographs": photographs,
    "high-dimension": high_dimension,
    "embeddings": embeddings,
}


def run(context: Context) -> Report:
    suite = Suite(context, Report("Large problems", METHOD))
    for name, part in PARTS.items():
        if context.wants(name):
            part(suite)
    suite.report.table("Sluice's solves", SOLVES, suite.rows)
    return suite.report
