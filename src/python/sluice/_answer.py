"""What all results share. Each part crosses from Java when it is first asked for."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from sluice import _arrays, _jvm
from sluice._arrays import Floats
from sluice._errors import translated

_T = TypeVar("_T")


class lazy(Generic[_T]):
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


class Answer:
    """A Java answer of any kind. A pickled one keeps every part, and needs no JVM."""

    def __init__(self, result: Any) -> None:
        self._result = result

    @property
    def _java(self) -> Any:
        _jvm.enter()
        return self._result

    @lazy
    def status(self) -> str:
        """'converged' or 'stationary', or why not, as in 'iteration_limit' or 'time_limit'."""
        return str(self._java.status().label())

    @lazy
    def marginal_error(self) -> float:
        """By how much the plans miss their constraints, relative to the total mass."""
        return float(self._java.marginalError())

    @lazy
    def iterations(self) -> int:
        return int(self._java.iterations())

    @lazy
    def log(self) -> dict[str, Any]:
        """Where it ran, and for how long."""
        return self._log()

    def _log(self) -> dict[str, Any]:
        return {
            "backend": str(self._java.backend()),
            "niter": self.iterations,
            "solve_seconds": float(self._java.solveSeconds()),
        }

    def _described(self, *names: str) -> str:
        parts = ", ".join(f"{name}={getattr(self, name)!r}" for name in ("status", *names))
        return f"{type(self).__name__}({parts})"

    def __getstate__(self) -> dict[str, Any]:
        names = [
            name
            for owner in type(self).__mro__
            for name, member in vars(owner).items()
            if isinstance(member, lazy) and name != "plan"
        ]
        return {"_result": None, **{name: getattr(self, name) for name in names}}


class LocalAnswer(Answer):
    """An answer to a problem that is not convex. A better one may exist."""

    @property
    def stationary(self) -> bool:
        return self.status == "stationary"

    @lazy
    def stationarity(self) -> float:
        """The share of the objective that one more step promises to save."""
        return float(self._java.stationarity())


class PlanAnswer(Answer):
    """An answer with a plan, which is `scale` times Java's. It is pickled in sparse form."""

    def __init__(self, result: Any, scale: float = 1.0) -> None:
        super().__init__(result)
        self._scale = scale

    @lazy
    def shape(self) -> tuple[int, int]:
        """The numbers of sources and of targets."""
        plan = self._java.plan()
        return int(plan.rows()), int(plan.columns())

    @lazy
    def plan(self) -> Floats:
        """The dense plan. No other attribute needs memory for all the pairs."""
        return self._rows(0, self.shape[0])

    @lazy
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

    @lazy
    def marginal_a(self) -> Floats:
        """The sums of the plan's rows."""
        sums = self._java.plan().apply(_arrays.vector(np.ones(self.shape[1])))
        return self._scaled(_arrays.to_numpy(sums))

    @lazy
    def marginal_b(self) -> Floats:
        """The sums of the plan's columns."""
        sums = self._java.plan().applyTransposed(_arrays.vector(np.ones(self.shape[0])))
        return self._scaled(_arrays.to_numpy(sums))

    @property
    def marginals(self) -> tuple[Floats, Floats]:
        return self.marginal_a, self.marginal_b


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
