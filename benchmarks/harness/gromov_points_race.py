"""The timed side of the gromov_points suite, in a process of its own: FILE SMOKE

The file holds the pickled cases. The last line printed has the answers, in JSON.
"""

import functools
import importlib
import json
import pickle
import sys
from pathlib import Path
from typing import Any

import sluice
from scipy.spatial.distance import cdist

from harness.gromov_race import COMPILING, TIMED, fastest, pot
from harness.repeats import ONCE


def own(x: Any, y: Any) -> float:
    result = sluice.solve_gromov_sample(x, y, backend="cpu")
    if result.status != "stationary":
        raise SystemExit(f"a solve ended as {result.status}")
    return float(result.value)


def main(file: str, smoke: str) -> None:
    cases = pickle.loads(Path(file).read_bytes())
    if smoke != "True":
        fastest(functools.partial(own, cases[0][0][:500], cases[0][1][:500]), COMPILING)
    repeats = ONCE if smoke == "True" else TIMED
    answers = [[fastest(functools.partial(own, x, y), repeats)] for x, y, _ in cases]
    for answer, (x, y, with_pot) in zip(answers, cases, strict=True):
        if with_pot:
            importlib.import_module("ot.gromov")
            d, e = (cdist(side, side, "sqeuclidean") for side in (x, y))
            answer.append(fastest(functools.partial(pot, d, e, None, 1), repeats))
    print(json.dumps(answers))


if __name__ == "__main__":
    main(*sys.argv[1:])
