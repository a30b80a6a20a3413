"""Values as people have them give the plain values' result. Doubtful ones are refused by name."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from bermudan import Curve, Error, Model, Pricer, Trade, Vols
from bermudan._arguments import Dates
from support import CURVE, END, EXAMPLES, MODEL, PAYER, PRICER, START, TODAY, VOLS

DAYS = ["2026-01-15", "2030-01-15"]


def pillars(curve: Curve) -> Any:
    return curve.report().values("pillars").tolist()


def quotes(vols: Vols) -> list[Any]:
    return sorted(vols.report().values("quotes").tolist())


@pytest.mark.parametrize(
    "dates",
    [
        DAYS,
        map(date.fromisoformat, DAYS),
        [datetime(2026, 1, 15), pd.Timestamp("2030-01-15")],
        np.array(DAYS),
        np.array(DAYS, dtype="datetime64[D]"),
        np.array(DAYS, dtype="datetime64[ns]"),
        pd.to_datetime(DAYS),
        pd.Series(pd.to_datetime(DAYS), index=[7, 3]),
        pd.to_datetime(DAYS).tz_localize("Asia/Tokyo"),
    ],
)
def test_dates(dates: Dates) -> None:
    assert [row[0] for row in pillars(Curve(TODAY, dates, [0.9, 0.8]))] == [46037, 47498]


@pytest.mark.parametrize(
    "values",
    [
        (0.75, 0.5),
        [Decimal("0.75"), np.float32(0.5)],
        np.array([0.5, 9, 0.75])[::-2],
        np.array([0.75, 0.5], dtype=">f4"),
        pd.Series([0.75, 0.5], index=[1, 0]),
        pd.Series([0.75, 0.5], dtype="Float64"),
    ],
)
def test_numbers(values: Any) -> None:
    assert [row[1] for row in pillars(Curve(TODAY, DAYS, values))] == approx([0.75, 0.5], abs=1e-15)


def test_options_of_every_type() -> None:
    def schedule(**options: Any) -> Any:
        return Trade.swaption(START, END, 1, 0.04, side="payer", **options).report().values("exercises").tolist()

    holidays = [date(2028, 1, 13), np.datetime64("2029-01-12")]
    typed = schedule(notice=2.0, calendar="weekends", holidays=holidays, first_exercise=date(2027, 6, 1), stub=None)
    plain = schedule(notice="2", calendar="weekends", holidays="2028-01-13,2029-01-12", first_exercise="2027-06-01")
    assert typed == plain
    assert typed[0][0] == 46764
    assert Curve(TODAY, [START], [0.9], extrapolate=np.True_).discount(date(2027, 1, 15)) == approx(0.81)
    stepped = Model.hull_white(CURVE, 0.5, 0.01, reversion_steps={date(2025, 1, 16): 0.03})
    assert PRICER.price(stepped, PAYER) == approx(PRICER.price(MODEL, PAYER), rel=1e-3)


def test_curves_from_frames_and_files() -> None:
    path = EXAMPLES / "curves.csv"
    frame = pd.read_csv(path, parse_dates=["date"])
    expected = pillars(Curve(frame["date"][0], frame["date"], frame["EUR-ESTR"]))
    for table in (path, str(path), frame, frame.set_index("date"), frame.set_index("date").rename_axis(None)):
        assert pillars(Curve.from_table(table)["EUR-ESTR"]) == expected
    frame.loc[3, "EUR-ESTR"] = np.nan
    assert pillars(Curve.from_table(frame)["EUR-ESTR"]) == expected[:2] + expected[3:]


def test_vols_from_a_matrix_a_cube_and_a_list() -> None:
    matrix = pd.DataFrame({"1Y": [0.005, None], 10: ["0.7%", "80bp"]}, index=["6M", "1Y6M"])
    expected = quotes(Vols([0.5, 0.5, 1.5], [1, 10, 10], [0.005, 0.007, 0.008], type="normal"))
    assert quotes(Vols.from_table(matrix, type="normal")) == expected

    options = {"type": "normal", "strikes": "offset"}
    cube = pd.DataFrame({"Expiry": ["1Y"], "Tenor": ["5Y"], "-0.01": [0.009], 0.0: [0.008]})
    listed = pd.DataFrame({"expiry": 1, "tenor": 5, "strike": [-0.01, 0], "vol": [0.009, 0.008]})
    for table in (cube, cube.set_index(["Expiry", "Tenor"]), listed):
        assert quotes(Vols.from_table(table, **options)) == [[1, 5, -0.01, 0.009], [1, 5, 0, 0.008]]


REFUSALS: dict[str, Callable[[], object]] = {
    "start is 46037; pass a date": lambda: Trade.bond(46037, END, 1, 0.04),  # type: ignore[arg-type]
    "start is '03/04/2027'": lambda: Trade.bond("03/04/2027", END, 1, 0.04),
    "start is '2027-02-30'": lambda: Trade.bond("2027-02-30", END, 1, 0.04),
    "has a time of day": lambda: CURVE.discount(datetime(2027, 1, 14, 23)),
    "2027-01-14 23:00:00, which": lambda: CURVE.discount(np.datetime64("2027-01-14T23")),
    "datetime64('2027-01'); pass a date": lambda: CURVE.discount(np.datetime64("2027-01")),
    "dates[1] is NaT": lambda: Curve(TODAY, pd.to_datetime(pd.Series([START, None])), [0.9, 0.8]),
    "end: ": lambda: Trade.bond(START, date(2500, 1, 1), 1, 0.04),
    "2 dates and 1 values": lambda: Curve(TODAY, DAYS, [0.9]),
    "1 expiries and 1 tenors and 2 strikes": lambda: Vols(1, 1, 0.01, [0, 0.01], type="normal"),
    "2 shifts and 1 tenors": lambda: CURVE.shifted([0.01, 0.02], tenors=[1]),
    "1 exercises and 2 payments": lambda: Trade.cashflows([START], DAYS, [1]),
    "2 dates and 1 rates": lambda: PAYER.with_fixings(DAYS, [0.01]),
    "2 vols and 0 steps": lambda: Model.hull_white(CURVE, 0, [0.01, 0.02]),
    "exercises is empty": lambda: Trade.swaption(START, END, 1, 0.04, exercises=[], side="payer"),
    "rate is '4%'": lambda: Trade.bond(START, END, 1, "4%"),
    "notional is True": lambda: Trade.bond(START, END, True, 0.04),
    "values[1] is masked": lambda: Curve(TODAY, DAYS, np.ma.array([0.9, 0.8], mask=[False, True])),
    "values is of type ndarray, not a flat list": lambda: Curve(TODAY, DAYS, np.ones((1, 2))),
    "values is of type dict": lambda: Curve(TODAY, DAYS, {0.9: 1, 0.8: 2}),  # type: ignore[arg-type]
    "notional is of type DataFrame": lambda: Trade.bond(START, END, pd.DataFrame([5e6]), 0.04),
    "more than one option": lambda: Pricer(method="tree; steps=5"),
    "no NUL": lambda: Pricer(method="tree\0"),
    "model is of type Trade; pass a bermudan.Model": lambda: PRICER.price(PAYER, MODEL),  # type: ignore[arg-type]
    "vols is of type NoneType": lambda: Model.calibrate(CURVE, None, PAYER, mean_reversion=0),  # type: ignore[arg-type]
    "add a column tenor": lambda: Vols.from_table(pd.DataFrame({"expiry": [1], 0.02: [0.01]}), type="normal"),
    "vols, row 0, column 5Y: 'low'": lambda: Vols.from_table(
        pd.DataFrame({"expiry": [1], "5Y": ["low"]}), type="black"
    ),
    "vols has no column expiry": lambda: Vols.from_table(pd.DataFrame({"1Y": [0.01], "5Y": [0.01]}), type="normal"),
    "curves has two columns": lambda: Curve.from_table(pd.DataFrame({"date": DAYS, "eur": 1, "EUR": 1})),
    "the nearest is weight": lambda: Model.calibrate_basket(CURVE, VOLS, pd.DataFrame({"weights": [1]})),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusals(words: str) -> None:
    with pytest.raises(Error, match=re.escape(words)):
        REFUSALS[words]()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"date,EUR\n2026-01-15,1\n2027-01-15,0,98\n", "line 3, column 3: '98' is under no heading"),
    ],
)
def test_a_file_that_makes_no_table_is_refused(tmp_path: Path, content: bytes, words: str) -> None:
    (tmp_path / "curves.csv").write_bytes(content)
    with pytest.raises(Error, match=words):
        Curve.from_table(tmp_path / "curves.csv")


def test_a_file_is_read_as_the_command_reads_it(tmp_path: Path) -> None:
    (tmp_path / "curves.csv").write_bytes("date;EUR\r\n15.01.2026;1\r\n15.01.2027;0,98\r\n".encode("utf-16"))
    assert Curve.from_table(tmp_path / "curves.csv")["EUR"].discount("2027-01-15") == approx(0.98)


def test_the_librarys_message_and_status_are_raised() -> None:
    with pytest.raises(Error, match="unknown option 'acuracy' for pricer; the nearest is accuracy") as caught:
        Pricer(acuracy=1e-6)
    assert caught.value.status == "invalid_argument"
    with pytest.raises(Error, match="only a bond") as caught:
        PRICER.evaluate(MODEL, PAYER, "accrued")
    assert caught.value.status == "unsupported"
    with pytest.raises(TypeError, match="swaption, cancellable_swap, bond"):
        Trade()
