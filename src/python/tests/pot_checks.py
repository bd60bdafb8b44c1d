"""The seeded problems of the tests of sluice.pot, and the comparisons with POT itself."""

import warnings
from typing import Any

import numpy as np
import ot
import pytest
from numpy.testing import assert_allclose

import sluice
import sluice.pot as ours

CONVERGE = {"numItermax": 100_000, "stopThr": 1e-14}

rng = np.random.default_rng(17)
X, Y = rng.random((12, 3)), rng.random((9, 3)) + 0.2
A, B = rng.dirichlet(np.full(12, 5.0)), rng.dirichlet(np.full(9, 5.0))
COLUMNS = rng.dirichlet(np.full(9, 5.0), 3).T
REFERENCE = rng.random((12, 9)) + 0.1
M = ot.dist(X, Y)


NO_FALSE_ALARMS = pytest.mark.filterwarnings("error::sluice.ConvergenceWarning")


def find(module: Any, name: str) -> Any:
    for part in name.split("."):
        module = getattr(module, part)
    return module


def pot(name: str, *args: Any, **kwargs: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return find(ot, name)(*args, **kwargs)


def same(actual: Any, expected: Any, atol: float = 1e-8) -> None:
    assert np.shape(actual) == np.shape(expected)
    assert np.asarray(actual).dtype == np.asarray(expected).dtype
    assert_allclose(actual, expected, rtol=0, atol=atol)


def check_answer_and_log(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
    """The answer and the keys of the log are those of POT."""
    answer, log = find(ours, name)(*args, **kwargs, log=True)
    expected, expected_log = pot(name, *args, **kwargs, log=True)
    same(answer, expected)
    assert log.keys() == expected_log.keys()
    for key in {"cost", "partial_w_dist", "T", "sinkhorn_loss_a"} & log.keys():
        same(log[key], expected_log[key], 1e-7)
    for key in {"u", "v", "log_u", "logu", "logv", "alpha", "beta"} & log.keys():
        assert "partial" in name or log[key].shape == expected_log[key].shape
    if not kwargs.get("return_matrix"):
        same(find(ours, name)(*args, **kwargs), expected)


def check_limit_warns(call: Any) -> None:
    """The warning names the limit, and points at the line of this lambda."""
    with pytest.warns(sluice.ConvergenceWarning, match="numIter[mM]ax") as caught:
        call()
    assert not any(" tol" in str(w.message) for w in caught)
    code = call.__code__
    assert {(w.filename, w.lineno) for w in caught} == {(code.co_filename, code.co_firstlineno)}


def with_ties_and_empty_points(seed: int) -> tuple[Any, Any, Any]:
    random = np.random.default_rng(seed)
    n, m = random.integers(1, 9, 2)
    costs = random.integers(0, 4, (n, m)).astype(float)
    a, b = (random.multinomial(8, ot.unif(k)) / 8 for k in (n, m))
    return a, b, costs
