"""A table of trades, with the market that prices it."""

import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from . import _format1
from ._arguments import Option, lines, option_text, text
from ._curve import Curve
from ._errors import warn
from ._library import own_progress
from ._market import Market
from ._model import Model
from ._object import Object
from ._result import Reader
from ._table import Source, Table
from ._trade import Trade
from ._vols import Vols

By = str | Iterable[str] | None

_ROWS_A_CALL, _STEPS_OF_PROGRESS = 1_000_000, 100


class Book(Object):
    """Trades in the columns of the command's `--trades`, each calibrated on its own, on all cores or `threads`.

    A trade that fails does not stop the others: its numbers are NaN, its `message` says why, and a
    `PricingWarning` counts the failures. Labels such as `counterparty` are carried to each result.

    With `by`, such as "book" or "all", a result has totals in place of trades. Currencies are never added together,
    and a total that has a failed trade is NaN.
    """

    _kind = "book"

    def __init__(
        self,
        trades: "Source | None",
        curves: Curve | Mapping[str, Curve],
        vols: Vols | Mapping[str, Vols] | None = None,
        *,
        cashflows: "Source | None" = None,
        fixings: "Source | None" = None,
        basket: "Source | None" = None,
        **defaults: Option,
    ) -> None:
        """The tables are those of the command's flags, and `defaults` fills empty cells as `--set` does.

        With None for `trades`, they are the one trade. Options such as `columns`, `units` and `keep_columns` say how
        the table is read.
        """
        market = _including(_including(Market.of(), Curve, curves), Vols, {} if vols is None else vols)
        if fixings is not None:
            market = Market._make("berm_market_with_fixings", market, Table._of("fixings", fixings, "date"))
        if isinstance(basket, str) and basket == "all":
            basket, defaults = None, defaults | {"basket": "all"}
        others = Table._if_any("cashflows", cashflows), Table._if_any("basket", basket)
        self._build("berm_book_new", Table._if_any("trades", trades, "id"), market, *others, option_text(defaults))
        Reader("berm_book_report", self).warn()

    def price(self, measures: str | Iterable[str] = (), *, by: By = None, threads: int | None = None) -> pd.DataFrame:
        """The `id`, `price` and `message` of each trade; then any other `measures` that are one number each."""
        results = self._whole("berm_book_price", lines("measures", measures), 1, by=by, threads=threads)
        names = list(results)
        names.remove("message")
        names.insert(names.index("price") + 1, "message")
        return with_summary(results[names], "price")

    def risk(
        self,
        measures: str | Iterable[str] | None = None,
        *,
        by: By = None,
        tenors: str | Iterable[str] | None = None,
        vega_matrix: bool = False,
        threads: int | None = None,
    ) -> pd.DataFrame:
        """The `id`, `measure`, `bucket`, `value`, `message` and `curve` of each bucket; by default, of all risk.

        `tenors` gathers the buckets onto some such as ["1Y", "5Y"], or onto the "standard" ones. A `vega_matrix` has
        a row for each expiry and a column for each tenor.
        """
        named = None if measures is None else lines("measures", measures)
        shape = {"tenors": None if tenors is None else lines("tenors", tenors).decode(), "vega_matrix": vega_matrix}
        return with_summary(self._whole("berm_book_risk", named, 1, by=by, threads=threads, **shape), "value")

    def revalue(self, scenarios: Source, *, by: By = None, threads: int | None = None) -> pd.DataFrame:
        """The `id`, `scenario`, `base_price`, `price`, `pnl` and `message` of each trade under each scenario.

        `bermudan.dask.revalue` gives the same rows on many machines.
        """
        table, count = self._scenarios(scenarios)
        return with_summary(self._whole("berm_book_revalue", table, count, by=by, threads=threads), "price")

    def trade(self, id: str) -> Trade:
        """The trade of one row, with its fees and fixings."""
        return Trade._make("berm_book_trade", self, text("id", id))

    def model(self, id: str) -> Model:
        """The model of one row, given or calibrated as the row says."""
        return Model._make("berm_book_model", self, text("id", id))

    def _count(self) -> int:
        return len(Reader("berm_book_report", self).numbers("id"))

    def _scenarios(self, source: Source) -> tuple[Table, int]:
        """With their count. A scenario that cannot be applied is refused before any trade is priced."""
        table = Table._of("scenarios", source)
        checked = Reader("berm_book_scenarios", self, table)
        checked.warn()
        return table, len(checked.numbers("scenario"))

    def _part(self, function: str, argument: object, **options: object) -> pd.DataFrame:
        return Reader(function, self, argument, option_text(options)).frame()

    def _whole(self, function: str, argument: object, rows_a_trade: int, **options: object) -> pd.DataFrame:
        if options["by"] is not None:
            return self._part(function, argument, **options)
        count, parts = self._count(), []
        size = max(_ROWS_A_CALL // rows_a_trade, 1)
        with own_progress() as report:
            if report:
                # Small enough to report often, and large enough to fill the cores.
                size = min(size, max(math.ceil(count / _STEPS_OF_PROGRESS), min(4 * (os.cpu_count() or 1), count // 2)))
            for first in range(0, count, size):
                parts.append(self._part(function, argument, first_trade=first, trades=size, **options))
                if report:
                    report(min(first + size, count) / count)
        return pd.concat(parts, ignore_index=True)

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, dict):
            tables, defaults = _format1.arguments_of_book(state)
            Book.__init__(self, **tables, **defaults)
        else:
            super().__setstate__(state)

    def __repr__(self) -> str:
        return f"<bermudan.Book of {self._count()} trades>"


def _including(market: Market, kind: type[Object], given: Object | Mapping[str, Object]) -> Market:
    """One alone is called "curve" or "vols"."""
    for name, thing in (given if isinstance(given, Mapping) else {kind._kind: given}).items():
        market = market.including(str(name), kind._checked(str(name), thing))
    return market


def with_summary(results: pd.DataFrame, number: str) -> pd.DataFrame:
    """Warns once for the failures and once for the warnings: pandas would skip a NaN in a total without a word."""
    failed, results = results["status"] != 0, results.drop(columns="status")
    for what, rows in [(f"have no {number}", failed), ("have warnings", ~failed & (results["message"] != ""))]:
        if rows.any():
            first = results[rows].iloc[0]
            count = f"{rows.sum()} of {len(results)} rows {what}"
            warn([f"{count}; see the column message. The first is {first.iloc[0]!r}: {first['message']}"])
    return results
