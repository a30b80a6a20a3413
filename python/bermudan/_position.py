"""One row of a book, as a trade with its curves, model and pricer. The columns are the command's."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from . import _row_model, _table
from ._arguments import Option
from ._library import OPTION_NAMES
from ._model import Basket
from ._named import Named
from ._pricer import Pricer
from ._scenario import Market
from ._table import Row, day, list_of, number
from ._trade import Trade

_COMMON = ["id", "type", "discount", "forward", "vols", "fees", "market_price", "model", "model_vols"]
_SWAP = ["notional", "rate", "start", "end", "exercises"]
_BOND = ["notional", "rate", "start", "end", "call_dates", "call_prices"]
#: Each type of trade, with its options and its other columns.
_TYPES: dict[str, tuple[list[str], list[str]]] = {
    "swaption": (OPTION_NAMES["swaption"], _SWAP),
    "cancellable_swap": (OPTION_NAMES["cancellable_swap"], _SWAP),
    "bond": (OPTION_NAMES["bond"], _BOND),
    "accreter": (OPTION_NAMES["bond"], _BOND),
    "cashflows": ([], []),
}
OPTIONS = {*OPTION_NAMES["calibrate"], *OPTION_NAMES["pricer"]}.union(*(own for own, _ in _TYPES.values()))
COLUMNS = {*OPTIONS, *_COMMON, *_row_model.COLUMNS, *_SWAP, *_BOND}


@dataclass(frozen=True)
class Entry:
    id: str
    row: Row
    #: The rows of the table of cash flows that have this id.
    flows: list[Row]


@dataclass(frozen=True)
class Setting:
    """What all the trades of a book share."""

    market: Market
    defaults: dict[str, Option]
    #: Dates and rates, by the key of the forward curve.
    fixings: dict[str, tuple[list[datetime.date], list[float]]]
    basket: Basket | None


class Position:
    def __init__(self, entry: Entry, setting: Setting) -> None:
        self._row, self._setting = entry.row, setting
        kind = _table.key(self._row.get("type", _table.text) or "swaption")
        model = _row_model.RowModel(self._row, self._options, self._name)
        self._refuse_stray_cells(kind, model.columns)
        self._discount = self._name("discount", setting.market.curves)
        self._forward = self._name("forward", setting.market.curves) if "forward" in self._row.cells else self._discount
        self._trade = self._read_trade(kind, entry.flows)
        self._model = model.maker(self._trade, setting.market, setting.basket)
        self._pricer = Pricer(**self._options(OPTION_NAMES["pricer"]))

    def price(self, market: Market) -> tuple[float, list[str]]:
        """The price after a new calibration, and its warnings."""
        curves = market.curves.by_key
        forward = None if self._forward == self._discount else curves[self._forward]
        return self._pricer._price(self._model(curves[self._discount], forward, market), self._trade)

    def _refuse_stray_cells(self, kind: str, of_model: list[str]) -> None:
        if kind not in _TYPES:
            raise self._row.error("type", f"is {kind!r:.60}; use {', '.join(_TYPES).replace('_', '-')}")
        allowed = {*_COMMON, *of_model, *OPTION_NAMES["pricer"]}.union(*_TYPES[kind])
        for column in self._row.cells:
            if column not in allowed:
                raise self._row.error(column, f"would be ignored by this {kind}; clear the cell")

    def _name(self, column: str, named: Named[Any]) -> str:
        return named.key_of(f"{self._row.place}, column {column}", self._row.get(column, _table.text))

    def _options(self, names: Collection[str]) -> dict[str, Any]:
        defaults = {name: value for name, value in self._setting.defaults.items() if name in names}
        return defaults | {name: self._row.require(name, _table.option) for name in self._row.cells if name in names}

    def _read_trade(self, kind: str, flows: list[Row]) -> Trade:
        trade = self._from_flows(flows) if kind == "cashflows" else self._from_terms(kind)
        if "fees" in self._row.cells:
            trade = trade.with_fees(self._row.require("fees", list_of(number)))
        if _TYPES[kind][1] is _SWAP and self._forward in self._setting.fixings:
            trade = trade.with_fixings(*self._setting.fixings[self._forward])
        return trade

    def _from_flows(self, flows: list[Row]) -> Trade:
        if not flows:
            raise self._row.error("id", "has no flows; list them in cashflows")
        exercises, payments = ([row.require(column, day) for row in flows] for column in ("exercise", "payment"))
        return Trade.cashflows(exercises, payments, [row.require("amount", number) for row in flows])

    def _from_terms(self, kind: str) -> Trade:
        row = self._row
        notional = row.require("notional", number) if kind == "accreter" else row.require("notional", list_of(number))
        terms = row.require("start", day), row.require("end", day), notional, row.require("rate", list_of(number))
        readers = {"exercises": list_of(day), "call_dates": list_of(day), "call_prices": list_of(number)}
        lists = {column: row.require(column, read) for column, read in readers.items() if column in row.cells}
        trade: Trade = getattr(Trade, kind)(*terms, **lists, **self._options(_TYPES[kind][0]))
        return trade
