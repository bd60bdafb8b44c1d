"""sluice.pot.partial against POT itself, on seeded problems."""

from collections.abc import Callable
from typing import Any

import numpy as np
import ot
import pytest
from pot_checks import (
    NO_FALSE_ALARMS,
    A,
    B,
    M,
    check_answer_and_log,
    check_limit_warns,
    with_ties_and_empty_points,
)

import sluice.pot as ours

pytestmark = NO_FALSE_ALARMS


@pytest.mark.parametrize(
    ("name", "args", "kwargs"),
    [
        ("partial.partial_wasserstein", (A, B, M), {"m": 0.6}),
        ("partial.partial_wasserstein", (A, B, M), {"m": 0}),
        ("partial.partial_wasserstein", (0.9 * A, 0.5 * B, M), {}),
        ("partial.partial_wasserstein2", ([], [], M), {"m": 0.3, "numItermax": 10**6}),
        ("partial.partial_wasserstein_lagrange", (0.9 * A, 0.8 * B, M), {"reg_m": 0.2}),
        ("partial.entropic_partial_wasserstein", (A, B, M, 0.2), {"m": 0.6}),
        ("partial.entropic_partial_wasserstein", (A, 2 * B, M, 0.2), {"method": "sinkhorn_log"}),
        ("partial.entropic_partial_wasserstein_logscale", (A, B, M, 0.2), {"m": 0.6}),
    ],
)
def test_answers_and_log_keys_are_pots(name: str, args: Any, kwargs: Any) -> None:
    check_answer_and_log(name, args, kwargs)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ours.partial.partial_wasserstein(A, B, M, 0.9, numItermax=1),
        lambda: ours.partial.entropic_partial_wasserstein(A, B, M, 0.01, 0.5, numItermax=1),
    ],
)
def test_a_small_limit_warns_at_the_callers_line(call: Any) -> None:
    check_limit_warns(call)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.partial.partial_wasserstein(A, B, M, m=1.5), "^m "),
        (lambda: ours.partial.partial_wasserstein(A, B, M, m=-1), "^m "),
        (lambda: ours.partial.partial_wasserstein(A, B, M, 0.5, nb_dummies=2), "nb_dummies"),
        (lambda: ours.partial.partial_wasserstein(A, B, M, 0.5, colour="red"), "colour"),
    ],
)
def test_refusals_name_the_argument(call: Callable[[], Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("seed", range(12))
def test_properties_with_ties_and_empty_points(seed: int) -> None:
    a, b, costs = with_ties_and_empty_points(seed)
    plan = ours.partial.partial_wasserstein_lagrange(a, b, costs, 1.5)
    expected = ot.partial.partial_wasserstein_lagrange(a, b, costs, 1.5)
    assert np.sum(plan * (costs - 1.5)) == pytest.approx(np.sum(expected * (costs - 1.5)))
    assert (plan.sum(1) <= a + 1e-12).all() and (plan.sum(0) <= b + 1e-12).all()
