"""What holds across sluice.pot: POT's names, signatures and types of array."""

import importlib
import inspect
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
    X,
    find,
    pot,
    same,
)

import sluice
import sluice.pot as ours

pytestmark = NO_FALSE_ALARMS


MODULES = ["", ".lp", ".bregman", ".gromov", ".unbalanced", ".partial", ".utils"]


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


def test_the_manual(run_manual: Callable[[str], None]) -> None:
    run_manual("docs/pot.md")
