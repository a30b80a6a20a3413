"""Models, with given parameters or calibrated."""

from typing import Self

from . import _arguments
from ._arguments import Dates, Numbers, Option, counted, number, numbers, option_text
from ._curve import Curve, pair
from ._errors import Error
from ._object import Object
from ._result import Reader, Result
from ._table import Source, Table
from ._trade import Trade
from ._vols import Vols


class Model(Object):
    """The dynamics of rates. Without `forward`, the discount curve also projects the floating rate."""

    __slots__ = ()
    _kind = "model"

    @classmethod
    def calibrate(
        cls, discount: Curve, vols: Vols, trade: Trade, *, forward: Curve | None = None, **options: Option
    ) -> Self:
        """A model fitted to a trade's own Europeans: Hull-White, unless `model` names another."""
        inputs = Vols._checked("vols", vols), Trade._checked("trade", trade)
        return cls._make("berm_model_calibrate", *pair(discount, forward), *inputs, option_text(options))

    @classmethod
    def calibrate_basket(
        cls,
        discount: Curve,
        vols: Vols,
        basket: "Source | None" = None,
        *,
        forward: Curve | None = None,
        **options: Option,
    ) -> Self:
        """A model fitted to every quote, or to a table of `expiry`, `tenor`, and perhaps `strike` and `weight`."""
        market = *pair(discount, forward), Vols._checked("vols", vols)
        if basket is None:
            return cls._make("berm_model_calibrate_basket", *market, None, None, None, None, 0, option_text(options))
        return cls._make("berm_model_calibrate_table", *market, Table._of("basket", basket), option_text(options))

    @classmethod
    def hull_white(
        cls,
        discount: Curve,
        mean_reversion: float,
        vols: Numbers,
        *,
        steps: Dates = (),
        forward: Curve | None = None,
        **options: Option,
    ) -> Self:
        """Hull-White, or Ho-Lee at a mean reversion of 0. `vols[i]` applies up to `steps[i]`, and the last after."""
        parameters = number("mean_reversion", mean_reversion), *_stepped(steps, vols)
        return cls._make("berm_model_hull_white", *pair(discount, forward), *parameters, option_text(options))

    @classmethod
    def black_karasinski(
        cls,
        discount: Curve,
        mean_reversion: float,
        vols: Numbers,
        *,
        steps: Dates = (),
        forward: Curve | None = None,
        **options: Option,
    ) -> Self:
        """A lognormal short rate with mean reversion. The arguments are those of `hull_white`."""
        parameters = number("mean_reversion", mean_reversion), *_stepped(steps, vols)
        return cls._make("berm_model_black_karasinski", *pair(discount, forward), *parameters, option_text(options))

    @classmethod
    def black_derman_toy(
        cls, discount: Curve, vols: Numbers, *, steps: Dates = (), forward: Curve | None = None, **options: Option
    ) -> Self:
        """The logarithm of the short rate is its volatility at the time times one Brownian motion."""
        parameters = _stepped(steps, vols)
        return cls._make("berm_model_black_derman_toy", *pair(discount, forward), *parameters, option_text(options))

    @classmethod
    def markov_functional(
        cls, discount: Curve, vols: Vols, dates: Dates, *, forward: Curve | None = None, **options: Option
    ) -> Self:
        """Meets the smile of the rate set on each date but the last. `kind` and `mean_reversion` are required."""
        inputs = Vols._checked("vols", vols), *counted(_arguments.dates("dates", dates))
        return cls._make("berm_model_markov_functional", *pair(discount, forward), *inputs, option_text(options))

    @classmethod
    def g2(
        cls,
        discount: Curve,
        a: float,
        sigma: float,
        b: float,
        eta: float,
        rho: float,
        *,
        forward: Curve | None = None,
        **options: Option,
    ) -> Self:
        """Two-factor Hull-White: each factor's mean reversion and normal volatility, and their correlation."""
        parameters = map(number, ("a", "sigma", "b", "eta", "rho"), (a, sigma, b, eta, rho))
        return cls._make("berm_model_g2", *pair(discount, forward), *parameters, option_text(options))

    @classmethod
    def ritchken_sankarasubramanian(
        cls,
        discount: Curve,
        mean_reversion: float,
        vols: Numbers,
        *,
        steps: Dates = (),
        forward: Curve | None = None,
        **options: Option,
    ) -> Self:
        """The volatility is `vols` times the short rate to the power `elasticity`, which is required."""
        parameters = number("mean_reversion", mean_reversion), *_stepped(steps, vols), option_text(options)
        return cls._make("berm_model_ritchken_sankarasubramanian", *pair(discount, forward), *parameters)

    @classmethod
    def lmm(
        cls, discount: Curve, dates: Dates, loadings: Numbers, *, forward: Curve | None = None, **options: Option
    ) -> Self:
        """The LIBOR market model. `loadings` has a row for each period to a reset, and a column for each factor."""
        inputs = *counted(_arguments.dates("dates", dates)), *_arguments.matrix("loadings", loadings)
        return cls._make("berm_model_lmm", *pair(discount, forward), *inputs, option_text(options))

    @classmethod
    def lmm_calibrate(
        cls,
        discount: Curve,
        dates: Dates,
        *,
        caplets: Vols | None = None,
        swaptions: Vols | None = None,
        forward: Curve | None = None,
        **options: Option,
    ) -> Self:
        """The same from a `hump` and a `correlation_decay`. It meets caplets exactly, and swaptions by best fit."""
        given = {"caplets": caplets, "swaptions": swaptions}
        quotes = (None if vols is None else Vols._checked(name, vols) for name, vols in given.items())
        inputs = *quotes, *counted(_arguments.dates("dates", dates))
        return cls._make("berm_model_lmm_calibrate", *pair(discount, forward), *inputs, option_text(options))

    def with_caplets(self, caplets: Vols) -> Self:
        """A copy at which each floor and cap has the value that these caplet quotes give it."""
        return self._make("berm_model_with_caplets", self, Vols._checked("caplets", caplets))

    def report(self) -> Result:
        """The parameters, and the "fit" of each quote."""
        return Reader("berm_model_report", self).result()


def _stepped(steps: Dates, vols: Numbers) -> tuple[object, ...]:
    dates, levels = _arguments.dates("steps", steps), numbers("vols", vols)
    if len(dates) != len(levels) - 1:
        raise Error(f"there are {len(levels)} vols and {len(dates)} steps; pass one step fewer than vols")
    return dates, levels, len(levels)
