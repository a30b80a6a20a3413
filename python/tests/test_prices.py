"""Each way to a number, against the independent reference file or a closed form."""

import json
import math
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from bermudan import Book, Curve, Error, Model, PricingWarning, Trade, Vols, implied_vol
from support import CURVE, END, EUROPEAN, MODEL, PAYER, PRICER, ROOT, S1, START, TODAY, VOLS, bachelier_european

CASES = json.loads((ROOT / "tests/data/gaussian.json").read_text())
PAST_THE_CURVE = Trade.cashflows([START], [date(2070, 1, 15)], [1])


def options_of(terms: dict[str, Any]) -> dict[str, Any]:
    return dict(pair.strip().split("=") for pair in terms["options"].split(";") if pair)


def curve_of(terms: dict[str, Any] | None) -> Any:
    return terms and Curve(terms["valuation"], terms["dates"], terms["values"], **options_of(terms))


def trade_of(case: dict[str, Any]) -> Trade:
    if "cashflows" in case:
        return Trade.cashflows(*([row[i] for row in case["cashflows"]] for i in range(3)))
    terms = case["swaption"]
    amounts = terms["notionals"], terms["rates"]
    return Trade.swaption(terms["start"], terms["end"], *amounts, exercises=terms.get("exercises"), **options_of(terms))


@pytest.mark.filterwarnings("ignore::bermudan.PricingWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_prices(case: dict[str, Any]) -> None:
    model = Model.hull_white(curve_of(case["discount"]), forward=curve_of(case.get("forward")), **case["hull_white"])
    trade, tolerance = trade_of(case), case["tolerance"]
    assert PRICER.price(model, trade) == approx(case["price"], abs=tolerance)
    if "europeans" in case:
        europeans = PRICER.evaluate(model, trade, "europeans").table("europeans")["europeans"]
        assert list(europeans.index) == case["exercise_dates"]
        assert list(europeans) == approx(case["europeans"], abs=tolerance)


@pytest.mark.parametrize(
    "trade",
    [
        Trade.bond(TODAY, END, 1, 0.04, right="put"),
        Trade.cancellable_swap(TODAY, END, 1, 0.04, side="receiver").with_fixings([TODAY], [0.05]).with_fees(0),
    ],
)
def test_the_right_in_a_bond_or_swap_is_a_swaption(trade: Trade) -> None:
    assert PRICER.evaluate(MODEL, trade, "option").value("option") == approx(S1, abs=1e-8)


def test_an_accreter_compounds_and_is_called_at_its_price() -> None:
    accreter = Trade.accreter(TODAY, END, 100, 0.08, call_dates=[START], call_prices=1.01)
    assert accreter.report().table("fixed_flows")["amount"].item() == approx(100 * 1.08**10)
    certain = Model.hull_white(CURVE, 0.03, 0)
    assert PRICER.price(certain, accreter) == approx(1.01 * 108 * math.exp(-0.04))


def test_a_fee_is_paid_on_exercise() -> None:
    certain, deep = Model.hull_white(CURVE, 0, 0), Trade.swaption(START, END, 1, 0, side="payer", exercises=START)
    assert PRICER.price(certain, deep.with_fees(0.01)) == approx(0.99 * math.exp(-0.04) - math.exp(-0.4))


def test_curves() -> None:
    par = Curve.bootstrap(TODAY, ["swap 5Y", "swap 20Y"], [0.04, 0.04], clock="30/360")
    assert par.valuation == TODAY
    assert par.discount(END) == approx(1.04**-10)
    assert par.shifted(0.01).discount(END) == approx(1.04**-10 * math.exp(-0.1))
    twisted = par.shifted([0.01, -0.01], tenors=[5, 20]).report().table("pillars")
    assert list(twisted["zero"]) == approx([math.log(1.04) + 0.01, math.log(1.04) - 0.01])
    projection = Curve.bootstrap(TODAY, "swap 20Y", 0.04, discount=CURVE, clock="30/360")
    assert projection.discount(END) == approx(1.04**-10)


@pytest.mark.parametrize(
    "model",
    [
        Model.calibrate(CURVE, VOLS, EUROPEAN, mean_reversion=0.03),
        Model.calibrate(CURVE, Vols(1, 5, 0.004, type="normal").shifted(1, change="relative"), PAYER, mean_reversion=0),
        Model.calibrate_basket(
            CURVE, VOLS, pd.DataFrame([{"expiry": 1, "tenor": "9Y", "strike": 0.04}]), mean_reversion=0
        ),
        Model.markov_functional(
            CURVE, VOLS, [date(year, 1, 15) for year in range(2026, 2036)], kind="swap", mean_reversion=0
        ),
    ],
)
def test_a_calibrated_model_meets_bachelier(model: Model) -> None:
    assert PRICER.price(model, EUROPEAN) == approx(bachelier_european(0.008), abs=1e-7)


def test_lognormal_models_agree_without_mean_reversion() -> None:
    karasinski, derman_toy = Model.black_karasinski(CURVE, 0, 0.2), Model.black_derman_toy(CURVE, 0.2)
    assert PRICER.price(karasinski, PAYER) == approx(PRICER.price(derman_toy, PAYER), abs=1e-8)
    assert PRICER.price(Model.black_karasinski(CURVE, 0.1, 0.2), PAYER) < 0.9 * PRICER.price(derman_toy, PAYER)


def test_the_simulated_models_hold_ho_lee() -> None:
    years = [date(year, 1, 15) for year in range(2025, 2036)]
    exact = PRICER.price(Model.hull_white(CURVE, 0, 0.01), PAYER)
    assert PRICER.price(Model.g2(CURVE, 0, 0.01, 0, 0.01, -0.5), PAYER) == approx(exact, abs=1e-6)
    for model in (
        Model.ritchken_sankarasubramanian(CURVE, 0, 0.01, elasticity=0),
        Model.lmm(CURVE, years, pd.DataFrame({"level": [0.006], "again": [0.008]}), shift=1),
        Model.lmm_calibrate(CURVE, years, shift=1, factors=1, hump=[0, 0, 0, 0.01]),
    ):
        assert PRICER.price(model, PAYER) == approx(exact, abs=3e-5)
    with pytest.raises(Error, match=r"loadings\[1\] has 1 numbers"):
        Model.lmm(CURVE, years, [[0.1, 0.1], [0.1]])


def test_flat_caps_strip_to_flat_caplets() -> None:
    caps = Vols([1, 3], [0.5, 0.5], [0.2, 0.2], [0.03, 0.03], type="black", quotes="cap", strikes="absolute")
    assert list(caps.strip_caplets(CURVE).report().table("quotes")["vol"].round(9).unique()) == [0.2]


def test_the_table_of_sabrs_fits_gives_the_quotes_back() -> None:
    strikes, quoted = [0.03, 0.04, 0.05], [0.0079, 0.008, 0.0086]
    fitted = Vols([1] * 3, [9] * 3, quoted, strikes, type="normal", strikes="absolute", smile="sabr")
    given = Vols.from_table(fitted.smiles(CURVE).table("sabr"), type="normal")
    model = Model.calibrate(CURVE, given, EUROPEAN, mean_reversion=0.03)
    assert PRICER.price(model, EUROPEAN) == approx(bachelier_european(0.008), rel=1e-4)


def test_implied_numbers() -> None:
    assert EUROPEAN.implied_vol(CURVE, bachelier_european(0.007), type="normal") == approx(0.007)
    assert implied_vol(0.03 / math.sqrt(2 * math.pi), 0.04, 0.04, 4, 1.5, type="normal", side="payer") == approx(0.01)
    price = PRICER.price(MODEL, Trade.bond(TODAY, END, 1, 0.04, credit_spread=0.0125))
    assert PRICER.implied_spread(MODEL, Trade.bond(TODAY, END, 1, 0.04), price) == approx(0.0125)


def test_results_as_numbers_arrays_and_frames() -> None:
    result = PRICER.evaluate(MODEL, PAYER, ["Price", "exercise_dates", "exercise_boundary", "vega"])
    assert result.names == ("price", "exercise_dates", "exercise_boundary", "vega")
    assert result.value("PRICE") == approx(S1, abs=1e-8)
    assert result.values("exercise_dates")[0] == 46037
    assert result.values("exercise_boundary").shape == (9, 2)
    assert result.table("exercise_boundary")["date"][0] == pd.Timestamp(START)
    up, down = (PRICER.price(Model.hull_white(CURVE, 0.03, vol), PAYER) for vol in (0.0101, 0.0099))
    assert result.table("vega").loc["throughout", "vega"] == approx((up - down) / 2, rel=1e-4)
    assert MODEL.report().table("fit").shape == (0, 10)
    with pytest.raises(Error, match="has 9 numbers"):
        result.value("exercise_dates")
    with pytest.raises(Error, match="no 'theta'; it has price, exercise_dates"):
        result.value("theta")


def test_many_prices() -> None:
    certain = Model.hull_white(CURVE, 0, 0)
    assert list(PRICER.price_many(MODEL, [PAYER] * 3)) == approx([S1] * 3, abs=1e-8)
    assert list(PRICER.price_many([certain, MODEL], [EUROPEAN, PAYER])) == approx(
        [bachelier_european(1e-9), S1], abs=1e-8
    )
    assert PRICER.price_many(MODEL, []).shape == (0,)


def test_a_failure_among_many_is_raised_or_else_warned_of() -> None:
    trades = [PAYER, PAST_THE_CURVE, PAYER]
    with pytest.raises(Error, match=r"trades\[1\]: .*2070-01-15"):
        PRICER.price_many(MODEL, trades)
    with pytest.warns(PricingWarning, match=r"trades\[1\] has no price: .*2070-01-15"):
        prices = PRICER.price_many(MODEL, trades, keep_going=True)
    np.testing.assert_allclose(prices, [S1, np.nan, S1], atol=1e-8)
    with pytest.raises(Error, match="2 models for 3 trades"):
        PRICER.price_many([MODEL, MODEL], trades, keep_going=True)


@pytest.mark.parametrize(
    "ask",
    [
        lambda model: PRICER.price(model, PAYER),
        lambda model: PRICER.evaluate(model, PAYER, "vega"),
        lambda model: PRICER.price_many(model, [PAYER]),
        lambda model: PRICER.implied_spread(model, Trade.bond(TODAY, END, 1, 0.04), 0.5),
    ],
)
def test_a_quote_that_was_not_met_is_warned_of_at_the_callers_line(ask: Callable[[Model], object]) -> None:
    collapsing = Vols([1, 2], [5, 5], [0.02, 0.002], type="normal")
    model = Model.calibrate(CURVE, collapsing, PAYER, mean_reversion=0.03)
    with pytest.warns(PricingWarning) as caught:
        ask(model)
    assert tuple(str(warning.message) for warning in caught) == model.report().warnings
    assert caught[0].filename == __file__


def test_a_shift_that_moves_nothing_is_warned_of() -> None:
    with pytest.warns(PricingWarning, match="moves nothing"):
        CURVE.shifted([0, 0.01, 0], tenors=[1, 2, 3])
    with pytest.warns(PricingWarning, match="moves nothing"):
        VOLS.shifted([0, 0.001], expiries=[1, 2], change="absolute")


def test_caplets_a_quoted_bond_and_fpml():
    curve = Curve("2026-01-15", ["2046-01-15"], [0.55])
    model = Model.hull_white(curve, 0.03, 0.002)
    caplets = Vols([1], [1], [0.01], type="normal", quotes="caplet")
    floored = Trade.swaption("2027-01-15", "2030-01-15", 1, 0.03, side="payer", floor=[0.02, 0.025, 0.03])
    with pytest.warns(PricingWarning, match="own volatility"):
        unadjusted = PRICER.price(model, floored)
    assert PRICER.price(model.with_caplets(caplets), floored) > 2 * unadjusted

    bond = Trade.bond(
        "2025-01-15", "2031-01-15", 100, 0.05, convention="us-corporate", settlement_days=0, quoted_price=99.99
    )
    assert PRICER.evaluate(model, bond, "clean_price").value("clean_price") == approx(99.99)

    folder = ROOT / "examples" / "fpml"
    with pytest.warns(PricingWarning):
        ours, theirs = (
            Book(folder, curve, party=party, mean_reversion=0.03, model_vols=0.01).price()["price"]
            for party in ("us", "them")
        )
    assert len(ours) == 2 and list(ours) == list(-theirs)
