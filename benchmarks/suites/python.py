"""Sluice from Python: what a call costs, against Java's own times, POT and GeomLoss."""

import importlib.util
import json
import math
import os
import pickle
import statistics
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from harness import ours, workloads
from harness.context import BENCHMARKS, ROOT, BenchmarkError, Context, log
from harness.java import class_path, execute
from harness.repeats import ONCE, WARM
from harness.report import Report, duration, figure
from harness.workloads import Workload
from suites import field

MAX_OVERHEAD = 100e-6
FIELD_SHARE, FIELD_MARGIN = 0.1, 1e-3
OVERHEAD_ROUNDS, OVERHEAD_SECONDS = 6, 1
# Solves vary by more than the 10% that is judged, so it takes many pairs to see a difference.
IN_TURNS = replace(WARM, least=15, most=200, seconds=3)
STARTS = 3
MATRICES = 8
EARLY_CALLS = slice(10, 50)
FIRST_CALLS, LATER_CALLS = 1000, 200
# GeomLoss has no tolerance. Its default schedule, and a slower and more accurate one.
SCALINGS = (0.5, 0.9)

METHOD = f"""
Each table has a new Python process, which runs the package in `src/python`.

**Overhead.** A call reads `value`. Its overhead is its time less the result's `solve_seconds`, so
it includes Java's check of the input. The copy is NumPy's, of the same arrays. The problems take
turns of {OVERHEAD_SECONDS} s for {OVERHEAD_ROUNDS} rounds. The JVM compiles in the first half of
those, and the figures are medians over the second.

**emd2.** The two libraries take turns on {MATRICES} seeded problems of each kind, and must agree to
1e-9. The first kind gets {FIRST_CALLS} calls, in which the JVM compiles, and then every kind gets
{LATER_CALLS}. The figures are medians.

**Field workloads.** They are those of the `field` suite, given to `solve_sample`. A call from
Python is paired with `Sluice.solve` on a problem that is already built, in the same JVM, and they
take turns to go first. After {IN_TURNS.warm_up} s of each, at least {IN_TURNS.least} pairs are
timed, or up to {IN_TURNS.most} within {IN_TURNS.seconds} s of each. The times are medians, and the
target is judged on the median difference within a pair. Another JVM, with no Python and Java's
default options, must find the same cost. Its time is the fastest of a few, as in the `field` suite.

**First answer.** A new process imports the library, and NumPy with it, and calls `emd2` once. The
least of {STARTS} runs counts. POT is kept from importing PyTorch, JAX and GeomLoss, which would
slow its start.

**Training step.** The Sinkhorn divergence and its gradient in the source points, in double
precision on the CPU, repeated as in the `field` suite. GeomLoss uses its tensorized back end. It
has no tolerance, so the table gives the relative distance of its gradient from Sluice's.
"""

FIRST_ANSWER = """
import sys, time
sys.modules.update(geomloss=None, pykeops=None)
start = time.perf_counter()
import numpy as np
import {module} as ot
imported = time.perf_counter()
ot.emd2([], [], np.random.default_rng(0).random((300, 200)))
print([imported - start, time.perf_counter() - start])
"""


def python(*arguments: str, heap: str | None = None) -> Any:
    """Runs Python with the package under test, and reads the last line that it prints."""
    environment = {
        "PYTHONPATH": os.pathsep.join([str(ROOT / "src/python"), str(BENCHMARKS)]),
        "SLUICE_CLASSPATH": class_path(ROOT),
    }
    if heap:
        environment["JAVA_OPTS"] = f"-Xmx{heap}"
    output = execute([sys.executable, *arguments], environment=environment)
    return json.loads(output.splitlines()[-1])


def in_process(context: Context, function: str, calls: Iterable[tuple[Any, ...]]) -> list[Any]:
    """The answers to these calls of a function of harness/from_python.py, all in one process."""
    files = []
    for arguments in calls:
        with tempfile.NamedTemporaryFile(dir=context.scratch, delete=False) as file:
            pickle.dump(arguments, file)
        files.append(file.name)
    return python("-m", "harness.from_python", function, *files) if files else []


def random_points(random: np.random.Generator, n: int, m: int, dimension: int) -> Workload:
    return workloads.clouds(random.random((n, dimension)), random.random((m, dimension)))


def random_matrix(random: np.random.Generator, n: int, m: int, dimension: int) -> Workload:
    """Squared distances between random points or, with no dimensions, random entries."""
    costs = random_points(random, n, m, dimension).cost() if dimension else random.random((n, m))
    return Workload(workloads.uniform(n), workloads.uniform(m), matrix=costs)


def with_random_weights(random: np.random.Generator, w: Workload) -> Workload:
    a, b = random.random(len(w.a)), random.random(len(w.b))
    return replace(w, a=a / a.sum(), b=b / b.sum())


def overhead(context: Context, report: Report) -> None:
    random = np.random.default_rng(context.seed)
    large = 200 if context.smoke else 2000
    cases = {
        "matrix-2": random_matrix(random, 2, 2, 2),
        "matrix-10": random_matrix(random, 10, 10, 2),
        "matrix-10-entropic": random_matrix(random, 10, 10, 2).at(0.1, 1e-6),
        "points-10": random_points(random, 10, 10, 2),
        "matrix-300": random_matrix(random, 300, 200, 2),
        "matrix-large": random_matrix(random, large, large, 2),
        "points-large": random_points(random, large, large // 10, 784),
    }
    cases = {name: w for name, w in cases.items() if context.wants(f"overhead-{name}")}
    if not cases:
        return
    rounds = (2, 0.05) if context.smoke else (OVERHEAD_ROUNDS, OVERHEAD_SECONDS)
    (answers,) = in_process(context, "overhead", [(list(cases.values()), *rounds)])
    rows = []
    for (name, w), times in zip(cases.items(), answers, strict=True):
        allowed = MAX_OVERHEAD + times["copy"]
        measured, met = duration(times["outside"]), times["outside"] <= allowed
        report.target(f"overhead-{name}", f"100 µs and a copy: {duration(allowed)}", measured, met)
        rows.append(
            [name, w.describe(), duration(times["inside"]), measured, duration(times["copy"])]
        )
    report.table("Overhead of a call", ["Input", "Problem", "Solve", "Overhead", "One copy"], rows)


def emd2(context: Context, report: Report) -> None:
    random = np.random.default_rng(context.seed)
    kinds = {}
    for name, dimension in (("2d", 2), ("3d", 3), ("10d", 10), ("random", 0)):
        matrices = [random_matrix(random, 300, 200, dimension) for _ in range(MATRICES)]
        kinds[f"emd2-{name}"] = matrices
        kinds[f"emd2-{name}-weighted"] = [with_random_weights(random, w) for w in matrices]
    kinds = {name: kind for name, kind in kinds.items() if context.wants(name)}
    if not kinds:
        return
    first, later = (EARLY_CALLS.stop, MATRICES) if context.smoke else (FIRST_CALLS, LATER_CALLS)
    name = next(iter(kinds))
    calls = [(kinds[name], first), *((kind, later) for kind in kinds.values())]
    new, *warm = in_process(context, "emd2", ((*call, context.peers) for call in calls))
    early = f"{name}, calls {EARLY_CALLS.start + 1} to {EARLY_CALLS.stop} of a process"
    cases = [(early, [times[EARLY_CALLS] for times in new]), *zip(kinds, warm, strict=True)]
    rows = []
    for name, libraries in cases:
        own, *pot = map(statistics.median, libraries)
        rows.append([name, duration(own), duration(pot[0]) if pot else ""])
        if pot:
            report.target(name, "1× POT", f"{figure(pot[0] / own)}×", own <= pot[0])
    report.table("emd2 on 300 × 200", ["Costs and weights", "Sluice", "POT"], rows)


def field_workloads(context: Context, report: Report) -> None:
    cases = {name: make() for name, make in field.cases(context) if context.wants(f"field-{name}")}
    if not cases:
        return
    in_turns, repeats = (ONCE, ONCE) if context.smoke else (IN_TURNS, WARM)
    answers = in_process(context, "field", ((w, in_turns) for w in cases.values()))
    alone = ours.solve(context, [ours.Job(w, repeats, recompute=False) for w in cases.values()])
    rows = []
    for name, times, other in zip(cases, answers, alone, strict=True):
        if not math.isclose(times["cost"], other.measured.cost, rel_tol=1e-4):
            raise BenchmarkError(f"{name} costs {times['cost']}, but {other.measured.cost} in Java")
        extra = times["extra"]
        met = extra <= max(FIELD_SHARE * times["java"], FIELD_MARGIN)
        measured = f"{extra / times['java']:+.0%}, or {extra * 1e3:+.2f} ms"
        report.target(f"field-{name}", "Java's time and 10%, or 1 ms", measured, met)
        rows.append(
            [name, *map(duration, (times["python"], times["java"], other.measured.seconds))]
        )
    report.table("Field workloads", ["Workload", "From Python", "In Java", "In another JVM"], rows)


def first_answer(context: Context, report: Report) -> None:
    if not context.wants("first-answer"):
        return
    rows = []
    for library, module in [("Sluice", "sluice.pot"), ("POT", "ot")][: 1 + context.peers]:
        script = FIRST_ANSWER.format(module=module)
        runs = [python("-c", script) for _ in range(1 if context.smoke else STARTS)]
        rows.append([library, *map(duration, min(runs, key=lambda run: run[-1]))])
    report.table(
        "From import to the first answer", ["Library", "Imported", "Answered"], rows, shown=True
    )


def training_step(context: Context, report: Report) -> None:
    random = np.random.default_rng(context.seed)
    size = 50 if context.smoke else 1000
    cases = {
        "torch-2d": random_points(random, size, size, 2).at(1e-3),
        "torch-64d": field.at_share(random_points(random, size // 2, size // 2, 64), 0.05),
    }
    cases = {name: w for name, w in cases.items() if context.wants(name)}
    if not (cases and installed(context, "torch")):
        return
    scalings = SCALINGS if context.peers and installed(context, "geomloss") else ()
    report.packages += ["torch", "geomloss"] if scalings else ["torch"]
    repeats = ONCE if context.smoke else WARM
    calls = [(w, repeats, scaling) for w in cases.values() for scaling in (None, *scalings)]
    answers = iter(in_process(context, "training_step", calls))
    rows = []
    for name, w in cases.items():
        own = next(answers)
        rows.append([name, w.describe(), "Sluice", duration(own["seconds"]), ""])
        for scaling in scalings:
            peer = next(answers)
            distance = np.linalg.norm(np.subtract(peer["gradient"], own["gradient"]))
            error = f"{distance / np.linalg.norm(own['gradient']):.1e}"
            rows.append(["", "", f"GeomLoss, scaling {scaling}", duration(peer["seconds"]), error])
    header = ["Workload", "Problem", "Library", "Time", "Error of the gradient"]
    report.table("A training step", header, rows, shown=True)


def installed(context: Context, module: str) -> bool:
    found = importlib.util.find_spec(module) is not None
    if not found:
        context.leave_out(f"what needs `{module}`")
    return found


def run(context: Context) -> Report:
    report = Report("From Python", METHOD, ["JPype1", "POT"] if context.peers else ["JPype1"])
    for part in (overhead, emd2, first_answer, field_workloads, training_step):
        log(part.__name__.replace("_", " "))
        part(context, report)
    return report
