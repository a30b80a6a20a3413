"""A real cluster of processes on loopback gives exactly what one process gives."""

import os
import signal
import socket
import time
from collections.abc import Iterator
from typing import Any
from unittest import mock

import dask.config
import distributed
import numpy as np
import pandas as pd
import psutil
import pytest

import bermudan.dask
from bermudan import Book, Error, _library, progress
from support import EXAMPLES, Market

pytestmark = pytest.mark.filterwarnings("ignore::bermudan.PricingWarning")


@pytest.fixture(scope="module")
def book(market: Market) -> Book:
    """More trades than one block takes, of every type, with one that fails."""
    rows = pd.read_csv(EXAMPLES / "book.csv").query("exercise != 'american'")
    trades = pd.concat([rows.assign(id=rows["id"] + str(i), rate=rows["rate"] + i / 1e4) for i in range(10)])
    trades.loc[trades["id"] == "20nc5 payer7", "end"] = "2099-01-20"
    return Book(trades, *market)


@pytest.fixture(scope="module")
def scenarios() -> pd.DataFrame:
    """More than one block takes. In the last, the volatilities collapse and quotes are not met."""
    shifts = np.linspace(-0.01, 0.01, 100)
    parallel = pd.DataFrame({"scenario": shifts, "type": "curve", "shift": shifts})
    collapse = {"scenario": "collapse", "type": "vols", "change": "relative", "expiry": [1, 3], "shift": [0, -0.9]}
    return pd.concat([parallel, pd.read_csv(EXAMPLES / "scenarios.csv"), pd.DataFrame(collapse)])


@pytest.fixture(scope="module")
def expected(book: Book, scenarios: pd.DataFrame) -> pd.DataFrame:
    results = book.revalue(scenarios)
    assert set(results["message"].str.split(":").str[0]) == {"", "warning", "error"}
    return results


@pytest.fixture(scope="module")
def client() -> Iterator[distributed.Client]:
    with bermudan.dask._local_cluster() as cluster, distributed.Client(cluster, set_as_default=False) as client:
        cluster.scale(2)
        client.wait_for_workers(2)
        yield client


def assert_same(results: pd.DataFrame, expected: pd.DataFrame) -> None:
    pd.testing.assert_frame_equal(results, expected, check_exact=True)


@pytest.mark.parametrize("shape", [(1, 1, 0), (1, 5000, 8), (5000, 1, 8), (7, 3, 800), (1001, 499, 2)])
def test_the_blocks_hold_each_price_once_and_fill_the_threads(shape: tuple[int, int, int]) -> None:
    trades, scenarios, threads = shape
    blocks, counts = bermudan.dask._blocks(*shape), np.zeros((trades, scenarios))
    for block in blocks:
        counts[block] += 1
    assert (counts == 1).all()
    assert len(blocks) >= min(counts.size, 3 * threads)


def test_each_server_of_the_default_cluster_is_told_to_use_loopback() -> None:
    """Older versions of Dask take every interface for an address that is left out. This starts nothing."""
    with mock.patch.object(distributed, "LocalCluster") as cluster:
        bermudan.dask._local_cluster()
    given = cluster.call_args.kwargs
    assert given["host"] == "127.0.0.1"
    assert given["scheduler_kwargs"]["dashboard_address"] == given["worker_dashboard_address"] == "127.0.0.1:0"


def test_the_default_cluster_is_on_loopback_and_ends_with_the_call(
    book: Book, scenarios: pd.DataFrame, expected: pd.DataFrame
) -> None:
    me = psutil.Process()
    before = set(me.children(recursive=True))
    addresses: set[str] = set()
    workers: set[psutil.Process] = set()

    def look(done: float) -> None:
        workers.update(child for child in set(me.children()) - before if child.net_connections())
        for process in [me, *workers]:
            addresses.update(end.ip for each in process.net_connections() for end in (each.laddr, each.raddr) if end)

    with progress(look):
        assert_same(bermudan.dask.revalue(book, scenarios), expected)
    assert addresses == {"127.0.0.1"}
    assert workers and not any(worker.is_running() for worker in workers)


def test_a_worker_killed_in_mid_run_changes_nothing(
    client: distributed.Client, book: Book, scenarios: pd.DataFrame, expected: pd.DataFrame
) -> None:
    processes = client.run(os.getpid)
    killed_at: list[float] = []

    def kill_a_busy_worker(done: float) -> None:
        busy = [address for address, tasks in client.processing().items() if tasks]
        if busy and not killed_at:
            os.kill(processes[busy[0]], signal.SIGKILL)
            killed_at.append(done)

    with progress(kill_a_busy_worker):
        assert_same(bermudan.dask.revalue(book, scenarios, client.scheduler_info()["address"]), expected)
    assert 0 < killed_at[0] < 1
    client.wait_for_workers(2)
    assert len(set(processes.values()) - set(client.run(os.getpid).values())) == 1


def test_a_run_that_is_stopped_leaves_no_work_and_an_open_client(
    client: distributed.Client, book: Book, scenarios: pd.DataFrame
) -> None:
    def stop(done: float) -> None:
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress(stop):
        bermudan.dask.revalue(book, scenarios, client)
    for _ in range(600):
        if not (left := client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))):
            break
        time.sleep(0.05)
    assert left == 0


def test_a_worker_with_another_version_is_refused(
    client: distributed.Client, book: Book, scenarios: pd.DataFrame, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(_library, "version", lambda: "99.0")
    with pytest.raises(Error, match="but the caller has 99.0"):
        bermudan.dask.revalue(book, scenarios, client)


@pytest.mark.parametrize("scheduler", [8786, "", "tcp://127.0.0.1:port"])
def test_what_is_no_address_is_refused(book: Book, scenarios: pd.DataFrame, scheduler: Any) -> None:
    with pytest.raises(Error, match=f"scheduler is {scheduler!r}.*pass a Client"):
        bermudan.dask.revalue(book, scenarios, scheduler)


def test_an_address_with_no_scheduler_is_named(book: Book, scenarios: pd.DataFrame) -> None:
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(Error, match=f"'{address}', which was not reached"):
            bermudan.dask.revalue(book, scenarios, address)
