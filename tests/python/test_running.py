"""Threads, signals and forks. Each long count here would take an hour."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import schoof

LONG = {"p": 2**2203 - 1, "a": 2, "b": 3}


def test_the_end_of_the_time_is_a_timeout_error():
    with pytest.raises(TimeoutError):
        schoof.count(**LONG, timeout=0.1)
    with pytest.raises(TimeoutError):
        list(schoof.traces([1, 1], stop=10**15, timeout=0.1))


def test_ctrl_c_from_a_thread_that_needs_the_gil_interrupts_a_count():
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        schoof.count(**LONG)
    assert schoof.count(p=97, a=2, b=3) == 100


def test_python_threads_may_count_at_once():
    def count(b):
        return schoof.count(p=2**127 - 1, a=1, b=b)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, range(1, 9))) == list(map(count, range(1, 9)))


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="counts threads in /proc")
def test_endless_iterators_are_lazy_and_their_threads_end_with_them():
    before = set(os.listdir("/proc/self/task"))
    rows, curves = schoof.traces([0, 0, 1, -1, 0], stop=10**15), schoof.search(p=2**127 - 1, a=-3)
    assert next(rows) == (2, -2)
    assert next(curves).p == 2**127 - 1
    assert set(os.listdir("/proc/self/task")) - before
    del rows, curves
    for _ in range(600):
        if set(os.listdir("/proc/self/task")) <= before:
            return
        time.sleep(0.1)
    pytest.fail("the threads go on")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_counts_after_a_fork_in_the_middle_of_a_search():
    busy = schoof.search(p=2**127 - 1, a=-3)
    next(busy)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        orders = pool.map_async(schoof.count, ["2^127-1 1 3"] * 4).get(timeout=120)
    assert orders == [170141183460469231745272592119361636540] * 4
