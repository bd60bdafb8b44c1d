import inspect
import pickle

import numpy as np
import ot
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from scipy.special import kl_div

import sluice

TIGHT = {"tol": 1e-10}
POT_TIGHT = {"tol": 1e-13, "max_iter": 100_000}


def random_problem(seed, totals=(1, 1)):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(2, 30, 2)
    x, y = rng.random((n, 3)), rng.random((m, 3))
    a, b = rng.random(n) + 0.1, rng.random(m) + 0.1
    return x, y, cdist(x, y, "sqeuclidean"), totals[0] * a / a.sum(), totals[1] * b / b.sum()


@pytest.mark.parametrize("name", ["solve", "solve_sample"])
def test_takes_pots_arguments_in_order(name):
    ours = inspect.signature(getattr(sluice, name)).parameters.values()
    theirs = inspect.signature(getattr(ot, name)).parameters.values()
    positional = [(p.name, p.default) for p in ours if p.kind != p.KEYWORD_ONLY]
    assert positional == [(p.name, None if p.name == "n_threads" else p.default) for p in theirs]


def test_has_pots_attributes():
    unimplemented = {"a_to_b", "b_to_a", "citation"}
    names = {name for name in vars(ot.utils.OTResult) if not name.startswith("_")} - unimplemented
    assert names <= set(dir(sluice.solve([[1]])))


@pytest.mark.parametrize("seed", range(10))
def test_exact_matches_pot(seed):
    _, _, M, a, b = random_problem(seed)
    ours, theirs = sluice.solve(M, a, b), ot.solve(M, a, b)
    assert ours.status == "converged"
    assert ours.value == pytest.approx(theirs.value, rel=1e-12) == ours.value_linear
    assert ours.lower_bound <= theirs.value <= ours.upper_bound
    np.testing.assert_allclose(ours.plan, theirs.plan, atol=1e-12)
    f, g = ours.potentials
    assert (f[:, None] + g <= M + 1e-12).all()
    np.testing.assert_allclose(f, theirs.potential_a, atol=1e-12)
    assert f @ a + g @ b == pytest.approx(theirs.value, rel=1e-10)


@pytest.mark.parametrize("reg_type", ["KL", "entropy"])
@pytest.mark.parametrize("seed", range(4))
def test_entropic_matches_pot(seed, reg_type):
    _, _, M, a, b = random_problem(seed)
    ours = sluice.solve(M, a, b, 0.05, reg_type=reg_type, **TIGHT)
    theirs = ot.solve(M, a, b, 0.05, reg_type=reg_type, **POT_TIGHT)
    assert ours.value == pytest.approx(theirs.value, abs=1e-9)
    assert ours.value_linear == pytest.approx(theirs.value_linear, abs=1e-9)
    np.testing.assert_allclose(ours.plan, theirs.plan, atol=1e-9)
    np.testing.assert_allclose(np.add.outer(*ours.potentials), np.add.outer(*theirs.potentials))


@pytest.mark.parametrize("rho", [0.5, (0.5, 2.0), (np.inf, 1.0)])
def test_unbalanced_matches_pot_but_for_the_value(rho):
    _, _, M, a, b = random_problem(1, totals=(1, 1.3))
    ours = sluice.solve(M, a, b, 0.05, unbalanced=rho, **TIGHT)
    theirs = ot.solve(M, a, b, 0.05, unbalanced=rho, **POT_TIGHT)
    np.testing.assert_allclose(ours.plan, theirs.plan, atol=1e-8)
    np.testing.assert_allclose(ours.potentials[0], theirs.potentials[0], atol=1e-6)
    P = theirs.plan
    penalties = [kl_div(P.sum(1), a).sum(), kl_div(P.sum(0), b).sum()]
    value = theirs.value_linear + 0.05 * kl_div(P, np.outer(a, b)).sum()
    value += sum(r * kl for r, kl in zip(np.resize(rho, 2), penalties, strict=True) if r < np.inf)
    assert ours.value == pytest.approx(value, rel=1e-8)


def test_unbalanced_entropy_is_pots():
    _, _, M, a, b = random_problem(2, totals=(1, 1.3))
    ours = sluice.solve(M, a, b, 0.1, reg_type="entropy", unbalanced=1, **TIGHT)
    with pytest.warns(UserWarning, match="entropy"):
        P = ot.sinkhorn_unbalanced(a, b, M, 0.1, 1, reg_type="entropy", stopThr=1e-14)
    np.testing.assert_allclose(ours.plan, P, atol=1e-8)
    np.testing.assert_allclose(ours.sparse_plan.toarray(), P, atol=1e-8)
    np.testing.assert_allclose(ours.marginal_b, P.sum(0), atol=1e-8)
    np.testing.assert_allclose(np.exp(np.add.outer(*ours.potentials) - M / 0.1), P, atol=1e-8)
    value = (P * M).sum() + 0.1 * (P * np.log(P) - P).sum()
    value += kl_div(P.sum(1), a).sum() + kl_div(P.sum(0), b).sum()
    assert ours.value == pytest.approx(value, rel=1e-8)
    assert ours.lower_bound <= ours.value <= ours.upper_bound


def test_total_variation_drops_what_costs_more_than_its_penalty():
    result = sluice.solve([[1, 9], [9, 5]], unbalanced=2, unbalanced_type="TV")
    np.testing.assert_allclose(result.plan, [[0.5, 0], [0, 0]], atol=1e-12)
    assert result.value == pytest.approx(0.5 * 1 + 2 * (0.5 + 0.5))


def test_partial_matches_pot():
    _, _, M, a, b = random_problem(3, totals=(1, 2))
    expected = ot.partial.partial_wasserstein2(a, b, M, 0.6)
    assert sluice.solve(M, a, b, partial=0.6).value == pytest.approx(expected)
    assert sluice.solve(M, a, b, partial="max").mass == pytest.approx(1)


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock", "cosine", "chebyshev"])
@pytest.mark.parametrize("reg", [None, 0.1])
def test_samples_match_pot(metric, reg):
    x, y, _, a, b = random_problem(4)
    theirs = ot.solve_sample(x, y, a, b, metric, reg)
    assert sluice.solve_sample(x, y, a, b, metric, reg).value == pytest.approx(theirs.value, 1e-5)


def test_power_of_a_metric():
    x, y, _, a, b = random_problem(5)
    result = sluice.solve_sample(x, y, a, b, "euclidean", power=3)
    assert result.value == pytest.approx(ot.emd2(a, b, cdist(x, y) ** 3))


def test_debiased_value_is_pots():
    x, y, _, a, b = random_problem(6)
    ours = sluice.solve_sample(x, y, a, b, reg=0.1, debias=True)
    theirs = ot.solve_sample(x, y, a, b, reg=0.1, debias=True, **POT_TIGHT)
    assert ours.value == pytest.approx(theirs.value, rel=1e-5)
    assert ours.lower_bound - 1e-10 <= theirs.value <= ours.upper_bound + 1e-10
    np.testing.assert_allclose(ours.plan, theirs.plan, atol=1e-6)


def test_grid_indices_give_the_answer_of_other_points(rng):
    pixels = np.indices((7, 9)).reshape(2, -1).T
    a, b = rng.dirichlet(np.ones(63), 2)
    expected = ot.solve_sample(pixels + 0.5, pixels + 0.5, a, b, reg=2.0).value
    assert sluice.solve_sample(pixels, pixels, a, b, reg=2).value == pytest.approx(expected, 1e-5)


@pytest.mark.parametrize(
    "terms", [{}, {"unbalanced": 1}, {"unbalanced": 1, "reg_type": "entropy"}], ids=str
)
def test_its_own_potentials_are_a_start_that_is_already_done(terms):
    _, _, M, a, b = random_problem(7)
    settings = {"reg": 0.02, "method": "sinkhorn_log", **terms}
    start = sluice.solve(M, a, b, **settings, **TIGHT).potentials
    cold = sluice.solve(M, a, b, **settings)
    assert sluice.solve(M, a, b, potentials_init=start, **settings).iterations < cold.iterations / 2


def test_every_form_of_the_plan_agrees(rng):
    result = sluice.solve_sample(rng.random((400, 2)), rng.random((500, 2)), reg=0.01)
    assert "plan" not in vars(result)
    plan = result.plan
    np.testing.assert_allclose(result.sparse_plan.toarray(), plan, rtol=1e-12, atol=1e-18)
    np.testing.assert_allclose(result.marginal_a, plan.sum(1))
    np.testing.assert_allclose(result.marginal_b, plan.sum(0))
    for key in [3, -1, np.s_[:], np.s_[9:2:-3, 4:8], np.s_[[7, 2], [1, 5]], np.s_[5:5], (2, 3)]:
        np.testing.assert_array_equal(result.lazy_plan[key], plan[key])


def test_a_plan_too_large_to_make_dense_has_its_other_forms(rng):
    x, y = rng.random(200_000), rng.random(200_000)
    result = sluice.solve_sample(x, y)
    assert result.value == pytest.approx(np.mean((np.sort(x) - np.sort(y)) ** 2))
    assert result.sparse_plan.nnz == 200_000
    assert result.lazy_plan[np.argmin(x)].argmax() == np.argmin(y)


def test_a_pickled_result_keeps_everything():
    _, _, M, a, b = random_problem(8)
    result = sluice.solve(M, a, b)
    copy = pickle.loads(pickle.dumps(result))
    assert (repr(copy), copy.log) == (repr(result), result.log)
    np.testing.assert_array_equal(copy.plan, result.plan)
    np.testing.assert_array_equal(copy.potential_b, result.potential_b)


def test_a_list_gives_the_answers_of_its_problems_in_order(rng):
    matrices = [rng.random((size, size)) for size in rng.integers(1, 40, 50)]
    expected = [M[linear_sum_assignment(M)].mean() for M in matrices]
    assert [result.value for result in sluice.solve_all(matrices)] == pytest.approx(expected)
    assert sluice.solve_all([]) == []


def test_a_list_takes_tuples_dicts_and_shared_arguments():
    x, y, M, a, b = random_problem(9)
    problems = [(M, a, b), {"X_a": x, "X_b": y, "a": a, "b": b}, {"M": M, "reg": None}]
    expected = [ot.solve(M, a, b, 0.1).value] * 2 + [ot.solve(M).value]
    results = sluice.solve_all(iter(problems), reg=0.1)
    assert [result.value for result in results] == pytest.approx(expected, rel=1e-5)


def test_a_solve_that_did_not_converge_warns_at_the_callers_line():
    _, _, M, a, b = random_problem(0)
    with pytest.warns(sluice.ConvergenceWarning, match="raise max_iter, or loosen tol") as caught:
        result = sluice.solve(M, a, b, reg=1e-4, max_iter=1)
    assert caught[0].filename == __file__
    assert (result.status, result.converged) == ("iteration_limit", False)
    with pytest.warns(sluice.ConvergenceWarning, match=r"problem 1 .*\(infeasible\)"):
        results = sluice.solve_all([M, [[0, np.inf], [0, np.inf]]])
    assert np.isnan(results[1].value)


def test_verbose_prints_the_progress(capsys):
    sluice.solve(random_problem(0)[2], reg=0.01, verbose=True)
    assert "marginal error" in capsys.readouterr().out


def test_the_manuals_run(run_manual):
    run_manual("README.md")
    run_manual("docs/python.md")
