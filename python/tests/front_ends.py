"""The same jobs through each front end. A job reads the files in the working folder, and gives rows of text."""

import csv
import ctypes
import io
import math
import re
import subprocess
from pathlib import Path

from bermudan import Book, Curve, Error, Vols
from support import BUILT

DEFAULT = "mean_reversion=0.03"
ERROR_OF_VALUE = 15


def spelled(cell):
    """Each front end has its own mark for a missing number."""
    if isinstance(cell, str):
        return cell
    return "" if math.isnan(cell) else repr(float(cell))


def command(job, numbers):
    files = [f"--{name}={name}" for name in ("trades", "curves", "vols", *{job} & {"scenarios"})]
    flags = ["--vol-type=normal", f"--set={DEFAULT}", "--format=csv"]
    done = subprocess.run([BUILT / "bermudan", job, *files, *flags], capture_output=True, text=True)
    if done.returncode > 1:
        return done.stderr.removeprefix("error: ").strip()
    rows = csv.DictReader(io.StringIO(done.stdout))
    return [{name: spelled(float(c)) if c and name in numbers else c for name, c in row.items()} for row in rows]


def python(job, numbers):
    try:
        book = Book("trades", Curve.from_table("curves"), Vols.from_table("vols", type="normal"), mean_reversion=0.03)
        frame = book.revalue("scenarios") if job == "scenarios" else getattr(book, job)()
    except Error as error:
        return str(error)
    return frame.map(spelled).to_dict("records")


def c(job, numbers):
    library = ctypes.CDLL(str(BUILT / "libbermudan.so"))
    library.berm_last_error.restype = ctypes.c_char_p
    count = ctypes.c_size_t()

    def call(name, *arguments):
        if getattr(library, f"berm_{name}")(*(a.encode() if isinstance(a, str) else a for a in arguments)):
            raise Error(library.berm_last_error().decode())

    def make(name, *arguments):
        call(name, *arguments, ctypes.byref(made := ctypes.c_void_p()))
        return made

    def table(name):
        return make("table_from_file", name, None)

    def column(name):
        buffer = ((ctypes.c_double if name in numbers else ctypes.c_char) * 1_000_000)()
        read = "result_values" if name in numbers else "result_text"
        call(read, result, name, buffer, ctypes.c_size_t(len(buffer)), ctypes.byref(count))
        return map(spelled, buffer[: count.value]) if name in numbers else buffer.value.decode().split("\n")

    try:
        market = make("market_new", table("curves"), None, None)
        market = make("market_with_vols", market, "vols", make("vols_from_table", table("vols"), None, "type=normal"))
        book = make("book_new", table("trades"), market, None, None, DEFAULT)
        function, argument = ("revalue", table(job)) if job == "scenarios" else (job, None)
        result = make(f"book_{function}", book, argument, None)
    except Error as error:
        return str(error)
    names = [name for name in column("names") if name != "status"]
    return [dict(zip(names, row, strict=True)) for row in zip(*map(column, names), strict=True)]


class Sheet:
    """Calls worksheet functions as VBA and Calc do, all from one row of cells."""

    def __init__(self):
        self.library, self.cell = ctypes.CDLL(str(BUILT / "libbermudan_sheet.so")), 0
        self.library.berm_sheet_number.restype = ctypes.c_double

    def __getattr__(self, name):
        return getattr(self.library, f"berm_sheet_{name}")

    def evaluate(self, function, *arguments):
        self.cell += 1
        self.begin(*wide(f"BERM.{function}"), 0)
        self.caller(*wide("sheet"), 0, self.cell)
        if function == "ERROR":
            self.reference(*wide("sheet"), 0, self.cell - 1)
            self.argument(1, 1)
            self.put_error(0, 0, ERROR_OF_VALUE)
        for argument in arguments:
            self.add([[argument]] if isinstance(argument, str) else argument)
        self.run()
        cells = [[self.read(i, j) for j in range(self.columns())] for i in range(self.rows())]
        if len(cells) > 1:
            return cells
        if not isinstance(cells[0][0], str):
            raise Error(self.evaluate("ERROR").removeprefix(f"BERM.{function}: "))
        return cells[0][0]

    def add(self, rows):
        self.argument(len(rows), max(map(len, rows)))
        for i, j, text in ((i, j, text) for i, row in enumerate(rows) for j, text in enumerate(row) if text):
            try:
                self.put_number(i, j, ctypes.c_double(float(text)))
            except ValueError:
                self.put_text(i, j, *wide(text))

    def read(self, i, j):
        if kind := self.kind(i, j):
            return self.number(i, j) if kind == 1 else math.nan
        buffer = ctypes.create_string_buffer(1 << 16)
        length = self.text(i, j, buffer, len(buffer) // 2)
        return buffer.raw[: 2 * length].decode("utf-16-le")


def wide(text):
    return text.encode("utf-16-le"), len(text)


def worksheet(job, numbers):
    def table(name):
        return list(csv.reader(Path(name).read_text().splitlines()))

    call = Sheet().evaluate
    try:
        market = call("MARKET", table("curves"))
        market = call("MARKETWITH", market, "vols", call("VOLSTABLE", table("vols"), "type=normal"))
        book = call("BOOK", table("trades"), market, "", "", DEFAULT)
        if job == "scenarios":
            headings, *rows = call("BOOKSCENARIOS", book, table(job))
        else:
            headings, *rows = call({"price": "BOOKPRICES", "risk": "BOOKRISK"}[job], book)
    except Error as error:
        # The function's name for the range of volatilities.
        return re.sub("^table", "vols", str(error))
    return [dict(zip(headings, map(spelled, row), strict=True)) for row in rows]
