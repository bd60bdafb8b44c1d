"""The answer to a transport problem. Each part crosses from Java when it is first asked for."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from sluice import _arrays, _jvm, _request
from sluice._arrays import Floats
from sluice._errors import translated

_T = TypeVar("_T")


class _lazy(Generic[_T]):
    """A cached property. That of functools makes all threads take turns before Python 3.12."""

    def __init__(self, compute: Callable[[Any], _T]) -> None:
        self._compute = translated(compute)
        self.__doc__ = compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> _T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._name] = self._compute(instance)
        return value


class Result:
    """The attributes of POT's OTResult, with the status and the certificate.

    A number that does not exist, as for an infeasible problem, is nan. A pickled result keeps
    everything, with its plan in sparse form, and needs no JVM.
    """

    __module__ = "sluice"
    value_quad: float | None = None

    def __init__(self, result: Any, scale: float = 1.0, divergence: Any = None) -> None:
        self._result = result
        self._scale = scale
        self._divergence = divergence

    @property
    def _java(self) -> Any:
        """The Java Result."""
        _jvm.enter()
        return self._result

    @property
    def _outcome(self) -> Any:
        """What the status and the bounds are about."""
        _jvm.enter()
        return self._result if self._divergence is None else self._divergence

    @_lazy
    def value(self) -> float:
        """The objective: the transport cost plus the regulariser and any penalties."""
        if self._divergence is not None:
            return self._scale * float(self._outcome.value())
        return self._scale * float(self._java.objective())

    @_lazy
    def value_linear(self) -> float:
        """The transport cost: the sum of the plan times the costs."""
        return self._scale * float(self._java.transportCost())

    @_lazy
    def status(self) -> str:
        """'converged', or why not, as in 'iteration_limit', 'time_limit' or 'infeasible'."""
        return str(self._outcome.status().label())

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @_lazy
    def lower_bound(self) -> float:
        """The optimal value is no smaller."""
        return self._scale * float(self._outcome.lowerBound())

    @_lazy
    def upper_bound(self) -> float:
        """The optimal value is no larger."""
        return self._scale * float(self._outcome.upperBound())

    @_lazy
    def gap(self) -> float:
        """The distance between the bounds, relative to the size of the objective."""
        return float(self._outcome.gap())

    @_lazy
    def marginal_error(self) -> float:
        """By how much the plan misses its constraints, relative to the total mass."""
        return float(self._java.marginalError())

    @_lazy
    def mass(self) -> float:
        """The total of the plan."""
        return self._scale * float(self._java.mass())

    @_lazy
    def iterations(self) -> int:
        return int(self._java.iterations())

    @_lazy
    def log(self) -> dict[str, Any]:
        """Which solver ran, where, and for how long."""
        return {
            "solver": str(self._java.solver()),
            "backend": str(self._java.backend()),
            "niter": self.iterations,
            "solve_seconds": float(self._java.solveSeconds()),
        }

    @_lazy
    def shape(self) -> tuple[int, int]:
        """The numbers of sources and of targets."""
        plan = self._java.plan()
        return int(plan.rows()), int(plan.columns())

    @_lazy
    def plan(self) -> Floats:
        """The dense plan. No other attribute needs memory for all the pairs."""
        return self._rows(0, self.shape[0])

    @_lazy
    def sparse_plan(self) -> Any:
        """The entries that have mass, as a SciPy CSR matrix."""
        from scipy.sparse import csr_matrix

        rows = _jvm.java("transport.FlatArrays").compressed(self._java.plan())
        parts = map(_arrays.to_numpy, (rows.masses(), rows.columns(), rows.starts()))
        return self._scaled(csr_matrix(tuple(parts), shape=self.shape))

    @property
    def lazy_plan(self) -> "LazyPlan":
        """The plan as an object to slice, which makes only the rows that are asked for."""
        return LazyPlan(self.shape, self._rows)

    @translated
    def _rows(self, first: int, count: int) -> Floats:
        if self._result is None:
            return np.asarray(self.sparse_plan[first : first + count].toarray())
        rows = _arrays.filled(count, self.shape[1], "writePlan", self._java.plan(), first)
        return self._scaled(rows)

    def _scaled(self, masses: _T) -> _T:
        if self._scale != 1:
            masses *= self._scale  # type: ignore[operator,assignment]
        return masses

    @_lazy
    def potentials(self) -> tuple[Floats, Floats]:
        """As in POT: the dual variables, or for reg > 0 the logarithms of Sinkhorn's scalings."""
        dual = self._java.potentials()
        f, g = _arrays.to_numpy(dual.f()), _arrays.to_numpy(dual.g())
        return _request.pot_potentials(self._java.problem(), self._scale, f, g)

    @property
    def potential_a(self) -> Floats:
        return self.potentials[0]

    @property
    def potential_b(self) -> Floats:
        return self.potentials[1]

    @_lazy
    def marginal_a(self) -> Floats:
        """The sums of the plan's rows."""
        sums = self._java.plan().apply(_arrays.vector(np.ones(self.shape[1])))
        return self._scaled(_arrays.to_numpy(sums))

    @_lazy
    def marginal_b(self) -> Floats:
        """The sums of the plan's columns."""
        sums = self._java.plan().applyTransposed(_arrays.vector(np.ones(self.shape[0])))
        return self._scaled(_arrays.to_numpy(sums))

    @property
    def marginals(self) -> tuple[Floats, Floats]:
        return self.marginal_a, self.marginal_b

    def __getstate__(self) -> dict[str, Any]:
        names = [
            name
            for owner in type(self).__mro__
            for name, member in vars(owner).items()
            if isinstance(member, _lazy) and name != "plan"
        ]
        return {"_result": None, **{name: getattr(self, name) for name in names}}

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, value={self.value}, lower_bound={self.lower_bound}, "
            f"upper_bound={self.upper_bound}, shape={self.shape})"
        )


class LazyPlan:
    """A plan to index as a NumPy matrix. It computes the rows from the first to the last asked."""

    ndim = 2

    def __init__(self, shape: tuple[int, int], rows: Callable[[int, int], Floats]) -> None:
        self.shape = shape
        self._rows = rows

    def __getitem__(self, key: Any) -> Any:
        rows, *columns = key if isinstance(key, tuple) else (key,)
        wanted = np.arange(self.shape[0])[rows]
        first, last = (int(wanted.min()), int(wanted.max())) if wanted.size else (0, -1)
        block = self._rows(first, last + 1 - first)
        if isinstance(rows, slice) or rows is Ellipsis:
            return block[wanted - first][(slice(None), *columns)]
        return block[(wanted - first, *columns)]

    def __repr__(self) -> str:
        return f"LazyPlan(shape={self.shape})"
