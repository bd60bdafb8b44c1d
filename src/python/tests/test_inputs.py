import re
import weakref
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.optimize import linear_sum_assignment

import sluice
from sluice import _arrays

COSTS = np.random.default_rng(0).integers(0, 100, (6, 6)).astype(float)
OPTIMUM = COSTS[linear_sum_assignment(COSTS)].mean()
POINTS = np.arange(12.0).reshape(6, 2)


def read_only(values):
    return np.frombuffer(values.tobytes()).reshape(values.shape)


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), offset=1).reshape(values.shape)


FORMS = {
    "list": np.ndarray.tolist,
    "fortran": np.asfortranarray,
    "strided": lambda values: np.repeat(values, 2, axis=-1)[..., ::2],
    "reversed": lambda values: values[::-1].copy()[::-1],
    "read-only": read_only,
    "unaligned": unaligned,
    "little-endian": lambda values: values.astype(values.dtype.newbyteorder("<")),
    "masked": np.ma.array,
    "frame": pd.DataFrame,
    "nullable": lambda values: pd.DataFrame(values).astype("Int64"),
    "fractions": np.vectorize(Fraction),
    "decimals": np.vectorize(Decimal),
    **{
        dtype: lambda values, dtype=dtype: values.astype(dtype)
        for dtype in ("float16", "float32", "longdouble", "uint8", "int64", ">f8", ">i2", "object")
    },
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_layout_and_type_gives_the_same_answer(form):
    a, b = np.arange(1.0, 7), np.arange(6.0, 0, -1)
    np.testing.assert_array_equal(
        sluice.solve(form(COSTS), form(a), form(b)).plan, sluice.solve(COSTS, a, b).plan
    )
    assert sluice.solve_sample(form(POINTS), form(POINTS + [3, 4])).value == pytest.approx(25)


def test_blocks_join_up(monkeypatch):
    monkeypatch.setattr(_arrays, "_CONVERTED_BLOCK", 1)
    monkeypatch.setattr(_arrays, "_SHARED_BLOCK", 25)
    for costs in (COSTS, np.asfortranarray(COSTS)):
        np.testing.assert_array_equal(_arrays.to_numpy(_arrays.matrix(costs)), COSTS)
        assert (sluice.solve(costs).plan * COSTS).sum() == pytest.approx(OPTIMUM)


def test_arrays_are_copied_and_not_kept():
    costs = COSTS.copy()
    result = sluice.solve(costs, reg=10)
    costs[:] = 0
    assert (result.plan * COSTS).sum() == pytest.approx(result.value_linear)
    references = [weakref.ref(costs), weakref.ref(result.plan)]
    del costs, result
    assert [reference() for reference in references] == [None, None]


@pytest.mark.parametrize("kind", ["coo_array", "csr_matrix", "csc_array", "lil_matrix"])
def test_a_sparse_matrix_forbids_what_it_leaves_out_and_keeps_its_zeros(kind):
    listed = scipy.sparse.coo_array(([4.0, 0.0, 1.0], ([0, 0, 1], [0, 1, 1])), shape=(2, 2))
    result = sluice.solve(getattr(scipy.sparse, kind)(listed), [3, 1], [1, 3])
    np.testing.assert_array_equal(result.plan, [[1, 2], [0, 1]])


def test_repeated_sparse_entries_add_up_as_in_scipy():
    listed = scipy.sparse.coo_array(([1, 2], ([0, 0], [0, 0])))
    assert sluice.solve(listed).value == 3
    assert listed.nnz == 2


def test_pandas_objects_go_by_their_labels():
    costs = pd.DataFrame([[1, 2], [3, 9]], index=["u", "v"], columns=["s", "t"])
    result = sluice.solve(costs, pd.Series({"v": 1, "u": 4}), pd.Series({"t": 2, "s": 3}))
    np.testing.assert_array_equal(result.plan, [[2, 2], [1, 0]])
    points = pd.DataFrame(POINTS, columns=["x", "y"])
    assert sluice.solve_sample(points, points[["y", "x"]]).value == 0


def test_empty_lists_are_equal_weights():
    assert sluice.solve(COSTS, [], []).value == pytest.approx(OPTIMUM)


def with_entry(values, index, value):
    changed = values.copy()
    changed[index] = value
    return changed


ONES = np.ones(6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"M": with_entry(COSTS, (2, 4), np.nan)}, "M[2, 4] is nan, but"),
        ({"M": scipy.sparse.csr_array([[1, np.nan]])}, "M[0, 1] is nan, but"),
        ({"M": [[1, 2], [3]]}, "M is not a rectangular array"),
        ({"M": [[1, None]]}, "M[0, 1] is None"),
        ({"M": None}, "M is None"),
        ({"M": [["1"]]}, "M holds text"),
        ({"M": COSTS + 1j}, "M holds complex128 values"),
        ({"M": np.ma.masked_less(COSTS, 50)}, "M has masked entries"),
        ({"M": np.zeros((0, 3))}, "M has shape (0, 3)"),
        ({"M": [COSTS, COSTS]}, "sluice.solve_all takes a list"),
        ({"M": pd.DataFrame({"city": ["a"], "x": [1]})}, "M's column 'city' does not hold"),
        ({"a": ONES[1:]}, "a has shape (5,), but needs one weight for each of the 6 sources"),
        ({"b": with_entry(ONES, 3, -1)}, "b[3] is -1.0, but"),
        ({"a": 0 * ONES}, "a: every value is 0"),
        ({"a": ONES}, "a sums to 6.0, but b sums to 1.0: make them equal, use unbalanced, or"),
        ({"reg": -1}, "reg is -1.0"),
        ({"reg": [1, 2]}, "reg has 2 values"),
        ({"unbalanced": -1}, "unbalanced is -1.0"),
        ({"unbalanced": [1, 2, 3]}, "unbalanced has 3 values"),
        ({"unbalanced": 1, "partial": 0.5}, "not both"),
        ({"partial": 2}, "partial='max'"),
        ({"method": "sinkhorn"}, "sinkhorn-log needs reg above 0"),
        ({"tol": 2}, "tol is 2.0"),
        ({"max_iter": -1}, "max_iter is -1"),
        ({"max_iter": 1.5}, "max_iter is 1.5"),
        ({"n_threads": 0}, "n_threads is 0"),
        ({"time_limit": np.nan}, "time_limit is nan"),
        ({"backend": "tpu"}, "backend is 'tpu'"),
        ({"grad": "x"}, "grad is 'x'"),
        ({"potentials_init": (ONES, ONES[1:])}, "potentials_init must be two arrays"),
    ],
)
def test_a_bad_matrix_problem_is_refused_in_pythons_words(arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)) as refusal:
        sluice.solve(**{"M": COSTS, **arguments})
    assert "org.sluice" not in repr(refusal.value.__context__)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"X_b": with_entry(POINTS, (4, 1), np.inf)}, "X_b[4, 1] is inf, but"),
        ({"X_b": np.ones((2, 3))}, "X_a has 2 coordinates, but X_b has 3"),
        ({"X_a": []}, "X_a has shape (0,)"),
        ({"X_a": 0 * POINTS, "metric": "cosine"}, "X_a[0] "),
        ({"X_b": 100 * POINTS, "metric": "haversine"}, "X_b[1] "),
        ({"power": 0}, "power is 0.0"),
    ],
)
def test_bad_points_are_refused_in_pythons_words(arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        sluice.solve_sample(**{"X_a": POINTS, "X_b": POINTS, **arguments})


@pytest.mark.parametrize(
    "arguments",
    [
        {"c": COSTS},
        {"plan_init": COSTS},
        {"reg_type": "L2", "reg": 1},
        {"unbalanced_type": "L2", "unbalanced": 1},
        {"method": "lowrank"},
        {"metric": "correlation"},
        {"metric": max},
        {"rank": 5},
        {"batch_size": 10},
        {"debias": "split"},
    ],
    ids=lambda arguments: next(iter(arguments)),
)
def test_an_argument_that_cannot_be_honoured_raises(arguments):
    with pytest.raises(sluice.UnsupportedError, match=next(iter(arguments))):
        sluice.solve_sample(POINTS, POINTS, **arguments)


def test_a_refusal_in_a_list_names_its_problem():
    with pytest.raises(ValueError, match=r"^problem 1: M\[0, 0\] is nan"):
        sluice.solve_all([COSTS, [[np.nan]]])
    with pytest.raises(ValueError, match="^problem 2: a sums to 6"):
        sluice.solve_all([COSTS, COSTS, (COSTS, ONES)])
    with pytest.raises(TypeError, match="^problem 0: .*'epsilon'"):
        sluice.solve_all([COSTS], epsilon=1)
