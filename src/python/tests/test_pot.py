"""sluice.pot against POT itself, on seeded problems."""

import importlib
import inspect
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import ot
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import sluice
import sluice.pot as ours

MODULES = ["", ".lp", ".bregman", ".gromov", ".unbalanced", ".partial", ".utils"]
CONVERGE = {"numItermax": 100_000, "stopThr": 1e-14}

rng = np.random.default_rng(17)
X, Y = rng.random((12, 3)), rng.random((9, 3)) + 0.2
A, B = rng.dirichlet(np.full(12, 5.0)), rng.dirichlet(np.full(9, 5.0))
COLUMNS = rng.dirichlet(np.full(9, 5.0), 3).T
REFERENCE = rng.random((12, 9)) + 0.1
M = ot.dist(X, Y)


@pytest.fixture(autouse=True)
def no_false_alarms() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("error", sluice.ConvergenceWarning)
        yield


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


def functions() -> list[str]:
    """Those that this package defines, under each of their names."""
    names = [
        f"{suffix}.{name}"[1:]
        for suffix in MODULES
        for name in importlib.import_module(f"sluice.pot{suffix}").__all__
    ]
    return [n for n in names if getattr(find(ours, n), "__module__", "").startswith("sluice.pot")]


@pytest.mark.parametrize("name", functions())
def test_signatures_are_pots(name: str) -> None:
    def parameters(module: Any) -> list[Any]:
        listed = inspect.signature(find(module, name)).parameters.values()
        return [(p.name, p.kind, p.default) for p in listed]

    assert parameters(ours) == parameters(ot)


def test_the_main_names_exist() -> None:
    assert {"emd", "sinkhorn2", "dist", "partial.partial_wasserstein"} <= set(functions())
    assert (ours.solve, ours.solve_sample) == (sluice.solve, sluice.solve_sample)


@pytest.mark.parametrize("suffix", MODULES)
def test_a_missing_name_says_so(suffix: str) -> None:
    with pytest.raises(AttributeError, match="'sliced'.*POT"):
        _ = importlib.import_module(f"sluice.pot{suffix}").sliced


CALLS: list[tuple[str, tuple[Any, ...], dict[str, Any]]] = [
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
    ("unbalanced.sinkhorn_stabilized_unbalanced", (A, B, M, 0.2, 1), CONVERGE),
    ("unbalanced.mm_unbalanced", (A, B, M, 1.0), {"reg": 0.1}),
    ("unbalanced.mm_unbalanced", (A, B, M, (1.0, 2.0)), {"reg": 0.1, "c": REFERENCE}),
    ("unbalanced.mm_unbalanced2", (A, B, M, 0.3), {"returnCost": "total", "numItermax": 20_000}),
    ("partial.partial_wasserstein", (A, B, M), {"m": 0.6}),
    ("partial.partial_wasserstein", (A, B, M), {"m": 0}),
    ("partial.partial_wasserstein", (0.9 * A, 0.5 * B, M), {}),
    ("partial.partial_wasserstein2", ([], [], M), {"m": 0.3, "numItermax": 10**6}),
    ("partial.partial_wasserstein_lagrange", (0.9 * A, 0.8 * B, M), {"reg_m": 0.2}),
    ("partial.entropic_partial_wasserstein", (A, B, M, 0.2), {"m": 0.6}),
    ("partial.entropic_partial_wasserstein", (A, 2 * B, M, 0.2), {"method": "sinkhorn_log"}),
    ("partial.entropic_partial_wasserstein_logscale", (A, B, M, 0.2), {"m": 0.6}),
]


@pytest.mark.parametrize(("name", "args", "kwargs"), CALLS)
def test_answers_and_log_keys_are_pots(
    name: str, args: tuple[Any, ...], kwargs: dict[str, Any]
) -> None:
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


def test_lazy_calls() -> None:
    same(ours.emd2_lazy(X, Y)[1]["G"].toarray(), ot.emd2_lazy(X, Y)[1]["G"].toarray())
    f, g = ours.bregman.empirical_sinkhorn(X, Y, 0.2, A, B, isLazy=True)
    same(np.exp(f[:, None] + g - M / 0.2), ot.sinkhorn(A, B, M, 0.2))
    cost = ours.bregman.empirical_sinkhorn2(X, Y, 0.2, A, B, isLazy=True)
    same(cost, ot.sinkhorn2(A, B, M, 0.2))
    log = ours.bregman.empirical_sinkhorn2(X, Y, 0.2, isLazy=True, log=True)[1]
    expected = ot.bregman.empirical_sinkhorn2(X, Y, 0.2, isLazy=True, log=True)[1]
    assert log.keys() == expected.keys()
    same(log["lazy_plan"][:], expected["lazy_plan"][:])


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
    plan, log = ot.emd(A, B, M, log=True)
    same(ours.emd(A, B, M, potentials_init=(log["u"], log["v"])), plan)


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


def test_float32_comes_back() -> None:
    a, b, costs, x = (array.astype(np.float32) for array in (A, B, M, X))
    calls: list[Callable[[Any], Any]] = [
        lambda module: module.emd(a, b, M),
        lambda module: module.emd(A, B, costs),
        lambda module: module.emd2(a, b, costs),
        lambda module: module.sinkhorn(a, b, costs, 0.2, stopThr=1e-6),
        lambda module: module.sinkhorn(a, b, M, 0.2, stopThr=1e-6),
        lambda module: module.sinkhorn2([], [], costs, 0.2),
        lambda module: module.sinkhorn_unbalanced(a, b, costs, 0.2, 1.0),
        lambda module: module.dist(x),
        lambda module: module.unif(3, type_as=x),
    ]
    for call in calls:
        same(call(ours), call(ot), 1e-5)


def test_integer_inputs_lose_nothing() -> None:
    a, b, costs = np.array([3, 1]), np.array([2, 2]), np.array([[0, 1], [1, 0]])
    same(ours.emd(a, b, costs), pot("emd", a, b, costs))
    same(ours.emd(a, [2.5, 1.5], costs), np.array([[2.5, 0.5], [0, 1]]))
    same(ours.emd([], [], costs), np.eye(2) / 2)
    same(ours.sinkhorn(a, b, costs, 1), ot.sinkhorn(a, b, costs, 1))


def test_tensors_come_back_and_gradients_are_not_dropped() -> None:
    torch = pytest.importorskip("torch")
    a, b, costs = (torch.tensor(array, dtype=torch.float32) for array in (A, B, M))
    for name, extra in [("emd", ()), ("emd2", ()), ("sinkhorn2", (0.2,))]:
        answer = find(ours, name)(a, b, costs, *extra)
        torch.testing.assert_close(answer, pot(name, a, b, costs, *extra))
    costs.requires_grad_()
    for call in (lambda: ours.emd2(a, b, costs), lambda: ours.dist(costs)):
        with pytest.raises(ValueError, match="sluice.torch"):
            call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: ours.emd(A, B, M, numItermax=1),
        lambda: ours.emd2(A, COLUMNS, M, numItermax=1),
        lambda: ours.sinkhorn(A, B, M, 0.01, numItermax=1),
        lambda: ours.sinkhorn2(A, B, M, 0.01, numItermax=1),
        lambda: ours.bregman.empirical_sinkhorn(X, Y, 0.01, numIterMax=1),
        lambda: ours.sinkhorn_unbalanced(A, B, M, 0.01, 1.0, numItermax=1),
        lambda: ours.unbalanced.mm_unbalanced(A, B, M, 1.0, numItermax=1),
        lambda: ours.partial.partial_wasserstein(A, B, M, 0.9, numItermax=1),
        lambda: ours.partial.entropic_partial_wasserstein(A, B, M, 0.01, 0.5, numItermax=1),
    ],
)
def test_a_small_limit_warns_at_the_callers_line(call: Any) -> None:
    with pytest.warns(sluice.ConvergenceWarning, match="numIter[mM]ax") as caught:
        call()
    assert not any(" tol" in str(w.message) for w in caught)
    assert {(w.filename, w.lineno) for w in caught} == {(__file__, call.__code__.co_firstlineno)}


def test_warn_false_is_silent() -> None:
    for call in (ours.sinkhorn, ours.sinkhorn2):
        log = call(A, B, M, 0.01, numItermax=1, warn=False, log=True)[1]
        assert log["err"][-1] > 1e-9


def test_stop_threshold() -> None:
    loose, tight = (ours.sinkhorn(A, B, M, 0.01, stopThr=t, log=True)[1] for t in (10, 0))
    assert loose["niter"] < tight["niter"]
    assert tight["err"][-1] < 1e-11


def test_equal_measures_raise_no_false_alarm() -> None:
    same(ours.unbalanced.mm_unbalanced(A, A, ot.dist(X), 1.0), np.diag(A), 1e-6)


def test_verbose_prints_progress(capsys: pytest.CaptureFixture[str]) -> None:
    ours.sinkhorn(A, B, M, 0.01)
    assert not capsys.readouterr().out
    for log in (False, True):
        ours.sinkhorn(A, B, M, 0.01, verbose=True, log=log)
        assert len(capsys.readouterr().out.splitlines()) > 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.emd(A, 2 * B, M), "a and b .*same sum"),
        (lambda: ours.sinkhorn(A, 2 * B, M, 1), "a and b .*same sum"),
        (lambda: ours.emd(A, 0 * B, M, check_marginals=False), "^b: "),
        (lambda: ours.emd2(A, COLUMNS * [1, 2, 1], M), r"b\[:, 1\] .*same sum"),
        (lambda: ours.sinkhorn_unbalanced(A, 2 * B, M, 1, np.inf), "a and b .*same sum"),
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
        (lambda: ours.sinkhorn(A, B, M, 0), "^reg "),
        (lambda: ours.sinkhorn(A, B, M, 1, method="best"), "method"),
        (lambda: ours.sinkhorn(A, B, M, 1, stopThr=np.nan), "stopThr"),
        (lambda: ours.sinkhorn(A, B, M, 1, warmstart=A), "warmstart"),
        (lambda: ours.sinkhorn(A, B, M, 1, "sinkhorn_stabilized", tau=5), "tau"),
        (lambda: ours.sinkhorn(A, B, M, 1, colour="red"), "colour"),
        (lambda: ours.bregman.empirical_sinkhorn(X, Y[:, :2], 1), "X_s .* X_t"),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, (1, 2, 3)), "reg_m"),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, 0), "reg_m"),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, 1, reg_type="l2"), "reg_type"),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, 1, reg_type="entropy", c=M), "^c "),
        (lambda: ours.sinkhorn_unbalanced(A, B, M, 1, 1, c=-M), r"^c\b"),
        (lambda: ours.sinkhorn_unbalanced2(A, B, M, 1, 1, returnCost="all"), "returnCost"),
        (lambda: ours.unbalanced.mm_unbalanced(A, B, M, 1, div="l2"), "div"),
        (lambda: ours.unbalanced.mm_unbalanced(A, B, M, 1, G0=M), "G0"),
        (lambda: ours.partial.partial_wasserstein(A, B, M, m=1.5), "^m "),
        (lambda: ours.partial.partial_wasserstein(A, B, M, m=-1), "^m "),
        (lambda: ours.partial.partial_wasserstein(A, B, M, 0.5, nb_dummies=2), "nb_dummies"),
        (lambda: ours.partial.partial_wasserstein(A, B, M, 0.5, colour="red"), "colour"),
        (lambda: ours.dist(X, Y, w=np.ones(3)), "^w"),
        (lambda: ours.dist(X, Y, p=3), "^p"),
        (lambda: ours.dist(X, Y[:, :2]), "x1 .* x2"),
        (lambda: ours.unif(0), "^n "),
    ],
)
def test_refusals_name_the_argument(call: Callable[[], Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("seed", range(12))
def test_properties_with_ties_and_empty_points(seed: int) -> None:
    random = np.random.default_rng(seed)
    n, m = random.integers(1, 9, 2)
    costs = random.integers(0, 4, (n, m)).astype(float)
    a, b = (random.multinomial(8, ot.unif(k)) / 8 for k in (n, m))

    plan, log = ours.emd(a, b, costs, log=True)
    assert log["cost"] == pytest.approx(ot.emd2(a, b, costs))
    assert (log["u"][:, None] + log["v"] <= costs + 1e-12).all()
    assert log["u"] @ a == pytest.approx(log["cost"] / 2)

    plan, log = ours.sinkhorn(a, b, costs, 0.3, log=True)
    same(plan.sum(0), b)
    same(log["u"][:, None] * np.exp(-costs / 0.3) * log["v"], plan)

    plan, log = ours.sinkhorn_unbalanced(a, b, costs, 0.3, 1.0, log=True)
    kernel = np.outer(a, b) * np.exp(-costs / 0.3)
    same(np.exp(log["logu"])[:, None] * kernel * np.exp(log["logv"]), plan)

    plan = ours.partial.partial_wasserstein_lagrange(a, b, costs, 1.5)
    expected = ot.partial.partial_wasserstein_lagrange(a, b, costs, 1.5)
    assert np.sum(plan * (costs - 1.5)) == pytest.approx(np.sum(expected * (costs - 1.5)))
    assert (plan.sum(1) <= a + 1e-12).all() and (plan.sum(0) <= b + 1e-12).all()


def test_the_manual(run_manual: Callable[[str], None]) -> None:
    run_manual("docs/pot.md")
