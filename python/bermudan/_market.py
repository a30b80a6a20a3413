"""Named curves and volatilities, as a book takes them."""

from typing import Self

from ._arguments import text
from ._object import Object


class Market(Object):
    __slots__ = ()
    _kind = "market"

    @classmethod
    def of(cls, curves: Object | None = None, quotes: Object | None = None, options: bytes = b"") -> Self:
        return cls._make("berm_market_new", curves, quotes, options)

    def including(self, name: str, thing: Object) -> Self:
        return self._make(f"berm_market_with_{thing._kind}", self, text("a name", name), thing)

    def __reduce__(self) -> tuple[object, ...]:
        """As a flat list of calls: a chain of hundreds of markets would pass Python's limit on recursion."""
        calls, market = [], self
        while isinstance(market._arguments[0], type(self)):
            calls.append((market._function, *market._arguments[1:]))
            market = market._arguments[0]
        return _rebuilt, (market._arguments, calls[::-1])


def _rebuilt(first: tuple[object, ...], calls: list[tuple[str, object]]) -> Market:
    market = Market._make("berm_market_new", *first)
    for function, *arguments in calls:
        market = Market._make(function, market, *arguments)
    return market
