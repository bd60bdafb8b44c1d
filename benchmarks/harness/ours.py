"""Runs Sluice in a warm JVM, through WarmRunner."""

import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from harness import machine
from harness.answers import (
    Answer,
    Entries,
    Measurement,
    Potentials,
    is_separable,
    judge,
    sampled_error,
)
from harness.context import BenchmarkError, Context
from harness.java import execute, java, warm_runner
from harness.repeats import ONCE, Repeats
from harness.workloads import Workload

MOST_PAIRS_TO_RECOMPUTE = 5e8
SAMPLED_PAIRS = 1e8
# An estimate from a sample may be this many times the true error.
SAMPLING_SLACK = 10


@dataclass(frozen=True)
class Job:
    workload: Workload
    repeats: Repeats = ONCE
    cap: float = 60
    threads: int = machine.cores()
    solver: str = "auto"
    memory: bool = False
    """Whether to solve once more, untimed, and sample the live heap."""
    recompute: bool = True
    steps: bool = False
    """Whether to time each iteration of the last solve."""


@dataclass(frozen=True)
class Solve:
    measured: Measurement
    iterations: int = 0
    gap: float = np.nan
    live_bytes: float = np.nan
    first_seconds: float = np.nan
    """Of the job's first solve, timed or not."""
    step_seconds: tuple[float, ...] = ()


def solve(context: Context, jobs: list[Job], heap: str | None = None) -> list[Solve]:
    """Runs the jobs in order in one JVM, so that the earlier ones warm it for the later."""
    folders = [Path(tempfile.mkdtemp(dir=context.scratch)) for _ in jobs]
    for job, folder in zip(jobs, folders, strict=True):
        write_job(job, folder)
    if any(job.workload.needs_new_api() for job in jobs):
        command = java("org.sluice.benchmarks.FamilyRunner", *folders, heap=heap)
    else:
        command = warm_runner(folders, heap)
    failure = ""
    try:
        execute(command, timeout=60 + sum((job.repeats.least + 3) * job.cap for job in jobs))
    except BenchmarkError as error:
        lines = str(error).splitlines()
        failure = next((line for line in lines if "Exception" in line), lines[-1])
    solves = [read_solve(job, folder, failure) for job, folder in zip(jobs, folders, strict=True)]
    for folder in folders:
        shutil.rmtree(folder)
    return solves


def write_job(job: Job, folder: Path) -> None:
    workload = job.workload
    x, y = workload.points or (None, None)
    arrays = {"a": workload.a, "b": workload.b, "cost": workload.matrix, "x": x, "y": y}
    if workload.listed:
        arrays |= {"columns": workload.listed.columns, "listed": workload.listed.costs}
    for name, array in arrays.items():
        if array is not None:
            array.astype("<f8").tofile(folder / name)
    settings = {
        "grid": workload.grid,
        "eps": workload.eps,
        "rho": workload.rho,
        "mass": workload.mass,
        "tol": workload.tol,
        "solver": job.solver,
        "threads": job.threads,
        "cap": job.cap,
        "metric": workload.metric,
        "warm_up": job.repeats.warm_up,
        "least": job.repeats.least,
        "most": job.repeats.most,
        "seconds": job.repeats.seconds,
        "steps": int(job.steps),
        "memory": int(job.memory),
    }
    (folder / "job.properties").write_text("".join(f"{k}={v}\n" for k, v in settings.items()))


def read_solve(job: Job, folder: Path, failure: str) -> Solve:
    path = folder / "result.properties"
    if not path.exists():
        return Solve(Measurement(np.nan, failure=failure))
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    fields = dict(line.split("=", 1) for line in lines)
    every = [float(word) for word in fields["times"].split()]
    times = job.repeats.timed(every) or (every[-1],)
    measured = Measurement(min(times), float(fields["error"]), float(fields["cost"]))
    if fields["status"] != "CONVERGED":
        measured = replace(measured, failure=fields["status"].lower())
    elif job.recompute:
        measured = recomputed(job.workload, read_answer(folder), measured)
    return Solve(
        replace(measured, times=times),
        int(fields["iterations"]),
        float(fields["gap"]),
        float(fields.get("live_bytes", "nan")),
        every[0],
        tuple(float(word) for word in fields["steps"].split()),
    )


def recomputed(workload: Workload, answer: Answer, claimed: Measurement) -> Measurement:
    """Potentials on too many pairs keep the certificate's figures, if a sample bears them out."""
    large = len(workload.a) * len(workload.b) > MOST_PAIRS_TO_RECOMPUTE
    if not (large and isinstance(answer, Potentials)) or is_separable(workload):
        return judge(workload, answer, claimed.seconds)
    estimate = sampled_error(workload, answer, SAMPLED_PAIRS)
    if estimate <= SAMPLING_SLACK * workload.tol:
        return claimed
    return replace(claimed, failure=f"a sample puts the error at {estimate:.0e}")


def read_answer(folder: Path) -> Answer:
    if (folder / "f").exists():
        return Potentials(np.fromfile(folder / "f", "<f8"), np.fromfile(folder / "g", "<f8"))
    rows, columns, masses = np.fromfile(folder / "entries", "<f8").reshape(-1, 3).T
    return Entries(rows.astype(int), columns.astype(int), masses)
