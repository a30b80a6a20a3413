"""Swaptions, cancellable swaps, bonds and raw cash flows."""

from typing import Self

from . import _arguments
from ._arguments import Date, Dates, Numbers, Option, common_count, counted, date, number, numbers, option_text
from ._curve import Curve, pair
from ._library import call_for_number
from ._object import Object, for_c
from ._result import Reader, Result


class Trade(Object):
    """Exercise rights, with the swap or bond that they cancel if there is one.

    A `notional` or a `rate` is one number, or one for each fixed period.
    """

    __slots__ = ("_known_warnings",)
    _kind = "trade"

    @classmethod
    def swaption(
        cls,
        start: Date,
        end: Date,
        notional: Numbers,
        rate: Numbers,
        *,
        exercises: Dates | None = None,
        **options: Option,
    ) -> Self:
        """The right to enter the rest of a swap, on the notice dates or else for every period. `side` is required."""
        terms = _terms(start, end, notional, rate)
        return cls._make("berm_trade_swaption", *terms, *_dates("exercises", exercises), option_text(options))

    @classmethod
    def cancellable_swap(
        cls,
        start: Date,
        end: Date,
        notional: Numbers,
        rate: Numbers,
        *,
        exercises: Dates | None = None,
        **options: Option,
    ) -> Self:
        """A swap that one party may cancel, by default for every period but the first. `side` is required."""
        terms = _terms(start, end, notional, rate)
        return cls._make("berm_trade_cancellable_swap", *terms, *_dates("exercises", exercises), option_text(options))

    @classmethod
    def bond(
        cls,
        start: Date,
        end: Date,
        notional: Numbers,
        rate: Numbers,
        *,
        call_dates: Dates | None = None,
        call_prices: Numbers = 1.0,
        **options: Option,
    ) -> Self:
        """A callable or puttable bond. Call prices are clean, as fractions or per 100: one, or one for each date."""
        terms = _terms(start, end, notional, rate)
        return cls._make("berm_trade_bond", *terms, *_calls(call_dates, call_prices), option_text(options))

    @classmethod
    def accreter(
        cls,
        start: Date,
        end: Date,
        notional: float,
        rate: Numbers,
        *,
        call_dates: Dates | None = None,
        call_prices: Numbers = 1.0,
        **options: Option,
    ) -> Self:
        """A zero-coupon bond whose notional grows by the rate. Call prices are fractions of the accreted amount."""
        terms = date("start", start), date("end", end), number("notional", notional), *counted(numbers("rate", rate))
        return cls._make("berm_trade_accreter", *terms, *_calls(call_dates, call_prices), option_text(options))

    @classmethod
    def cashflows(cls, exercises: Dates, payments: Dates, amounts: Numbers, **options: Option) -> Self:
        """Exercising on `exercises[i]` pays `amounts[i]` on `payments[i]`."""
        lists = {
            "exercises": _arguments.dates("exercises", exercises),
            "payments": _arguments.dates("payments", payments),
            "amounts": numbers("amounts", amounts),
        }
        return cls._make("berm_trade_cashflows", *lists.values(), common_count(**lists), option_text(options))

    def with_fees(self, fees: Numbers) -> Self:
        """A copy in which whoever exercises pays a fee: one amount, or one for each exercise date."""
        return self._make("berm_trade_with_fees", self, *counted(numbers("fees", fees)))

    def with_fixings(self, dates: Dates, rates: Numbers) -> Self:
        """A copy with past values of its floating rate, by ascending fixing date."""
        lists = {"dates": _arguments.dates("dates", dates), "rates": numbers("rates", rates)}
        return self._make("berm_trade_with_fixings", self, *lists.values(), common_count(**lists))

    def implied_vol(self, discount: Curve, price: float, *, forward: Curve | None = None, **options: Option) -> float:
        """The volatility at which this European swaption is worth a price. `type` is required."""
        arguments = *pair(discount, forward), self, number("price", price), option_text(options)
        return call_for_number("berm_trade_implied_vol", *map(for_c, arguments))

    def report(self) -> Result:
        """The schedule of "exercises" and flows, signed for the holder."""
        return Reader("berm_trade_report", self).result()

    def _warnings(self) -> list[str]:
        """They are kept, as the report takes longer than a price."""
        if not hasattr(self, "_known_warnings"):
            self._known_warnings: list[str] = Reader("berm_trade_report", self).lines("warnings")
        return self._known_warnings


def _terms(start: Date, end: Date, notional: Numbers, rate: Numbers) -> tuple[object, ...]:
    amounts = *counted(numbers("notional", notional)), *counted(numbers("rate", rate))
    return date("start", start), date("end", end), *amounts


def _dates(name: str, dates: Dates | None) -> tuple[object, int]:
    return counted(_arguments.optional_dates(name, dates))


def _calls(dates: Dates | None, prices: Numbers) -> tuple[object, ...]:
    return *_dates("call_dates", dates), *counted(numbers("call_prices", prices))
