"""Barycenters of both kinds, against POT and closed forms."""

import inspect
import pickle
import re

import numpy as np
import ot
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sluice
import sluice.pot as ours

pytestmark = pytest.mark.filterwarnings("error::sluice.ConvergenceWarning")

rng = np.random.default_rng(18)
LINE = np.linspace(0, 1, 15)[:, None]
M = ot.dist(LINE, LINE)
A = rng.dirichlet(np.full(15, 2.0), 3).T
WEIGHTS = np.array([0.2, 0.5, 0.3])
CLOUDS = [rng.normal(k, 1, (size, 2)) for k, size in enumerate((12, 9, 14))]
MASSES = [rng.dirichlet(np.full(len(cloud), 5.0)) for cloud in CLOUDS]
START, B = rng.normal(1, 1, (6, 2)), rng.dirichlet(np.full(6, 5.0))
CONVERGE = {"stopThr": 1e-13, "numItermax": 20_000, "warn": False}


def pictures(shape):
    values = np.random.default_rng(1).random((3, *shape)) ** 3 + 0.05
    return values / values.sum(axis=(1, 2), keepdims=True)


@pytest.mark.parametrize("totals", [1, 7, [1, 2, 5]])
@pytest.mark.parametrize("cost", [M, M + 0.3 * np.triu(M) + 0.2 * LINE])
def test_barycenter_is_pots(totals, cost):
    # POT's default method misses the barycenter if the weights are unequal.
    expected = ot.barycenter(
        A * totals, cost, 0.05, WEIGHTS, "sinkhorn_log", 400, stopThr=1e-13, warn=False
    )
    actual = sluice.barycenter(A * totals, cost, 0.05, WEIGHTS, stopThr=1e-9)
    assert_allclose(actual, expected, atol=1e-7)


@pytest.mark.parametrize("name", ["barycenter", "barycenter_sinkhorn", "barycenter_debiased"])
def test_defaults_types_and_logs_are_pots(name):
    arguments = (A + 0.1).astype(np.float32), M.astype(np.float32), 0.005
    expected, their_log = getattr(ot.bregman, name)(*arguments, stopThr=1e-6, log=True, warn=False)
    actual, log = getattr(ours.bregman, name)(*arguments, log=True)
    assert (actual.dtype, log.keys()) == (expected.dtype, their_log.keys())
    assert log["err"][-1] <= 1e-4
    assert_allclose(actual, expected, atol=2e-3)


@pytest.mark.parametrize("shape", [(8, 8), (5, 9), (1, 6)])
@pytest.mark.parametrize("suffix", ["", "_debiased"])
def test_pictures_span_the_unit_square(shape, suffix):
    name = f"convolutional_barycenter2d{suffix}"
    expected = getattr(ot.bregman, name)(pictures(shape), 0.01, WEIGHTS, **CONVERGE)
    actual = getattr(ours.bregman, name)(list(pictures(shape)), 0.01, WEIGHTS, stopThr=1e-8)
    assert_allclose(actual, expected, atol=1e-6)


@pytest.mark.parametrize("shape", [(12,), (4, 5), (3, 4, 2)])
def test_grids_points_and_matrices_agree_and_the_bounds_hold(shape):
    grids = np.random.default_rng(2).random((3, *shape))
    rows, pixels = grids.reshape(3, -1), np.argwhere(grids[0] >= 0)
    cost = ot.dist(pixels).astype(float)
    result = sluice.solve_barycenter(grids, 1.0, 10 * WEIGHTS)
    assert result.converged and result.b.shape == shape
    for support in ({"X": pixels}, {"M": cost}):
        other = sluice.solve_barycenter(rows, 1.0, WEIGHTS, **support)
        assert_allclose(other.b, result.b.ravel(), atol=1e-5)
    plans = [ot.sinkhorn(a / a.sum(), result.b.ravel(), cost, 1.0) for a in rows]
    value = WEIGHTS @ [np.sum(plan * (cost + np.log(plan))) for plan in plans]
    assert result.lower_bound - 1e-7 <= value <= result.upper_bound + 1e-7
    assert result.value == pytest.approx(value, abs=1e-4)
    assert result.value_linear == pytest.approx(WEIGHTS @ np.sum(plans * cost, (1, 2)), abs=1e-4)


def test_the_barycenter_lies_along_the_columns_of_a_rectangular_matrix():
    places = np.linspace(0, 1, 5)[:, None]
    ends = np.eye(15)[[0, -1]]
    result = sluice.solve_barycenter(ends, 1e-3, [3, 1], M=ot.dist(LINE, places))
    assert_allclose(result.b, [0, 1, 0, 0, 0], atol=1e-6)


def test_debiased_translates_meet_without_blur():
    def bump(centre):
        values = np.exp(-((np.arange(40) - centre) ** 2) / 8)
        return values / values.sum()

    result = sluice.solve_barycenter([bump(12), bump(28)], 2.0, [3, 1], debias=True, tol=1e-5)
    assert_allclose(result.b, bump(16), atol=1e-3)
    assert result.masses_settled


def free_objective(points):
    costs = [ot.emd2(B, a, ot.dist(points, x)) for x, a in zip(CLOUDS, MASSES, strict=True)]
    return WEIGHTS @ costs


def test_exact_free_points_are_a_fixed_point_of_pot():
    arguments = CLOUDS, MASSES, START, B, WEIGHTS
    points, log = ours.lp.free_support_barycenter(*arguments, log=True)
    assert log["displacement_square_norms"][-1] <= 1e-7
    moved = ot.lp.free_support_barycenter(CLOUDS, MASSES, points, B, WEIGHTS, numItermax=1)
    assert_allclose(moved, points, atol=1e-3)
    assert (
        free_objective(points) <= free_objective(ot.lp.free_support_barycenter(*arguments)) + 1e-6
    )


def test_entropic_free_points_are_pots():
    arguments = CLOUDS, MASSES, START, 0.5, B, WEIGHTS
    expected = ot.bregman.free_support_sinkhorn_barycenter(*arguments, 2000, stopThr=1e-14)
    actual = ours.bregman.free_support_sinkhorn_barycenter(*arguments, stopThr=1e-11)
    assert_allclose(actual, expected, atol=1e-3)


def test_free_translates_meet_at_the_weighted_shift():
    frame = pd.DataFrame(CLOUDS[0] + [4, 8], columns=["x", "y"])
    clouds = [pd.DataFrame(CLOUDS[0], columns=["x", "y"]), frame[["y", "x"]]]
    result = sluice.solve_bary_sample(clouds, 12, w=[3, 1])
    assert result.stationary
    assert_allclose(np.sort(result.X, axis=0), np.sort(CLOUDS[0] + [1, 2], axis=0), atol=1e-6)
    assert result.value == pytest.approx(0.75 * 5 + 0.25 * 45)


@pytest.mark.parametrize("terms", [{}, {"reg": 0.5}, {"reg": 0.5, "reg_type": "entropy"}])
def test_the_values_of_free_points_are_pots(terms):
    result = sluice.solve_bary_sample(CLOUDS, 6, MASSES, WEIGHTS, START, B, **terms)
    pairs = zip(CLOUDS, MASSES, strict=True)
    theirs = [ot.solve_sample(x, result.X, a, result.b, **terms) for x, a in pairs]
    assert result.value == pytest.approx(WEIGHTS @ [each.value for each in theirs], rel=1e-4)
    assert result.value == pytest.approx(result.upper_bound, rel=1e-4)
    linear = WEIGHTS @ [each.value_linear for each in theirs]
    assert result.value_linear == pytest.approx(linear, rel=1e-4)
    assert_allclose(result.list_res[1].plan, theirs[1].plan, atol=1e-5)


def test_solve_bary_sample_has_pots_arguments():
    def positional(function):
        listed = inspect.signature(function).parameters.values()
        return [(p.name, p.default) for p in listed if p.kind == p.POSITIONAL_OR_KEYWORD]

    assert positional(ours.solve_bary_sample) == positional(ot.solve_bary_sample)


def test_results_can_be_pickled():
    for result in (sluice.solve_barycenter(A.T, 1.0), sluice.solve_bary_sample(CLOUDS, 3)):
        copy = pickle.loads(pickle.dumps(result))
        assert (repr(copy), copy.log) == (repr(result), result.log)
        assert_array_equal(copy.b, result.b)


def test_limits_warn_in_the_callers_words():
    with pytest.warns(sluice.ConvergenceWarning, match="iteration_limit.*numItermax"):
        ours.barycenter(A, M, 0.001, numItermax=1)
    ours.barycenter(A, M, 0.001, numItermax=1, warn=False)
    with pytest.warns(sluice.ConvergenceWarning, match="stationary.*numItermax"):
        ours.bregman.free_support_sinkhorn_barycenter(CLOUDS, MASSES, START, 0.5, numItermax=1)
    with pytest.warns(sluice.ConvergenceWarning, match="time_limit"):
        assert sluice.solve_barycenter(A.T, 0.1, time_limit=0).status == "time_limit"
    with pytest.warns(sluice.ConvergenceWarning, match="time_limit"):
        assert sluice.solve_bary_sample(CLOUDS, 5, time_limit=0).status == "time_limit"


def changed(values, index, value):
    copy = np.array(values)
    copy[index] = value
    return copy


free = ours.lp.free_support_barycenter
REFUSALS = {
    "A[4, 1] is -1.0": lambda: ours.barycenter(changed(A, (4, 1), -1), M, 1),
    "A[:, 2] has no mass": lambda: ours.barycenter(A * [1, 1, 0], M, 1),
    "a histogram in each column": lambda: ours.barycenter(A.T, M, 1),
    "M[2, 5] is nan": lambda: ours.barycenter(A, changed(M, (2, 5), np.nan), 1),
    "weights[1] is -1.0": lambda: ours.barycenter(A, M, 1, [1, -1, 1]),
    "weights has shape (2,)": lambda: ours.barycenter(A, M, 1, [1, 1]),
    "reg is 0.0": lambda: ours.barycenter(A, M, 0),
    "method='lp'": lambda: ours.barycenter(A, M, 1, method="lp"),
    "argument tau": lambda: ours.barycenter(A, M, 1, tau=1),
    "symmetric": lambda: ours.bregman.barycenter_debiased(A, np.triu(M), 1),
    "list of 2-D pictures": lambda: ours.bregman.convolutional_barycenter2d(M, 1),
    "A[1] has shape (15, 3), but A[0]": lambda: sluice.solve_barycenter([M, A], 1),
    "A[1] has no mass": lambda: sluice.solve_barycenter([M, 0 * M], 1),
    "at most 3 axes": lambda: sluice.solve_barycenter(np.ones((2,) * 5), 1),
    "each of the 15 rows of M": lambda: sluice.solve_barycenter(A, 1, M=M),
    "leave out X": lambda: sluice.solve_barycenter(A.T, 1, M=M, X=LINE),
    "X_a_list must be a list": lambda: sluice.solve_bary_sample([], 3),
    "X_a_list[1] has points of dimension 1": lambda: sluice.solve_bary_sample([START, LINE], 3),
    "w[0] is nan": lambda: sluice.solve_bary_sample(CLOUDS, 3, w=[np.nan, 1, 1]),
    "X_b_init has 6 points": lambda: sluice.solve_bary_sample(CLOUDS, 3, X_b_init=START),
    "b needs X_b_init": lambda: sluice.solve_bary_sample(CLOUDS, 6, b=B),
    "metric='euclidean'": lambda: sluice.solve_bary_sample(CLOUDS, 3, metric="euclidean"),
    "argument unbalanced": lambda: sluice.solve_bary_sample(CLOUDS, 3, unbalanced=1),
    "measures_weights has length 2": lambda: free(CLOUDS, MASSES[:2], START),
    "measures_weights[0] has shape (14,)": lambda: free(CLOUDS, MASSES[::-1], START),
    "b[2] is -1.0": lambda: free(CLOUDS, MASSES, START, changed(B, 2, -1)),
    "X_init[3, 1] is inf": lambda: free(CLOUDS, MASSES, changed(START, (3, 1), np.inf)),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_the_cause(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        REFUSALS[message]()
