"""A long call lets other threads run, reports its progress, and can be stopped."""

import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

from bermudan import Pricer, _library, progress
from support import MODEL, PAYER, PRICER, S1

TREE = Pricer(method="tree", steps=4000)


class Enough(Exception):
    pass


def stop(done: float) -> None:
    raise Enough


def test_other_threads_run_during_a_call() -> None:
    """Python is told never to take the GIL from a thread, so only a call that gives it up lets the other on."""
    calling, done = threading.Event(), []
    arguments = TREE._handle, [MODEL._handle], 1, [PAYER._handle] * 10, 10
    outputs = _library.ffi.new("double[10]"), _library.ffi.new("int32_t[10]")

    def work() -> None:
        calling.set()
        _library.call("berm_price_many", *arguments, *outputs)
        done.append(True)

    interval, thread = sys.getswitchinterval(), threading.Thread(target=work)
    sys.setswitchinterval(600)
    try:
        thread.start()
        calling.wait()
        seen_during_the_call = list(done)
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert (seen_during_the_call, done) == ([], [True])


def test_threads_share_objects_and_keep_their_own_errors() -> None:
    def work(i: int) -> float:
        with pytest.raises(ValueError, match=f"'measure{i}'"):
            PRICER.evaluate(MODEL, PAYER, f"measure{i}")
        return PRICER.price(MODEL, PAYER)

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(work, range(2000))) == {PRICER.price(MODEL, PAYER)}


def test_progress_rises_and_is_heard_only_within_its_block() -> None:
    heard: list[float] = []
    with progress(heard.append):
        TREE.price_many(MODEL, [PAYER] * 20)
    count = len(heard)
    TREE.price_many(MODEL, [PAYER] * 2)
    assert len(heard) == count > 1
    assert heard == sorted(heard) and 0 <= heard[0] < heard[-1] <= 1


def test_the_listeners_exception_stops_the_call_on_any_thread() -> None:
    def work() -> float:
        with pytest.raises(Enough), progress(stop):
            TREE.price_many(MODEL, [PAYER] * 100_000, keep_going=True)
        return PRICER.price(MODEL, PAYER)

    with ThreadPoolExecutor(1) as pool:
        assert [work(), pool.submit(work).result()] == approx([S1, S1], abs=1e-8)


def test_ctrl_c_stops_a_call_in_the_library() -> None:
    count = 5000
    prices, statuses = _library.ffi.new("double[]", count), _library.ffi.new("int32_t[]", count)
    arguments = TREE._handle, [MODEL._handle], 1, [PAYER._handle] * count, count, prices, statuses
    # A shell starts a background job with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            _library.call("berm_price_many", *arguments)
    finally:
        signal.signal(signal.SIGINT, before)
    assert statuses[count - 1] == _library.lib.BERM_CANCELLED
    assert PRICER.price(MODEL, PAYER) == approx(S1, abs=1e-8)
