"""A pandas frame or a plain CSV file, as rows whose cells are read by the command's rules."""

import csv
import datetime
import os
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import pandas as pd

from . import _arguments
from ._errors import Error, nearest

Source: TypeAlias = pd.DataFrame | str | os.PathLike[str]
T = TypeVar("T")

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,3}))?\s*(%|bps?)?", re.IGNORECASE | re.ASCII)
_LENGTH = re.compile(r"(\d+\.?\d*)\s*([dwmy])\s*", re.IGNORECASE | re.ASCII)
_POWERS = {"": 0, "%": -2, "bp": -4, "bps": -4}
_YEARS = {"d": (1, 365), "w": (7, 365), "m": (1, 12), "y": (1, 1)}


def key(name: object) -> str:
    return re.sub(r"[\s-]", "_", str(name).strip().lower())


def text(name: str, value: object) -> str:
    # pandas turns a column of whole numbers into floats if it has a gap.
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def number(name: str, value: object) -> float:
    if not isinstance(value, str):
        return _arguments.number(name, value)
    found = _NUMBER.fullmatch(value.strip())
    if not found:
        raise Error(f"{name} is {value!r:.60}; write a number such as 0.025, 2.5% or 250bp")
    digits, exponent, unit = found.groups("")
    # Moving the exponent, unlike dividing, makes 3.1% the same number as 0.031.
    return float(f"{digits}e{int(exponent or 0) + _POWERS[unit.lower()]}")


def years(name: str, value: object) -> float:
    if not isinstance(value, str) or _NUMBER.fullmatch(value.strip()):
        return number(name, value)
    if _LENGTH.sub("", value.strip()) or not value.strip():
        raise Error(f"{name} is {value!r:.60}; write a length of time such as 6M or 10Y")
    total = 0.0
    for count, unit in _LENGTH.findall(value):
        times, in_a_year = _YEARS[unit.lower()]
        total += times * float(count) / in_a_year
    return total


def list_of(read: Callable[[str, object], T]) -> Callable[[str, object], list[T]]:
    """A cell may hold a Python list, or text with | between the items."""

    def read_list(name: str, value: object) -> list[T]:
        if isinstance(value, str):
            value = re.split("[|;]", value.rstrip("|;"))
        return [read(name, item) for item in (_arguments.items(name, value) if _arguments.is_list(value) else [value])]

    return read_list


def option(name: str, value: object) -> Any:
    if not isinstance(value, str):
        return value
    return number(name, value) if _NUMBER.fullmatch(value) else re.sub("[|;]", ",", value).replace(" ", "")


day: Callable[[str, object], datetime.date] = _arguments.day


@dataclass(frozen=True, slots=True)
class Row:
    place: str
    #: The cells that are not empty, by the key of their heading.
    cells: dict[str, object]

    def get(self, column: str, read: Callable[[str, object], T]) -> T | None:
        return self.require(column, read) if column in self.cells else None

    def require(self, column: str, read: Callable[[str, object], T]) -> T:
        if column not in self.cells:
            raise self.error(column, "is empty; fill it")
        return read(f"{self.place}, column {column}", self.cells[column])

    def error(self, column: str, message: str) -> Error:
        return Error(f"{self.place}, column {column} {message}")


class Table:
    def __init__(self, name: str, source: Source, index: str | None = None) -> None:
        """`index` is the column that a frame's index stands for, if it has labels but no name."""
        if isinstance(source, pd.DataFrame):
            self.name, (headings, records) = name, _read_frame(name, source, index)
        elif isinstance(source, str | os.PathLike):
            self.name, (headings, records) = os.fspath(source), _read_csv(os.fspath(source))
        else:
            raise Error(f"{name} is of type {type(source).__name__}; pass a pandas frame, or the path of a CSV file")
        #: Each heading as it was written, by its key.
        self.headings = {key(heading): heading for heading in headings}
        if len(self.headings) < len(headings):
            twice = next(heading for heading in headings if list(map(key, headings)).count(key(heading)) > 1)
            raise Error(f"{self.name} has two columns {twice!r:.60}; keep one")
        self.rows: list[Row] = []
        for place, record in records:
            stripped = (cell.strip() if isinstance(cell, str) else cell for cell in record)
            cells = {column: cell for column, cell in zip(self.headings, stripped, strict=True) if _is_filled(cell)}
            if cells:
                self.rows.append(Row(place, cells))

    def allow_only(self, columns: Collection[str]) -> None:
        for column, heading in self.headings.items():
            if column not in columns:
                meant = nearest(column, columns)
                raise Error(f"{self.name} has the unknown column {heading!r:.60}; the nearest is {meant}")

    def column(self, column: str, read: Callable[[str, object], T]) -> list[T]:
        if column not in self.headings:
            raise Error(f"{self.name} has no column {column}; add one")
        return [row.require(column, read) for row in self.rows]

    def optional_column(self, column: str, read: Callable[[str, object], T]) -> list[T] | None:
        return self.column(column, read) if column in self.headings else None


_Records: TypeAlias = tuple[list[Any], Iterator[tuple[str, Collection[object]]]]


def _is_filled(cell: Any) -> bool:
    return cell != "" if isinstance(cell, str) else _arguments.is_list(cell) or not pd.isna(cell)


def _read_frame(name: str, frame: pd.DataFrame, index: str | None) -> _Records:
    labels, columns = frame.index, set(map(key, frame.columns))
    if labels.names[0] is not None and key(labels.names[0]) not in columns:
        frame = frame.reset_index()
    elif index and index not in columns and not isinstance(labels, pd.RangeIndex):
        frame = frame.reset_index(names=index)
    places = (f"{name}, row {label}" for label in labels)
    return list(frame.columns), zip(places, frame.itertuples(index=False, name=None), strict=True)


def _read_csv(path: str) -> _Records:
    try:
        with open(path, encoding="utf-8-sig", newline="") as file:
            reader = csv.reader(file, strict=True)
            lines = [(f"{path}, line {reader.line_num}", cells) for cells in reader if any(map(str.strip, cells))]
    except (UnicodeDecodeError, csv.Error) as error:
        raise Error(f"{path} is not CSV in UTF-8 ({error}); read it with pandas, and pass the frame") from None
    if not lines:
        raise Error(f"{path} is empty; give it a row of headings")
    headings = [heading.strip() for heading in lines[0][1]]
    for place, cells in lines:
        if len(cells) != len(headings):
            mend = "read a file that is not plain CSV with pandas, and pass the frame"
            raise Error(f"{place} has {len(cells)} cells under {len(headings)} headings; {mend}")
    return headings, iter(lines[1:])
