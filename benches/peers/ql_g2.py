"""G2++ by QuantLib's finite differences, on the flat curve of `ql_peer`."""

import QuantLib as ql

from . import ql_peer

#: a, sigma, b, eta and rho.
PARAMETERS = 0.03, 0.01, 0.5, 0.008, -0.7


def finite_differences(trade: ql_peer.Trade, grid: tuple[int, int, int]) -> float:
    """`grid` is the time steps and each factor's points."""
    model = ql.G2(trade.relink(ql_peer.MARKET.rate), *PARAMETERS)
    return trade.npv(ql.FdG2SwaptionEngine(model, *grid))
