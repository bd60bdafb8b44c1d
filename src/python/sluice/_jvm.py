"""The JVM in this process: its start, Python's threads in it, forks, and the exit."""

import atexit
import faulthandler
import gc
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import jpype
import jpype.config

from sluice import _runtime

_EXIT_WAIT_SECONDS = 2.0

_starting = threading.Lock()
_classes: dict[str, Any] = {}
_threads = threading.local()
_started = False
_forked = False
_exiting_thread: int | None = None


def java(name: str) -> Any:
    """A class by its name under org.sluice, or by its full name if it is the JDK's."""
    enter()
    found = _classes.get(name)
    if found is None:
        full_name = name if name.startswith("java.") else f"org.sluice.{name}"
        found = _classes[name] = jpype.JClass(full_name)
    return found


def enter() -> None:
    """Makes this thread ready to call Java, and starts the JVM if need be."""
    if _forked:
        raise RuntimeError(
            "Sluice cannot run in a process that was forked after its first solve: start workers "
            "with multiprocessing.get_context('spawn'), or use threads or sluice.solve_all"
        )
    if _exiting_thread not in (None, threading.get_ident()):
        raise SystemExit
    if not hasattr(_threads, "attachment"):
        _start()
        _threads.attachment = _Attachment()


def _start() -> None:
    global _started
    with _deferring_ctrl_c(), _starting:
        if _started:
            return
        if jpype.isJVMStarted():
            for entry in _runtime.class_path():
                jpype.addClassPath(entry)
        else:
            _start_own_jvm()
        _runtime.load_vector_module()
        _started = True


@contextmanager
def _deferring_ctrl_c() -> Iterator[None]:
    """A JVM whose start was interrupted could be neither used nor started again."""
    is_main = threading.current_thread() is threading.main_thread()
    handler = signal.getsignal(signal.SIGINT)
    if not (is_main and callable(handler)):
        yield
        return
    received = []
    signal.signal(signal.SIGINT, lambda *arguments: received.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            handler(*received[0])


def _start_own_jvm() -> None:
    library, class_path = _runtime.jvm_library(), _runtime.class_path()
    # Compiled Java code makes segmentation faults on purpose. If faulthandler were switched off
    # later, as pytest does at its end, it would remove the JVM's handler with its own.
    faulthandler.disable()
    # -Xrs leaves Ctrl-C and the other signals to Python.
    options = ["-Xrs", *_runtime.jvm_options()]
    jpype.startJVM(*options, jvmpath=str(library), classpath=class_path, interrupt=False)
    # Destroying the JVM at the exit would wait for its threads.
    jpype.config.destroy_jvm = False
    atexit.register(_before_exit)
    _unlink_collectors()


def _unlink_collectors() -> None:
    """JPype answers each of Java's collections with a full one in Python, and some the other way.

    That frees cycles through both heaps, of which Sluice makes none.
    """
    _remove_collector_hooks()
    queue = _reference_queue()
    for field in queue.getClass().getDeclaredFields():
        if field.getName() == "sentinel":
            field.setAccessible(True)
            if (sentinel := field.get(queue)) is not None:
                sentinel.clear()


def _remove_collector_hooks() -> None:
    gc.callbacks[:] = [hook for hook in gc.callbacks if hook.__module__ != "_jpype"]


def _reference_queue() -> Any:
    return jpype.JClass("org.jpype.ref.JPypeReferenceQueue").getInstance()


def _before_exit() -> None:
    """Brings other threads out of Java: one that came back during Python's shutdown would abort it.

    Only daemon threads are left by now. `enter` ends them, and a solve calls it now and then.
    """
    global _exiting_thread
    if _forked or not jpype.isJVMStarted():
        return
    _exiting_thread = threading.get_ident()
    give_up = time.monotonic() + _EXIT_WAIT_SECONDS
    while _others_in_package() and time.monotonic() < give_up:
        time.sleep(0.005)
    _reference_queue().stop()


def _others_in_package() -> bool:
    return any(
        caller.f_globals.get("__name__", "").startswith("sluice.")
        for thread, frame in sys._current_frames().items()
        if thread != _exiting_thread
        for caller, _ in traceback.walk_stack(frame)
    )


class _Attachment:
    """Detaches a thread as it ends. The JVM would otherwise keep a record of it for ever."""

    def __init__(self) -> None:
        self._thread = jpype.JClass("java.lang.Thread")
        is_main = threading.current_thread() is threading.main_thread()
        self._owner = None if is_main else (os.getpid(), threading.get_ident())

    def __del__(self, getpid: Any = os.getpid, get_ident: Any = threading.get_ident) -> None:
        # A fork and the interpreter's exit both delete the attachments of other threads.
        if self._owner == (getpid(), get_ident()):
            self._thread.detach()


def _after_fork_in_child() -> None:
    """A child has none of the JVM's threads, so anything that waited for one would hang."""
    global _forked
    if jpype.isJVMStarted() or _starting.locked():
        _forked = True
        jpype.config.onexit = False
        # JPype's hooks on Python's collector can call Java's.
        _remove_collector_hooks()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork_in_child)
