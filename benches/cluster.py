"""Times a book by scenarios in the command, in Python and on a local Dask cluster, and sizes a large cluster.

Needs the package with its extra, `pip install ".[dask]"`, and cargo.
"""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import distributed
import numpy as np
import pandas as pd

import bermudan.dask
from bermudan import Book, Curve, Vols

ROOT = Path(__file__).resolve().parent.parent
CURVES, VOLS = ROOT / "examples/curves.csv", ROOT / "examples/vols.csv"
COPIES, SCENARIOS, ROUNDS = 25, 30, 2
MACHINES, CORES = 100, 8


class Timing(NamedTuple):
    seconds: float
    #: Of this process, which holds the client and the scheduler.
    cpu: float


def build() -> Path:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    metadata = subprocess.check_output(["cargo", "metadata", "--no-deps", "--format-version=1"], cwd=ROOT)
    return Path(json.loads(metadata)["target_directory"]) / "release/bermudan"


def write_inputs(trades: Path, scenarios: Path) -> None:
    """The example book at many strikes. A scenario twists the curves and scales the volatilities."""
    rows, random = pd.read_csv(ROOT / "examples/book.csv"), np.random.default_rng(1)
    copies = [rows.assign(id=rows["id"] + f" {i}", rate=(rows["rate"] + i * 2e-5).round(6)) for i in range(COPIES)]
    pd.concat(copies).to_csv(trades, index=False)
    shifts = []
    for name in range(SCENARIOS):
        short, long, vols = random.normal(0, [0.003, 0.003, 0.1]).round(6)
        shifts += [(name, "curve", "2Y", short, ""), (name, "curve", "20Y", long, "")]
        shifts += [(name, "vols", "", vols, "relative")]
    pd.DataFrame(shifts, columns=["scenario", "type", "tenor", "shift", "change"]).to_csv(scenarios, index=False)


def measure(command: Path, folder: Path) -> tuple[dict[str, Timing], int]:
    """The least time of each way, over rounds that take turns; and the number of trades."""
    trades, scenarios, output = folder / "book.csv", folder / "scenarios.csv", folder / "pnl.csv"
    write_inputs(trades, scenarios)
    flags = {"curves": CURVES, "vols": VOLS, "vol-type": "normal", "trades": trades, "scenarios": scenarios}

    def run_command(*more: str) -> None:
        given = [f"--{name}={value}" for name, value in flags.items()]
        subprocess.run([command, "scenarios", *given, f"--output={output}", *more], check=True)

    def book() -> Book:
        return Book(trades, Curve.from_table(CURVES), Vols.from_table(VOLS, type="normal"))

    def in_small_blocks() -> pd.DataFrame:
        with mock.patch.object(bermudan.dask, "_MOST_PRICES", 100):
            return bermudan.dask.revalue(book(), scenarios, client)

    ways: dict[str, Callable[[], pd.DataFrame | None]] = {
        "command, one thread": lambda: run_command("--threads=1"),
        "command": run_command,
        "Python": lambda: book().revalue(scenarios),
        "Dask, running": lambda: bermudan.dask.revalue(book(), scenarios, client),
        "Dask, started": lambda: bermudan.dask.revalue(book(), scenarios),
        "Dask, blocks of 100": in_small_blocks,
    }
    best: dict[str, Timing] = {}
    with bermudan.dask._local_cluster() as cluster, distributed.Client(cluster) as client:
        for name, way in list(ways.items()) * ROUNDS:
            start, start_cpu = time.perf_counter(), time.process_time()
            results = way()
            timing = Timing(time.perf_counter() - start, time.process_time() - start_cpu)
            best[name] = min(timing, best.get(name, timing))
            expected = pd.read_csv(output, converters={"pnl": float})["pnl"]
            if results is not None and not results["pnl"].equals(expected):
                raise SystemExit(f"{name} differs from the command")
    return best, len(expected) // SCENARIOS


def report(best: dict[str, Timing], trades: int) -> None:
    prices, cores = trades * SCENARIOS, len(os.sched_getaffinity(0))
    print(f"{trades} trades by {SCENARIOS} scenarios on {cores} cores, all equal to the command's\n")
    print(f"{'':22}{'seconds':>8}{'over the command':>18}")
    for name, timing in best.items():
        base = best["command, one thread" if name.endswith("one thread") else "command"]
        print(f"{name:22}{timing.seconds:8.1f}{timing.seconds / base.seconds:18.2f}")

    # Two sizes of block part the central cost into that of a block and that of a price.
    usual, small = best["Dask, running"], best["Dask, blocks of 100"]
    blocks = len(bermudan.dask._blocks(trades, SCENARIOS, cores))
    a_block = (small.cpu - usual.cpu) / (prices / 100 - blocks)
    a_price = (usual.cpu - blocks * a_block) / prices
    work = (usual.seconds * cores - usual.cpu) / prices
    print(f"\nworkers: {1e6 * work:.0f} us a price")
    print(f"client and scheduler: {1e3 * a_block:.1f} ms a block, and {1e6 * a_price:.1f} us a price")

    print(f"\n{MACHINES} machines of {CORES} cores, in seconds")
    print(f"{'':18}{'blocks':>8}{'workers':>9}{'centre':>8}{'the command on one':>20}")
    for book, scenarios in [(10_000, 500), (100_000, 1000)]:
        count, blocks = book * scenarios, len(bermudan.dask._blocks(book, scenarios, MACHINES * CORES))
        spread, centre = count * work / (MACHINES * CORES), blocks * a_block + count * a_price
        alone = count * best["command"].seconds * cores / prices / CORES
        print(f"{f'{book} x {scenarios}':18}{blocks:8}{spread:9.1f}{centre:8.1f}{alone:20.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        report(*measure(build(), Path(scratch)))
