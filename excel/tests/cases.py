"""A call of every worksheet function, with what the C API gives for the same inputs.

The mock Excel, Calc and the VBA module each run them in order. Notionals are 1, so that a tolerance is a
fraction of the notional. Run as a program, this prints them for the mock Excel.
"""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from c_api import CApi, Size, serial, size

TOLERANCE = 1e-12


@dataclass(frozen=True)
class Earlier:
    """The result of the case with this number."""

    index: int


@dataclass(frozen=True)
class Starts:
    """Any text that starts so."""

    text: str


@dataclass(frozen=True)
class Case:
    function: str
    # None for one that is left out.
    arguments: list[list[list[Any]] | None]
    # The top left of the result.
    expected: list[list[Any]]


def as_grid(value: Any) -> list[list[Any]]:
    """A plain list is a column."""
    if not isinstance(value, list):
        return [[value]]
    return [row if isinstance(row, list) else [row] for row in value]


def matches(cell: Any, expected: Any) -> bool:
    if isinstance(expected, Starts):
        return isinstance(cell, str) and cell.startswith(expected.text)
    if isinstance(expected, str):
        return bool(cell == expected)
    return isinstance(cell, int | float) and abs(cell - expected) <= TOLERANCE


def agrees(grid: Any, expected: list[list[Any]]) -> bool:
    return len(grid) >= len(expected) and all(
        len(row) >= len(wanted) and all(map(matches, row, wanted)) for row, wanted in zip(grid, expected, strict=False)
    )


def all_cases(c: CApi) -> list[Case]:
    cases: list[Case] = []

    def add(function: str, arguments: list[Any], expected: Any) -> Earlier:
        grids = [None if argument is None else as_grid(argument) for argument in arguments]
        cases.append(Case("BERM." + function, grids, as_grid(expected)))
        return Earlier(len(cases) - 1)

    def january(*years: int) -> list[int]:
        return [serial(f"{year}-01-15") for year in years]

    today, start, end = january(2025, 2026, 2035)
    pillars, zeros, projected = january(2026, 2030, 2045), [0.03, 0.035, 0.04], [0.032, 0.036, 0.042]
    table = [["Pillar", "Zero"], ["1Y", 0.03], [pillars[1], 0.035], ["2045-01-15", 0.04], ["", ""]]
    curve = add("CURVE", [today, table, None, "values=zero"], Starts("Curve 2025-01-15 #"))
    c_curve = c.make("curve_new", today, pillars, zeros, size(zeros), "values=zero")
    settings = [["values", "zero"], ["extrapolate", True]]
    forward = add("CURVE", [today, [pillars], [projected], settings], Starts("Curve 2025-01-15 #"))
    c_forward = c.make("curve_new", today, pillars, projected, size(zeros), "values=zero; extrapolate=true")
    add("DISCOUNT", [curve, ["1Y", end]], [c.number("curve_discount", c_curve, day) for day in (start, end)])

    names, quotes, euribor = ["deposit 6M", "swap 5Y", "swap 12Y"], [0.03, 0.033, 0.037], "convention=eur-euribor-6m"
    built = add("BOOTSTRAP", [today, names, quotes, euribor, curve], Starts("Curve 2025-01-15 #"))
    c_built = c.make("curve_bootstrap", today, ",".join(names), quotes, size(quotes), c_curve, euribor)
    add("DISCOUNT", [built, end], c.number("curve_discount", c_built, end))

    matrix = [["", "1Y", "10Y"], ["6M", 0.0090, 0.0085], ["5Y", 0.0088, ""], ["10Y", 0.0084, 0.0080]]
    vols = add("VOLS", [matrix, "type=normal"], Starts("Vols of 5 #"))
    listed = [0.5, 0.5, 5.0, 10.0, 10.0], [1.0, 10.0, 1.0, 1.0, 10.0], None, [0.0090, 0.0085, 0.0088, 0.0084, 0.0080]
    c_vols = c.make("vols_new", *listed, size(listed[0]), "type=normal")

    add("QUOTEDVOL", [vols, "2Y", 3], c.number("vols_quoted_vol", None, None, c_vols, 2.0, 3.0, None, None))
    add(
        "ADVANCE",
        [serial("2026-12-24"), ["1BD", "1M"], "calendar=target"],
        [serial("2026-12-28"), serial("2027-01-25")],
    )
    add("YEARFRACTION", [today, start, "act/360"], 365 / 360)
    add("FORWARDRATE", [forward, start, "1Y"], c.number("curve_forward_rate", c_forward, *january(2026, 2027), None))
    c_par = c.number("curve_swap_rate", c_curve, c_forward, start, end, None)
    add("SWAPRATE", [curve, "1Y", "9Y", None, forward], c_par)
    add("ANNUITY", [curve, start, end, euribor], c.number("curve_annuity", c_curve, start, end, euribor))
    in_bp = [["bp", "1Y", "10Y"], ["6M", 90, 85], ["5Y", 88, ""], ["10Y", 84, 80]]
    add("VALUES", [add("VOLS", [in_bp, "type=normal"], Starts("Vols of 5 #")), "quotes.vol"], listed[3])

    steeper = add("SHIFTCURVE", [curve, [-0.001, 0.002], ["2Y", 10]], Starts("Curve 2025-01-15 #"))
    c_steeper = c.make("curve_shifted", c_curve, [2.0, 10.0], [-0.001, 0.002], Size(2), None)
    add("DISCOUNT", [steeper, end], c.number("curve_discount", c_steeper, end))
    raised = add("SHIFTVOLS", [vols, [0.2, 0.1], "change=relative", ["1Y", "10Y"]], Starts("Shifted vols #"))
    c_raised = c.make("vols_shifted", c_vols, [1.0, 10.0], None, [0.2, 0.1], Size(2), "change=relative")
    add("VALUES", [raised, "quotes.vol"], c.values(c.make("vols_report", c_raised), "quotes.vol"))

    of_caps, flat = "type=normal; quotes=cap; strikes=absolute", [0.0080, 0.0082, 0.0085, 0.0087]
    caps = add("VOLS", [[flat[:2], flat[2:]], of_caps, ["2Y", "5Y"], "6M", [[0.03, 0.04]]], Starts("Vols of 4 #"))
    c_caps = c.make("vols_new", [2.0, 2.0, 5.0, 5.0], [0.5] * 4, [0.03, 0.04] * 2, flat, size(flat), of_caps)
    caplets = add("STRIPCAPLETS", [curve, caps, euribor, forward], Starts("Caplet vols #"))
    c_caplets = c.make("vols_report", c.make("vols_strip_caplets", c_curve, c_forward, c_caps, euribor))
    add("VALUES", [caplets, "quotes.vol"], c.values(c_caplets, "quotes.vol"))

    parameters = [["Expiry", "Tenor", "Beta", "Alpha", "Rho", "Nu"], ["4Y", "5Y", 0.0, 0.008, 0.2, 1.8]]
    sabr = add("SABR", [parameters, "type=normal"], Starts("SABR of 1 #"))
    c_sabr = c.make("vols_sabr", [4.0], [5.0], [0.008], [0.0], [0.2], [1.8], Size(1), "type=normal")
    smiles = add("SMILES", [curve, sabr, euribor, forward], Starts("Smiles (1 warning) #"))
    c_smiles = c.make("vols_smiles", c_curve, c_forward, c_sabr, euribor)
    add("VALUES", [smiles, "arbitrage.model_vol"], c.values(c_smiles, "arbitrage.model_vol"))

    model = add("HULLWHITE", [curve, 0.03, [0.01, 0.009], "5Y", forward], Starts("Model 2025-01-15 #"))
    c_model = c.make("model_hull_white", c_curve, c_forward, 0.03, january(2030), [0.01, 0.009], Size(2), None)

    def priced(function: str, arguments: list[Any], label: str, c_trade: Any) -> tuple[Earlier, Any]:
        trade = add(function, arguments, Starts(label))
        add("PRICE", [model, trade], c.price(c_model, c_trade))
        return trade, c_trade

    one, rate, none = ([1.0], Size(1)), ([0.04], Size(1)), (None, Size(0))
    dates, prices = january(2028, 2031), [1.02, 1.01]
    swaption, c_swaption = priced(
        "SWAPTION",
        [start, "9Y", 1, 0.04, "side=payer"],
        "Swaption 2026-01-15 to 2035-01-15 #",
        c.make("trade_swaption", start, end, *one, *rate, *none, "side=payer"),
    )
    european, c_european = priced(
        "SWAPTION",
        [start, end, 1, 0.04, [["side", "receiver"]], dates[0]],
        "Swaption",
        c.make("trade_swaption", start, end, *one, *rate, dates[:1], Size(1), "side=receiver"),
    )
    priced(
        "SWAPTION",
        ["1Y", "9Y", 1, "ATM", f"side=payer; last_exercise={dates[1]}", None, curve, forward],
        "Swaption 2026-01-15 to 2035-01-15 #",
        c.make("trade_swaption", start, end, *one, [c_par], Size(1), *none, "side=payer; last_exercise=2031-01-15"),
    )
    seasoned = serial("2024-07-15")
    c_swap = c.make("trade_cancellable_swap", seasoned, serial("2034-07-15"), *one, *rate, *none, "side=payer")
    swap = add("CANCELLABLESWAP", [seasoned, "10Y", 1, 0.04, "side=payer"], Starts("Cancellable swap"))
    c_fixed = c.make("trade_with_fixings", c_swap, [seasoned], *rate)
    priced("WITHFIXINGS", [swap, seasoned, 0.04], "Trade with fixings", c_fixed)
    priced("WITHFEES", [swaption, 0.002], "Trade with fees", c.make("trade_with_fees", c_swaption, [0.002], Size(1)))
    calls = dates, size(dates), prices, size(prices)
    bond, c_bond = priced(
        "BOND",
        [today, end, 1, 0.04, prices, "credit_spread=0.001", dates],
        "Bond",
        c.make("trade_bond", today, end, *one, *rate, *calls, "credit_spread=0.001"),
    )
    c_accreter = c.make("trade_accreter", today, end, 1.0, *rate, *calls, None)
    priced("ACCRETER", [today, end, 1, 0.04, prices, None, dates], "Accreter", c_accreter)
    flows = [start, start], [start, end], [-1.0, 1.45]
    priced("CASHFLOWS", list(flows), "Cash flows", c.make("trade_cashflows", *flows, Size(2), None))

    fit = "mean_reversion=0.03"
    fitted = add("CALIBRATE", [curve, vols, swaption, fit, forward], Starts("Model 2025-01-15 #"))
    c_fitted = c.make("model_calibrate", c_curve, c_forward, c_vols, c_swaption, fit)
    add("VALUES", [fitted, "vols"], c.values(c.make("model_report", c_fitted), "vols"))
    best, basket = fit + "; volatility=constant", ([1.0, 5.0], [9.0, 5.0], [0.04, 0.035], [1.0, 2.0])
    own = add("CALIBRATEBASKET", [curve, vols, best, forward, ["1Y", "5Y"], *basket[1:]], Starts("Model"))
    c_own = c.make("model_calibrate_basket", c_curve, c_forward, c_vols, *basket, Size(2), best)
    add("PRICE", [own, swaption], c.price(c_own, c_swaption))

    floored = add("SWAPTION", [start, end, 1, 0.04, "side=payer; floor=0.03"], Starts("Swaption"))
    c_floored = c.make("trade_swaption", start, end, *one, *rate, *none, "side=payer; floor=0.03")
    c_stripped = c.make("vols_strip_caplets", c_curve, c_forward, c_caps, euribor)
    adjusted = add("WITHCAPLETS", [fitted, caplets], Starts("Model with caplets #"))
    add("PRICE", [adjusted, floored], c.price(c.make("model_with_caplets", c_fitted, c_stripped), c_floored))

    days, markov = january(2026, 2027, 2028), "kind=swap; " + fit
    short = add("SWAPTION", [start, "2Y", 1, 0.04, "side=payer"], Starts("Swaption"))
    c_short = c.make("trade_swaption", start, days[-1], *one, *rate, *none, "side=payer")
    lognormal = None, [0.2], Size(1), None
    two_factors, humped = [0.03, 0.01, 0.5, 0.008, -0.7], "factors=2; hump=0, 0.1, 1, 0.1; correlation_decay=0.1"
    models: list[tuple[str, list[Any], Any]] = [
        ("BLACKKARASINSKI", [0.03, 0.2], c.make("model_black_karasinski", c_curve, None, 0.03, *lognormal)),
        ("BLACKDERMANTOY", [0.2], c.make("model_black_derman_toy", c_curve, None, *lognormal)),
        (
            "MARKOVFUNCTIONAL",
            [vols, days, markov],
            c.make("model_markov_functional", c_curve, None, c_vols, days, size(days), markov),
        ),
        ("TWOFACTOR", two_factors, c.make("model_g2", c_curve, None, *two_factors, None)),
        (
            "RITCHKEN",
            [0.03, 0.2, "elasticity=1"],
            c.make("model_ritchken_sankarasubramanian", c_curve, None, 0.03, None, [0.2], Size(1), "elasticity=1"),
        ),
        (
            "LMM",
            [days, [[0.15, 0.1], [0.2, -0.05]]],
            c.make("model_lmm", c_curve, None, days, size(days), [0.15, 0.1, 0.2, -0.05], Size(2), Size(2), None),
        ),
        (
            "LMMCALIBRATE",
            [days, None, None, humped],
            c.make("model_lmm_calibrate", c_curve, None, None, None, days, size(days), humped),
        ),
    ]
    for function, arguments, c_other in models:
        add("PRICE", [add(function, [curve, *arguments], Starts("Model")), short], c.price(c_other, c_short))

    pricer = add("PRICER", ["accuracy=1e-4"], Starts("Pricer #"))
    c_pricer = c.make("pricer_new", "accuracy=1e-4")
    add("PRICE", [fitted, swaption, pricer], c.number("price", c_pricer, c_fitted, c_swaption))
    add("PRICEMANY", [model, [swaption, bond]], [c.price(c_model, trade) for trade in (c_swaption, c_bond)])
    result = add("EVALUATE", [fitted, swaption, ["price", "europeans, vega"]], Starts("Result #"))
    c_result = c.make("evaluate", c.pricer, c_fitted, c_swaption, "price,europeans,vega")
    europeans = zip(january(*range(2026, 2035)), c.values(c_result, "europeans"), strict=True)
    add("RESULT", [result, "europeans"], [["date", "europeans"], *map(list, europeans)])
    vegas = zip(c.text(c_result, "vega").split("\n"), c.values(c_result, "vega"), strict=True)
    add("RESULT", [result, "vega"], [["label", "vega"], *map(list, vegas)])
    add("WARNINGS", [result], c.text(c_result, "warnings"))
    add("DESCRIBE", [curve], [["kind", "curve"], ["made by", "BERM.CURVE"], ["options", "values=zero"]])

    add("IMPLIEDSPREAD", [model, bond, 0.9], c.number("implied_spread", c.pricer, c_model, c_bond, 0.9))
    option = [0.02, 0.04, 0.045, 2.0, 7.0, "type=black; side=payer"]
    add("IMPLIEDVOL", option, c.number("implied_vol", *option))
    c_vol = c.number("trade_implied_vol", c_curve, c_forward, c_european, 0.03, "type=normal")
    add("TRADEIMPLIEDVOL", [curve, european, 0.03, "type=normal", forward], c_vol)

    terms = "values=zero; type=normal; side=payer; " + fit
    c_single = c.make("model_calibrate", c_curve, None, c_vols, c_swaption, fit)
    add("BERMUDAN", [today, table, matrix, "1Y", "9Y", 1, 0.04, terms], c.price(c_single, c_swaption))

    grid = [["expiry", "1Y", "10Y"], *matrix[1:]]
    tabled = add("VOLSTABLE", [grid, "type=normal"], Starts("Vols #"))
    add("VALUES", [tabled, "quotes.vol"], c.values(c.make("vols_report", c_vols), "quotes.vol"))
    listing = [["expiry", "tenor", "strike", "weight"], *map(list, zip(*basket, strict=True))]
    own = add("CALIBRATETABLE", [curve, vols, listing, best, forward], Starts("Model"))
    add("PRICE", [own, swaption], c.price(c_own, c_swaption))

    market = add("MARKET", [[["date", "flat"], [today, 1], [end, 0.7]]], Starts("Market #"))
    add("DISCOUNT", [add("MARKETCURVE", [market, "flat"], Starts("Curve 2025-01-15 #")), end], 0.7)
    market = add("MARKETWITH", [market, "ois", curve], Starts("Market #"))
    market = add("MARKETWITH", [market, "atm", vols], Starts("Market #"))
    market = add("MARKETFIXINGS", [market, [["date", "flat"], [seasoned, 0.04]]], Starts("Market #"))
    rows = [["id", "discount", "notional", "rate", "start", "end"], ["007", "ois", 1, 0.04, start, end]]
    book = add("BOOK", [rows, market, None, None, "side=payer; " + fit], Starts("Book of 1 #"))
    price = c.price(c_single, c_swaption)
    add("BOOKPRICES", [book], [["id", "price"], ["007", price]])
    add("BOOKRISK", [book, "price"], [["id", "measure"], ["007", "price"]])
    shifts = [["scenario", "type", "shift"], ["up", "curve", 0.001]]
    add("BOOKSCENARIOS", [book, shifts], [["id", "scenario", "base_price"], ["007", "up", price]])
    of_row = [add("BOOKMODEL", [book, "007"], Starts("Model")), add("BOOKTRADE", [book, "007"], Starts("Trade"))]
    add("PRICE", of_row, price)

    curves = [["date", "ois"], *zip(pillars, zeros, strict=True)]
    portfolio = [rows, list(map(list, curves)), None, grid, f"valuation={today}; {terms}"]
    add("PORTFOLIO", portfolio, [["id", "price"], ["007", price]])
    c_vega = c.values(c.make("evaluate", c.pricer, c_single, c_swaption, "vega"), "vega")
    ladder = [
        ["id", "measure", "bucket", "value"],
        ["007", "vega", "6M x 1Y", c_vega[0]],
        ["007", "vega", "6M x 10Y", c_vega[1]],
    ]
    add("PORTFOLIORISK", [*portfolio, "vega"], ladder)

    add("ERROR", [curve], "")
    add("HELP", ["berm.pricer"], [["name", "default"], ["options", "optional"], ["method", "auto"]])
    add("VERSION", [], c.library.berm_version().decode())
    return cases


def script_line(cell: Any) -> str:
    """The form that host/script.c reads."""
    if isinstance(cell, Earlier):
        return f"h {cell.index}"
    if isinstance(cell, Starts):
        return f"p {cell.text}"
    if isinstance(cell, bool):
        return f"b {cell:d}"
    return f"s {cell}" if isinstance(cell, str) else f"n {cell!r}"


if __name__ == "__main__":
    for case in all_cases(CApi(Path(sys.argv[1]))):
        print(case.function, len(case.arguments))
        for grid in [*case.arguments, case.expected]:
            print(*((len(grid), len(grid[0])) if grid else (0, 0)))
            for row in grid or []:
                print(*map(script_line, row), sep="\n")
