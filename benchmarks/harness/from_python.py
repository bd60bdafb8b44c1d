"""The timed side of the python suite, in a process of its own: FUNCTION FILE...

Each file holds the pickled arguments of one call. The last line printed has the answers, in JSON.
"""

import functools
import importlib
import itertools
import json
import pickle
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import sluice
from sluice._jvm import java

from harness.repeats import Repeats
from harness.workloads import Workload


def timed(call: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = call(*arguments)
    return time.perf_counter() - start, answer


def solve(w: Workload) -> tuple[float, Any]:
    """The time of a call as a user makes it, which reads the value, and its result."""
    settings: dict[str, Any] = {"reg": w.eps, "reg_type": "entropy", "tol": w.tol, "backend": "cpu"}
    start = time.perf_counter()
    if w.points is None:
        result = sluice.solve(w.matrix, w.a, w.b, **settings)
    else:
        result = sluice.solve_sample(*w.points, w.a, w.b, metric=w.metric, **settings)
    value = result.value
    seconds = time.perf_counter() - start
    if not result.converged:
        raise SystemExit(f"{w.describe()} ended as {result.status}, with the value {value}")
    return seconds, result


def copy_seconds(w: Workload) -> float:
    arrays = [w.a, w.b, *(w.points or [np.asarray(w.matrix)])]
    return timed(lambda: [array.copy() for array in arrays])[0]


def overhead(workloads: Sequence[Workload], rounds: int, seconds: float) -> list[dict[str, float]]:
    """The medians for each problem over the later half of the rounds, in which they take turns."""
    calls: list[list[dict[str, float]]] = [[] for _ in workloads]
    for round_ in range(rounds):
        for w, own in zip(workloads, calls, strict=True):
            times = calls_within(w, seconds)
            own += times if round_ >= rounds // 2 else []
    return [{name: statistics.median(c[name] for c in own) for name in own[0]} for own in calls]


def calls_within(w: Workload, seconds: float) -> list[dict[str, float]]:
    """The parts of the time of each call that starts within these seconds."""
    calls: list[dict[str, float]] = []
    end = time.perf_counter() + seconds
    while not calls or time.perf_counter() < end:
        whole, result = solve(w)
        inside = result.log["solve_seconds"]
        calls.append({"inside": inside, "outside": whole - inside, "copy": copy_seconds(w)})
    return calls


def emd2(workloads: Sequence[Workload], calls: int, peers: bool) -> list[list[float]]:
    """The times of Sluice's calls, and of POT's. They take turns on the same inputs."""
    libraries = [importlib.import_module(name) for name in ["sluice.pot", "ot"][: 1 + peers]]
    times: list[list[float]] = [[] for _ in libraries]
    for w in itertools.islice(itertools.cycle(workloads), calls):
        answers = [timed(library.emd2, w.a, w.b, w.matrix) for library in libraries]
        np.testing.assert_allclose(answers[0][1], answers[-1][1], rtol=1e-9)
        for own, (seconds, _) in zip(times, answers, strict=True):
            own.append(seconds)
    return times


def field(w: Workload, repeats: Repeats) -> dict[str, float]:
    """Medians for a call from Python, for Java's own, and for the difference within a pair."""
    # The problem is valid for as long as its result is kept.
    result = solve(w)[1]
    options = java("solver.Options").defaults().backend(java("solver.BackendChoice").CPU)
    in_java = java("Sluice").solve, result._java.problem(), options.tolerance(w.tol)
    python: list[float] = []
    own: list[float] = []
    sides = [lambda: python.append(solve(w)[0]), lambda: own.append(timed(*in_java)[0])]
    while not repeats.enough(python):
        for side in sides:
            side()
        sides.reverse()
    count = len(repeats.timed(python))
    python, own = python[-count:], own[-count:]
    return {
        "python": statistics.median(python),
        "java": statistics.median(own),
        "extra": statistics.median(p - j for p, j in zip(python, own, strict=True)),
        "cost": result.value_linear,
    }


def training_step(w: Workload, repeats: Repeats, scaling: float | None) -> dict[str, Any]:
    """The Sinkhorn divergence and its gradient in the sources: Sluice's, or GeomLoss's."""
    import torch

    assert w.points is not None
    x, y = map(torch.tensor, w.points)
    if scaling is None:
        divergence = importlib.import_module("sluice.torch").sinkhorn_divergence
        loss = functools.partial(divergence, eps=w.eps)
    else:
        from geomloss import SamplesLoss

        # Its cost is half the squared distance.
        half = SamplesLoss(blur=(w.eps / 2) ** 0.5, scaling=scaling, backend="tensorized")
        loss = functools.partial(lambda x, y: 2 * half(x, y))
    x.requires_grad_()
    times: list[float] = []
    while not repeats.enough(times):
        seconds, (gradient,) = timed(lambda: torch.autograd.grad(loss(x, y), x))
        times.append(seconds)
    return {"seconds": min(repeats.timed(times)), "gradient": gradient.tolist()}


def main(task: str, *files: str) -> None:
    run = globals()[task]
    print(json.dumps([run(*pickle.loads(Path(file).read_bytes())) for file in files]))


if __name__ == "__main__":
    main(*sys.argv[1:])
