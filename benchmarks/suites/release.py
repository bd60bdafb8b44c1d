"""Sluice's side of every other suite, against an earlier commit run beside it."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import machine, ours, workloads
from harness.context import ROOT, BenchmarkError, Context, log
from harness.java import check_out, class_path, execute, java, launcher, process_seconds, using
from harness.jmh import jmh
from harness.repeats import ONCE, Repeats
from harness.report import Report, duration, figure
from harness.workloads import Workload
from suites import csv, field, kernels, lasso, morph, pairwise, peers, scale

MAX_RATIO = 1.1
MAX_ROUNDS = 3
REPEATS = Repeats(warm_up=5, least=3, most=10, seconds=0.5)

# The field workloads on which the first release was already faster than every peer.
FIELD = {
    "colours-exact",
    "palette-exact",
    "places-w1-exact",
    "vectors-50-exact",
    "vectors-50-sharp",
    "grid-64-cityblock",
}

METHOD = f"""
Both commits are built from git, and run on the same inputs, with the heaps and settings of the
suite that the workload comes from. The two take turns, each in a new JVM with the same warm-up and
the same number of timed solves, and each side's fastest time counts. A ratio over {MAX_RATIO:g} may
be noise, so such a workload gets further rounds on both sides, up to {MAX_ROUNDS} in all. A solve
that does not converge fails the suite.

To keep the run short, 300,000 points stand in for the million of `scale`, and its photographs have
half the side.
"""


@dataclass(frozen=True)
class Case:
    name: str
    prepare: Callable[[], Callable[[], float]]
    """Makes the inputs, and returns what times the checkout in use."""


def solves(
    context: Context,
    make: Callable[[], list[Workload]],
    warm_up: Callable[[], Workload] | None = None,
    heap: str | None = None,
    threads: int = machine.cores(),
) -> Callable[[], float]:
    """The total time of some solves. Without a smaller warm-up, each is repeated."""
    first = [ours.Job(warm_up(), scale.WARM_UP, recompute=False)] if warm_up else []
    repeats = ONCE if warm_up or context.smoke else REPEATS
    jobs = [ours.Job(each, repeats, cap=600, threads=threads, recompute=False) for each in make()]

    def seconds() -> float:
        done = [solve.measured for solve in ours.solve(context, first + jobs, heap)[len(first) :]]
        if failures := [each.failure for each in done if each.failure]:
            raise BenchmarkError(f"a solve did not converge: {failures[0]}")
        return sum(each.seconds for each in done)

    return seconds


def peer_cases(context: Context) -> Iterator[Case]:
    def prepare(case: peers.Case) -> Callable[[], float]:
        return solves(context, lambda: [case.make()])

    for case in [*peers.entropic_cases(context), *peers.exact_cases(context)]:
        yield Case(f"peers: {case.name}", functools.partial(prepare, case))


def field_cases(context: Context) -> Iterator[Case]:
    def prepare(make: Callable[[], Workload]) -> Callable[[], float]:
        return solves(context, lambda: [make()])

    for name, make in field.cases(context):
        if name in FIELD:
            yield Case(f"field: {name}", functools.partial(prepare, make))


def scale_cases(context: Context) -> Iterator[Case]:
    suite = scale.Suite(context, Report("", ""))

    def stipples(size: int, threads: int) -> Callable[[], float]:
        small = functools.partial(suite.stipples, suite.size(10_000))
        warm_up = None if size <= 20_000 else small
        return solves(context, lambda: [suite.stipples(suite.size(size))], warm_up, "6g", threads)

    for size, threads in ((10**4, 2), (20_000, 2), (10**5, 2), (10**5, 1), (300_000, 2)):
        name = f"scale: {size:,} points, threads = {threads}"
        yield Case(name, functools.partial(stipples, size, threads))

    def gaussians(size: int) -> Workload:
        return workloads.gaussians(suite.size(size), 0.01, 1e-6)

    yield Case(
        "scale: 20,000 points in 64 dimensions",
        lambda: solves(context, lambda: [gaussians(20_000)], lambda: gaussians(2000), "512m"),
    )

    def dotmark(folder: Path, side: int) -> Callable[[], float]:
        classes = sorted(path.parent.name for path in folder.glob(f"*/data{side}_1001.csv"))
        return solves(
            context,
            lambda: [workloads.dotmark(folder, name, side) for name in classes],
            lambda: workloads.dotmark(folder, "GRFmoderate", 64),
            "2g",
        )

    if folder := context.data_file("dotmark"):
        for side in (32,) if context.smoke else (128, 256):
            yield Case(
                f"scale: DOTmark {side}, every class", functools.partial(dotmark, folder, side)
            )
    if pictures := context.data_file("pictures"):
        pixels = 32 if context.smoke else 256
        pair = functools.partial(scale.photograph_pair, pictures)
        yield Case(
            "scale: two photographs",
            lambda: solves(context, lambda: [pair(pixels)], lambda: pair(pixels // 4), "8g"),
        )


def kernel_cases(context: Context) -> Iterator[Case]:
    def prepare(benchmark: str, size: int, parameters: dict[str, object]) -> Callable[[], float]:
        kernels.shared_cost(context, size)
        return lambda: jmh(context, benchmark, size=size, **parameters).seconds

    cores = machine.cores()
    for size, plan, steps in (
        (100, "paper", 50),
        (100, "dense", 50),
        (4000, "sparse", 1),
        (4000, "dense", 25),
    ):
        threads = 1 if size == 100 else cores
        euler: dict[str, object] = {"plan": plan, "burst": steps, "simd": True, "threads": threads}
        name = f"kernels: pipgd, {steps} steps at {size}, {plan}"
        yield Case(name, functools.partial(prepare, "PiPgdBenchmark.steps", size, euler))
    for form in ("plain", "log"):
        for eps in (1e-2, 1e-3):
            sinkhorn: dict[str, object] = {"epsilon": eps, "threads": cores}
            name = f"kernels: {form} Sinkhorn iteration, ε = {eps:g}"
            yield Case(
                name, functools.partial(prepare, f"SinkhornBenchmark.{form}", 1000, sinkhorn)
            )


def command_cases(context: Context) -> Iterator[Case]:
    def case(name: str, seconds: Callable[..., float], *arguments: object) -> Case:
        return Case(name, lambda: functools.partial(seconds, *arguments))

    def solve(eps: str) -> float:
        files = workloads.reference_files(100)
        return process_seconds([launcher(), "solve", *files, "--eps", eps], 5)

    for eps in ("1e-3", "0"):
        yield case(f"peers: whole process, ε = {eps}", solve, eps)

    def whole_morph(pictures: list[str]) -> float:
        points = ["--points", "1000" if context.smoke else "20000"]
        return morph.time_morph(pictures, points, context.scratch).seconds

    yield case("morph: digits", whole_morph, ["mnist:4", "mnist:1"])
    if all(photographs := [context.data_file(name) for name in morph.PHOTOGRAPHS]):
        yield case("morph: photographs", whole_morph, [str(path) for path in photographs])

    if images := context.data_file("mnist/t10k-images-idx3-ubyte.gz"):
        arguments = (images, 12 if context.smoke else pairwise.DIGITS, pairwise.RUNS)
        yield case("pairwise: running", pairwise.running, *arguments, context.scratch / "journal")
        yield case(
            "pairwise: whole process",
            pairwise.whole_process,
            *arguments,
            context.scratch / "pairs.npy",
        )


def other_cases(context: Context) -> Iterator[Case]:
    def table() -> Callable[[], float]:
        file, side = context.scratch / "table.csv", 400 if context.smoke else 4000
        csv.write_table(file, side, side, "%.6f")
        reader = ("org.sluice.benchmarks.ReadTimer", str(file), "1")
        return lambda: float(execute(java(*reader)).split()[1])

    def constrained_lasso() -> Callable[[], float]:
        problem = lasso.Lasso.draw(*((200, 50) if context.smoke else (2000, 500)))
        for name, values in (("w", problem.w), ("a", problem.a), ("b", problem.b)):
            values.tofile(context.scratch / name)
        runner = ("org.sluice.benchmarks.LassoRunner", str(context.scratch), "1", "1e-6")
        return lambda: float(execute(java(*runner)).split()[0])

    yield Case("csv: first read", table)
    yield Case("lasso", constrained_lasso)


def compare(seconds: Callable[[], float], checkouts: list[Path], rounds: int) -> list[list[float]]:
    times: list[list[float]] = [[], []]
    while not times[0] or (min(times[1]) > MAX_RATIO * min(times[0]) and len(times[0]) < rounds):
        for checkout, own in zip(checkouts, times, strict=True):
            with using(checkout):
                own.append(seconds())
    return times


def run(context: Context) -> Report:
    report = Report(f"Sluice against commit {context.baseline}", METHOD)
    checkouts = [check_out(context.baseline, context.scratch), ROOT]
    for checkout in checkouts:
        class_path(checkout)
        execute([checkout / "sluice", "--version"])
    rows, ratios = [], {}
    for cases in (field_cases, peer_cases, kernel_cases, command_cases, other_cases, scale_cases):
        for case in (each for each in cases(context) if context.wants(each.name)):
            then, now = compare(case.prepare(), checkouts, 1 if context.smoke else MAX_ROUNDS)
            ratios[case.name] = min(now) / min(then)
            times = [duration(min(then)), duration(min(now))]
            rows.append([case.name, *times, f"{ratios[case.name]:.2f}", str(len(now))])
            log("  ".join(rows[-1]))
    if ratios:
        worst = max(ratios, key=lambda name: ratios[name])
        goal = f"at most {MAX_RATIO:g}× the time"
        measured = f"{figure(ratios[worst])}× at worst ({worst})"
        report.target(f"All {len(ratios)} workloads", goal, measured, ratios[worst] <= MAX_RATIO)
    report.table("Times", ["Workload", "Then", "Now", "Now / then", "Rounds"], rows)
    return report
