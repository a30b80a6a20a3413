"""A table of trades, with the market that prices it."""

import datetime
import itertools
from collections.abc import Mapping

import pandas as pd

from . import _revaluation, _table
from ._arguments import Option, option_text
from ._curve import Curve
from ._errors import Error, nearest, warn
from ._library import own_progress
from ._model import read_basket
from ._named import Named
from ._position import COLUMNS, OPTIONS, Entry, Setting
from ._scenario import Market, Scenario, read_scenarios
from ._table import Row, Source, Table
from ._vols import Vols


class Book:
    """Trades in the columns of the command's `--trades`, each calibrated on its own.

    A trade that fails does not stop the others: its price is NaN, its `message` says why, and a
    `PricingWarning` counts the failures.
    """

    def __init__(
        self,
        trades: Source,
        curves: Curve | Mapping[str, Curve],
        vols: Vols | Mapping[str, Vols] | None = None,
        *,
        cashflows: Source | None = None,
        fixings: Source | None = None,
        basket: Source | None = None,
        **defaults: Option,
    ) -> None:
        """The tables are those of the command's flags, and `defaults` fills empty cells as `--set` does."""
        market = Market(Named.of(Curve, curves), Named.of(Vols, {} if vols is None else vols))
        self._entries = _read_entries(trades, cashflows)
        past = {} if fixings is None else _read_fixings(fixings, market)
        options = (
            None if basket is None else read_basket(None if isinstance(basket, str) and basket == "all" else basket)
        )
        self._setting = Setting(market, _read_defaults(defaults), past, options)

    def price(self) -> pd.DataFrame:
        """The `id`, `price` and `message` of each trade."""
        rows: list[tuple[str, float, str]] = []
        with own_progress() as report:
            for entry in self._entries:
                _, price, notes = _revaluation.price_as_given(entry, self._setting)
                rows.append((entry.id, price, _revaluation.message(notes)))
                report(len(rows) / len(self._entries))
        return _revaluation.with_summary(pd.DataFrame(rows, columns=["id", "price", "message"]))

    def revalue(self, scenarios: Source) -> pd.DataFrame:
        """The `id`, `scenario`, `base_price`, `price`, `pnl` and `message` of each trade under each scenario.

        It works on this thread. `bermudan.dask.revalue` gives the same on many cores or machines.
        """
        entries, listed, done = self._entries, self._read_scenarios(scenarios), itertools.count(1)
        with own_progress() as report:
            prices = _revaluation.revalue(self._setting, entries, listed, lambda: report(next(done) / len(entries)))
        return _revaluation.with_summary(prices.frame(entries, listed))

    def _read_scenarios(self, source: Source) -> list[Scenario]:
        """A scenario that cannot be applied is refused before any trade is priced."""
        market = self._setting.market
        scenarios, known = read_scenarios(source, market), market.warnings()
        for scenario in scenarios:
            found = scenario.apply(market).warnings()
            warn(f"scenario {scenario.name!r}: {warning}" for warning in found if warning not in known)
        return scenarios

    def __repr__(self) -> str:
        return f"<bermudan.Book of {len(self._entries)} trades>"


def _read_defaults(defaults: Mapping[str, Option]) -> dict[str, Option]:
    option_text(defaults)
    for name in defaults:
        if _table.key(name) not in OPTIONS:
            raise Error(f"unknown option {name!r:.60} for a book; the nearest is {nearest(name, OPTIONS)}")
    return {_table.key(name): value for name, value in defaults.items()}


def _read_entries(trades: Source, cashflows: Source | None) -> list[Entry]:
    table = Table("trades", trades, index="id")
    table.allow_only(COLUMNS)
    entries: dict[str, Entry] = {}
    for name, row in zip(table.column("id", _table.text), table.rows, strict=True):
        if name in entries:
            raise row.error("id", f"is {name!r:.60}, as in {entries[name].row.place}; rename one")
        entries[name] = Entry(name, row, [])
    if not entries:
        raise Error(f"{table.name} has no rows; add a trade")
    if cashflows is not None:
        flows = Table("cashflows", cashflows)
        flows.allow_only(["id", "exercise", "payment", "amount"])
        for name, row in zip(flows.column("id", _table.text), flows.rows, strict=True):
            if name not in entries:
                raise row.error("id", f"is {name!r:.60}, which is not in the book; mend the id, or remove the row")
            entries[name].flows.append(row)
    return list(entries.values())


def _read_fixings(source: Source, market: Market) -> dict[str, tuple[list[datetime.date], list[float]]]:
    table = Table("fixings", source, index="date")
    dated: list[tuple[datetime.date, Row]] = list(zip(table.column("date", _table.day), table.rows, strict=True))
    fixings: dict[str, tuple[list[datetime.date], list[float]]] = {}
    for day, row in sorted(dated, key=lambda pair: pair[0]):
        for curve in row.cells.keys() & market.curves.by_key.keys():
            days, rates = fixings.setdefault(curve, ([], []))
            days.append(day)
            rates.append(row.require(curve, _table.number))
    return fixings
