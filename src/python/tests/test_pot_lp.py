"""sluice.pot.lp against POT itself, on seeded problems."""

from collections.abc import Callable
from typing import Any

import numpy as np
import ot
import pytest
import scipy.sparse
from numpy.testing import assert_array_equal
from pot_checks import (
    COLUMNS,
    NO_FALSE_ALARMS,
    REFERENCE,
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

import sluice
import sluice.pot as ours

pytestmark = NO_FALSE_ALARMS


@pytest.mark.parametrize(
    ("name", "args", "kwargs"),
    [
        ("emd", (A, B, M), {}),
        ("emd", ([], [], M), {}),
        ("emd", (A.tolist(), B.tolist(), M.tolist()), {}),
        ("emd", (A, 3 * B, M), {"check_marginals": False}),
        ("emd", (A, B * (1 + 1.3e-6), M), {}),
        ("emd", (A, B, M), {"numThreads": "max"}),
        ("emd2", (A, B, M), {}),
        ("emd2", (A, B, M), {"return_matrix": True}),
        ("emd2_lazy", (X, Y, A, B), {"metric": "cityblock", "return_matrix": False}),
        ("emd_1d", (X[:, 0], Y[:, :1], A, B), {}),
        ("emd_1d", (X[:, 0], Y[:, 0]), {"metric": "euclidean"}),
        ("emd2_1d", (X[:, 0], Y[:, 0], A, []), {"metric": "minkowski", "p": 1.5}),
    ],
)
def test_answers_and_log_keys_are_pots(name: str, args: Any, kwargs: Any) -> None:
    check_answer_and_log(name, args, kwargs)


def test_emd_has_pots_log() -> None:
    log, expected = (
        ours.emd2(A, B, M, return_matrix=True)[1],
        ot.emd2(A, B, M, return_matrix=True)[1],
    )
    for key in ("u", "v", "G", "cost"):
        same(log[key], expected[key])
    assert (log["warning"], log["result_code"]) == (None, 1)


def test_emd2_solves_each_column() -> None:
    costs = ours.emd2(A, COLUMNS, M)
    assert isinstance(costs, list)
    same(costs, ot.emd2(A, COLUMNS, M))
    for (cost, log), column in zip(ours.emd2(A, COLUMNS, M, log=True), COLUMNS.T, strict=True):
        assert log["u"] @ A + log["v"] @ column == pytest.approx(cost)


def test_a_sparse_cost_gives_a_sparse_plan() -> None:
    costs = scipy.sparse.coo_array(np.where(REFERENCE > 0.35, M, 0))
    plan, expected = ours.emd(A, B, costs), ot.emd(A, B, costs)
    assert type(plan) is type(expected)
    same(plan.toarray(), expected.toarray())


def test_infeasible_costs_warn_with_pots_code() -> None:
    costs = scipy.sparse.coo_array(([1.0, 1.0], ([0, 1], [0, 0])), shape=(2, 2))
    with pytest.warns(sluice.ConvergenceWarning, match="infeasible"):
        assert ours.emd([], [], costs, log=True)[1]["result_code"] == 0


def test_the_line() -> None:
    for p in (1, 2, 2.5):
        same(ours.wasserstein_1d(X, Y, A, COLUMNS, p), ot.wasserstein_1d(X, Y, A, COLUMNS, p))
    same(ours.wasserstein_1d(X[:, 0], Y[:, 0]), ot.wasserstein_1d(X[:, 0], Y[:, 0]))
    plans = [module.wasserstein_1d(X, Y, return_plans=True)[1][2] for module in (ours, ot)]
    same(plans[0].toarray(), plans[1].toarray())
    plan, log = ours.emd_1d(X[:, 0], Y[:, 0], A, B, dense=False, log=True)
    expected, expected_log = ot.emd_1d(X[:, 0], Y[:, 0], A, B, dense=False, log=True)
    same(plan.toarray(), expected.toarray())
    for key in ("perms_x_a", "perms_x_b"):
        assert_array_equal(log[key], expected_log[key])


def test_the_lazy_plan() -> None:
    same(ours.emd2_lazy(X, Y)[1]["G"].toarray(), ot.emd2_lazy(X, Y)[1]["G"].toarray())


def test_a_warm_start() -> None:
    plan, log = ot.emd(A, B, M, log=True)
    same(ours.emd(A, B, M, potentials_init=(log["u"], log["v"])), plan)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ours.emd(A, B, M, numItermax=1),
        lambda: ours.emd2(A, COLUMNS, M, numItermax=1),
    ],
)
def test_a_small_limit_warns_at_the_callers_line(call: Any) -> None:
    check_limit_warns(call)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.emd(A, 2 * B, M), "a and b .*same sum"),
        (lambda: ours.emd(A, 0 * B, M, check_marginals=False), "^b: "),
        (lambda: ours.emd2(A, COLUMNS * [1, 2, 1], M), r"b\[:, 1\] .*same sum"),
        (lambda: ours.emd(B, B, M), "^a "),
        (lambda: ours.emd(A, COLUMNS, M), "^b "),
        (lambda: ours.emd(-A, -B, M), r"^a\b"),
        (lambda: ours.emd(A, B, M[0]), "^M "),
        (lambda: ours.emd(A, B, M, numThreads=0), "numThreads"),
        (lambda: ours.emd(A, B, M, numItermax=-1), "numItermax"),
        (lambda: ours.emd(A, B, M, potentials_init=(B, A)), "potentials_init"),
        (lambda: ours.emd2(A, B, M, processes=2), "processes"),
        (lambda: ours.emd_1d(X, Y), "x_a"),
        (lambda: ours.emd_1d(A, B, metric="cosine"), "metric"),
        (lambda: ours.emd_1d(A, B, p=3), "^p"),
        (lambda: ours.wasserstein_1d(A, B, p=0.5), "^p"),
        (lambda: ours.wasserstein_1d(A, B, require_sort=False), "require_sort"),
    ],
)
def test_refusals_name_the_argument(call: Callable[[], Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("seed", range(12))
def test_properties_with_ties_and_empty_points(seed: int) -> None:
    a, b, costs = with_ties_and_empty_points(seed)
    plan, log = ours.emd(a, b, costs, log=True)
    assert log["cost"] == pytest.approx(ot.emd2(a, b, costs))
    assert (log["u"][:, None] + log["v"] <= costs + 1e-12).all()
    assert log["u"] @ a == pytest.approx(log["cost"] / 2)
