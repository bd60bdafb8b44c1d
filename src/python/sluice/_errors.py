"""This package's exceptions and warnings, and their translation from Java's."""

import functools
import sys
import warnings
from collections.abc import Callable
from types import FrameType
from typing import Any, ParamSpec, TypeVar

import jpype

from sluice import _wording
from sluice._jvm import java

_P = ParamSpec("_P")
_T = TypeVar("_T")


class UnsupportedError(ValueError, NotImplementedError):
    """An argument that POT takes, but that Sluice cannot honour."""

    __module__ = "sluice"


class ConvergenceWarning(UserWarning):
    """A solve ended before its certificate, or its stationarity, met the tolerance."""

    __module__ = "sluice"


def translated(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Raises Python's exceptions in place of Java's, with no Java trace."""

    @functools.wraps(function)
    def call(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        try:
            return function(*args, **kwargs)
        except jpype.JException as thrown:
            error = in_python(thrown)
        # Raised outside the handler, it has no Java exception as its context.
        raise error

    return call


def naming(**renames: str) -> Callable[[Callable[_P, _T]], Callable[_P, _T]]:
    """As `translated`, for a function with other names than `sluice.solve`, as in reg="eps"."""

    def decorate(function: Callable[_P, _T]) -> Callable[_P, _T]:
        inner = translated(function)

        @functools.wraps(function)
        def call(*args: _P.args, **kwargs: _P.kwargs) -> _T:
            # The outermost function is the one that the user called.
            token = _wording.renames.set({**renames, **_wording.renames.get({})})
            try:
                return inner(*args, **kwargs)
            finally:
                _wording.renames.reset(token)

        return call

    return decorate


def in_python(thrown: Any, place: str = "") -> Exception:
    """The Python exception for a Java one. A refusal is said of the place, if there is one."""
    if isinstance(thrown, java("transport.InvalidInputException")):
        message = _wording.describe((thrown.at(place) if place else thrown).diagnosis())
        return MemoryError(message) if _wording.RAISE_HEAP in message else ValueError(message)
    if isinstance(thrown, java("java.lang.OutOfMemoryError")):
        return MemoryError(f"the JVM's heap is full: {_wording.RAISE_HEAP}")
    if isinstance(thrown, java("transport.DeviceException")):
        return RuntimeError(str(thrown.getMessage()))
    return RuntimeError(f"Sluice failed, which is a fault to report: {thrown.toString()}")


def warn_unless_converged(outcome: Any, subject: str = "the solve") -> None:
    """Warns at the user's own line about a Java answer that did not converge."""
    if not outcome.converged():
        _warn(outcome, f"{subject} did not converge")


def warn_unless_stationary(outcome: Any) -> None:
    """The same, for the Java answer to a problem that is not convex."""
    if outcome.status() != java("transport.LocalStatus").STATIONARY:
        _warn(outcome, "the search did not become stationary")


def _warn(outcome: Any, failure: str) -> None:
    message = f"{failure} ({outcome.status().label()})"
    diagnosis = outcome.diagnosis().orElse(None)
    if diagnosis is not None:
        message += f": {_wording.describe(diagnosis)}"
    warnings.warn(message, ConvergenceWarning, stacklevel=level_of_user())


def level_of_user() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("sluice", "torch"):
        frame, level = frame.f_back, level + 1
    return level
