"""A later input overwrites the JVM's copy of an earlier one, but only once nothing can read it."""

import copy
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import sluice
import sluice.pot as ot
from sluice import _arrays, _options
from sluice._jvm import java

SIDE = 200


def matrix(seed, shape=(SIDE, SIDE)):
    return np.random.default_rng(seed).random(shape)


def of_matrix(seed):
    return sluice.solve(matrix(seed), reg=0.1)


def of_points(seed):
    return sluice.solve_sample(*matrix(seed, (2, 90, SIDE)), reg=1)


@pytest.fixture(autouse=True)
def no_earlier_results():
    _arrays._owners.clear()


def arrays_of(result):
    """The Java arrays that hold the result's input."""
    cost = result._java.problem().cost()
    if hasattr(cost, "row"):
        return [cost.row(i) for i in range(cost.rows())]
    cloud = java("metric.PointSets").cloud
    return [cloud(side).coordinates() for side in (cost.source(), cost.target())]


def shares(arrays, others):
    return any(map(arrays[0].equals, others))


@pytest.mark.parametrize("solve", [of_matrix, of_points])
def test_the_copy_of_a_dropped_result_is_used_again(solve):
    first = solve(0)
    problem, arrays = first._java.problem(), arrays_of(first)
    second = solve(1)
    assert not shares(arrays_of(second), arrays)
    del first
    third = solve(1)
    assert shares(arrays_of(third), arrays)
    assert third.value == second.value
    del problem  # Until here, it kept Java from collecting the copy.


@pytest.mark.parametrize("solve", [of_matrix, of_points])
def test_what_is_kept_of_a_result_outlives_later_solves(solve):
    expected = copy.deepcopy(solve(0))
    plan, potentials, lazy_plan, unread = (
        solve(0).plan,
        solve(0).potentials,
        solve(0).lazy_plan,
        solve(0),
    )
    for seed in range(1, 8):
        solve(seed)
    for kept in (plan, lazy_plan[:], unread.plan):
        np.testing.assert_array_equal(kept, expected.plan)
    for kept in (potentials, unread.potentials):
        np.testing.assert_array_equal(kept, expected.potentials)


def test_an_interrupted_solve_may_still_run_so_its_copy_is_never_offered(monkeypatch):
    def interrupt(progress):
        raise KeyboardInterrupt

    monkeypatch.setattr(_options, "print_progress", interrupt)
    with pytest.raises(KeyboardInterrupt):
        sluice.solve(matrix(0), reg=0.1, verbose=True)
    assert not _arrays._owners


def test_a_copy_of_another_size_is_left_to_the_collector():
    first = sluice.solve(matrix(0, (SIDE, 251)))
    problem = first._java.problem()
    del first
    sluice.solve(matrix(0, (SIDE, 252)))
    assert java("numeric.RowPool").takeUpTo(1, problem.cost().columns()).isEmpty()


def test_another_shape_of_the_same_size():
    costs = matrix(0, (150, 300))
    assert ot.emd2([], [], costs) == pytest.approx(ot.emd2([], [], costs.T))


def test_threads_never_share_a_copy():
    def miss(seed):
        costs = matrix(seed)
        return ot.emd2([], [], costs) - costs[linear_sum_assignment(costs)].mean()

    with ThreadPoolExecutor(4) as pool:
        assert max(map(abs, pool.map(miss, range(60)))) < 1e-12
