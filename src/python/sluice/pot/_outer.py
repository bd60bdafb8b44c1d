"""POT's limits, thresholds and logs, for the functions that loop over transport problems."""

from dataclasses import dataclass, field
from typing import Any

from sluice import _errors, _options, _solve
from sluice.pot import _solving


@dataclass
class OuterLoop:
    """The settings of one call, and the errors and objectives of the steps that it has seen."""

    limit: int | None
    stopThr: Any
    verbose: bool
    traces: bool
    warn: bool = True
    threads: int | str | None = None
    errors: list[float] = field(default_factory=list)
    objectives: list[float] = field(default_factory=list)

    def barycenter(self, problem: Any) -> Any:
        """The Java Barycenter."""
        answer = _solve.calls().barycenter(problem, self._options(_options.print_progress))
        self._end_errors(float(answer.marginalError()))
        if self._should_warn(answer, float(answer.gap())):
            _errors.warn_unless_converged(answer, "the barycenter")
        return answer

    def free_barycenter(self, problem: Any) -> Any:
        """The Java FreeBarycenter."""
        answer = self._search(_solve.calls().freeBarycenter, problem)
        self._end_errors(float(answer.stationarity()))
        return answer

    def gromov(self, problem: Any) -> Any:
        """The Java GromovWasserstein."""
        return self._search(_solve.calls().gromov, problem)

    def _search(self, run: Any, problem: Any) -> Any:
        answer = run(problem, self._options(_options.print_step))
        if self._should_warn(answer, float(answer.stationarity())):
            _errors.warn_unless_stationary(answer)
        return answer

    def _end_errors(self, final: float) -> None:
        if self.errors[-1:] != [final]:
            self.errors.append(final)

    def _options(self, show: Any) -> Any:
        def record(progress: Any) -> None:
            self.errors.append(float(progress.marginalError()))
            self.objectives.append(float(progress.transportCost()))
            if self.verbose:
                show(progress)

        tolerance = _solving.tolerance(_solving.threshold(self.stopThr))
        options = _options.options(n_threads=self.threads, max_iter=self.limit, tol=tolerance)
        return _options.observed(options, record) if self.traces or self.verbose else options

    def _should_warn(self, answer: Any, gap: float) -> bool:
        """Not if it came as near to a tight threshold as rounding allows."""
        if answer.status().label() != "numerical_failure":
            return self.warn
        asked = _solving.threshold(self.stopThr)
        return self.warn and not _solving.is_accepted(float(answer.marginalError()), gap, asked)
