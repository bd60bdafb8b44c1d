"""The JVM's life in a Python process. A timeout here only tells a hang from an end."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sluice
from sluice._jvm import java

HANG_SECONDS = 120

# A Sinkhorn step moves a potential by about reg, so this needs some 10^11 of them.
ENDLESS = (
    "M=np.random.default_rng(0).random((40, 40)), reg=1e-13, method='sinkhorn_log', max_iter=1e15"
)


def finish(process):
    out, errors = process.communicate(timeout=HANG_SECONDS)
    assert (process.returncode, errors) == (0, "")
    return out


def next_line(process):
    """The next line that the process prints, or its errors if it has ended."""
    watchdog = threading.Timer(HANG_SECONDS, process.kill)
    watchdog.start()
    line = process.stdout.readline()
    watchdog.cancel()
    return line or process.stderr.read()


def test_importing_starts_nothing_and_solving_prints_nothing(start_python):
    script = """
        import sys, sluice
        assert not {"jpype", "numpy"} & set(sys.modules)
        import sluice.pot, jpype
        assert not jpype.isJVMStarted()
        sluice.solve([[1]])
        assert jpype.JClass("org.sluice.numeric.Simd").available()
        assert not {"scipy", "pandas", "torch"} & set(sys.modules)
    """
    assert finish(start_python(script)) == ""


def test_ctrl_c_stops_each_kind_of_call_and_the_next_solve_works(start_python):
    process = start_python(f"""
        import signal, time, numpy as np, sluice
        from sluice._jvm import java
        signal.signal(signal.SIGINT, signal.default_int_handler)
        x = np.random.default_rng(0).random((100_000, 64))
        # JPype's first use of a class is not what this tests.
        sluice.solve_all([[[1]]]), sluice.solve_barycenter([[1]], 1)
        sluice.solve_bary_sample([[[1]]], 1), sluice.solve_gromov_sample([1], [1])
        for call in (
            lambda: sluice.solve({ENDLESS}),
            lambda: sluice.solve_all([dict({ENDLESS})] * 5),
            lambda: sluice.solve_sample(x, x + 1, reg=0.1),
            lambda: sluice.solve_barycenter(x[:4096].reshape(4, 256, 256) ** 99, 0.01, tol=1e-11),
            lambda: sluice.solve_bary_sample([x, x**2], 50_000),
            lambda: sluice.solve_gromov_sample(x[:, :3], x[:, 3:6]),
            lambda: time.sleep(1000),
        ):
            try:
                print("started")
                call()
                print("ended by itself")
            except KeyboardInterrupt:
                threads = java("java.lang.Thread").getAllStackTraces
                while any(each.getName() == "sluice-solve" for each in threads().keySet()):
                    time.sleep(0.05)
                print("stopped")
        print(sluice.solve([[2]]).value)
    """)
    for _ in range(7):
        assert next_line(process) == "started\n"
        time.sleep(0.7)
        process.send_signal(signal.SIGINT)
        assert next_line(process) == "stopped\n"
    assert next_line(process) == "2.0\n"
    assert finish(process) == ""


def test_ctrl_c_during_the_start_leaves_a_jvm_that_works(start_python):
    script = """
        import signal, jpype._core, sluice
        signal.signal(signal.SIGINT, signal.default_int_handler)
        last_step = jpype._core.initializeResources
        jpype._core.initializeResources = lambda: (signal.raise_signal(signal.SIGINT), last_step())
        try:
            sluice.solve([[1]])
        except KeyboardInterrupt:
            print(sluice.solve([[2]]).value)
    """
    assert finish(start_python(script)) == "2.0\n"


def test_python_runs_during_a_solve_and_exits_without_waiting_for_it(start_python):
    script = f"""
        import threading, time, numpy as np, sluice
        sluice.solve([[1]])
        def solve_often():
            while True:
                sluice.solve(np.random.rand(9, 9)).plan
        works = [solve_often, lambda: sluice.solve({ENDLESS})]
        threads = [threading.Thread(target=work, daemon=True) for work in works]
        for thread in threads:
            thread.start()
        time.sleep(0.5)
        print(all(thread.is_alive() for thread in threads))
    """
    assert finish(start_python(script)) == "True\n"


def test_a_sparse_problem_may_be_the_first(start_python):
    script = "import scipy.sparse, sluice; print(sluice.solve(scipy.sparse.eye(2)).value)"
    assert finish(start_python(script)) == "1.0\n"


def test_threads_may_race_to_the_first_solve(start_python):
    script = """
        from concurrent.futures import ThreadPoolExecutor
        import sluice
        with ThreadPoolExecutor(8) as pool:
            print(sum(pool.map(lambda k: sluice.solve([[k]]).value, range(100))))
    """
    assert finish(start_python(script)) == "4950.0\n"


def test_threads_get_the_serial_answers_and_leave_no_record(rng):
    clouds = rng.random((24, 50, 2))

    def value(x):
        return sluice.solve_sample(x, clouds[0], reg=0.01, n_threads=1).value

    expected = [value(x) for x in clouds]
    before = set(java("java.lang.Thread").getAllStackTraces().keySet())
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(value, clouds)) == expected
    added = set(java("java.lang.Thread").getAllStackTraces().keySet()) - before
    assert not [thread for thread in added if str(thread.getName()).startswith("Thread-")]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_fork_works_before_the_first_solve_and_is_refused_after_it(start_python):
    script = """
        import gc, multiprocessing, os, sys, warnings, sluice
        warnings.simplefilter("ignore", DeprecationWarning)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(sluice.solve, ([[3]],)).plan)
        result = sluice.solve([[1]])
        if os.fork() == 0:
            for use in (lambda: sluice.solve([[1]]), lambda: result.plan):
                try:
                    use()
                except RuntimeError as error:
                    print("forked" in str(error))
            del result
            gc.collect()
            sys.exit()
        print(os.wait()[1], result.value)
    """
    assert finish(start_python(script)) == "[[1.]]\nTrue\nTrue\n0 1.0\n"


def test_switching_faulthandler_off_leaves_the_jvm_its_own_handler(start_python):
    script = """
        import faulthandler, numpy as np, sluice
        from sluice._jvm import java
        faulthandler.enable()
        sluice.solve([[1]])
        faulthandler.disable()
        for costs in np.random.default_rng(0).random((30, 99, 99)):
            sluice.solve(costs)
        print(sluice.solve_all([costs] * 300)[-1].status)
    """
    assert finish(start_python(script, JAVA_OPTS="-Xmn2m")) == "converged\n"


def test_javas_collections_start_none_in_python(start_python):
    script = """
        import gc, time, sluice
        from sluice._jvm import java
        sluice.solve([[1]])
        gc.set_threshold(10**9)
        before = gc.get_stats()[2]["collections"]
        for _ in range(3):
            java("java.lang.System").gc()
            time.sleep(0.1)
        print(gc.get_stats()[2]["collections"] - before)
    """
    assert finish(start_python(script)) == "0\n"


def test_a_matrix_past_the_heap_is_a_memory_error(start_python):
    script = """
        import numpy as np, sluice
        try:
            sluice.solve(np.broadcast_to(1.0, (5000, 5000)))
        except MemoryError as error:
            print(error)
    """
    assert "raise -Xmx in" in finish(start_python(script, JAVA_OPTS="-Xmx64m"))


def test_a_time_limit_ends_a_solve_with_its_bounds():
    costs = np.random.default_rng(0).random((40, 40))
    with pytest.warns(sluice.ConvergenceWarning, match="raise time_limit"):
        result = sluice.solve(
            costs, reg=1e-13, method="sinkhorn_log", max_iter=1e15, time_limit=0.1
        )
    assert result.status == "time_limit"
