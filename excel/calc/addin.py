"""The worksheet functions in LibreOffice Calc.

Calc does not say which cell is calling, so a message cannot be kept by cell. A failed cell shows an error
number made from its message instead, such as Err:21733. Calc passes that on to the cells that depend on
it, and BERM.ERROR turns it back into the message.
"""

import json
import struct
import zlib
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import bermudan_bridge
import uno
import unohelper
from bermudan_bridge import Bridge, Cell, ErrorValue, Grid
from com.sun.star.lang import Locale, XServiceName
from com.sun.star.sheet import XAddIn

# An import would find the Python package of this name, where that is installed.
XFunctions: Any = uno.getClass("bermudan.XFunctions")
SERVICE = "bermudan.Functions"
HOME = Path(bermudan_bridge.__file__).parent.parent
FUNCTIONS = {
    "berm" + row["name"].removeprefix("BERM."): row for row in json.loads((HOME / "functions.json").read_text())
}
# Calc's own error numbers are below these.
ERROR_NUMBERS = range(1000, 32000)
QUIET_NAN = 0x7FF8 << 48
# Calc refuses a range that holds an error, and never calls the function.
ERROR_IN_RANGE = 504
FORMULAS_WITH_ERRORS = 4
BLANK_OR_ZERO = (
    "{}: {} is blank or 0, which Calc passes alike from a single cell; fill it in, or pass it as a range "
    "such as B2:B2, or write {{0}}"
)

bridge = Bridge(HOME / "libbermudan_sheet.so")
messages: dict[int, str] = {}


def error_for(message: str) -> float:
    """Calc holds an error as a NaN with the error's number in its low bits."""
    number = ERROR_NUMBERS[zlib.crc32(message.encode()) % len(ERROR_NUMBERS)]
    messages[number] = message
    return float(struct.unpack("d", struct.pack("Q", QUIET_NAN | number))[0])


def shown(cell: Cell) -> Cell:
    return error_for(bridge.message(cell)) if isinstance(cell, ErrorValue) else cell


def worksheet_function(name: str, argument_names: list[str]) -> Callable[..., Grid]:
    def call(_: object, document: Any, *arguments: Any) -> Grid:
        if 0 in arguments:
            return ((error_for(BLANK_OR_ZERO.format(name, argument_names[arguments.index(0)])),),)
        zero = document.getPropertyValue("NullDate")
        epoch = (date(zero.Year, zero.Month, zero.Day) - date(1899, 12, 30)).days
        grids = [argument if isinstance(argument, tuple) else [[argument]] for argument in arguments]
        return tuple(tuple(map(shown, row)) for row in bridge.call(name, grids, epoch))

    return call


def why(_: object, _document: object, cells: Any) -> Grid:
    # Asking calculates the cell, if that is due.
    number = cells.getCellByPosition(0, 0).getError()
    if not number:
        failed = cells.queryFormulaCells(FORMULAS_WITH_ERRORS).getCells().createEnumeration()
        number = failed.nextElement().getError() if failed.hasMoreElements() else 0
    if number == ERROR_IN_RANGE:
        return (("A range in this formula holds an error; fix that cell",),)
    unknown = "No message is kept for this cell. If one of these functions failed in it, press Ctrl+Shift+F9"
    return ((messages.get(number, unknown) if number else "",),)


class Functions(unohelper.Base, XFunctions, XAddIn, XServiceName):  # type: ignore[misc]
    """The methods of XFunctions are added below. Argument 0 of each is the document."""

    def __init__(self, _context: object) -> None:
        self.locale = Locale("en", "US", "")

    def getServiceName(self) -> str:
        return SERVICE

    def setLocale(self, locale: object) -> None:
        self.locale = locale

    def getLocale(self) -> object:
        return self.locale

    def getProgrammaticFuntionName(self, name: str) -> str:  # The interface spells it so.
        return next((method for method, row in FUNCTIONS.items() if row["name"] == name), "")

    def getDisplayFunctionName(self, method: str) -> str:
        return str(FUNCTIONS[method]["name"]) if method in FUNCTIONS else ""

    def getFunctionDescription(self, method: str) -> str:
        return str(FUNCTIONS[method]["help"]) if method in FUNCTIONS else ""

    def getDisplayArgumentName(self, method: str, index: int) -> str:
        return str(FUNCTIONS[method]["arguments"][index - 1][0]) if index and method in FUNCTIONS else ""

    def getArgumentDescription(self, method: str, index: int) -> str:
        return str(FUNCTIONS[method]["arguments"][index - 1][1]) if index and method in FUNCTIONS else ""

    def getProgrammaticCategoryName(self, _method: str) -> str:
        return "Add-In"

    def getDisplayCategoryName(self, _method: str) -> str:
        return "Add-In"


for method, row in FUNCTIONS.items():
    names = [name for name, _ in row["arguments"]]
    setattr(Functions, method, why if row["name"] == "BERM.ERROR" else worksheet_function(row["name"], names))

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, SERVICE, (SERVICE, "com.sun.star.sheet.AddIn"))
