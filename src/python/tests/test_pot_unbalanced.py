"""sluice.pot.unbalanced against POT itself, on seeded problems."""

from collections.abc import Callable
from typing import Any

import numpy as np
import ot
import pytest
from pot_checks import (
    COLUMNS,
    CONVERGE,
    NO_FALSE_ALARMS,
    REFERENCE,
    A,
    B,
    M,
    X,
    check_answer_and_log,
    check_limit_warns,
    pot,
    same,
    with_ties_and_empty_points,
)

import sluice.pot as ours

pytestmark = NO_FALSE_ALARMS


@pytest.mark.parametrize(
    ("name", "args", "kwargs"),
    [
        *[
            ("sinkhorn_unbalanced", (A, 2 * B, M, 0.2, reg_m), {**extra, **CONVERGE})
            for reg_m in (1, (0.5, 2.0), [np.inf, 1.0], (1.0, np.inf), np.array([3.0]))
            for extra in ({}, {"reg_type": "entropy"}, {"c": REFERENCE})
        ],
        ("sinkhorn_unbalanced", (A, B, M, 0.2, np.inf), CONVERGE),
        ("sinkhorn_unbalanced", ([], [], M, 0.2, 1), {"method": "sinkhorn_stabilized", **CONVERGE}),
        (
            "sinkhorn_unbalanced",
            (A, B, M, 0.2, 1),
            {"method": "sinkhorn_translation_invariant", **CONVERGE},
        ),
        ("sinkhorn_unbalanced2", (A, B, M, 0.2, 1), {"c": REFERENCE, **CONVERGE}),
        ("sinkhorn_unbalanced2", (A, COLUMNS, M, 0.2, 1), {"reg_type": "entropy", **CONVERGE}),
        ("unbalanced.sinkhorn_knopp_unbalanced", (A, B, M, 0.2, 1), CONVERGE),
        ("unbalanced.sinkhorn_unbalanced_translation_invariant", (A, B, M, 0.2, 1), CONVERGE),
        ("unbalanced.sinkhorn_stabilized_unbalanced", (A, B, M, 0.2, 1), CONVERGE),
        ("unbalanced.mm_unbalanced", (A, B, M, 1.0), {"reg": 0.1}),
        ("unbalanced.mm_unbalanced", (A, B, M, (1.0, 2.0)), {"reg": 0.1, "c": REFERENCE}),
        (
            "unbalanced.mm_unbalanced2",
            (A, B, M, 0.3),
            {"returnCost": "total", "numItermax": 20_000},
        ),
    ],
)
def test_answers_and_log_keys_are_pots(name: str, args: Any, kwargs: Any) -> None:
    check_answer_and_log(name, args, kwargs)


@pytest.mark.parametrize("extra", [{}, {"reg_type": "entropy"}, {"c": REFERENCE}])
def test_unbalanced_log(extra: dict[str, Any]) -> None:
    def kl(p: Any, q: Any) -> Any:
        return np.sum(p * np.log(p / q) - p + q)

    args = (A, 2 * B, M, 0.2, (1.0, 2.0))
    total, log = ours.sinkhorn_unbalanced2(*args, returnCost="total", log=True, **extra)
    plan, expected = pot("sinkhorn_unbalanced", *args, log=True, **extra, **CONVERGE)
    same(log["logu"], expected["logu"], 1e-6)
    same(log["logv"], expected["logv"], 1e-6)
    c = np.ones_like(M) if "reg_type" in extra else extra.get("c", np.outer(A, 2 * B))
    penalties = kl(plan.sum(1), A) + 2 * kl(plan.sum(0), 2 * B)
    assert total == pytest.approx(np.sum(plan * M) + 0.2 * kl(plan, c) + penalties)
    start = (expected["logu"], expected["logv"])
    same(ours.sinkhorn_unbalanced(*args, warmstart=start, numItermax=1, **extra), plan)


def test_unbalanced_columns_use_the_entropy_as_pot_does() -> None:
    with pytest.warns(UserWarning, match="entropy"):
        costs = ours.sinkhorn_unbalanced(A, COLUMNS, M, 0.2, 1.0)
    same(costs, pot("sinkhorn_unbalanced", A, COLUMNS, M, 0.2, 1.0, **CONVERGE), 1e-6)


def test_equal_measures_raise_no_false_alarm() -> None:
    same(ours.unbalanced.mm_unbalanced(A, A, ot.dist(X), 1.0), np.diag(A), 1e-6)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ours.sinkhorn_unbalanced(A, B, M, 0.01, 1.0, numItermax=1),
        lambda: ours.unbalanced.mm_unbalanced(A, B, M, 1.0, numItermax=1),
    ],
)
def test_a_small_limit_warns_at_the_callers_line(call: Any) -> None:
    check_limit_warns(call)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.sinkhorn_unbalanced(A, 2 * B, M, 1, np.inf), "a and b .*same sum"),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, (1, 2, 3)), "reg_m"),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, 0), "reg_m"),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, 1, reg_type="l2"), "reg_type"),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, 1, reg_type="entropy", c=M), "^c "),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, 1, c=-M), r"^c\b"),
        (lambda: ours.sinkhorn_unbalanced2(A, B, M, 1, 1, returnCost="all"), "returnCost"),
        (lambda: ours.unbalanced.mm_unbalanced(A, B, M, 1, div="l2"), "div"),
        (lambda: ours.unbalanced.mm_unbalanced(A, B, M, 1, G0=M), "G0"),
    ],
)
def test_refusals_name_the_argument(call: Callable[[], Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("seed", range(12))
def test_properties_with_ties_and_empty_points(seed: int) -> None:
    a, b, costs = with_ties_and_empty_points(seed)
    plan, log = ours.sinkhorn_unbalanced(a, b, costs, 0.3, 1.0, log=True)
    kernel = np.outer(a, b) * np.exp(-costs / 0.3)
    same(np.exp(log["logu"])[:, None] * kernel * np.exp(log["logv"]), plan)
