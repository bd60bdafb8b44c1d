"""The timed side of the gromov suite, in a process of its own: FILE PEERS SMOKE

The file holds the pickled cases. The last line printed has the answers, in JSON.
"""

import functools
import importlib
import json
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sluice

from harness.from_python import timed
from harness.repeats import ONCE, Repeats

COMPILING = Repeats(warm_up=8)
TIMED = Repeats(least=1, most=3, seconds=0.3)


def fastest(call: Callable[[], float], repeats: Repeats) -> tuple[float, float]:
    """The least time of a call, and the objective that it returns."""
    times: list[float] = []
    while True:
        seconds, value = timed(call)
        times.append(seconds)
        if repeats.enough(times):
            return min(times), float(value)


def own(d: Any, e: Any, features: Any, alpha: float) -> float:
    result = sluice.solve_gromov(d, e, features, alpha=alpha, backend="cpu")
    if result.status != "stationary":
        raise SystemExit(f"a solve ended as {result.status}")
    return float(result.value)


def pot(d: Any, e: Any, features: Any, alpha: float) -> float:
    gromov = importlib.import_module("ot.gromov")
    if features is None:
        return float(gromov.gromov_wasserstein2(d, e))
    return float(gromov.fused_gromov_wasserstein2(features, d, e, alpha=alpha))


def main(file: str, peers: str, smoke: str) -> None:
    cases = pickle.loads(Path(file).read_bytes())
    libraries = [own]
    if peers == "True":
        importlib.import_module("ot.gromov")
        libraries.append(pot)
    if smoke != "True":
        fastest(functools.partial(own, *cases[0]), COMPILING)
    repeats = ONCE if smoke == "True" else TIMED
    answers = [[fastest(functools.partial(f, *case), repeats) for case in cases] for f in libraries]
    print(json.dumps(list(zip(*answers, strict=True))))


if __name__ == "__main__":
    main(*sys.argv[1:])
