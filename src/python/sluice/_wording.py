"""Puts the engine's messages in Python's words: argument names, and indices that count from 0."""

import re
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import Any

# What the function that the user called has in place of the names of `sluice.solve`.
renames: ContextVar[Mapping[str, str]] = ContextVar("renames")

_ARGUMENT_OF_SETTING = {
    "eps": "reg",
    "max_iterations": "max_iter",
    "solver": "method",
    "threads": "n_threads",
    "regularizer": "reg_type",
    "penalty": "unbalanced_type",
}
_SAME_NAME = ("tol", "time_limit", "backend", "device", "unbalanced", "partial", "power", "metric")
_ARGUMENT_OF_SETTING.update({name: name for name in _SAME_NAME})

_HEAP_REMEDY = "raise the JVM's heap limit"
RAISE_HEAP = "raise -Xmx in the environment variable JAVA_OPTS before the first solve"


def argument(name: str) -> str:
    """The caller's name for an argument of `sluice.solve` or `sluice.solve_sample`."""
    return renames.get({}).get(name, name)


def _entry(name: str, *ordinals: str) -> str:
    return f"{argument(name)}[{', '.join(str(int(ordinal) - 1) for ordinal in ordinals)}]"


_WEIGHTS = {"source": "a", "target": "b"}
_POINTS = {"source": "X_a", "target": "X_b"}
_STRUCTURES = {"source": "Ca", "target": "Cb"}
_PHRASES: list[tuple[str, Callable[[re.Match[str]], str]]] = [
    (r"the cost in row (\d+), column (\d+)", lambda m: _entry("M", m[1], m[2])),
    (
        r"the cost of the pair of source (\d+) and target (\d+) \(counting from 0\)",
        lambda m: f"{argument('M')}[{m[1]}, {m[2]}]",
    ),
    (r"(source|target) weights: value (\d+)", lambda m: _entry(_WEIGHTS[m[1]], m[2])),
    (r"(source|target) weights:", lambda m: f"{argument(_WEIGHTS[m[1]])}:"),
    (r"the (source|target) weights total", lambda m: f"{argument(_WEIGHTS[m[1]])} sums to"),
    (
        r"(source|target): point (\d+), coordinate (\d+)",
        lambda m: _entry(_POINTS[m[1]], m[2], m[3]),
    ),
    (r"(source|target) point (\d+)", lambda m: _entry(_POINTS[m[1]], m[2])),
    (r"the (source|target) points have", lambda m: f"{argument(_POINTS[m[1]])} has"),
    (
        r"the (source|target) structure has (\S+) in row (\d+), column (\d+)",
        lambda m: f"{_entry(_STRUCTURES[m[1]], m[3], m[4])} is {m[2]}",
    ),
    (r"(?<=, but )needs finite numbers", lambda m: "must be a number"),
    (r"\bthe feature cost\b", lambda m: argument("M")),
    (r"^the start\b", lambda m: argument("plan_init")),
    (r"\bweight (\d+) is", lambda m: f"{_entry('weights', m[1])} is"),
    (r"\beps\b", lambda m: argument("reg")),
    (r"\brho\b", lambda m: argument("unbalanced")),
    (r"^the tolerance\b", lambda m: argument("tol")),
    (r"^the iteration limit\b", lambda m: argument("max_iter")),
    (r"^the time limit\b", lambda m: argument("time_limit")),
    (r"^threads\b", lambda m: argument("n_threads")),
    (r"\bNaN\b", lambda m: "nan"),
    (r"\bInfinity\b", lambda m: "inf"),
    (r"(?<=\d)E(?=-?\d)", lambda m: "e"),
]


def reworded(text: str) -> str:
    for pattern, wording in _PHRASES:
        text = re.sub(pattern, wording, text)
    return text


def describe(diagnosis: Any) -> str:
    """A Java Diagnosis as one line, with the remedies that name this package's arguments."""
    remedies = [text for remedy in diagnosis.remedies() if (text := _remedy(remedy))]
    if len(remedies) > 1:
        remedies[-1] = f"or {remedies[-1]}"
    cause = reworded(str(diagnosis.cause()))
    return f"{cause}: {', '.join(remedies)}" if remedies else cause


def _remedy(remedy: Any) -> str:
    """It is empty for a setting that the caller has no argument for."""
    change = remedy.change().orElse(None)
    if change is None:
        text = str(remedy.text())
        return RAISE_HEAP if text == _HEAP_REMEDY else reworded(text)
    name = _ARGUMENT_OF_SETTING.get(str(change.setting()))
    if name is None or not argument(name):
        return ""
    value = change.value().orElse(None)
    setting = "" if value is None else f"={value}" if str(value).isdigit() else f"='{value}'"
    return f"{change.verb()} {argument(name)}{setting}"
