"""Times simulation and G2++ beside QuantLib, in one run, and prints the ratios.

Needs what run.py does, two idle cores, and QuantLib's C++ library (Debian's libquantlib0-dev).
With --fine, it instead refines QuantLib's G2++ grid for some minutes, and prints each price.
"""

import re
import sys
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from statistics import fmean

from peers import ql_g2, ql_peer
from run import ROUNDS, build, output

PATHS, PLAIN_PATHS = 2**20, 2**18
#: Time steps, and points in each factor.
GRIDS = [(100, 100, 50), (200, 200, 200)]
FINE_GRIDS = [(100, 100, 100), (200, 200, 200), (400, 400, 400)]


@dataclass(frozen=True)
class Timing:
    seconds: float
    value: float
    error: float


def measure() -> tuple[dict[str, list[Timing]], float]:
    """Our timings by name, and QuantLib's most paths a second, from rounds that take turns."""
    program = build("paths")
    peer = program.with_name("ql_lmm")
    output("c++", "-O2", "-std=c++17", "benches/peers/ql_lmm.cpp", "-lQuantLib", "-o", peer)
    ours: dict[str, list[Timing]] = defaultdict(list)
    rates: list[float] = []
    for _ in range(ROUNDS):
        for name, *numbers in map(str.split, output(program).splitlines()):
            ours[name].append(Timing(*map(float, numbers)))
        rates += map(float, re.findall(r"paths/s=(\d+)", output(peer)))
    return ours, max(rates)


def least(timings: list[Timing]) -> float:
    return min(timing.seconds for timing in timings)


def report_paths(ours: dict[str, list[Timing]], peer: float) -> None:
    print(f"{'paths a second':16}{'one core':>12}{'over QuantLib':>15}{'two cores':>12}{'over one':>10}")
    print(f"{'QuantLib':16}{peer:12.0f}")
    for name in ("paths", "bermudan"):
        one, two = (PATHS / least(ours[f"{name}-{threads}"]) for threads in (1, 2))
        print(f"{name:16}{one:12.0f}{one / peer:15.1f}{two:12.0f}{two / one:10.2f}")


def report_sampling(ours: dict[str, list[Timing]]) -> None:
    """Both times include fitting the rule. Plain paths' error falls as the root of their number."""
    variance, plain_variance = (fmean(timing.error**2 for timing in ours[name]) for name in ("default", "plain"))
    training, default, more = least(ours["training"]), least(ours["default"]), plain_variance / variance
    plain = training + more * (least(ours["plain"]) - training)
    print(f"\nThe default sampling has an error of {1e4 * variance**0.5:.3f} bp in {default:.3f} s.")
    print(f"Plain Monte Carlo needs {more * PLAIN_PATHS:.3g} paths and {plain:.1f} s: {plain / default:.0f} times it.")


def report_g2(ours: dict[str, list[Timing]]) -> None:
    exact, time = ours["g2-fine"][0].value, least(ours["g2"])
    print(f"\n{'G2++':24}{'seconds':>10}{'over ours':>11}{'less the finest':>17}")
    print(f"{'ours':24}{time:10.4f}{1:11}{ours['g2'][0].value - exact:17.1e}")
    for grid in GRIDS:
        price, seconds = ql_peer.timed(partial(ql_g2.finite_differences, ql_peer.s1(), grid), runs=1)
        print(f"{f'QuantLib {grid}':24}{seconds:10.4f}{seconds / time:11.0f}{price - exact:17.1e}")


def main() -> None:
    if sys.argv[1:] == ["--fine"]:
        for grid in FINE_GRIDS:
            print(grid, ql_g2.finite_differences(ql_peer.s1(), grid), flush=True)
        return
    ours, peer = measure()
    report_paths(ours, peer)
    report_sampling(ours)
    report_g2(ours)


if __name__ == "__main__":
    main()
