"""Books and scenarios, against the command and against shifts made by hand."""

import pickle
import re
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import pytest

from bermudan import Book, Curve, Error, Model, PricingWarning, Table, Vols, progress
from support import CURVE, END, EXAMPLES, PAYER, PRICER, ROW, START, TODAY, UP, VOLS, Command, Market

DESK = {"cashflows": "cashflows.csv", "fixings": "fixings.csv"}
BOOKS = [
    ("book.csv", {}, {}),
    ("models.csv", {}, {"mean_reversion": 0.03}),
    ("desk.csv", DESK, {"mean_reversion": 0.03}),
    ("desk.csv", DESK | {"basket": "basket.csv"}, {"mean_reversion": 0.03, "volatility": "constant"}),
]


def frame(*rows: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(rows)


@pytest.mark.filterwarnings("ignore::bermudan.PricingWarning")
@pytest.mark.parametrize(("trades", "files", "defaults"), BOOKS)
def test_every_number_is_the_commands(
    command: Command, market: Market, trades: str, files: dict[str, str], defaults: dict[str, Any]
) -> None:
    keywords: dict[str, Any] = {name: EXAMPLES / file for name, file in files.items()} | defaults
    book = Book(EXAMPLES / trades, *market, **keywords)
    flags = ["--trades", trades, *(f"--{name}={file}" for name, file in files.items())]
    flags += [f"--set={name}={value}" for name, value in defaults.items()]
    pairs = [
        (book.price(), command("price", *flags)),
        (book.revalue(EXAMPLES / "scenarios.csv"), command("scenarios", "--scenarios", "scenarios.csv", *flags)),
    ]
    for ours, theirs in pairs:
        assert ours["price"].notna().all()
        pd.testing.assert_frame_equal(ours, theirs[ours.columns], check_exact=True, check_dtype=False)


def test_frames_give_what_files_give(market: Market) -> None:
    trades = pd.read_csv(EXAMPLES / "book.csv", parse_dates=["start", "end"], index_col="id").rename(columns=str.upper)
    scenarios = pd.read_csv(EXAMPLES / "scenarios.csv")
    from_files = Book(EXAMPLES / "book.csv", *market).revalue(EXAMPLES / "scenarios.csv")
    assert pickle.loads(pickle.dumps(Book(trades, *market))).revalue(scenarios).equals(from_files)


def test_a_scenario_is_a_new_calibration_to_the_shifted_market() -> None:
    def price(rate: float, vol: float) -> float:
        curve = Curve(TODAY, ["2065-01-15"], [rate], values="zero", clock="30/360")
        return PRICER.price(Model.calibrate(curve, Vols(1, 5, vol, type="normal"), PAYER, mean_reversion=0.03), PAYER)

    vols_up = {"scenario": "both", "type": "vols", "shift": "25%", "change": "relative"}
    scenarios = frame(
        vols_up, UP, UP | {"scenario": "both"}, UP | {"scenario": "both", "name": "EUR", "shift": "-30bp"}
    )
    results = Book(frame(ROW), {"eur": CURVE}, VOLS).revalue(scenarios)
    assert list(results["scenario"]) == ["both", "up"]
    expected = np.array([price(0.047, 0.01), price(0.05, 0.008)]) - price(0.04, 0.008)
    np.testing.assert_allclose(results["pnl"], expected, rtol=1e-10)


def test_cells_may_hold_lists_and_given_models() -> None:
    rows = [
        ROW | {"notional": [1] * 9, "exercises": [START], "model_vols": "1%|2%", "model_steps": [END]},
        ROW | {"id": "b", "model": "black-karasinski", "model_vols": 0.2},
    ]
    european, lognormal = Book(frame(*rows), CURVE).price()["price"]
    assert european == pytest.approx(0.028687851950630616, abs=1e-8)
    assert lognormal == PRICER.price(Model.black_karasinski(CURVE, 0.03, 0.2), PAYER)


def test_rows_reach_the_models_with_several_factors() -> None:
    years = [date(year, 1, 15) for year in range(2026, 2036)]
    libor = {name: value for name, value in ROW.items() if name != "mean_reversion"} | {"model": "lmm"}
    shape: dict[str, Any] = {"factors": 2, "hump": [0, 0, 0, 0.2], "correlation_decay": 0.1}
    cases = [
        (
            ROW | {"model": "g2", "model_vols": "1%|0.8%", "second_mean_reversion": 0.5, "correlation": -0.7},
            Model.g2(CURVE, 0.03, 0.01, 0.5, 0.008, -0.7),
        ),
        (
            ROW | {"model": "ritchken-sankarasubramanian", "model_vols": 0.05, "elasticity": 0.5},
            Model.ritchken_sankarasubramanian(CURVE, 0.03, 0.05, elasticity=0.5),
        ),
        (libor | {"model_dates": years, "model_vols": "0.2|0.1", "factors": 2}, Model.lmm(CURVE, years, [[0.2, 0.1]])),
        (libor | shape | {"model_dates": years}, Model.lmm_calibrate(CURVE, years, **shape)),
        (libor | {"model_dates": years, "vols": "vols"}, Model.lmm_calibrate(CURVE, years, swaptions=VOLS)),
        (libor | shape, Model.calibrate(CURVE, VOLS, PAYER, model="lmm", **shape)),
    ]
    for row, model in cases:
        assert list(Book(frame(row), CURVE, VOLS).price()["price"]) == [PRICER.price(model, PAYER)]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"rate": "four"}, "column rate: 'four' is not a number"),
        ({"start": None}, "no value in a column start"),
        ({"type": "cap"}, "column type: 'cap'"),
        ({"credit_spread": 0.01}, "column credit_spread: '0.01' would be ignored by this swaption"),
        ({"discount": "usd"}, "column discount: there is no curve 'usd'"),
        ({"side": "long"}, "side is 'long'"),
        ({"end": "2070-01-15"}, "2065-01-15"),
        ({"model_vols": 0.01, "mean_reversion": "fit"}, "mean_reversion is 'fit'"),
    ],
)
def test_a_bad_row_is_reported_and_the_others_are_priced(cells: dict[str, Any], words: str) -> None:
    book = Book(frame(ROW | cells, ROW | {"id": "b"}), CURVE, VOLS)
    for run in (book.price, lambda: book.revalue(frame(UP))):
        with pytest.warns(PricingWarning, match="1 of 2 rows have no price"):
            results = run()
        assert list(results["price"].notna()) == [False, True]
        assert results["message"][0].startswith("error: trades, row 0") and words in results["message"][0]


def test_a_trade_may_fail_or_be_warned_of_in_one_scenario_alone() -> None:
    book = Book(
        frame(ROW | {"model": "black-karasinski", "model_vols": 0.2}, ROW | {"id": "b"}),
        CURVE,
        Vols([1, 2], [5, 5], [0.008] * 2, type="normal"),
    )
    collapse = [
        {"scenario": "flat", "type": "vols", "change": "relative", "expiry": i, "shift": (1 - i) * 0.9} for i in (1, 2)
    ]
    with pytest.warns(PricingWarning) as caught:
        results = book.revalue(frame(UP, UP | {"scenario": "negative", "shift": -0.05}, *collapse))
    assert [str(warning.message).split(";")[0] for warning in caught] == [
        "1 of 6 rows have no price",
        "2 of 6 rows have warnings",
    ]
    assert [message.split(":")[0] for message in results["message"]] == ["", "error", "warning", "", "", "warning"]
    assert "no scenario shifts its model_vols" in results["message"][2]
    assert results["base_price"].notna().all() and list(results["pnl"].isna()) == [False, True] + [False] * 4


BAD_BOOKS: dict[str, Callable[[], Book]] = {
    "unknown column 'noitce' (the nearest is notice)": lambda: Book(frame(ROW | {"noitce": 2}), CURVE),
    "unknown option 'reversion'": lambda: Book(frame(ROW), CURVE, reversion=0.03),
    "'z' is not a trade in the book": lambda: Book(frame(ROW), CURVE, cashflows=frame({"id": "z"})),
    "differ only in case": lambda: Book(frame(ROW), {"eur": CURVE, "EUR": CURVE}),
    "pass a bermudan.Curve": lambda: Book(frame(ROW), VOLS),  # type: ignore[arg-type]
    "pass a pandas frame": lambda: Book([ROW], CURVE),  # type: ignore[arg-type]
}


@pytest.mark.parametrize("words", BAD_BOOKS)
def test_a_bad_book_is_refused(words: str) -> None:
    with pytest.raises(Error, match=re.escape(words)):
        BAD_BOOKS[words]()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([UP | {"shift": 25}], "pass 25 bp as 0.0025"),
        ([UP | {"name": "usd"}], "there is no curve 'usd'"),
        ([UP | {"type": "vols"}], "use absolute or relative"),
        ([UP | {"change": "relative"}], "a curve's shift is absolute"),
        ([UP | {"expiry": "5Y"}], "column expiry: '5Y' would be ignored"),
        ([UP | {"tenor": "5Y"}, UP], "row 1, column tenor: it is empty"),
        ([UP, UP], "2 shifts but no tenors"),
        ([UP | {"size": 1}], "unknown column 'size'"),
    ],
)
def test_a_bad_scenario_is_refused(rows: list[dict[str, Any]], words: str) -> None:
    with pytest.raises(Error, match=words):
        Book(frame(ROW), CURVE, VOLS).revalue(frame(*rows))


def test_a_shift_that_moves_nothing_is_warned_of() -> None:
    rows = [UP | {"tenor": tenor, "shift": shift} for tenor, shift in [("1Y", 0), ("2Y", 0.01), ("3Y", 0)]]
    with pytest.warns(PricingWarning, match="scenario up, .*moves nothing"):
        Book(frame(ROW), CURVE, VOLS).revalue(frame(*rows))


def test_progress_counts_the_books_trades() -> None:
    heard: list[float] = []
    slow = ROW | {"method": "tree", "steps": 4000}
    book = Book(frame(slow, slow | {"id": "b"}), CURVE, VOLS)
    with progress(heard.append):
        book.price()
        book.revalue(frame(UP))
    assert heard == [0.5, 1, 0.5, 1]


def test_risk_and_further_measures_are_those_of_the_rows_own_objects() -> None:
    book = Book(frame(ROW | {"id": "b", "rate": 0.03}, ROW), CURVE, VOLS)
    expected = PRICER.evaluate(Model.calibrate(CURVE, VOLS, PAYER, mean_reversion=0.03), PAYER, "price, theta, vega")
    prices, risk = book.price("theta"), book.risk(["vega"])
    assert book.price("theta", threads=1).equals(prices)
    with pytest.raises(Error, match="threads"):
        book.risk(threads=0)
    assert list(prices.columns) == ["id", "price", "message", "theta"] and prices["theta"][1] == expected.value("theta")
    assert list(risk.query("id == 'a'")["value"]) == list(expected.values("vega"))
    assert PRICER.price(book.model("a"), book.trade("a")) == expected.value("price")


@pytest.mark.parametrize(
    "cells", [{"exercises": []}, {"start": pd.Timestamp("2026-01-14 23:00")}, {"notional": [1, None]}, {"rate": True}]
)
def test_a_cell_that_would_have_to_be_guessed_fails_its_row(cells: dict[str, Any]) -> None:
    with pytest.warns(PricingWarning, match=f"row 0, column {next(iter(cells))}"):
        assert Book(frame(ROW | cells), CURVE, VOLS).price()["price"].isna().all()


def test_a_table_carries_the_options_of_its_reading() -> None:
    local = frame(ROW | {"rate": "4,0%", "start": "15/01/2026", "desk": "rates"})
    book = Book(Table(local, decimal="comma", ignore_columns=["desk"]), CURVE, VOLS)
    assert book.price().equals(Book(frame(ROW), CURVE, VOLS).price())


def test_a_book_on_many_curves_pickles() -> None:
    book = Book(frame(ROW | {"discount": "curve 7"}), {f"curve {i}": CURVE for i in range(500)}, VOLS)
    assert pickle.loads(pickle.dumps(book)).price().equals(book.price())


def test_a_repeated_id_fails_its_row() -> None:
    with pytest.warns(PricingWarning, match="row 1, column id: 'a' is also the id on row 0"):
        assert list(Book(frame(ROW, ROW), CURVE, VOLS).price()["price"].notna()) == [True, False]


def test_a_frame_has_no_notes() -> None:
    assert list(Book(frame(ROW | {"id": "# 1"}, ROW), CURVE, VOLS).price()["id"]) == ["# 1", "a"]


def test_words_among_the_fixings_are_a_fault_only_under_a_curve() -> None:
    past, swap = {"date": TODAY, "curve": 0.03}, frame(ROW | {"type": "cancellable-swap", "start": TODAY})
    plain, sourced = (Book(swap, CURVE, VOLS, fixings=frame(past | more)).price() for more in ({}, {"source": "ECB"}))
    assert plain.equals(sourced) and not plain.equals(Book(swap, CURVE, VOLS).price())
    with pytest.warns(PricingWarning, match="fixings, row 0, column curve: 'high' is not a number"):
        Book(swap, CURVE, VOLS, fixings=frame(past | {"curve": "high"})).price()
