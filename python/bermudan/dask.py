"""Books by scenarios on a Dask cluster. It needs the extra: `pip install "bermudan[dask]"`."""

import contextlib
import functools
import math
import pickle
from collections.abc import Iterator

import pandas as pd

from . import _library, _revaluation
from ._book import Book
from ._errors import Error
from ._position import Entry, Setting
from ._revaluation import Prices
from ._scenario import Scenario
from ._table import Source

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
    listed = book._read_scenarios(scenarios)
    with _connect(scheduler) as client:
        prices = _run(client, book._setting, book._entries, listed)
    return _revaluation.with_summary(prices.frame(book._entries, listed))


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
    mend = 'pass a Client, or the address that `dask scheduler` prints, as in "tcp://HOST:8786"'
    if not isinstance(address, str) or not address.strip():
        raise Error(f"scheduler is {address!r:.60}; {mend}")
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise Error(f"scheduler is {address!r:.60}, which was not reached ({error}); {mend}") from error


def _local_cluster() -> distributed.LocalCluster:
    # Without the dashboard the scheduler still serves HTTP, by default on a port that may be taken.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.LocalCluster(
        host="127.0.0.1", processes=True, threads_per_worker=1, dashboard_address=None, scheduler_kwargs=quiet
    )


def _blocks(trades: int, scenarios: int, threads: int) -> list[tuple[slice, slice]]:
    share = math.ceil(trades * scenarios / (_BLOCKS_A_THREAD * max(threads, 1)))
    return _revaluation.blocks(trades, scenarios, min(share, _MOST_PRICES))


def _run(client: distributed.Client, setting: Setting, entries: list[Entry], scenarios: list[Scenario]) -> Prices:
    blocks = _blocks(len(entries), len(scenarios), threads=sum(client.nthreads().values()))

    # Each task carries all its inputs, so the scheduler can give it to another worker when one dies.
    # They travel as bytes, or the scheduler too would build every curve.
    shared = _library.version(), pickle.dumps(setting)
    some_entries = functools.cache(lambda start, stop: pickle.dumps(entries[start:stop]))
    some_scenarios = functools.cache(lambda start, stop: pickle.dumps(scenarios[start:stop]))
    tasks = [
        (*shared, some_entries(rows.start, rows.stop), some_scenarios(columns.start, columns.stop))
        for rows, columns in blocks
    ]
    futures = client.map(_revalue_block, tasks, pure=False, batch_size=100)
    waiting, prices = dict(zip(futures, blocks, strict=True)), Prices.unknown(len(entries), len(scenarios))
    finished = distributed.as_completed(futures, loop=client.loop)
    del futures
    try:
        with _library.own_progress() as report:
            for batch in finished.batches():
                for future, block in zip(batch, client.gather(batch), strict=True):
                    prices.insert(*waiting.pop(future), block)
                    future.release()
                report(1 - len(waiting) / len(blocks))
    finally:
        client.cancel(list(waiting))
    return prices


def _revalue_block(task: tuple[str, bytes, bytes, bytes]) -> Prices:
    version, own = task[0], _library.version()
    if version != own:
        raise Error(f"a worker has bermudan {own}, but the caller has {version}; install the same on all")
    setting, entries, scenarios = map(pickle.loads, task[1:])
    return _revaluation.revalue(setting, entries, scenarios, lambda: None)
