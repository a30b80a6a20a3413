"""Named tables of numbers."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import Error, warn
from ._library import call, call_for_handle, ffi
from ._object import for_c

_DAY_ZERO = np.datetime64("1899-12-30")


class _Table(NamedTuple):
    values: list[float]
    columns: list[str]
    labels: list[str]
    #: For each column, "number", "date" or "text".
    types: list[str]


def _stored(values: list[float], columns: list[str], labels: list[str], types: list[str] | None = None) -> _Table:
    """A pickle of format 1 has no types. Its dates are known by their headings."""
    by_heading = ["date" if name.endswith(("date", "dates")) or name == "steps" else "number" for name in columns]
    return _Table(values, columns, labels, types or by_heading)


class Result:
    """The measures of a trade, or the report of an object. `names` lists its tables."""

    __slots__ = ("_tables", "_warnings")
    _tables: dict[str, _Table]
    _warnings: tuple[str, ...]

    def __init__(self) -> None:
        raise TypeError("a Result comes from Pricer.evaluate, or from an object's report")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._tables)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may make the numbers less trustworthy than they look."""
        return self._warnings

    def value(self, name: str) -> float:
        """A result that is one number, such as "price"."""
        values = self._find(name).values
        if len(values) != 1:
            raise Error(f"{name} has {len(values)} numbers, not one; read it with values or table")
        return values[0]

    def values(self, name: str) -> NDArray[np.float64]:
        """A list, or a matrix if the table has several columns. Dates are a spreadsheet's serial numbers."""
        values, columns, *_ = self._find(name)
        return np.array(values, dtype=float).reshape((-1, len(columns)) if len(columns) > 1 else -1)

    def table(self, name: str) -> pd.DataFrame:
        """A frame, with dates as dates, whose index is the labels of the rows if they have any."""
        _, columns, labels, types = self._find(name)
        frame = pd.DataFrame(self.values(name), columns=columns, index=labels or None)
        for column, kind in zip(columns, types, strict=True):
            if kind == "date":
                frame[column] = _DAY_ZERO + frame[column].to_numpy().astype("timedelta64[D]")
        return frame

    def _find(self, name: str) -> _Table:
        found = self._tables.get(str(name).strip().lower())
        if found is None:
            raise Error(f"the result has no {name!r:.60}; it has {', '.join(self._tables)}")
        return found

    def __getstate__(self) -> tuple[dict[str, tuple[Any, ...]], tuple[str, ...]]:
        return {name: tuple(table) for name, table in self._tables.items()}, self._warnings

    def __setstate__(self, state: tuple[dict[str, tuple[Any, ...]], tuple[str, ...]]) -> None:
        self._tables, self._warnings = {name: _stored(*table) for name, table in state[0].items()}, state[1]

    def __repr__(self) -> str:
        def brief(name: str, table: _Table) -> str:
            return f"{name}={table.values[0]!r}" if len(table.values) == 1 and not table.labels else name

        return f"<bermudan.Result {', '.join(brief(name, table) for name, table in self._tables.items())}>"


class Reader:
    """The result of a call, while the library still holds it."""

    def __init__(self, function: str, *arguments: object) -> None:
        self._handle = call_for_handle("result", function, *map(for_c, arguments))
        self._size = ffi.new("size_t *")

    def number(self, name: str) -> float:
        out = ffi.new("double *")
        call("berm_result_values", self._handle, name.encode(), out, 1, self._size)
        return float(out[0])

    def numbers(self, name: str) -> list[float]:
        return list(self._read("berm_result_values", "double[]", name))

    def lines(self, name: str) -> list[str]:
        found = self._read("berm_result_text", "char[]", name)
        return str(found, "utf-8").split("\n") if found else []

    def frame(self) -> pd.DataFrame:
        """Of a result whose tables are columns."""

        def column(name: str) -> list[float] | list[str]:
            # One empty text has no lines.
            return (self.lines(name) or [""]) if self.lines(f"{name}.types") == ["text"] else self.numbers(name)

        return pd.DataFrame({name: column(name) for name in self.lines("names")})

    def warn(self) -> None:
        warn(self.lines("warnings"))

    def result(self) -> Result:
        result = Result.__new__(Result)
        result._warnings = tuple(self.lines("warnings"))
        result._tables = {
            name: _Table(self.numbers(name), *(self.lines(name + part) for part in (".columns", "", ".types")))
            for name in self.lines("names")
        }
        return result

    def _read(self, function: str, array_type: str, name: str) -> Any:
        call(function, self._handle, name.encode(), ffi.NULL, 0, self._size)
        size = self._size[0]
        if not size:
            return ()
        buffer = ffi.new(array_type, size + 1)
        call(function, self._handle, name.encode(), buffer, size + 1, self._size)
        return ffi.unpack(buffer, size)
