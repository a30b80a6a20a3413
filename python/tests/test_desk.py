"""A desk's own files and shorthand give the result of clean files, or say what is wrong."""

import pickle
import warnings

import pandas as pd
import pytest

from bermudan import Book, Curve, Error, Model, PricingWarning, Table, Trade, Vols
from support import CURVE, END, MODEL, PAYER, PRICER, ROOT, START, VOLS

DESK = ROOT / "tests/data/desk"
ESTR = {"discount": "OIS", "convention": "eur-estr", "mean_reversion": 0.03}


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    monkeypatch.chdir(DESK)


def market():
    return Curve.from_table("curves.csv"), Vols.from_table("vols.csv", type="normal")


def prices(trades, *own_market, **options):
    return list(Book(trades, *(own_market or market()), **options).price()["price"])


def said(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        work()
    return "\n".join(str(warning.message) for warning in caught)


def test_reading_and_pricing_change_no_input():
    before = {file: file.read_bytes() for file in DESK.iterdir()}
    said(lambda: prices("two_sheets.xlsx", Curve.from_table("all_in_one.xlsx"), market()[1]))
    assert {file: file.read_bytes() for file in DESK.iterdir()} == before


def test_a_zero_curve_need_not_list_the_valuation_date():
    curves = Curve.from_table("zero.csv", values="zero", valuation="2026-01-15")
    assert prices("one.csv", curves, market()[1]) == pytest.approx(prices("one.csv"), rel=1e-9)
    assert "first row's, 2027-01-15" in said(lambda: Curve.from_table("zero.csv", values="zero"))


@pytest.mark.parametrize("read", [str, pd.read_csv])
def test_a_vendors_export_in_basis_points_and_per_cent_gives_the_clean_price(read):
    curves = Curve.from_quotes("quotes.csv", valuation="2026-01-15")
    clean = pytest.approx(prices("sofr_trade.csv", curves, market()[1]), rel=1e-9)
    ois = {"curve": "SOFR", "type": "ois", "convention": "usd-sofr"}
    vendors = Curve.from_quotes(read("vendor_quotes.csv"), valuation="2026-01-15", quote_set=ois)
    with pytest.warns(PricingWarning, match="read as (basis points|the expiries)"):
        assert prices("sofr_trade.csv", vendors, Vols.from_table(read("vols_bp.csv"), type="normal")) == clean
    stated = Vols.from_table(read("vols_percent.csv"), type="normal", units="percent")
    assert prices("sofr_trade.csv", curves, stated) == clean
    with pytest.raises(Error, match="the option units"):
        Vols.from_table(read("vols_percent.csv"), type="normal")


@pytest.mark.parametrize("read", [str, pd.read_csv])
def test_a_booking_systems_export_is_priced_with_its_sold_trades_negative_and_totalled(read):
    (one,), book = prices("one.csv"), pickle.loads(pickle.dumps(Book(read("export.csv"), *market(), **ESTR)))
    rows, totals = book.price(), book.price(by="counterparty")
    assert list(rows["price"]) == pytest.approx([one, -0.4 * one, one], rel=1e-9)
    assert list(rows["book"]) == ["RATES1", "RATES1", "RATES2"]
    assert list(totals["counterparty"]) == ["ACME", "BANK"] and list(totals["trades"]) == [2, 1]
    assert list(totals["price"]) == pytest.approx([0.6 * one, one], rel=1e-9)
    vegas = book.risk("vega", by="counterparty").groupby("counterparty")["value"].sum()
    assert vegas["BANK"] > 0 and vegas["ACME"] == pytest.approx(0.6 * vegas["BANK"], rel=1e-6)


def test_risk_is_gathered_and_scenarios_are_totalled():
    book, shifts = Book("export.csv", *market(), **ESTR), pd.DataFrame([{"scenario": "up", "type": "curve"}])
    vega, matrix = book.risk("vega")["value"].sum(), book.risk(by="all", vega_matrix=True).set_index("expiry")
    assert matrix[["1Y", "2Y", "5Y", "10Y"]].to_numpy().sum() == pytest.approx(vega, rel=1e-12)
    gathered = book.risk("delta_discount", by=["book", "currency"], tenors=["1Y", "10Y"])
    assert list(gathered["bucket"]) == ["1Y", "10Y"] * 2 and set(gathered["curve"]) == {"OIS"}
    assert gathered["value"].sum() == pytest.approx(book.risk("delta_discount")["value"].sum(), rel=1e-12)
    rows, totals = (book.revalue(shifts.assign(shift="1bp"), by=by)["pnl"] for by in (None, "all"))
    assert list(totals) == [rows[0] + rows[1] + rows[2]]


def test_unknown_columns_are_named_at_once_and_may_be_renamed():
    with pytest.raises(Error, match="'Nennwert', 'Kupon'"):
        prices("german.csv")
    renames = {"Kupon": "rate", "Nennwert": "notional"}
    assert prices("german.csv", columns=renames) == prices(Table("german.csv", columns=renames)) == prices("one.csv")


def test_no_trade_is_passed_over_in_silence():
    sheets = Curve.from_table("all_in_one.xlsx"), Vols.from_table("all_in_one.xlsx", type="normal")
    assert "not sheet Bonds" in said(lambda: Book("two_sheets.xlsx", *sheets))
    assert "line 3 is skipped" in said(lambda: Book("hash.csv", *market()))


@pytest.mark.filterwarnings("ignore::bermudan.PricingWarning")
def test_one_workbook_holds_every_input_and_a_sheet_can_be_named():
    file = "all_in_one.xlsx"
    sheets = Curve.from_table(file), Vols.from_table(file, spreads=file, type="normal")
    assert Book(file, *sheets, fixings=file, mean_reversion=0.03).price()["price"].notna().all()
    assert list(Book("two_sheets.xlsx#Bonds", *sheets).price()["id"]) == ["b"]


def test_a_per_cent_typed_as_a_decimal_is_named():
    with pytest.warns(PricingWarning, match="3 of 3 rows have warnings"):
        messages = Book("slips.csv", market()[0]).price()["message"]
    assert all(value in message for value, message in zip(["0.875", "0.45", "0.15"], messages, strict=True))
    assert "-0.5" in said(lambda: Vols.from_table("cube_percent.csv", type="normal", strikes="offset"))


@pytest.mark.parametrize("model", [MODEL, Model.black_karasinski(CURVE, 0.03, 0.2)])
def test_a_per_cent_is_named_without_a_book_too(model):
    def bond():
        return Trade.bond(START, END, 1, 0.875)

    assert "0.875" in said(lambda: PRICER.price(model, bond()))
    assert "0.875" in said(lambda: PRICER.price_many(model, [bond()]))


def test_one_trade_needs_no_table_and_may_be_typed_in_shorthand():
    receiver = ESTR | {"side": "receiver", "notional": "100m", "rate": "2.8%"}
    short = prices(None, start="1Y", end="9Y", **receiver)
    assert short == prices(None, start="2027-01-19", end="2036-01-19", **receiver) and short[0] > 1e6
    european = ESTR | {"notional": "1m", "rate": "atm", "start": "5Y", "end": "5Y", "exercise": "european"}
    assert prices(None, side="payer", **european) == pytest.approx(prices(None, side="receiver", **european), rel=1e-9)


def test_an_error_cell_never_becomes_a_default():
    with pytest.warns(PricingWarning, match="line 3, column credit_spread: .*#N/A"):
        results = Book("na_spread.xlsx", {"EUR-ESTR": CURVE}, VOLS, credit_spread=0.01).price()
    assert list(results["price"].isna()) == [False, True]


def test_a_spread_that_a_frame_has_lost_is_warned_of():
    bond = {"type": "bond", "notional": 1, "rate": 0.04, "start": START, "end": END, "mean_reversion": 0.03}
    trades = pd.DataFrame([bond | {"id": "a", "credit_spread": 0.01}, bond | {"id": "b"}])
    assert "row 1, column credit_spread is missing" in said(lambda: Book(trades, CURVE, VOLS))


def test_a_sold_option_is_the_opposite_of_a_bought_one():
    sold = Trade.swaption(START, END, 1, 0.04, side="payer", position="short")
    assert PRICER.price(MODEL, sold) == -PRICER.price(MODEL, PAYER)
