"""The model of one row of a book: given by its parameters, or calibrated."""

from collections.abc import Callable, Collection
from typing import Any

from . import _table
from ._arguments import option_text
from ._curve import Curve
from ._library import OPTION_NAMES
from ._model import Basket, Model
from ._named import Named
from ._scenario import Market
from ._table import Row, day, list_of, number
from ._trade import Trade
from ._vols import CONVENTION, Vols

#: Makes the model from the discount curve, the forward curve if there is one, and the volatilities.
Maker = Callable[[Curve, Curve | None, Market], Model]

COLUMNS = ["model_steps", "model_dates", "caplet_vols", "caplet_strike"]
_STEPPED = ["model_steps", "mean_reversion"]
#: Each model that `model_vols` can give, with its columns that are not its options.
_GIVEN = {
    "hull-white": _STEPPED,
    "black-karasinski": _STEPPED,
    "black-derman-toy": ["model_steps"],
    "ritchken-sankarasubramanian": _STEPPED,
    "g2": ["mean_reversion", "second_mean_reversion", "correlation"],
    "lmm": ["model_dates", "factors"],
}


class RowModel:
    def __init__(
        self,
        row: Row,
        options: Callable[[Collection[str]], dict[str, Any]],
        key_of: Callable[[str, Named[Any]], str],
    ) -> None:
        self._row, self._options, self._key_of = row, options, key_of
        self._name = str(options(["model"]).get("model") or "hull-white").lower()
        self._own_dates = self._name == "lmm" and "model_dates" in row.cells
        if "model_vols" in row.cells:
            if self._name not in _GIVEN:
                raise row.error("model", f"is {self._name!r:.60}, which takes no model_vols; use {', '.join(_GIVEN)}")
            self.columns = [*_GIVEN[self._name], *OPTION_NAMES.get(_table.key(self._name), [])]
        elif self._own_dates:
            self.columns = ["model_dates", "caplet_vols", *OPTION_NAMES["lmm_calibrate"]]
        else:
            self.columns = OPTION_NAMES["calibrate"]

    def maker(self, trade: Trade, market: Market, basket: Basket | None) -> Maker:
        if "model_vols" in self._row.cells:
            return self._given()
        return self._libor_on_its_dates(market) if self._own_dates else self._calibration(trade, market, basket)

    def _parameter(self, column: str) -> float:
        return number(f"{self._row.place}, column {column}", self._options([column]).get(column))

    def _given(self) -> Maker:
        row, topic = self._row, _table.key(self._name)
        vols, others = row.require("model_vols", list_of(number)), self._options(OPTION_NAMES.get(topic, []))
        parameters: list[Any]
        if topic == "g2":
            if len(vols) != 2:
                raise row.error("model_vols", "is not a pair; give G2++ one for each factor, as 0.01|0.008")
            a, b, rho = map(self._parameter, _GIVEN["g2"])
            parameters = [a, vols[0], b, vols[1], rho]
        elif topic == "lmm":
            factors = self._parameter("factors")
            if factors < 1 or factors % 1 or len(vols) % factors:
                raise row.error("model_vols", f"has {len(vols)} loadings for {factors:g} factors; give whole rows")
            rows = [vols[first : first + int(factors)] for first in range(0, len(vols), int(factors))]
            parameters = [row.require("model_dates", list_of(day)), rows]
        else:
            parameters = [vols] if topic == "black_derman_toy" else [self._parameter("mean_reversion"), vols]
            others["steps"] = row.get("model_steps", list_of(day)) or ()
        make: Callable[..., Model] = getattr(Model, topic)
        return lambda discount, forward, _: make(discount, *parameters, forward=forward, **others)

    def _borrowed(self, quotes: Vols) -> set[str]:
        """Quotes with no convention are on the swaps that the trade's names, or else on swaps like its own."""
        if quotes._has_convention():
            return set()
        named = self._options(["convention"]).get("convention")
        return {"convention", "calendar", "roll", "end_of_month"} if named else CONVENTION

    def _libor_on_its_dates(self, market: Market) -> Maker:
        """Fitted to the volatilities that the row names, which may be none."""
        columns = {"caplets": "caplet_vols", "swaptions": "vols"}
        keys = {kind: self._key_of(name, market.vols) for kind, name in columns.items() if name in self._row.cells}
        borrowed = self._borrowed(market.vols.by_key[keys["swaptions"]]) if "swaptions" in keys else set()
        options = self._options(set(OPTION_NAMES["lmm_calibrate"]) - CONVENTION | borrowed)
        dates = self._row.require("model_dates", list_of(day))

        def calibrate(discount: Curve, forward: Curve | None, market: Market) -> Model:
            quotes = {kind: market.vols.by_key[key] for kind, key in keys.items()}
            caplets, swaptions = quotes.get("caplets"), quotes.get("swaptions")
            return Model.lmm_calibrate(
                discount, dates, caplets=caplets, swaptions=swaptions, forward=forward, **options
            )

        return calibrate

    def _calibration(self, trade: Trade, market: Market, basket: Basket | None) -> Maker:
        vols, names = self._key_of("vols", market.vols), set(OPTION_NAMES["calibrate"])
        # A mean reversion among the book's defaults is only for models that have one.
        if self._name in ("black-derman-toy", "lmm") and "mean_reversion" not in self._row.cells:
            names.remove("mean_reversion")
        if basket:
            names.update(self._borrowed(market.vols.by_key[vols]))
        options = option_text(self._options(names))

        def calibrate(discount: Curve, forward: Curve | None, market: Market) -> Model:
            quotes = market.vols.by_key[vols]
            if basket:
                return Model._make("berm_model_calibrate_basket", discount, forward, quotes, *basket, options)
            return Model._make("berm_model_calibrate", discount, forward, quotes, trade, options)

        return calibrate
