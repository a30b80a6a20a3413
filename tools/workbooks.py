"""Makes the workbooks of tests/data/workbooks, each with a program that users' files come from.

It also takes the binary seeds of the fuzz target `workbooks` from them.

It needs LibreOffice, `pip install odfpy olefile openpyxl xlsxwriter xlwt`, and Node.js with SheetJS
(`npm install xlsx@0.18.5`) in NODE_PATH, as nothing else here writes xlsb or the xls of Excel 95.

Every book has a trade for each case, named after it, whose `spread` is the cell under test.
"""

import datetime
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import olefile
import openpyxl  # type: ignore[import-untyped,unused-ignore]
import xlsxwriter
import xlwt
from odf import opendocument, table, text

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "tests/data/workbooks"
HEADINGS = ["id", "start", "end", "rate", "spread", "notional"]
SPREAD = HEADINGS.index("spread")
START, END = datetime.date(2027, 4, 13), datetime.date(2029, 4, 13)

SHEETJS = """
const xlsx = require("xlsx"), [source, target, bookType] = process.argv.slice(1);
const book = xlsx.readFile(source, {cellStyles: true, cellNF: true});
book.Props = {};
// It misses the hidden="true" of LibreOffice.
book.Sheets[book.SheetNames[1]]["!rows"][12].hidden = true;
xlsx.writeFile(book, target, {bookType, compression: true, bookSST: bookType == "xlsb"});
"""


def trade(name: str, spread: Any = None) -> list[Any]:
    return [name, START.isoformat(), END.isoformat(), 0.031, spread, 1_000_000]


def rows(spreads: dict[str, Any]) -> list[list[Any]]:
    return [HEADINGS, *(trade(name, spread) for name, spread in spreads.items())]


def with_xlsxwriter(path: Path) -> None:
    """It calculates nothing: it saves 0, or the value that it is given, and asks for a recalculation."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADINGS)
        for row, name in enumerate(["plain", "zero", "given", "formula", "array", "rest of array"], 1):
            sheet.write_row(row, 0, trade(name))
        sheet.write_column(1, SPREAD, [0.001, 0])
        sheet.write_formula(3, SPREAD, "=1/1000", None, 0.001)
        sheet.write_formula(4, SPREAD, "=1/1000")
        sheet.write_array_formula(5, SPREAD, 6, SPREAD, "{=D6:D7/31}")


def with_openpyxl(path: Path) -> None:
    """It saves no value, and asks for a recalculation even if there is no formula."""
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.append(HEADINGS)
    array = openpyxl.worksheet.formula.ArrayFormula("E5:E6", "=D5:D6/31")
    for name, spread in {
        "plain": 0.001,
        "zero": 0,
        "formula": "=1/1000",
        "array": array,
        "rest of array": None,
    }.items():
        sheet.append(trade(name, spread))
    book.save(path)


def with_xlwt(path: Path) -> None:
    """It saves empty text as each formula's value."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("book", cell_overwrite_ok=True)
    spreads = {"plain": 0.001, "zero": 0, "formula": xlwt.Formula("1/1000"), "missing": None}
    for row, cells in enumerate(rows(spreads)):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.row(4).set_cell_error(SPREAD, "#N/A!")
    sheet.write(65_535, 255, "# the end")
    # Strings that go on from one record to the next, in both widths.
    names = book.add_sheet("names")
    for row in range(6):
        names.write(row, 0, f"{row}{'éя'[row % 2] * 2_500}")
    book.save(str(path))


def with_odfpy(path: Path) -> None:
    """It saves only the attributes that it is given."""

    def cell(value: Any) -> Any:
        if isinstance(value, dict):
            return table.TableCell(**value)
        made = (
            table.TableCell(valuetype="string")
            if isinstance(value, str)
            else table.TableCell(valuetype="float", value=value)
        )
        made.addElement(text.P(text=str(value)))
        return made

    spreads = {
        "plain": 0.001,
        "zero": 0,
        "given": {"formula": "of:=1/1000", "valuetype": "float", "value": 0.001},
        "formula": {"formula": "of:=1/1000"},
        "placeholder": {"formula": "of:=1/1000", "valuetype": "float", "value": 0},
        "array": {"formula": "of:=[.D7:.D8]/31", "numbermatrixrowsspanned": 2, "numbermatrixcolumnsspanned": 1},
        "rest of array": {},
    }
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="book")
    for cells in rows(spreads):
        row = table.TableRow()
        for value in cells:
            row.addElement(cell(value))
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


def desk(path: Path, *, is_1904: bool) -> None:
    """What a spreadsheet is to calculate and save again. Its formulas have no values, so it must."""
    book = openpyxl.Workbook()
    if is_1904:
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    old = book.worksheets[0]
    old.title, old.sheet_state = "old", "hidden"
    old.append(HEADINGS)
    old.append(trade("old"))
    sheet = book.create_sheet("R&D é")
    book.active = 1
    sheet.append(["The desk's book"])
    sheet.merge_cells("A1:E1")
    sheet.append(HEADINGS)
    spreads = {
        "plain": 0.001,
        "formula": "=1/1000",
        "zero": "=1-1",
        "blank": '=IF(1>0,"",1)',
        "text": '="10"&"bp"',
        "missing": "=NA()",
        "divided": "=1/0",
        "merged": 0.002,
        "below": None,
        "across": None,
        "hidden": 0.001,
        "two  é": -3,
    }
    for name, spread in spreads.items():
        sheet.append([name, START, END, 0.031, spread, 1_000_000])
    sheet["E3"].number_format = '0.00%" a day";[Red]-0.00%'
    sheet["A3"].comment = openpyxl.comments.Comment("A remark", "desk")
    sheet.merge_cells("E10:E11")
    sheet.merge_cells("D12:E12")
    sheet.row_dimensions[13].hidden = True
    sheet.append(["# A note"])
    sheet.merge_cells("A15:E15")
    book.save(path)


def with_libreoffice(source: Path, kind: str) -> Path:
    folder = source.parent / "saved"
    profile = f"-env:UserInstallation={(source.parent / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, source], check=True)
    return folder / f"{source.stem}.{kind}"


def with_sheetjs(source: Path, target: Path, kind: str) -> None:
    subprocess.run(["node", "-e", SHEETJS, source, target, kind], check=True)


def mark_1904(path: Path) -> None:
    """SheetJS keeps the serial numbers of 1904, but leaves out the flag in an xlsb's BrtWbProp."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/workbook.bin"] = parts["xl/workbook.bin"].replace(b"\x99\x01\x24\x00", b"\x99\x01\x24\x01")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)


def fuzz_seeds() -> None:
    """Each starts with the digits that pick the reader of books, and the part in fuzz/targets/workbooks.rs."""
    xlsb = zipfile.ZipFile(FOLDER / "desk_1900.xlsb")
    seeds = {
        "xls": b"03" + olefile.OleFileIO(FOLDER / "desk_1904.xls").openstream("Workbook").read(),
        "xls_95": b"03" + olefile.OleFileIO(FOLDER / "excel_95.xls").openstream("Book").read(),
        "xlsb_sheet": b"04" + xlsb.read("xl/worksheets/sheet2.bin"),
        "xlsb_settings": b"05" + xlsb.read("xl/workbook.bin"),
        "xlsb_styles": b"06" + xlsb.read("xl/styles.bin"),
        "whole_xls": b"07" + (FOLDER / "excel_95.xls").read_bytes(),
        "whole_ods": b"07" + (FOLDER / "odfpy.ods").read_bytes(),
    }
    for name, seed in seeds.items():
        (ROOT / f"fuzz/seeds/workbooks/{name}.bin").write_bytes(seed)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with_xlsxwriter(FOLDER / "xlsxwriter.xlsx")
    with_openpyxl(FOLDER / "openpyxl.xlsx")
    with_xlwt(FOLDER / "xlwt.xls")
    with_odfpy(FOLDER / "odfpy.ods")
    with tempfile.TemporaryDirectory() as scratch:
        for year in (1900, 1904):
            source = Path(scratch) / f"desk_{year}.xlsx"
            desk(source, is_1904=year == 1904)
            for kind in ("xlsx", "xls", "ods"):
                shutil.copy(with_libreoffice(source, kind), FOLDER)
            with_sheetjs(FOLDER / source.name, FOLDER / f"desk_{year}.xlsb", "xlsb")
    mark_1904(FOLDER / "desk_1904.xlsb")
    with_sheetjs(FOLDER / "desk_1900.xlsx", FOLDER / "excel_95.xls", "biff5")
    fuzz_seeds()


if __name__ == "__main__":
    main()
