import io
import subprocess
from typing import Any

import pandas as pd
import pytest

from bermudan import Curve, Vols
from support import BUILT, EXAMPLES, Command, Market


@pytest.fixture(scope="session")
def command() -> Command:
    """Runs the command on the examples' market, and gives its output as a frame."""
    program = BUILT / "bermudan"
    market = ["--curves", "curves.csv", "--vols", "vols.csv", "--vol-type", "normal", "--format", "csv"]

    def run(*arguments: Any) -> pd.DataFrame:
        done = subprocess.run([program, *arguments, *market], cwd=EXAMPLES, capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        frame = pd.read_csv(io.StringIO(done.stdout), dtype=str, keep_default_na=False)
        # Python reads a number back exactly, which pandas has not always done.
        return frame.assign(**{name: frame[name].map(float) for name in {"base_price", "price", "pnl"} & {*frame}})

    return run


@pytest.fixture(scope="session")
def market() -> Market:
    return Curve.from_table(EXAMPLES / "curves.csv"), Vols.from_table(EXAMPLES / "vols.csv", type="normal")
