"""sluice.pot.bregman against POT itself, on seeded problems."""

from collections.abc import Callable
from typing import Any

import numpy as np
import ot
import pytest
from pot_checks import (
    COLUMNS,
    CONVERGE,
    NO_FALSE_ALARMS,
    A,
    B,
    M,
    X,
    Y,
    check_answer_and_log,
    check_limit_warns,
    same,
    with_ties_and_empty_points,
)

import sluice.pot as ours

pytestmark = NO_FALSE_ALARMS


@pytest.mark.parametrize(
    ("name", "args", "kwargs"),
    [
        *[
            ("sinkhorn", (A, B, M, 0.2), {"method": method})
            for method in ("sinkhorn", "Sinkhorn_Log", "greenkhorn", "sinkhorn_stabilized")
        ],
        ("sinkhorn", (A, B, M, 0.2), {"method": "sinkhorn_epsilon_scaling"}),
        ("sinkhorn", ([], [], M, 0.2), {}),
        ("sinkhorn", (A, COLUMNS, M, 0.2), {}),
        ("sinkhorn2", (A, B, M, 0.2), {}),
        ("sinkhorn2", (A, COLUMNS[:, :1], M, 0.2), {}),
        ("sinkhorn2", (A, COLUMNS, M, 0.2), {"method": "sinkhorn_log"}),
        ("sinkhorn2", (A, COLUMNS, M, 0.2), {"method": "sinkhorn_stabilized"}),
        ("bregman.sinkhorn_knopp", (A, B, M, 0.2), {}),
        ("bregman.sinkhorn_log", (A, B, M, 0.2), {}),
        ("bregman.sinkhorn_stabilized", (A, B, M, 0.2), {}),
        ("bregman.sinkhorn_epsilon_scaling", (A, B, M, 0.2), {}),
        ("bregman.greenkhorn", (A, B, M, 0.2), {}),
        ("bregman.empirical_sinkhorn", (X, Y, 0.2), {"method": "sinkhorn_log"}),
        ("bregman.empirical_sinkhorn2", (X, Y, 0.2, A, B, "euclidean"), {}),
        ("bregman.empirical_sinkhorn2", (X, Y, 0.2, A, B, "canberra"), {}),
        ("bregman.empirical_sinkhorn_divergence", (X, Y, 0.2, A, B), {}),
    ],
)
def test_answers_and_log_keys_are_pots(name: str, args: Any, kwargs: Any) -> None:
    check_answer_and_log(name, args, kwargs)


def test_lazy_calls() -> None:
    f, g = ours.bregman.empirical_sinkhorn(X, Y, 0.2, A, B, isLazy=True)
    same(np.exp(f[:, None] + g - M / 0.2), ot.sinkhorn(A, B, M, 0.2))
    cost = ours.bregman.empirical_sinkhorn2(X, Y, 0.2, A, B, isLazy=True)
    same(cost, ot.sinkhorn2(A, B, M, 0.2))
    log = ours.bregman.empirical_sinkhorn2(X, Y, 0.2, isLazy=True, log=True)[1]
    expected = ot.bregman.empirical_sinkhorn2(X, Y, 0.2, isLazy=True, log=True)[1]
    assert log.keys() == expected.keys()
    same(log["lazy_plan"][:], expected["lazy_plan"][:])


def test_scalings_rebuild_the_plan() -> None:
    kernel = np.exp(-M / 0.2)
    plan, log = ours.sinkhorn(A, B, M, 0.2, method="sinkhorn_log", log=True)
    same(log["u"][:, None] * kernel * log["v"], plan)
    same(np.exp(log["log_u"]), log["u"])
    assert log["err"][0] > 1e-9 >= log["err"][-1]
    log = ours.sinkhorn(A, B, M, 0.2, method="sinkhorn_stabilized", log=True)[1]
    same(np.exp((log["alpha"][:, None] + log["beta"] - M) / 0.2), plan)
    log = ours.sinkhorn(A, COLUMNS, M, 0.2, log=True)[1]
    same(log["v"] * (kernel.T @ log["u"]), COLUMNS)


def test_warm_starts_are_in_pots_units() -> None:
    plan, log = ot.sinkhorn(A, B, M, 0.02, "sinkhorn_log", log=True, **CONVERGE)
    start = (log["log_u"], log["log_v"])
    same(ours.sinkhorn(A, B, M, 0.02, warmstart=start, numItermax=1), plan)
    start = (0.02 * start[0], 0.02 * start[1])
    same(ours.sinkhorn(A, B, M, 0.02, "sinkhorn_stabilized", warmstart=start, numItermax=1), plan)
    costs, log = ours.sinkhorn(A, COLUMNS, M, 0.02, "sinkhorn_log", log=True, stopThr=0)
    start = (log["log_u"], log["log_v"])
    same(ours.sinkhorn(A, COLUMNS, M, 0.02, warmstart=start, numItermax=1), costs)
    pairs = list(zip(start[0].T, start[1].T, strict=True))
    same(ours.sinkhorn(A, COLUMNS, M, 0.02, "sinkhorn_log", warmstart=pairs, numItermax=1), costs)


def test_warn_false_is_silent() -> None:
    for call in (ours.sinkhorn, ours.sinkhorn2):
        log = call(A, B, M, 0.01, numItermax=1, warn=False, log=True)[1]
        assert log["err"][-1] > 1e-9


def test_stop_threshold() -> None:
    loose, tight = (ours.sinkhorn(A, B, M, 0.01, stopThr=t, log=True)[1] for t in (10, 0))
    assert loose["niter"] < tight["niter"]
    assert tight["err"][-1] < 1e-11


def test_verbose_prints_progress(capsys: pytest.CaptureFixture[str]) -> None:
    ours.sinkhorn(A, B, M, 0.01)
    assert not capsys.readouterr().out
    for log in (False, True):
        ours.sinkhorn(A, B, M, 0.01, verbose=True, log=log)
        assert len(capsys.readouterr().out.splitlines()) > 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: ours.sinkhorn(A, B, M, 0.01, numItermax=1),
        lambda: ours.sinkhorn2(A, B, M, 0.01, numItermax=1),
        lambda: ours.bregman.empirical_sinkhorn(X, Y, 0.01, numIterMax=1),
    ],
)
def test_a_small_limit_warns_at_the_callers_line(call: Any) -> None:
    check_limit_warns(call)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.sinkhorn(A, 2 * B, M, 1), "a and b .*same sum"),
        (lambda: ours.sinkhorn(A, B, M, 0), "^reg "),
        (lambda: ours.sinkhorn(A, B, M, 1, method="best"), "method"),
        (lambda: ours.sinkhorn(A, B, M, 1, stopThr=np.nan), "stopThr"),
        (lambda: ours.sinkhorn(A, B, M, 1, warmstart=A), "warmstart"),
        (lambda: ours.sinkhorn(A, B, M, 1, "sinkhorn_stabilized", tau=5), "tau"),
        (lambda: ours.sinkhorn(A, B, M, 1, colour="red"), "colour"),
        (lambda: ours.bregman.empirical_sinkhorn(X, Y[:, :2], 1), "X_s .* X_t"),
    ],
)
def test_refusals_name_the_argument(call: Callable[[], Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("seed", range(12))
def test_properties_with_ties_and_empty_points(seed: int) -> None:
    a, b, costs = with_ties_and_empty_points(seed)
    plan, log = ours.sinkhorn(a, b, costs, 0.3, log=True)
    same(plan.sum(0), b)
    same(log["u"][:, None] * np.exp(-costs / 0.3) * log["v"], plan)
