"""Times the library beside QuantLib and ORE, in one run on one core, and prints the ratios.

Needs cargo, a C compiler, and the packages in benches/requirements.txt.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROUNDS = 3

# Each name has a price, and microseconds.
Timings = dict[str, tuple[float, float]]


def time_quantlib() -> Timings:
    from peers import ql_calibration, ql_peer

    s1, s2 = ql_peer.s1(), ql_peer.s2()
    timings = {
        "s1": ql_peer.timed(lambda: ql_peer.gaussian1d(s1)),
        "s2": ql_peer.timed(lambda: ql_peer.gaussian1d(s2), runs=1),
        "calibrate-s1": ql_peer.timed(lambda: ql_calibration.calibrate_and_price(s1)),
        "tree-s1": ql_peer.timed(lambda: ql_peer.tree(s1, 1000), runs=2),
        "markov-s1": ql_peer.timed(lambda: ql_calibration.markov_functional(s1), runs=2),
    }
    return {name: (price, 1e6 * seconds) for name, (price, seconds) in timings.items()}


def time_ore() -> Timings:
    from peers import ore_peer

    price, seconds = ore_peer.timed(ore_peer.s1(), ore_peer.fd(180, 17, 1e-8, shift_horizon=1), runs=20)
    return {"s1": (price, 1e6 * seconds)}


PEERS = {"QuantLib": time_quantlib, "ORE": time_ore}


def output(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def build(name: str) -> Path:
    output("cargo", "build", "--release", "--quiet", "--package", "bermudan")
    folder = Path(json.loads(output("cargo", "metadata", "--no-deps", "--format-version=1"))["target_directory"])
    release, program = folder / "release", folder / name
    library = [f"-L{release}", "-lbermudan", f"-Wl,-rpath,{release}"]
    output("cc", "-std=c99", "-O2", "-Iinclude", f"benches/{name}.c", *library, "-lm", "-o", program)
    return program


def measure(program: Path) -> dict[str, Timings]:
    """The least time of each case over rounds that take turns, so that a busy spell hits all alike."""
    best: dict[str, Timings] = {}
    for _ in range(ROUNDS):
        lines = (line.split() for line in output(program).splitlines())
        latest = {"ours": {name: (float(price), float(time)) for name, time, price in lines}}
        # The two wheels crash when they share a process.
        latest |= {peer: json.loads(output(sys.executable, __file__, peer)) for peer in PEERS}
        for who, timings in latest.items():
            for name, timing in timings.items():
                known = best.setdefault(who, {}).setdefault(name, timing)
                best[who][name] = min(known, timing, key=lambda pair: pair[1])
    return best


def report(best: dict[str, Timings]) -> None:
    ours = best.pop("ours")
    print(f"{'case':16}{'peer':10}{'peer, us':>12}{'ours, us':>10}{'ratio':>8}{'price less ours':>17}")
    for peer, timings in best.items():
        for name, (price, time) in timings.items():
            our_price, our_time = ours[name]
            print(f"{name:16}{peer:10}{time:12.0f}{our_time:10.1f}{time / our_time:8.0f}{price - our_price:17.1e}")
    pairs = [("dates-35", "dates-348"), ("dates-152", "dates-1514"), ("s2", "calibrate-s2"), ("s2", "american")]
    pairs += [("s1", "floored-s1"), ("s1", "par-yield-s1")]
    pairs += [(f"{name}-alone", f"{name}-measures") for name in ("bond", "fitted-bond")]
    pairs += [(name, name.replace("price", "risk")) for name in ours if name.endswith("price")]
    print(f"\n{'case':22}{'us':>10}  {'over':22}{'ratio':>6}")
    for base, name in pairs:
        print(f"{name:22}{ours[name][1]:10.1f}  {base:22}{ours[name][1] / ours[base][1]:6.1f}")


def main() -> None:
    if len(sys.argv) > 1:
        print(json.dumps(PEERS[sys.argv[1]]()))
        return
    program = build("speed")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    report(measure(program))


if __name__ == "__main__":
    main()
