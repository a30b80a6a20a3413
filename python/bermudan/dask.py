"""Books by scenarios on a Dask cluster. It needs the extra: `pip install "bermudan[dask]"`."""

import contextlib
import itertools
import math
import pickle
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from . import _library
from ._book import Book, with_summary
from ._errors import Error
from ._table import Source, Table

try:
    import distributed
except ImportError as missing:
    raise ImportError('bermudan.dask needs Dask; run pip install "bermudan[dask]"') from missing

__all__ = ["revalue"]

# About a second of work, which is what a lost worker costs. Trades differ in cost, so a thread gets several blocks.
_MOST_PRICES, _BLOCKS_A_THREAD = 5000, 4


def revalue(book: Book, scenarios: Source, scheduler: "str | distributed.Client | None" = None) -> pd.DataFrame:
    """What `book.revalue(scenarios)` gives, from a scheduler's address or a client.

    With neither, it starts a process for each core, on loopback. A script then needs Python's usual
    `if __name__ == "__main__":` around the call.
    """
    if not isinstance(book, Book):
        raise Error(f"book is of type {type(book).__name__}; pass a bermudan.Book")
    listed = book._scenarios(scenarios)
    with _connect(scheduler) as client:
        results = _run(client, book, *listed)
    return with_summary(results, "price")


@contextlib.contextmanager
def _connect(scheduler: "str | distributed.Client | None") -> Iterator[distributed.Client]:
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    with contextlib.ExitStack() as own:
        if scheduler is None:
            yield own.enter_context(distributed.Client(own.enter_context(_local_cluster()), set_as_default=False))
        else:
            yield own.enter_context(_client_of(scheduler))


def _client_of(address: object) -> distributed.Client:
    fix = 'pass a Client, or the address that `dask scheduler` prints, as in "tcp://HOST:8786"'
    if not isinstance(address, str) or not address.strip():
        raise Error(f"scheduler is {address!r:.60}; {fix}")
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise Error(f"scheduler is {address!r:.60}, which was not reached ({error}); {fix}") from error


def _local_cluster() -> distributed.LocalCluster:
    # Each process serves HTTP even without a dashboard. By default the scheduler does so on a port that may be
    # taken, and a worker of Dask 2024.1 on every interface.
    http = "127.0.0.1:0"
    return distributed.LocalCluster(
        host="127.0.0.1",
        processes=True,
        threads_per_worker=1,
        dashboard_address=None,
        worker_dashboard_address=http,
        scheduler_kwargs={"dashboard": False, "dashboard_address": http},
    )


def _blocks(trades: int, scenarios: int, threads: int) -> list[tuple[slice, slice]]:
    """A block builds each of its trades and markets once, so it pays to be square."""
    size = min(math.ceil(trades * scenarios / (_BLOCKS_A_THREAD * max(threads, 1))), _MOST_PRICES)
    most_scenarios = min(scenarios, max(math.isqrt(size), size // trades))
    return list(itertools.product(_cut(trades, size // most_scenarios), _cut(scenarios, most_scenarios)))


def _cut(count: int, most: int) -> list[slice]:
    parts = math.ceil(count / most)
    return [slice(count * i // parts, count * (i + 1) // parts) for i in range(parts)]


def _run(client: distributed.Client, book: Book, scenarios: Table, count: int) -> pd.DataFrame:
    blocks = _blocks(book._count(), count, threads=sum(client.nthreads().values()))
    # The inputs are a task, which the scheduler can run again when a worker dies. They travel as bytes, or
    # the scheduler too would build every curve.
    version, parts = _library.version(), []
    inputs = client.submit(_open, version, pickle.dumps((book, scenarios)), pure=False)
    shared: dict[str, Any] = {"version": version, "inputs": inputs, "count": count}
    futures = set(client.map(_revalue_block, blocks, pure=False, batch_size=100, **shared))
    finished = distributed.as_completed(futures, loop=client.loop)
    try:
        with _library.own_progress() as report:
            for batch in finished.batches():
                parts += client.gather(batch)
                for future in batch:
                    futures.remove(future)
                    future.release()
                if report:
                    report(len(parts) / len(blocks))
    finally:
        client.cancel([inputs, *futures])
    return pd.concat(parts).sort_index().reset_index(drop=True)


def _check(version: str) -> None:
    if version != (own := _library.version()):
        raise Error(f"a worker has bermudan {own}, but the caller has {version}; install the same on all")


def _open(version: str, inputs: bytes) -> object:
    _check(version)
    return pickle.loads(inputs)


def _revalue_block(block: tuple[slice, slice], version: str, inputs: tuple[Book, Table], count: int) -> pd.DataFrame:
    """Its index is the rows' places in the whole."""
    _check(version)
    (book, table), (trades, scenarios) = inputs, (range(part.start, part.stop) for part in block)
    part = {
        "first_trade": trades[0],
        "trades": len(trades),
        "first_scenario": scenarios[0],
        "scenarios": len(scenarios),
    }
    results = book._part("berm_book_revalue", table, threads=1, **part)
    return results.set_axis(pd.Index(np.add.outer(np.multiply(trades, count), scenarios).ravel()))
