"""The same tables give the same numbers and messages in the command, Python, C and the worksheet."""

from pathlib import Path

import pandas as pd
import pytest

import front_ends
from support import EXAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::bermudan.PricingWarning")

NUMBERS = {"price": ["price"], "risk": ["value"], "scenarios": ["base_price", "price", "pnl"]}
#: Each makes a copy of a good row fail, or be warned of.
FAULTS = [
    {"rate": "three"},
    {"rate": "2.8.1"},
    {"mean_reversion": "0.0 3"},
    {"start": ""},
    {"end": "2099-01-20"},
    {"type": "cap"},
    {"side": "long"},
    {"discount": "usd"},
    {"credit_spread": "0.01"},
    {"model": "black-karasinski", "model_vols": "20%", "mean_reversion": "fit"},
]


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    """The files have the names that the worksheet gives its ranges."""
    monkeypatch.chdir(tmp_path)
    for name in ("curves", "vols", "scenarios"):
        Path(name).write_bytes((EXAMPLES / f"{name}.csv").read_bytes())
    rows = pd.read_csv(EXAMPLES / "book.csv", dtype=str).to_dict("records")
    others = [{"id": "lognormal", "model": "black-karasinski", "model_vols": "20%"}, {"id": "7", "rate": "280bp"}, {}]
    others += [fault | {"id": f"fault {i}"} for i, fault in enumerate(FAULTS)]
    pd.DataFrame(rows + [rows[0] | cells for cells in others]).to_csv("trades", index=False)


def outputs(job):
    ends = front_ends.command, front_ends.python, front_ends.c, front_ends.worksheet
    return {end.__name__: end(job, NUMBERS[job]) for end in ends}


@pytest.mark.parametrize("job", NUMBERS)
def test_the_rows_are_the_same(job):
    found = outputs(job)
    expected = found["c"]
    # The command's own tables have more columns.
    found["command"] = [{name: row[name] for name in expected[0]} for row in found["command"]]
    assert found == dict.fromkeys(found, expected)
    failed = {row["id"] for row in expected if not row[NUMBERS[job][-1]]}
    assert failed == {expected[0]["id"], *(f"fault {i}" for i in range(len(FAULTS)))}
    assert len({row["message"] for row in expected}) > len(FAULTS) + 1


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("trades", "notional", "notionl", "the nearest is notional"),
        ("curves", ",1,", ",one,", "curves, line 2"),
        ("vols", "\n2Y,", "\nsoon,", "'soon'"),
        ("scenarios", ",curve,", ",curves,", "use curve or vols"),
    ],
)
def test_a_refusal_is_the_same(name, old, new, words):
    Path(name).write_text(Path(name).read_text().replace(old, new, 1))
    found = outputs("scenarios")
    assert found == dict.fromkeys(found, found["c"]) and words in found["c"]
