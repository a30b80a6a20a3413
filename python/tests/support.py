"""A small market and trade, and the way to the repository's files."""

import math
import os
from collections.abc import Callable
from datetime import date
from pathlib import Path

import pandas as pd

from bermudan import Curve, Model, Pricer, Trade, Vols

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
#: The folder of the command and the libraries.
BUILT = Path(os.environ.get("BERMUDAN_COMMAND", ROOT / "target/release/bermudan")).parent

Command = Callable[..., pd.DataFrame]
Market = tuple[dict[str, Curve], Vols]

TODAY, START, END = date(2025, 1, 15), date(2026, 1, 15), date(2035, 1, 15)
CURVE = Curve(TODAY, [date(2065, 1, 15)], [0.04], values="zero", clock="30/360")
VOLS = Vols([1], [5], [0.008], type="normal")
MODEL = Model.hull_white(CURVE, 0.03, 0.01)
PAYER = Trade.swaption(START, END, 1, 0.04, side="payer")
EUROPEAN = Trade.swaption(START, END, 1, 0.04, side="payer", exercises=[START])
PRICER = Pricer()
ROW = {"id": "a", "side": "payer", "notional": 1, "rate": 0.04, "start": START, "end": END, "mean_reversion": 0.03}
UP = {"scenario": "up", "type": "curve", "shift": 0.01}
#: PAYER under MODEL, from tests/data/gaussian.json.
S1 = 0.04880359823957569


def bachelier_european(vol: float) -> float:
    """EUROPEAN on CURVE."""
    annuity = sum(math.exp(-0.04 * year) for year in range(2, 11))
    moneyness = (math.expm1(0.04) - 0.04) / vol
    density, mass = math.exp(-(moneyness**2) / 2) / math.sqrt(2 * math.pi), math.erfc(-moneyness / math.sqrt(2)) / 2
    return annuity * vol * (moneyness * mass + density)
