"""The answer to a transport problem."""

from typing import Any

from sluice import _arrays, _jvm, _request
from sluice._answer import PlanAnswer, lazy
from sluice._arrays import Floats


class Result(PlanAnswer):
    """The attributes of POT's OTResult, with the status and the certificate.

    A number that does not exist, as for an infeasible problem, is nan. A pickled result keeps
    everything, with its plan in sparse form, and needs no JVM.
    """

    __module__ = "sluice"
    value_quad: float | None = None

    def __init__(self, result: Any, scale: float = 1.0, divergence: Any = None) -> None:
        super().__init__(result, scale)
        self._divergence = divergence

    @property
    def _outcome(self) -> Any:
        """What the status and the bounds are about."""
        _jvm.enter()
        return self._result if self._divergence is None else self._divergence

    @lazy
    def value(self) -> float:
        """The objective: the transport cost plus the regulariser and any penalties."""
        if self._divergence is not None:
            return self._scale * float(self._outcome.value())
        return self._scale * float(self._java.objective())

    @lazy
    def value_linear(self) -> float:
        """The transport cost: the sum of the plan times the costs."""
        return self._scale * float(self._java.transportCost())

    @lazy
    def status(self) -> str:
        """'converged', or why not, as in 'iteration_limit', 'time_limit' or 'infeasible'."""
        return str(self._outcome.status().label())

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @lazy
    def lower_bound(self) -> float:
        """The optimal value is no smaller."""
        return self._scale * float(self._outcome.lowerBound())

    @lazy
    def upper_bound(self) -> float:
        """The optimal value is no larger."""
        return self._scale * float(self._outcome.upperBound())

    @lazy
    def gap(self) -> float:
        """The distance between the bounds, relative to the size of the objective."""
        return float(self._outcome.gap())

    @lazy
    def mass(self) -> float:
        """The total of the plan."""
        return self._scale * float(self._java.mass())

    def _log(self) -> dict[str, Any]:
        return {"solver": str(self._java.solver()), **super()._log()}

    @lazy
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

    def __repr__(self) -> str:
        return self._described("value", "lower_bound", "upper_bound", "shape")
