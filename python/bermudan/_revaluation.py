"""Trades by scenarios, cut into blocks that one process or many may work through."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import Error, warn
from ._position import Entry, Position, Setting
from ._scenario import Market, Scenario

_WARNING = "warning: "


@dataclass
class Prices:
    """A row for each trade and a column for each scenario, with NaN where there is no price."""

    base: NDArray[np.float64]
    shifted: NDArray[np.float64]
    #: By row and column, where there is one.
    messages: dict[tuple[int, int], str] = field(default_factory=dict)

    @classmethod
    def unknown(cls, trades: int, scenarios: int) -> "Prices":
        return cls(np.full((trades, scenarios), np.nan), np.full((trades, scenarios), np.nan))

    def insert(self, rows: slice, columns: slice, block: "Prices") -> None:
        self.base[rows, columns], self.shifted[rows, columns] = block.base, block.shifted
        self.messages.update({(rows.start + i, columns.start + j): text for (i, j), text in block.messages.items()})

    def frame(self, entries: list[Entry], scenarios: list[Scenario]) -> pd.DataFrame:
        base, shifted = self.base.ravel(), self.shifted.ravel()
        messages = np.full(self.base.shape, "", dtype=object)
        for place, text in self.messages.items():
            messages[place] = text
        columns = {
            "id": np.repeat(np.array([entry.id for entry in entries], dtype=object), len(scenarios)),
            "scenario": np.tile(np.array([scenario.name for scenario in scenarios], dtype=object), len(entries)),
            "base_price": base,
            "price": shifted,
            "pnl": shifted - base,
            "message": messages.ravel(),
        }
        return pd.DataFrame(columns)


def blocks(trades: int, scenarios: int, size: int) -> list[tuple[slice, slice]]:
    """Of about `size` prices. A block builds each of its trades and markets once, so it pays to be square."""
    most_scenarios = min(scenarios, max(math.isqrt(size), size // trades))
    return list(itertools.product(_cut(trades, size // most_scenarios), _cut(scenarios, most_scenarios)))


def _cut(count: int, most: int) -> list[slice]:
    parts = math.ceil(count / most)
    return [slice(count * i // parts, count * (i + 1) // parts) for i in range(parts)]


def revalue(
    setting: Setting, entries: list[Entry], scenarios: list[Scenario], after_trade: Callable[[], object]
) -> Prices:
    markets = [scenario.apply(setting.market) for scenario in scenarios]
    prices = Prices.unknown(len(entries), len(scenarios))
    for i, entry in enumerate(entries):
        position, prices.base[i], of_base = price_as_given(entry, setting)
        for j, (scenario, market) in enumerate(zip(scenarios, markets, strict=True)):
            prices.shifted[i, j], notes = (
                _price_under(entry, position, scenario, market, of_base) if position else (math.nan, of_base)
            )
            if notes:
                prices.messages[i, j] = message(notes)
        after_trade()
    return prices


def price_as_given(entry: Entry, setting: Setting) -> tuple[Position | None, float, list[str]]:
    """The position if it has a price; the price or NaN; and the warnings or the error."""
    try:
        position = Position(entry, setting)
    except Error as error:
        return None, math.nan, [_located(error, entry)]
    price, notes = _price(entry, position, setting.market)
    return None if math.isnan(price) else position, price, notes


def _price(entry: Entry, position: Position, market: Market) -> tuple[float, list[str]]:
    try:
        price, warnings = position.price(market)
    except Error as error:
        return math.nan, [_located(error, entry)]
    return price, [_WARNING + warning for warning in warnings]


def _price_under(
    entry: Entry, position: Position, scenario: Scenario, market: Market, of_base: list[str]
) -> tuple[float, list[str]]:
    """The P&L rests on both prices, so it has the warnings of both."""
    price, own = _price(entry, position, market)
    if math.isnan(price):
        return price, own
    notes = [note.replace(_WARNING, f"{_WARNING}before the shifts, ", 1) for note in of_base]
    notes += [note for note in own if note not in of_base]
    if "model_vols" in entry.row.cells and scenario.shifts_vols:
        notes.append(f"{_WARNING}no scenario shifts its model_vols; clear them to calibrate it")
    return price, notes


def _located(error: Error, entry: Entry) -> str:
    place = entry.row.place
    return f"error: {error}" if str(error).startswith(place) else f"error: {place}: {error}"


def message(notes: list[str]) -> str:
    return ". ".join(notes)


def with_summary(results: pd.DataFrame) -> pd.DataFrame:
    """Warns once for the failures and once for the warnings: pandas would skip a NaN in a total without a word."""
    failed = results["price"].isna()
    for what, rows in [("have no price", failed), ("have warnings", ~failed & (results["message"] != ""))]:
        if rows.any():
            first = results[rows].iloc[0]
            count = f"{rows.sum()} of {len(results)} rows {what}"
            warn([f"{count}; see the column message. The first is {first['id']!r}: {first['message']}"])
    return results
