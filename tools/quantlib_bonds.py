"""Write QuantLib's accrued interest, yields and overnight coupons to tests/data/, for seeded random trades."""

import random
from pathlib import Path

import QuantLib as ql

DATA = Path(__file__).resolve().parent.parent / "tests" / "data"
US, SETTLEMENT = ql.Thirty360(ql.Thirty360.USA), ql.UnitedStates(ql.UnitedStates.Settlement)
ICMA = ql.ActualActual(ql.ActualActual.ISMA)
# The calendar, months, day count and settlement days.
CONVENTIONS = {
    "us-corporate": (SETTLEMENT, 6, US, 1),
    "us-agency": (ql.UnitedStates(ql.UnitedStates.SOFR), 6, US, 1),
    "us-muni": (SETTLEMENT, 6, US, 1),
    "eur-corporate": (ql.TARGET(), 12, ICMA, 2),
    "gbp-corporate": (ql.UnitedKingdom(), 12, ICMA, 2),
}


def bond(rng: random.Random, name: str) -> list[object]:
    """Convention, today, start, first and last regular dates, end, call date, ex-coupon days, coupon, call price,
    clean price; then the accrued interest and the yields to maturity and to the call."""
    calendar, months, day_count, lag = CONVENTIONS[name]
    tenor, periods = ql.Period(months, ql.Months), rng.randint(4, 30)
    # At the end of February, QuantLib's 30/360 coupons are not equal.
    first = ql.Date(rng.randint(1, 27), rng.randint(1, 12), rng.randint(2021, 2030))
    start = first - tenor - rng.choice([0, 0, rng.randint(-150, 150)])
    last = first + tenor * periods
    end = last + tenor + rng.choice([0, 0, rng.randint(-150, 150)])
    near_coupon = first + tenor * rng.randint(0, 1) - rng.randint(0, 16)
    today = calendar.adjust(rng.choice([start + rng.randint(0, 25), first + rng.randint(0, 300), near_coupon]))
    call, call_price = first + tenor * rng.randint(3, periods), rng.choice([100, 101.5])
    ex_days, coupon, clean = rng.choice([0, 0, 7]), rng.randint(1, 80) / 800, rng.randint(850, 1120) / 10
    ql.Settings.instance().evaluationDate = today

    def made(maturity: ql.Date, regular_to: ql.Date, redemption: float) -> ql.FixedRateBond:
        rules = ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False
        schedule = ql.Schedule(start, maturity, tenor, *rules, first, regular_to)
        ex_coupon = ql.Period(ex_days, ql.Days) if ex_days else ql.Period(), calendar, ql.Unadjusted, False
        terms = lag, 100, schedule, [coupon], day_count, ql.Unadjusted, redemption
        return ql.FixedRateBond(*terms, ql.Date(), calendar, *ex_coupon)

    whole, price = made(end, last, 100), ql.BondPrice(clean, ql.BondPrice.Clean)
    yields = [
        ql.BondFunctions.bondYield(own, price, day_count, ql.Compounded, 12 // months, ql.Date(), 1e-13, 1000)
        for own in (whole, made(call, ql.Date(), call_price))
    ]
    dates = [date.ISO() for date in (today, start, first, last, end, call)]
    return [name, *dates, ex_days, coupon, call_price, clean, whole.accruedAmount(), *yields]


def overnight(rng: random.Random) -> list[object]:
    """Today, start, end, whether it is averaged, lookback, lockout, observation shift; then the coupon's rate.

    The curve is flat at 4%, and the fixing of a day is 3% plus its serial number modulo 50, in basis points.
    """
    calendar = ql.UnitedStates(ql.UnitedStates.SOFR)
    start = calendar.adjust(ql.Date(1, 1, 2025) + rng.randrange(1000))
    end, today = calendar.advance(start, 3, ql.Months), calendar.adjust(start + rng.randint(-30, 70))
    ql.Settings.instance().evaluationDate = today
    index = ql.Sofr(ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, ql.Actual365Fixed())))
    index.clearFixings()
    for day in calendar.businessDayList(today - 120, today - 1):
        index.addFixing(day, 0.03 + day.serialNumber() % 50 * 1e-4)
    is_averaged = rng.random() < 0.25
    lookback, lockout = (0, 0) if is_averaged else rng.choice([(0, 0), (2, 0), (5, 0), (5, 0), (0, 2), (0, 1)])
    shifts = lookback > 0 and rng.random() < 0.5
    method = ql.RateAveraging.Simple if is_averaged else ql.RateAveraging.Compound
    periods = ql.Date(), ql.Date(), ql.Actual360(), False
    coupon = ql.OvernightIndexedCoupon(end, 1, start, end, index, 1, 0, *periods, method, lookback, lockout, shifts)
    return [
        today.ISO(),
        start.ISO(),
        end.ISO(),
        int(is_averaged),
        lookback,
        lockout,
        str(shifts).lower(),
        coupon.rate(),
    ]


def main() -> None:
    rng = random.Random(1)
    tables = {
        "bonds": [bond(rng, name) for name in CONVENTIONS for _ in range(60)],
        "overnight": [overnight(rng) for _ in range(80)],
    }
    for name, rows in tables.items():
        heading = f"# From QuantLib {ql.__version__}, by tools/quantlib_bonds.py"
        lines = [" ".join(map(str, row)) for row in rows]
        (DATA / f"quantlib_{name}.txt").write_text("\n".join([heading, *lines, ""]))


if __name__ == "__main__":
    main()
