"""Every kind of object: it pickles, it is freed, and between them they reach all of the C API."""

import gc
import pickle
import re
import subprocess
import sys
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import bermudan
from bermudan import Book, Curve, Error, Model, Pricer, PricingWarning, Trade, Vols, _library
from support import CURVE, END, EUROPEAN, EXAMPLES, MODEL, PAYER, PRICER, ROOT, ROW, START, TODAY, UP, VOLS

YEARS = [date(year, 1, 15) for year in range(2026, 2031)]
QUOTES = pd.DataFrame({"type": "swap", "tenor": ["2Y", "10Y"], "rate": 0.04})
OPTION = pd.DataFrame({"expiry": ["1Y"], "tenor": ["5Y"]})
MAKERS: dict[str, Callable[[], Any]] = {
    "curve": lambda: Curve(TODAY, [END], [0.7]),
    "bootstrapped": lambda: Curve.bootstrap(TODAY, ["swap 10Y"], [0.04], discount=CURVE),
    "shifted curve": lambda: CURVE.shifted(0.01),
    "vols": lambda: Vols(1, 5, 0.2, type="black"),
    "caplets": lambda: Vols(2, 0.5, 0.2, 0.03, type="black", quotes="cap", strikes="absolute").strip_caplets(CURVE),
    "sabr": lambda: Vols.sabr(1, 5, 0.008, 0, 0.2, 0.3, type="normal"),
    "shifted vols": lambda: VOLS.shifted(0.1, change="relative"),
    "swaption": lambda: Trade.swaption(START, END, 1, 0.04, side="receiver").with_fees(0.001),
    "swap": lambda: Trade.cancellable_swap(TODAY, END, 1, 0.04, side="payer").with_fixings(TODAY, 0.03),
    "bond": lambda: Trade.bond(TODAY, END, 1, 0.04),
    "accreter": lambda: Trade.accreter(TODAY, END, 1, 0.04),
    "cashflows": lambda: Trade.cashflows(START, END, 1),
    "hull-white": lambda: Model.hull_white(CURVE, 0.03, [0.01, 0.02], steps=[START]),
    "with caplets": lambda: MODEL.with_caplets(MAKERS["caplets"]()),
    "karasinski": lambda: Model.black_karasinski(CURVE, 0.03, 0.2),
    "derman-toy": lambda: Model.black_derman_toy(CURVE, 0.2),
    "markov": lambda: Model.markov_functional(CURVE, VOLS, YEARS, kind="libor", mean_reversion=0),
    "g2": lambda: Model.g2(CURVE, 0.03, 0.01, 0.5, 0.008, -0.7),
    "ritchken": lambda: Model.ritchken_sankarasubramanian(CURVE, 0.03, 0.05, elasticity=0.5),
    "lmm": lambda: Model.lmm(CURVE, YEARS, np.array([[0.15, 0.1], [0.2, -0.05]])),
    "fitted lmm": lambda: Model.lmm_calibrate(CURVE, YEARS, swaptions=Vols(1, 2, 0.2, type="black"), factors=1),
    "calibrated": lambda: Model.calibrate(CURVE, VOLS, PAYER, forward=CURVE.shifted(0.002), mean_reversion=0.03),
    "basket": lambda: Model.calibrate_basket(CURVE, VOLS, mean_reversion=0.03),
    "from a table": lambda: Curve.from_table(EXAMPLES / "curves.csv")["EUR-ESTR"],
    "from quotes": lambda: Curve.from_quotes(QUOTES, valuation=TODAY)["discount"],
    "listed vols": lambda: Vols.from_table(OPTION.assign(vol=0.008), type="normal"),
    "listed basket": lambda: Model.calibrate_basket(CURVE, VOLS, OPTION, mean_reversion=0.03),
    "row's trade": lambda: MAKERS["book"]().trade("a"),
    "row's model": lambda: MAKERS["book"]().model("a"),
    "book": lambda: Book(pd.DataFrame([ROW]), CURVE, VOLS, fixings=pd.DataFrame({"curve": [0.03]}, index=[TODAY])),
    "pricer": lambda: Pricer(method="tree", steps=50),
    "smiles": lambda: VOLS.smiles(CURVE),
    "result": lambda: PRICER.evaluate(MODEL, PAYER, "price, vega, cashflows"),
}


def contents(thing: Any) -> object:
    if isinstance(thing, Book):
        return [frame.to_dict() for frame in (thing.price(), thing.risk(), thing.revalue(pd.DataFrame([UP])))]
    if isinstance(thing, Pricer):
        return thing.price(MODEL, PAYER)
    result = thing if isinstance(thing, bermudan.Result) else thing.report()
    return {name: result.table(name).to_dict("split") for name in result.names}


@pytest.mark.parametrize("name", MAKERS)
def test_a_pickled_object_comes_back_the_same(name: str) -> None:
    made = MAKERS[name]()
    again = pickle.loads(pickle.dumps(made))
    assert type(again) is type(made)
    assert contents(again) == contents(made)


def test_a_pickle_prices_the_same_in_another_process() -> None:
    inputs = Pricer(accuracy=1e-5), MAKERS["calibrated"](), PAYER
    script = "import pickle, sys; pricer, *rest = pickle.load(sys.stdin.buffer); print(pricer.price(*rest))"
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(inputs))
    assert float(printed) == inputs[0].price(*inputs[1:])


def test_changing_an_array_changes_neither_the_object_nor_its_pickle() -> None:
    values = np.array([0.7])
    curve = Curve(TODAY, pd.to_datetime([END]), values)
    values[0] = 0.5
    assert pickle.loads(pickle.dumps(curve)).discount(END) == curve.discount(END) == pytest.approx(0.7)


def test_a_pickled_error_keeps_its_status() -> None:
    again = pickle.loads(pickle.dumps(Error("too far", "no_solution")))
    assert (str(again), again.status) == ("too far", "no_solution")


def test_a_handle_is_freed_with_its_object() -> None:
    curve = MAKERS["curve"]()
    handle = _library.ffi.cast("berm_curve *", curve._handle)
    assert _library.call_for_number("berm_curve_discount", handle, 46037) > 0
    del curve
    with pytest.raises(Error, match="has been freed"):
        _library.call_for_number("berm_curve_discount", handle, 46037)


class Recorder:
    def __init__(self, library: object) -> None:
        self.library = library
        self.called: set[str] = set()

    def __getattr__(self, name: str) -> Callable[..., object]:
        def record(*arguments: Any) -> object:
            self.called.add(name)
            return getattr(self.library, name)(*arguments)

        return record


def test_every_function_of_the_header_is_reached_from_python(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    recorder = Recorder(_library.lib)
    monkeypatch.setattr(_library, "lib", recorder)
    with bermudan.progress(None):
        for make in MAKERS.values():
            contents(make())
    assert CURVE.valuation == TODAY and CURVE.discount(TODAY) == 1 and _library.version() == bermudan.__version__
    PRICER.implied_spread(MODEL, MAKERS["bond"](), 0.9)
    EUROPEAN.implied_vol(CURVE, 0.02, type="normal")
    bermudan.implied_vol(0.004, 0.04, 0.04, 1, 1, type="normal", side="payer")
    later = bermudan.advance(START, "1Y")
    rate, years = CURVE.forward_rate(START, later), bermudan.year_fraction(START, later, "act/360")
    assert rate * years == pytest.approx(CURVE.discount(START) / CURVE.discount(later) - 1, abs=1e-15)
    assert CURVE.swap_rate(START, later) * CURVE.annuity(START, later) == pytest.approx(
        CURVE.discount(START) - CURVE.discount(later), abs=1e-15
    )
    smile = bermudan.Vols([1, 1], [5, 5], [0.008, 0.009], [0.03, 0.05], type="normal", strikes="absolute")
    assert smile.quoted_vol(1, 5, 0.05, discount=CURVE) == pytest.approx(0.009, abs=1e-12)
    with pytest.warns(PricingWarning):
        PRICER.price_many(MODEL, [Trade.cashflows(START, date(2099, 1, 1), 1)], keep_going=True)
    with open(tmp_path / "huge.csv", "wb") as huge, pytest.raises(Error, match="limit"):
        huge.truncate(1 << 40)
        bermudan.Table(huge.name)
    gc.collect()

    code = re.sub(r"(?s)/\*.*?\*/", "", (ROOT / "include/bermudan.h").read_text())
    assert set(re.findall(r"(berm_\w+)\(", code)) == recorder.called
