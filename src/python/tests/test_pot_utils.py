"""sluice.pot.utils against POT itself, on seeded problems."""

from collections.abc import Callable
from typing import Any

import numpy as np
import ot
import pytest
from pot_checks import (
    NO_FALSE_ALARMS,
    X,
    Y,
    same,
)

import sluice.pot as ours

pytestmark = NO_FALSE_ALARMS


@pytest.mark.parametrize(
    "kwargs",
    [
        *[{"metric": name} for name in ("sqeuclidean", "euclidean", "cityblock", "cosine")],
        *[{"metric": name} for name in ("chebyshev", "correlation", "canberra")],
        *[{"metric": "minkowski", "p": p} for p in (1, 2, 3)],
        {"metric": "minkowski", "w": np.array([1.0, 2.0, 3.0])},
        {"metric": "euclidean", "w": np.array([1.0, 2.0, 3.0]), "backend": "scipy"},
        {"metric": lambda x, y: x @ y},
    ],
)
def test_dist(kwargs: dict[str, Any]) -> None:
    same(ours.dist(X, Y, **kwargs), ot.dist(X, Y, **kwargs))
    same(ours.dist(X, **kwargs), ot.dist(X, **kwargs))


def test_the_shorthands_for_dist() -> None:
    same(ours.utils.dist0(7), ot.utils.dist0(7))
    for squared in (False, True):
        same(*(module.utils.euclidean_distances(X, Y, squared) for module in (ours, ot)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.dist(X, Y, w=np.ones(3)), "^w"),
        (lambda: ours.dist(X, Y, p=3), "^p"),
        (lambda: ours.dist(X, Y[:, :2]), "x1 .* x2"),
        (lambda: ours.utils.euclidean_distances(X, Y[:, :2]), "X .* Y"),
        (lambda: ours.utils.dist0(3, "log"), "method"),
        (lambda: ours.unif(0), "^n "),
    ],
)
def test_refusals_name_the_argument(call: Callable[[], Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()
