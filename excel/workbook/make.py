"""Writes the example workbook for each host into a folder. Usage: make.py FOLDER"""

import json
import sys
from pathlib import Path
from typing import Any

import inputs
import xlsxwriter
from page import (
    ALERT,
    AMOUNT,
    DATE,
    DECIMAL,
    HANDLE,
    INPUT,
    LABEL,
    NOTE,
    PERCENT,
    PREFIXES,
    SECTION,
    Page,
    label,
    shown,
    value,
)
from self_check import self_check

# The rows that are laid out for lists whose length follows the inputs.
EXERCISES, QUOTES, TRADES = 20, 24, 12
MEASURES = (
    "price, error, switch_value, europeans, exercise_probabilities, exercise_boundary, par_delta_discount, "
    "par_delta_forward, vega, gamma, theta, mean_reversion_sensitivity"
)
MARKET_HANDLES = ["DiscountCurve", "ForwardCurve", "Vols"]
BASIS_POINTS = "*10000"
VOL_COLUMNS = "IJKLMNOP"


def total(handle: str, *measures: str) -> str:
    return "=" + "+".join(f'SUM(BERM.VALUES({handle},"{measure}"))' for measure in measures)


def pricer(book: Any, host: str) -> None:
    note = "Change any yellow cell, here or on Market. After reopening in Excel, press Ctrl+Alt+F9."
    page = Page(book, host, "Pricer", "Bermudan swaption", note, [20, 16, 3, 26, 14, 3, *[14.3] * 6])
    _, side, start, tenor, notional, rate = inputs.BOOK[0]
    page.put("B4", "Trade", SECTION)
    terms = [
        ("Start", start, DATE, "StartDate"),
        ("End, or tenor", tenor, DATE, "EndDate"),
        ("Notional", notional, AMOUNT, "Notional"),
        ("Fixed rate", rate, PERCENT, "FixedRate"),
        ("side", side, "General", "Side"),
        ("convention", inputs.CONVENTION, "General", "Convention"),
        ("exercise", "bermudan", "General", ""),
        ("first_exercise", None, DATE, ""),
    ]
    for row, (title, content, number_format, name) in enumerate(terms, 5):
        page.put(f"B{row}", title, LABEL)
        page.put(f"C{row}", content, shown(number_format, INPUT), name)
    page.sheet.data_validation("C9", {"validate": "list", "source": ["payer", "receiver"]})
    page.put("B14", "Hull-White", SECTION)
    for row, (title, setting) in enumerate(
        [("mean_reversion", inputs.MEAN_REVERSION), ("volatility", "bootstrap")], 15
    ):
        page.put(f"B{row}", title, LABEL)
        page.put(f"C{row}", setting, INPUT)
    page.define("ModelOptions", "B15:C16")
    page.put("B18", "Handles", SECTION)
    page.put("B19:C19", "=BERM.SWAPTION(StartDate,EndDate,Notional,FixedRate,B9:C12)", HANDLE, "Trade")
    page.put("B20:C20", "=BERM.CALIBRATE(DiscountCurve,Vols,Trade,ModelOptions,ForwardCurve)", HANDLE, "Model")
    page.put("B21:C21", f'=BERM.EVALUATE(Model,Trade,"{MEASURES}")', HANDLE, "Results")
    page.alert("B23:F29", [*MARKET_HANDLES, "Trade", "Model", "Results"], ["Results"])

    page.put("E4", "Value and risk", SECTION)
    headline = {"bold": True, "bg_color": "#E8EFF8"}
    page.put("E5", "Price", LABEL | headline)
    page.put("F5", "=BERM.PRICE(Model,Trade)", shown(AMOUNT) | headline, "Premium")
    figures = [
        ("In bp of notional", "=Premium/Notional*10000", DECIMAL),
        ("Most valuable European", '=MAX(BERM.VALUES(Results,"europeans"))', AMOUNT),
        ("Switch value", '=BERM.VALUES(Results,"switch_value")', AMOUNT),
        ("Numerical error, at most", '=BERM.VALUES(Results,"error")', "0.00"),
        ("Delta, 1 bp on par rates", total("Results", "par_delta_discount", "par_delta_forward"), AMOUNT),
        ("Gamma, 1 bp", '=BERM.VALUES(Results,"gamma")', DECIMAL),
        ("Vega, 1 bp", total("Results", "vega"), AMOUNT),
        ("Theta, one day", '=BERM.VALUES(Results,"theta")', AMOUNT),
        ("Mean reversion, 0.01", '=BERM.VALUES(Results,"mean_reversion_sensitivity")', AMOUNT),
        ("Probability of exercise", total("Results", "exercise_probabilities"), "0.0%"),
    ]
    for row, (title, formula, number_format) in enumerate(figures, 6):
        page.put(f"E{row}", title, LABEL)
        page.put(f"F{row}", formula, shown(number_format))

    # The charts read the Exercise sheet.
    years, chances, rates = (f"=Exercise!${column}$6:${column}${5 + EXERCISES}" for column in "NOQ")
    boundary = {"name": "Swap rate", "categories": years.replace("$N", "$P"), "values": rates}
    page.chart(
        "H4", (630, 255), "scatter", "Exercise boundary: swap rate by years to notice", [boundary], ("0", "0.0%")
    )
    chance = {"name": "Probability", "categories": years, "values": chances}
    page.chart("H17", (630, 255), "scatter", "Probability of exercise by years to notice", [chance], ("0", "0%"))


def market(book: Any, host: str) -> None:
    note = (
        "Invented quotes: paste your own over them. A curve may leave rows blank at its end, and the matrix any cell."
    )
    page = Page(book, host, "Market", "Market", note, [16, 18, 3, 16, 18, 3, 10, *[8] * 8])
    page.put("B4", "Valuation date", LABEL)
    page.put("C4", inputs.VALUATION, shown(DATE, INPUT), "Valuation")
    columns, last = [("Instrument", INPUT | {"align": "left"}), ("Par rate", shown(PERCENT, INPUT))], 8 + QUOTES
    for left, right, title, quotes, rest, name in [
        ("B", "C", "Discount curve", inputs.DISCOUNT_QUOTES, '"convention=eur-estr"', "DiscountCurve"),
        ("E", "F", "Forward curve", inputs.FORWARD_QUOTES, '"convention="&Convention,DiscountCurve', "ForwardCurve"),
    ]:
        page.put(f"{left}6", title, SECTION)
        formula = f"=BERM.BOOTSTRAP(Valuation,{left}8:{left}{last},{right}8:{right}{last},{rest})"
        page.put(f"{left}7:{right}7", formula, HANDLE, name)
        rows: list[list[Any]] = [[instrument, rate / 100] for instrument, rate in quotes]
        page.table(f"{left}8", columns, rows + [[None, None]] * (QUOTES - len(rows)))
    page.put("H6", "At-the-money normal volatilities", SECTION)
    page.put("H7:P7", '=BERM.VOLS(H8:P18,"type=normal")', HANDLE, "Vols")
    matrix = [[expiry, *(vol / 1e4 for vol in vols)] for expiry, vols in inputs.VOLS.items()]
    page.table("H8", [("Expiry", LABEL), *((tenor, shown(PERCENT, INPUT)) for tenor in inputs.VOL_TENORS)], matrix)
    page.alert("H20:P26", MARKET_HANDLES, MARKET_HANDLES)


def overflow(page: Page, cell: str, values: str, rows: int) -> None:
    message = f"Only the first {rows} rows are shown. BERM.RESULT gives them all."
    page.put(cell, f'=IF(IFERROR(ROWS({values}),0)>{rows},"{message}","")', ALERT | {"text_wrap": False})


def exercise(book: Any, host: str) -> None:
    note = "Each right alone, the chance that it is used, and the swap rate at which using it is as good as waiting."
    page = Page(book, host, "Exercise", "Exercise", note, [13, 13, 13, 3, 13, 13, 3, *[13] * 5])
    columns = [("Notice", shown(DATE, LABEL)), ("European", shown(AMOUNT)), ("Probability", shown("0.0%"))]
    measures = "europeans", "exercise_probabilities"
    rows = [[label("Results", "europeans", i), *(value("Results", m, i) for m in measures)] for i in range(EXERCISES)]
    page.table("B5", columns, rows)
    rows = [
        [value("Results", f"exercise_boundary.{part}", i) for part in ("date", "swap_rate")] for i in range(EXERCISES)
    ]
    page.table("F5", [("Notice", shown(DATE, LABEL)), ("Boundary", shown(PERCENT))], rows)
    overflow(page, "B3", 'BERM.VALUES(Results,"europeans")', EXERCISES)
    lines = range(6, 6 + EXERCISES)
    years = page.plotted("N", "B", lines, as_years=True)
    page.plotted("O", "D", lines)
    page.plotted("P", "F", lines, as_years=True)
    page.plotted("Q", "G", lines)
    series = page.series("European", years, page.plotted("R", "C", lines))
    page.chart("I5", (480, 300), "scatter", "Europeans by years to notice", [series], ("0", "#,##0"))


def calibration(book: Any, host: str) -> None:
    note = "The model is fitted to the trade's own Europeans. Volatilities are in basis points."
    page = Page(book, host, "Calibration", "Calibration", note, [13, 9, 9, 11, 11, 11, 11, 7, 3, *[13] * 5])
    parts = [
        ("Notice", "notice_date", shown(DATE, LABEL), ""),
        ("Expiry", "expiry", shown("0.00"), ""),
        ("Tenor", "tenor", shown("0.00"), ""),
        ("Strike", "strike", shown(PERCENT), ""),
        ("Forward", "forward", shown(PERCENT), ""),
        ("Market vol", "market_vol", shown("0.00"), BASIS_POINTS),
        ("Model vol", "model_vol", shown("0.00"), BASIS_POINTS),
        ("Met", "met", shown('"yes";;"NO"'), ""),
    ]
    rows = [[value("Model", f"fit.{column}", i, scale) for _, column, _, scale in parts] for i in range(EXERCISES)]
    page.table("B5", [(heading, style) for heading, _, style, _ in parts], rows)
    overflow(page, "B3", 'BERM.VALUES(Model,"fit")', EXERCISES)
    lines = range(6, 6 + EXERCISES)
    expiries = page.plotted("Q", "C", lines)
    series = [
        page.series(name, expiries, page.plotted(to, of, lines))
        for name, to, of in (("Market", "R", "G"), ("Model", "S", "H"))
    ]
    series[0]["line"], series[1]["marker"] = {"none": True}, {"type": "none"}
    page.chart("K5", (480, 300), "scatter", "Volatility by expiry", series, ("0", "0"))


def risk(book: Any, host: str) -> None:
    note = "The change in price for 1 bp on each quote, with the curves rebuilt and the model fitted again."
    page = Page(book, host, "Risk", "Risk", note, [14, 12, 3, 14, 12, 3, 10, *[9] * 8])
    for left, right, curve in (("B", "C", "discount"), ("E", "F", "forward")):
        page.put(f"{left}4", f"Delta: {curve} curve", SECTION)
        measure = f"par_delta_{curve}"
        rows = [[label("Results", measure, i), value("Results", measure, i)] for i in range(QUOTES)]
        page.table(f"{left}5", [("Instrument", LABEL), ("Delta", shown(AMOUNT))], rows)
        page.put(f"{left}{6 + QUOTES}", "Total", LABEL | {"bold": True})
        page.put(f"{right}{6 + QUOTES}", total("Results", measure), shown(AMOUNT) | {"bold": True})
    page.put("H4", "Vega", SECTION)
    # The vegas are in the order of the matrix's filled cells, row by row.
    vega = (
        '=IF(ISNUMBER(Market!{column}{row}),INDEX(BERM.VALUES(Results,"vega"),'
        'COUNT(Market!$I$8:$P{above})-COUNT(Market!$I$8:$P$8)+COUNT(Market!$I{row}:{column}{row}),1),"")'
    )
    rows = [
        [f"=Market!H{row}", *(vega.format(column=column, row=row, above=row - 1) for column in VOL_COLUMNS)]
        for row in range(9, 9 + len(inputs.VOLS))
    ]
    quiet = shown('#,##0;-#,##0;"·"')
    page.table("H5", [("Expiry", LABEL), *((f"=Market!{column}8", quiet) for column in VOL_COLUMNS)], rows)
    page.sheet.conditional_format("I6:P15", {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#8DB4E2"})
    last = 5 + len(inputs.FORWARD_QUOTES)
    ladder = page.series("Delta", f"$E$6:$E${last}", f"$F$6:$F${last}")
    page.chart("H17", (620, 280), "column", "Delta to the forward curve", [ladder], ("General", "#,##0"))


def trades(book: Any, host: str) -> None:
    note = "Each trade has a model fitted to its own Europeans, with the settings on Pricer. Fill a row to add one."
    page = Page(book, host, "Book", "Book", note, [15, 10, 12, 8, 13, 10, 13, 11, 11, 38, 27, 19, 40])
    left = INPUT | {"align": "left"}
    columns = [
        *[("Name", left), ("Side", left), ("Start", shown(DATE, INPUT)), ("Tenor", shown(DATE, INPUT))],
        *[("Notional", shown(AMOUNT, INPUT)), ("Rate", shown(PERCENT, INPUT))],
        *((heading, shown(AMOUNT)) for heading in ("Price", "Delta", "Vega")),
        *((heading, HANDLE | {"indent": 1}) for heading in ("Trade", "Model", "Result")),
        ("Warnings", LABEL | {"font_color": ALERT["font_color"]}),
    ]
    rows = []
    for index in range(TRADES):
        r = 5 + index
        formulas = [
            f'BERM.VALUES(M{r},"price")',
            total(f"M{r}", "par_delta_discount", "par_delta_forward")[1:],
            total(f"M{r}", "vega")[1:],
            f'BERM.SWAPTION(D{r},E{r},F{r},G{r},"convention="&Convention&"; side="&C{r})',
            f"BERM.CALIBRATE(DiscountCurve,Vols,K{r},ModelOptions,ForwardCurve)",
            f'BERM.EVALUATE(L{r},K{r},"price, par_delta_discount, par_delta_forward, vega")',
            f"IF(ISERROR(K{r}),BERM.ERROR(K{r}),IF(ISERROR(L{r}),BERM.ERROR(L{r}),"
            f"IF(ISERROR(M{r}),BERM.ERROR(M{r}),BERM.WARNINGS(M{r}))))",
        ]
        terms = inputs.BOOK[index] if index < len(inputs.BOOK) else [None] * 6
        rows.append([*terms, *(f'=IF(COUNTA(B{r}:G{r})=0,"",{formula})' for formula in formulas)])
    page.table("B4", columns, rows)
    page.put(f"B{5 + TRADES}", "Total", {"bold": True})
    for column in "HIJ":
        page.put(f"{column}{5 + TRADES}", f"=SUM({column}5:{column}{4 + TRADES})", shown(AMOUNT, {"bold": True}))
    page.sheet.freeze_panes(4, 2)


def functions(book: Any, host: str) -> None:
    note = 'BERM.HELP("SWAPTION"), or any other name, lists the arguments and options of a function.'
    page = Page(book, host, "Functions", "Functions", note, [26, 70, 90])
    table = json.loads((Path(__file__).parents[1] / "calc/functions.json").read_text())
    separator = "_" if host == "vba" else "."
    rows = [
        [row["name"].replace(".", separator), ", ".join(a for a, _ in row["arguments"]), row["help"]] for row in table
    ]
    page.table("B4", [("Function", LABEL), ("Arguments", LABEL | NOTE), ("What it gives", LABEL)], rows)


if __name__ == "__main__":
    for host in PREFIXES:
        with xlsxwriter.Workbook(Path(sys.argv[1]) / f"example-{host}.xlsx") as workbook:
            for add_sheet in (pricer, market, risk, exercise, calibration, trades, self_check, functions):
                add_sheet(workbook, host)
