"""A pandas frame or a file, handed to the library to read."""

import datetime
import os
import re
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from ._arguments import Option, is_list, items, option_text, text
from ._errors import Error
from ._object import Object

Source: TypeAlias = "Table | pd.DataFrame | str | os.PathLike[str]"

_LARGE_FILE = 1 << 24


class Table(Object):
    """A table that needs options to be read, such as `units`, `columns`, `decimal` or `ignore_columns`.

    Wherever one is taken, so is a bare frame, or the path of a file or of one sheet, as "market.xlsx#Vols".
    """

    __slots__ = ()
    _kind = "table"

    def __init__(self, source: "pd.DataFrame | str | os.PathLike[str]", /, **options: Option) -> None:
        self._read("table", source, None, options)

    @classmethod
    def _of(cls, name: str, source: Source, index: str | None = None) -> Self:
        """`index` is the column that a frame's index stands for, if it has labels but no name."""
        if isinstance(source, cls):
            return source
        made = cls.__new__(cls)
        made._read(name, source, index, {})
        return made

    @classmethod
    def _if_any(cls, name: str, source: "Source | None", index: str | None = None) -> Self | None:
        return None if source is None else cls._of(name, source, index)

    def _read(self, name: str, source: object, index: str | None, options: dict[str, Option]) -> None:
        if isinstance(source, pd.DataFrame):
            frame, reading = _with_index(source, index), option_text({"decimal": "point", "places": "rows"} | options)
            headings = [_cell(name, heading) for heading in frame.columns] or [""]
            keys = [f"{name}, column {_key(heading)}" for heading in headings]
            rows = frame.itertuples(index=False, name=None)
            cells = [*headings, *(_cell(key, cell) for row in rows for key, cell in zip(keys, row, strict=True))]
            texts, shape = tuple(text(name, cell) for cell in cells), (len(cells) // len(headings), len(headings))
            self._build("berm_table_from_cells", name.encode(), texts, None, *shape, reading)
        elif isinstance(source, str | os.PathLike):
            source, sheet = _file_and_sheet(os.fspath(source))
            path, reading = text(name, source), option_text(options | ({"sheet": sheet} if sheet else {}))
            if os.path.isdir(source):
                self._build("berm_table_from_file", path, reading)
                return
            if os.path.getsize(source) > _LARGE_FILE:
                # The library refuses a file past its limit without reading it.
                self._build("berm_table_from_file", path, reading)
            # A pickle holds the contents, and so does not need the file.
            with open(source, "rb") as file:
                contents = file.read()
            self._build("berm_table_from_text", path, contents, len(contents), reading)
        else:
            raise Error(f"{name} is of type {type(source).__name__}; pass a pandas frame, or the path of a file")


def _file_and_sheet(path: str) -> tuple[str, str]:
    """As the library splits "market.xlsx#Vols". An option cannot hold every mark, and a sheet is found without them."""
    file = path
    while not os.path.exists(file) and "#" in file:
        file = file.rpartition("#")[0]
    return (file, re.sub("[;=]", " ", path[len(file) + 1 :])) if os.path.isfile(file) else (path, "")


def _key(heading: object) -> str:
    return str(heading).strip().lower().replace(" ", "_").replace("-", "_")


def _with_index(frame: pd.DataFrame, index: str | None) -> pd.DataFrame:
    labels, columns = frame.index, set(map(_key, frame.columns))
    if labels.names[0] is not None and _key(labels.names[0]) not in columns:
        return frame.reset_index()
    if index and index not in columns and not isinstance(labels, pd.RangeIndex):
        return frame.reset_index(names=index)
    return frame


def _cell(name: str, value: Any) -> str:
    """As a file would have it."""
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        value = [f"{_item(key)}:{_item(item)}" for key, item in value.items()]
    if is_list(value):
        # No steps are an empty cell. Elsewhere that would mean a default, such as every date.
        return "|".join(map(_item, items(name, value))) or ("" if name.endswith("model_steps") else "[]")
    return "" if pd.isna(value) else _item(value)


def _item(value: object) -> str:
    if isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] not in ("Y", "M", "W"):
        value = pd.Timestamp(value)
    if isinstance(value, datetime.datetime) and not pd.isna(value):
        # The library drops a time of day, but this one may be midnight in another zone.
        return value.date().isoformat() if value.time() == datetime.time() else f"a time of day, {value}"
    if isinstance(value, Real | Decimal) and not isinstance(value, Integral):
        # pandas turns a column of whole numbers into floats if it has a gap.
        return repr(float(value)).removesuffix(".0")
    return str(value)
