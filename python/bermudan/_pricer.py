"""Prices, measures, and what prices imply."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ._arguments import Option, items, lines, number, option_text
from ._errors import Error, warn
from ._library import call, call_for_number, ffi
from ._model import Model
from ._object import Object
from ._result import Reader, Result
from ._trade import Trade

_NOT_REACHED = -1


class Pricer(Object):
    """A numerical method and its settings. The library's warnings come as `PricingWarning`."""

    __slots__ = ()
    _kind = "pricer"

    def __init__(self, **options: Option) -> None:
        self._build("berm_pricer_new", option_text(options))

    def price(self, model: Model, trade: Trade) -> float:
        """The present value to the holder on the valuation date, in the units of the notional."""
        reader = Reader("berm_evaluate", *self._handles(model, trade), b"price")
        reader.warn()
        return reader.number("price")

    def evaluate(self, model: Model, trade: Trade, measures: str | Iterable[str]) -> Result:
        """The measures that are named, such as ["price", "delta_discount", "vega"]."""
        result = Reader("berm_evaluate", *self._handles(model, trade), lines("measures", measures)).result()
        warn(result.warnings)
        return result

    def price_many(
        self, models: Model | Iterable[Model], trades: Iterable[Trade], *, keep_going: bool = False
    ) -> NDArray[np.float64]:
        """Prices on all cores, with one model or one for each trade. It warns of the models and the trades' terms.

        A trade that fails raises its error, or with `keep_going` gives NaN and a warning.
        """
        book = [Trade._checked(f"trades[{i}]", trade) for i, trade in enumerate(items("trades", trades))]
        listed = [models] if isinstance(models, Model) else items("models", models)
        own = [Model._checked(f"models[{i}]", model) for i, model in enumerate(listed)]
        prices, statuses = np.full(len(book), np.nan), np.full(len(book), _NOT_REACHED, dtype=np.int32)
        inputs = [model._handle for model in own], len(own), [trade._handle for trade in book], len(book)
        outputs = ffi.from_buffer("double[]", prices), ffi.from_buffer("int32_t[]", statuses)
        try:
            call("berm_price_many", self._handle, *inputs, *outputs)
        except Error:
            if not keep_going or not book or _NOT_REACHED in statuses:
                raise
        for i in np.flatnonzero(statuses).tolist():
            try:
                prices[i] = call_for_number("berm_price", *self._handles(own[i % len(own)], book[i]))
            except Error as error:
                warn([f"trades[{i}] has no price: {error}"])
        for model in dict.fromkeys(own):
            Reader("berm_model_report", model).warn()
        warn([f"trades[{i}]: {warning}" for i, trade in enumerate(book) for warning in trade._warnings()])
        return prices

    def implied_spread(self, model: Model, bond: Trade, price: float) -> float:
        """The credit spread at which a bond or accreter is worth a price, which includes accrued interest."""
        spread = call_for_number("berm_implied_spread", *self._handles(model, bond), number("price", price))
        Reader("berm_model_report", model).warn()
        return spread

    def _handles(self, model: Model, trade: Trade) -> tuple[object, object, object]:
        return self._handle, Model._checked("model", model)._handle, Trade._checked("trade", trade)._handle


def implied_vol(price: float, forward: float, strike: float, expiry: float, annuity: float, **options: Option) -> float:
    """The volatility at which an option on a rate is worth a price. `type` and `side` are required.

    `expiry` is in years. `annuity` is the value of receiving a rate of 1, in the price's units.
    """
    given = {"price": price, "forward": forward, "strike": strike, "expiry": expiry, "annuity": annuity}
    return call_for_number("berm_implied_vol", *(number(*pair) for pair in given.items()), option_text(options))
