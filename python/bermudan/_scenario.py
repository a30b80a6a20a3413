"""A market, and the scenarios that shift it. docs/scenarios.md has the rules."""

from dataclasses import dataclass

from . import _table
from ._curve import Curve
from ._errors import Error
from ._named import Named
from ._result import Reader
from ._table import Row
from ._vols import Vols

_COLUMNS = ["scenario", "type", "name", "expiry", "tenor", "shift", "change"]


@dataclass(frozen=True)
class Market:
    curves: Named[Curve]
    vols: Named[Vols]

    def warnings(self) -> list[str]:
        things = [*self.curves.by_key.values(), *self.vols.by_key.values()]
        return [line for thing in things for line in Reader(f"berm_{thing._kind}_report", thing).lines("warnings")]


@dataclass(frozen=True)
class _Shift:
    place: str
    of_curves: bool
    #: The keys of the curves or volatilities that it moves.
    targets: list[str]
    change: str | None
    expiries: list[float] | None
    tenors: list[float] | None
    sizes: list[float]


@dataclass(frozen=True)
class Scenario:
    name: str
    shifts: list[_Shift]

    @property
    def shifts_vols(self) -> bool:
        return not all(shift.of_curves for shift in self.shifts)

    def apply(self, market: Market) -> Market:
        curves, vols = market.curves.copy(), market.vols.copy()
        for shift in self.shifts:
            try:
                for key in shift.targets:
                    if shift.of_curves:
                        curves.by_key[key] = curves.by_key[key]._shifted(shift.sizes, shift.tenors)
                    else:
                        points = shift.sizes, shift.expiries, shift.tenors
                        vols.by_key[key] = vols.by_key[key]._shifted(*points, change=shift.change)
            except Error as error:
                raise Error(f"{shift.place}: {error}", error.status) from None
        return Market(curves, vols)


def read_scenarios(source: _table.Source, market: Market) -> list[Scenario]:
    table = _table.Table("scenarios", source)
    table.allow_only(_COLUMNS)
    if not table.rows:
        raise Error(f"{table.name} has no rows; add a scenario")
    groups: dict[str, dict[tuple[str, ...], list[Row]]] = {}
    for name, row in zip(table.column("scenario", _table.text), table.rows, strict=True):
        groups.setdefault(name, {}).setdefault(_what_moves(row), []).append(row)
    return [Scenario(name, [_shift(rows, market) for rows in shifts.values()]) for name, shifts in groups.items()]


def _what_moves(row: Row) -> tuple[str, str, str]:
    kind = _table.key(row.require("type", _table.text))
    name, change = (_table.key(row.get(column, _table.text) or "") for column in ("name", "change"))
    if kind not in ("curve", "vols"):
        raise row.error("type", f"is {kind!r:.60}; use curve or vols")
    if kind == "vols":
        if change not in ("absolute", "relative"):
            raise row.error("change", f"is {change!r:.60}; use absolute or relative")
        return kind, name, change
    if change not in ("", "absolute"):
        raise row.error("change", f"is {change!r:.60}, but a curve's shift is absolute; clear the cell")
    if "expiry" in row.cells:
        raise row.error("expiry", "would be ignored by a curve; put the length of time under tenor")
    return kind, name, ""


def _shift(rows: list[Row], market: Market) -> _Shift:
    def axis(column: str) -> list[float] | None:
        given = any(column in row.cells for row in rows)
        return [row.require(column, _table.years) for row in rows] if given else None

    place, (kind, _, change) = rows[0].place, _what_moves(rows[0])
    named, name = market.curves if kind == "curve" else market.vols, rows[0].get("name", _table.text)
    targets = list(named.by_key) if name is None and named.by_key else [named.key_of(place, name)]
    sizes = [row.require("shift", _table.number) for row in rows]
    return _Shift(place, kind == "curve", targets, change or None, axis("expiry"), axis("tenor"), sizes)
