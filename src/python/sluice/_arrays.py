"""Moves arrays to Java and back, in bulk."""

import ctypes
import functools
import weakref
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np
from jpype.nio import convertToDirectBuffer
from numpy.typing import NDArray

from sluice._jvm import java

Floats = NDArray[np.float64]

# A block that has to be converted first stays in the cache. No block may pass a gigabyte.
_CONVERTED_BLOCK = 1 << 18
_SHARED_BLOCK = 1 << 27
# Smaller inputs are quicker to allocate than to recycle.
_MIN_RECYCLED = 1 << 15

# As in NumpyMemory.java, a window starts at each gigabyte and is as long as a buffer can be.
_WINDOW_BITS = 30
_WINDOW_BYTES = 2**31 - 1

_first_byte: Any = ctypes.c_char.from_buffer
_PYBUF_WRITE = 0x200
_view_of_memory = ctypes.PYFUNCTYPE(
    ctypes.py_object, ctypes.c_void_p, ctypes.c_ssize_t, ctypes.c_int
)(("PyMemoryView_FromMemory", ctypes.pythonapi))

# The latest results, each with a Java WeakReference to the problem that only it uses.
_owners: deque[tuple["weakref.ref[Any]", Any]] = deque(maxlen=4)


def call_on(values: NDArray[Any], method: str, *arguments: Any, dtype: type = np.float64) -> Any:
    """Calls a method of NumpyBuffers on the array, copied only to change type or layout."""
    array: NDArray[Any] = np.ascontiguousarray(values, dtype)
    return getattr(java("python.NumpyBuffers"), method)(_address(array), array.size, *arguments)


def call_on_pair(first: NDArray[Any], second: NDArray[Any], method: str, *arguments: Any) -> Any:
    """As `call_on`, for a method that takes two arrays."""
    x, y = np.ascontiguousarray(first, np.float64), np.ascontiguousarray(second, np.float64)
    call = getattr(java("python.NumpyBuffers"), method)
    return call(_address(x), x.size, _address(y), y.size, *arguments)


def _address(array: NDArray[Any]) -> int:
    """Java keeps nothing at this address, and the caller keeps the array until Java returns."""
    try:
        address = ctypes.addressof(_first_byte(array))
    except (TypeError, ValueError):
        # This way is slower, but takes an array that is read-only or empty.
        address = array.ctypes.data
    _add_window(address >> _WINDOW_BITS)
    return address


@functools.cache
def _add_window(index: int) -> None:
    # No buffer may start at the null address.
    start = max(1, index << _WINDOW_BITS)
    memory = java("python.NumpyMemory")
    view = _view_of_memory(start, _WINDOW_BYTES, _PYBUF_WRITE)
    memory.addWindow(start, convertToDirectBuffer(view))


def vector(values: NDArray[Any]) -> Any:
    """A Java double[]."""
    return call_on(values, "vector")


def indices(values: NDArray[Any]) -> Any:
    """A Java int[]."""
    return call_on(values, "indices", dtype=np.int32)


def matrix(values: NDArray[Any]) -> Any:
    """A Java double[][]."""
    rows, columns = values.shape
    copy = java("python.NumpyBuffers").matrix(rows, columns)
    for first, block in _blocks(values, _block_size(values)):
        call_on(block, "readRows", copy, first, columns)
    return copy


def problem(costs: NDArray[Any]) -> Any:
    """A Java Problem with equal weights. Within one block, Java checks each row as it copies it."""
    _recycle(costs.size)
    if costs.size <= _block_size(costs):
        return call_on(costs, "problem", costs.shape[1])
    return java("transport.Problem").of(java("transport.Cost").dense(matrix(costs)))


def problem_between(sources: NDArray[Any], targets: NDArray[Any]) -> Any:
    """The same, for two sets of points."""
    _recycle(sources.size + targets.size)
    return call_on_pair(sources, targets, "between", sources.shape[1], targets.shape[1])


def _block_size(values: NDArray[Any]) -> int:
    is_shared = values.dtype == np.float64 and values.flags.c_contiguous
    return _SHARED_BLOCK if is_shared else _CONVERTED_BLOCK


def recycle_after(owner: object, problem: Any) -> None:
    """Once the owner is gone, a later input may overwrite this Java Problem's costs or points.

    Java would free them only at a collection. Until then, each call of a loop would fault in fresh
    pages, which takes several times as long as the copy.
    """
    _owners.append((weakref.ref(owner), java("java.lang.ref.WeakReference")(problem)))


def _recycle(size: int) -> None:
    """Frees the copies of this size that are no longer in use. Each entry goes to one thread."""
    if size < _MIN_RECYCLED:
        return
    for _ in range(len(_owners)):
        try:
            owner, unused = entry = _owners.popleft()
        except IndexError:
            return
        if owner() is None:
            java("python.NumpyBuffers").recycle(unused, size)
        else:
            _owners.append(entry)


def to_numpy(values: Any) -> NDArray[Any]:
    """A copy of a Java double[], int[] or double[][]."""
    if len(values) and hasattr(values[0], "__len__"):
        return filled(len(values), len(values[0]), "writeRows", values)
    return np.array(memoryview(values))


def filled(rows: int, columns: int, method: str, source: Any, first_row: int = 0) -> Floats:
    """A new matrix, which a method of NumpyBuffers fills with the source's rows."""
    out = np.empty((rows, columns))
    for first, block in _blocks(out, _SHARED_BLOCK):
        call_on(block, method, source, first_row + first)
    return out


def _blocks(values: NDArray[Any], entries: int) -> Iterator[tuple[int, NDArray[Any]]]:
    step = max(1, entries // values.shape[1])
    for first in range(0, len(values), step):
        yield first, values[first : first + step]
