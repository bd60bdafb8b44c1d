"""Gromov–Wasserstein against POT and closed forms. Objectives are recomputed from the plans."""

import inspect
import pickle
import re

import numpy as np
import ot
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import sluice
import sluice.pot as ours

pytestmark = pytest.mark.filterwarnings("error::sluice.ConvergenceWarning")

rng = np.random.default_rng(18)
X, Y = rng.random((14, 3)), rng.random((11, 2))
C1, C2 = ot.dist(X), ot.dist(Y)
P, Q = rng.dirichlet(np.full(14, 5.0)), rng.dirichlet(np.full(11, 5.0))
M = rng.random((14, 11))
STRUCTURES = {
    "distances": (C1, C2),
    "asymmetric": (C1 + np.triu(C1) - 0.2, C2 + 0.5 * np.tril(C2) + np.eye(11)),
}


def squares(first, second):
    """(C1_ik − C2_jl)², indexed by i, j, k, l."""
    return (first[:, None, :, None] - second[None, :, None, :]) ** 2


def distortion(first, second, plan):
    return np.einsum("ijkl,ij,kl", squares(first, second), plan, plan)


def gradient(first, second, plan):
    losses = squares(first, second)
    return np.einsum("ijkl,kl", losses, plan) + np.einsum("klij,kl", losses, plan)


@pytest.mark.parametrize("kind", STRUCTURES)
@pytest.mark.parametrize("total", [1, 3])
def test_the_plan_is_feasible_and_no_worse_than_pots(kind, total):
    first, second = STRUCTURES[kind]
    plan = sluice.gromov_wasserstein(first, second, total * P, total * Q) / total
    assert_allclose(np.r_[plan.sum(axis=1), plan.sum(axis=0)], np.r_[P, Q], atol=1e-9)
    theirs = ot.gromov_wasserstein(first, second, P, Q)
    assert distortion(first, second, plan) <= distortion(first, second, theirs) + 1e-9


@pytest.mark.parametrize("alpha", [0, 0.3, 0.9, 1])
def test_the_fused_value_is_that_of_the_plan_and_no_worse_than_pots(alpha):
    def objective(plan):
        return (1 - alpha) * np.sum(M * plan) + alpha * distortion(C1, C2, plan)

    value, log = ours.fused_gromov_wasserstein2(M, C1, C2, P, Q, alpha=alpha, log=True)
    assert value == pytest.approx(objective(log["T"])) == log["loss"][-1]
    assert log["lin_loss"] == pytest.approx((1 - alpha) * np.sum(M * log["T"]))
    assert value <= objective(ot.fused_gromov_wasserstein(M, C1, C2, P, Q, alpha=alpha)) + 1e-9


@pytest.mark.parametrize("kind", STRUCTURES)
def test_the_potentials_are_those_of_the_gradient(kind):
    first, second = STRUCTURES[kind]
    plan, log = sluice.fused_gromov_wasserstein(M, first, second, P, Q, log=True)
    cost = (M + gradient(first, second, plan)) / 2
    assert (cost - log["u"][:, None] - log["v"]).min() >= -1e-7
    assert log["cost"] == pytest.approx(np.sum(cost * plan))
    result = sluice.solve_gromov(first, second, None, P, Q, reg=0.5, tol=1e-10)
    logarithm = np.add.outer(*result.potentials) - gradient(first, second, result.plan) / 0.5
    assert_allclose(np.exp(logarithm), result.plan, atol=1e-5)


@pytest.mark.parametrize("name", ours.gromov.__all__)
def test_logs_and_types_are_pots(name):
    matrices = (M, C1, C2) if "fused" in name else (C1, C2)
    arguments = [each.astype(np.float32) for each in matrices]
    settings = {"epsilon": 1.0} if "entropic" in name else {}
    with np.errstate(all="ignore"):
        theirs = getattr(ot.gromov, name)(*arguments, log=True, max_iter=2, **settings)
    answer, log = getattr(ours.gromov, name)(*arguments, log=True, **settings)
    assert (answer.shape, answer.dtype) == (theirs[0].shape, theirs[0].dtype)
    assert log.keys() == theirs[1].keys()
    assert_array_equal(getattr(ours.gromov, name)(*arguments, **settings), answer)


@pytest.mark.parametrize("features", [(), (M,)])
def test_epsilon_means_what_it_does_in_pot(features):
    # At this epsilon the problem has one stationary point.
    name = f"entropic_{'fused_' if features else ''}gromov_wasserstein2"
    arguments = (*features, C1, C2, P, Q, "square_loss", 0.3)
    expected, their_log = getattr(ot.gromov, name)(*arguments, log=True)
    actual, log = getattr(ours.gromov, name)(*arguments, log=True)
    assert_allclose(log["T"], their_log["T"], atol=1e-5)
    assert actual == pytest.approx(expected, rel=1e-4)


def test_solve_gromov_has_pots_arguments_and_values():
    def positional(function):
        listed = inspect.signature(function).parameters.values()
        return {p.name: p.default for p in listed if p.kind == p.POSITIONAL_OR_KEYWORD}

    expected = {**positional(ot.solve_gromov), "n_threads": None}
    assert list(positional(ours.solve_gromov).items()) == list(expected.items())
    # POT's fused solve uses 0.1, whatever reg is.
    arguments = {"M": M, "a": P, "b": Q, "alpha": 0.3, "reg": 0.1, "tol": 1e-10}
    result, theirs = sluice.solve_gromov(C1, C2, **arguments), ot.solve_gromov(C1, C2, **arguments)
    assert result.status == "stationary" and result.stationarity <= 1e-10
    for name in ("value", "value_linear", "value_quad", "plan", "marginal_a"):
        assert_allclose(getattr(result, name), getattr(theirs, name), atol=1e-5)


def test_a_start_is_the_only_one():
    local = ot.gromov_wasserstein(C1, C2, P, Q)
    assert_allclose(ours.gromov_wasserstein(C1, C2, P, Q, G0=local), local, atol=1e-9)


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean"])
def test_a_turned_and_shuffled_copy_is_matched_point_for_point(metric, rng):
    points, order = rng.random((80, 2)), rng.permutation(80)
    turn = np.linalg.qr(rng.normal(size=(3, 3)))[0][:2]
    result = sluice.solve_gromov_sample(points[order] @ turn + 5, points, metric=metric)
    assert result.stationary and result.value == pytest.approx(0, abs=1e-9)
    assert_array_equal(result.plan.argmax(axis=1), order)


def test_points_have_the_value_of_their_structures():
    result = sluice.solve_gromov_sample(X, Y, M, P, Q, metric="cityblock", power=1.5, alpha=0.8)
    first, second = (ot.dist(each, metric="cityblock") ** 1.5 for each in (X, Y))
    assert result.value_quad == pytest.approx(0.8 * distortion(first, second, result.plan))
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result)
    assert_array_equal(copy.plan, result.plan)


def test_sparse_graphs_and_labelled_frames():
    graph = (C1 < 0.4).astype(int)
    expected = sluice.solve_gromov(graph, C2, a=P).value
    assert sluice.solve_gromov(scipy.sparse.csr_array(graph), C2.tolist(), a=P).value == expected
    frame, weights = pd.DataFrame(graph).iloc[:, ::-1], pd.Series(P)[::-1]
    assert sluice.solve_gromov(frame, C2, a=weights).value == expected


def test_limits_warn_and_progress_prints(capsys):
    with pytest.warns(sluice.ConvergenceWarning, match="stationary.*iteration_limit.*max_iter"):
        _, log = ours.gromov_wasserstein(
            C1, C2, P, Q, G0=np.outer(P, Q), max_iter=1, log=True, verbose=True
        )
    assert log["result_code"] == 3 and "objective" in capsys.readouterr().out
    with pytest.warns(sluice.ConvergenceWarning, match="time_limit"):
        assert sluice.solve_gromov(C1, C2, time_limit=0).status == "time_limit"


gw, entropic = ours.gromov_wasserstein, ours.gromov.entropic_gromov_wasserstein
REFUSALS = {
    "C2 has shape (14, 11), but must be a square": lambda: gw(C1, M),
    "Cb[0, 1] is nan": lambda: sluice.solve_gromov(C1, [[0, np.nan], [1, 0]]),
    "C1 is not symmetric": lambda: gw(np.triu(C1), C2, symmetric=True),
    "q[0] is -": lambda: gw(C1, C2, P, -Q),
    "p has shape (11,)": lambda: gw(C1, C2, Q, Q),
    "p and q must have the same sum": lambda: gw(C1, C2, 2 * P, Q),
    "a sums to 2": lambda: sluice.solve_gromov(C1, C2, a=np.r_[2, np.zeros(13)]),
    "M is 11 x 14": lambda: ours.fused_gromov_wasserstein(M.T, C1, C2),
    "M is None": lambda: ours.fused_gromov_wasserstein(None, C1, C2),
    "alpha is 2.0": lambda: ours.fused_gromov_wasserstein(M, C1, C2, alpha=2),
    "G0 is 11 x 14": lambda: gw(C1, C2, G0=M.T),
    "G0's row and column sums": lambda: gw(C1, C2, G0=M),
    "loss_fun='kl_loss'": lambda: gw(C1, C2, loss_fun="kl_loss"),
    "argument armijo": lambda: gw(C1, C2, armijo=True),
    "argument numItermaxEmd": lambda: gw(C1, C2, numItermaxEmd=5),
    "tol_abs is -1.0": lambda: gw(C1, C2, tol_abs=-1),
    "epsilon is 0.0": lambda: entropic(C1, C2, epsilon=0),
    "solver='PPA'": lambda: entropic(C1, C2, solver="PPA"),
    "argument unbalanced": lambda: sluice.solve_gromov(C1, C2, unbalanced=1),
    "'semirelaxed'": lambda: sluice.solve_gromov(C1, C2, unbalanced_type="semirelaxed"),
    "X_b[1, 0] is inf": lambda: sluice.solve_gromov_sample(X, [0, np.inf]),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_the_cause(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        REFUSALS[message]()
