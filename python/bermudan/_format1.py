"""Opens a book that was pickled in format 1, which held its tables as Python's objects."""

import sys
from types import ModuleType, SimpleNamespace
from typing import Any

import pandas as pd

from . import _table


class _Row:
    def __setstate__(self, state: list[Any]) -> None:
        self.cells: dict[str, object] = state[1]


def arguments_of_book(state: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those that `Book` names, and the defaults."""
    entries, setting = state["_entries"], state["_setting"]
    flows = [row.cells for entry in entries for row in entry.flows]
    fixings = [
        {"date": day, curve: rate} for curve, past in setting.fixings.items() for day, rate in zip(*past, strict=True)
    ]
    tables = {
        "trades": pd.DataFrame([entry.row.cells for entry in entries], dtype=object),
        "curves": _by_name(setting.market.curves),
        "vols": _by_name(setting.market.vols),
        "cashflows": pd.DataFrame(flows, dtype=object) if flows else None,
        "fixings": pd.DataFrame(fixings).groupby("date").first() if fixings else None,
        "basket": setting.basket and _basket(*setting.basket[:-1]),
    }
    return tables, setting.defaults


def _by_name(named: Any) -> dict[str, object]:
    return dict(zip(named.names, named.by_key.values(), strict=True))


def _basket(*columns: tuple[float, ...] | None) -> pd.DataFrame | str:
    listed = {name: own for name, own in zip(("expiry", "tenor", "strike", "weight"), columns, strict=True) if own}
    return pd.DataFrame(listed) if listed else "all"


def _provide(module: str, *classes: str) -> None:
    name = f"{__package__}.{module}"
    sys.modules[name] = ModuleType(name)
    vars(sys.modules[name]).update(dict.fromkeys(classes, SimpleNamespace))


# Pickle finds a class by the name that it had.
_provide("_position", "Entry", "Setting")
_provide("_scenario", "Market")
_provide("_named", "Named")
vars(_table)["Row"] = _Row
