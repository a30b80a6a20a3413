"""Write QuantLib's holidays, schedules, year fractions and advanced dates to tests/data/, for the date tests."""

import random
from pathlib import Path

import QuantLib as ql

DATA = Path(__file__).resolve().parent.parent / "tests" / "data"
CENTRES = {
    "target": ql.TARGET(),
    "london": ql.UnitedKingdom(ql.UnitedKingdom.Settlement),
    "us-sofr": ql.UnitedStates(ql.UnitedStates.SOFR),
    "new-york": ql.UnitedStates(ql.UnitedStates.FederalReserve),
    "us-settlement": ql.UnitedStates(ql.UnitedStates.Settlement),
    "tokyo": ql.Japan(),
    "zurich": ql.Switzerland(),
}
CALENDARS = CENTRES | {
    "none": ql.NullCalendar(),
    "weekends": ql.WeekendsOnly(),
    "london+tokyo": ql.JointCalendar(CENTRES["london"], CENTRES["tokyo"]),
}
# Only their holidays are listed.
OTHER_CENTRES = {
    "sydney": ql.Australia(),
    "auckland": ql.NewZealand(ql.NewZealand.Auckland),
    "wellington": ql.NewZealand(ql.NewZealand.Wellington),
    "toronto": ql.Canada(),
    "stockholm": ql.Sweden(),
    "oslo": ql.Norway(),
    "copenhagen": ql.Denmark(),
    "warsaw": ql.Poland(),
    "prague": ql.CzechRepublic(),
    "johannesburg": ql.SouthAfrica(),
}
# Poland made Christmas Eve a public holiday from 2025, which QuantLib lacks.
for christmas in range(2025, 2081):
    OTHER_CENTRES["warsaw"].addHoliday(ql.Date(24, 12, christmas))
INDICES = {
    "usd-fed-funds": ql.FedFunds(),
    "cad-corra": ql.Corra(),
    "aud-bbsw-6m": ql.Bbsw6M(),
    "aud-bbsw-3m": ql.Bbsw3M(),
    "nzd-bkbm-3m": ql.Bkbm3M(),
    "nok-nibor-6m": ql.Nibor(ql.Period("6M")),
    "pln-wibor-6m": ql.Wibor(ql.Period("6M")),
    "czk-pribor-6m": ql.Pribor(ql.Period("6M")),
    "zar-jibar-3m": ql.Jibar(ql.Period("3M")),
}
ROLLS = [ql.ModifiedFollowing, ql.Following, ql.ModifiedPreceding, ql.Preceding, ql.Unadjusted]
DAY_COUNTS = [
    ql.Thirty360(ql.Thirty360.BondBasis),
    ql.Thirty360(ql.Thirty360.European),
    ql.Actual360(),
    ql.Actual365Fixed(),
    ql.ActualActual(ql.ActualActual.ISDA),
]


def holidays() -> list[str]:
    """Calendar, year, then each weekday holiday as mmdd."""
    lines = []
    for name, calendar in (CENTRES | OTHER_CENTRES).items():
        for year in range(2000, 2081):
            days = calendar.holidayList(ql.Date(1, 1, year), ql.Date(31, 12, year))
            lines.append(" ".join([name, str(year), *(f"{d.month():02}{d.dayOfMonth():02}" for d in days)]))
    return lines


def awkward_date(rng: random.Random) -> ql.Date:
    """A random date, half the time within three days of a month's end."""
    date = ql.Date(1, 1, 2000) + rng.randrange(365 * 70)
    return ql.Date.endOfMonth(date) - rng.randrange(3) if rng.random() < 0.5 else date


def schedules(rng: random.Random) -> list[str]:
    """Calendar, roll, months, back stub, end of month, start, end, then the rolled dates."""
    lines = []
    for _ in range(600):
        name, roll = rng.choice(list(CALENDARS)), rng.randrange(len(ROLLS))
        months, back, month_end = rng.choice([1, 3, 6, 12]), rng.randrange(2), rng.randrange(2)
        anchor = awkward_date(rng) + 2500
        length = ql.Period(months * rng.randint(2, 6), ql.Months)
        odd_days = rng.choice([0, 0, 1, 2, rng.randrange(28)])
        start, end = (anchor, anchor + length + odd_days) if back else (anchor - length - odd_days, anchor)
        rule = ql.DateGeneration.Forward if back else ql.DateGeneration.Backward
        tenor = ql.Period(months, ql.Months)
        dates = ql.Schedule(start, end, tenor, CALENDARS[name], ROLLS[roll], ROLLS[roll], rule, bool(month_end))
        serials = [date.serialNumber() for date in (start, end, *dates)]
        lines.append(" ".join(map(str, [name, roll, months, back, month_end, *serials])))
    return lines


def fractions(rng: random.Random) -> list[str]:
    """Start, end, then the year fraction under each day count."""
    lines = []
    for _ in range(200):
        start, end = sorted([awkward_date(rng), awkward_date(rng)])
        years = [day_count.yearFraction(start, end) for day_count in DAY_COUNTS]
        lines.append(" ".join(map(str, [start.serialNumber(), end.serialNumber(), *years])))
    return lines


def advances(rng: random.Random) -> list[str]:
    """Calendar, roll, end of month, period, date, then the advanced date."""
    lines = []
    units = {"BD": ql.Days, "W": ql.Weeks, "M": ql.Months, "Y": ql.Years}
    for _ in range(400):
        name, roll, month_end = rng.choice(list(CALENDARS)), rng.randrange(len(ROLLS) - 1), rng.randrange(2)
        date, count, unit = awkward_date(rng) + 2500, rng.choice([-1, 1]) * rng.randint(1, 6), rng.choice(list(units))
        moved = CALENDARS[name].advance(date, count, units[unit], ROLLS[roll], bool(month_end))
        row = [name, roll, month_end, f"{count}{unit}", date.serialNumber(), moved.serialNumber()]
        lines.append(" ".join(map(str, row)))
    return lines


def indices(rng: random.Random) -> list[str]:
    """Convention, a period's start and end, then its fixing date and its year fraction."""
    lines = []
    for name, index in INDICES.items():
        for _ in range(20):
            start = index.fixingCalendar().adjust(awkward_date(rng))
            end = index.maturityDate(start)
            serials = [date.serialNumber() for date in (start, end, index.fixingDate(start))]
            lines.append(" ".join(map(str, [name, *serials, index.dayCounter().yearFraction(start, end)])))
    return lines


def main() -> None:
    rng = random.Random(1)
    tables = {
        "holidays": holidays(),
        "schedules": schedules(rng),
        "fractions": fractions(rng),
        "advances": advances(rng),
        "indices": indices(rng),
    }
    for name, lines in tables.items():
        heading = f"# From QuantLib {ql.__version__}, by tools/quantlib_dates.py"
        (DATA / f"quantlib_{name}.txt").write_text("\n".join([heading, *lines, ""]))


if __name__ == "__main__":
    main()
