//! The holiday rules of each financial centre. Each rule is asked about weekdays only.

use super::Date;

const MONDAY: i32 = 0;
const TUESDAY: i32 = 1;
const WEDNESDAY: i32 = 2;
const THURSDAY: i32 = 3;
const FRIDAY: i32 = 4;

/// A date, split up once for all the rules that look at it.
pub struct Day {
    date: Date,
    year: i32,
    month: i32,
    day: i32,
    weekday: i32,
}

pub type Rule = fn(&Day) -> bool;

pub const CENTRES: [(&str, Rule); 17] = [
    ("target", target),
    ("london", london),
    ("us-sofr", us_sofr),
    ("new-york", new_york),
    ("us-settlement", us_settlement),
    ("tokyo", tokyo),
    ("zurich", zurich),
    ("sydney", sydney),
    ("auckland", auckland),
    ("wellington", wellington),
    ("toronto", toronto),
    ("stockholm", stockholm),
    ("oslo", oslo),
    ("copenhagen", copenhagen),
    ("warsaw", warsaw),
    ("prague", prague),
    ("johannesburg", johannesburg),
];

impl Day {
    pub fn new(date: Date) -> Self {
        let (year, month, day) = date.ymd();
        Self { date, year, month, day, weekday: date.weekday() }
    }

    fn is(&self, month: i32, day: i32) -> bool {
        (self.month, self.day) == (month, day)
    }

    fn is_one_of(&self, dates: &[(i32, i32, i32)]) -> bool {
        dates.contains(&(self.year, self.month, self.day))
    }

    /// The day itself, or the Monday after if it is a Sunday.
    fn is_or_monday(&self, month: i32, day: i32) -> bool {
        self.is(month, day) || (self.weekday == MONDAY && self.is(month, day + 1))
    }

    /// As `is_or_monday`, or the Friday before if it is a Saturday.
    fn is_nearest(&self, month: i32, day: i32) -> bool {
        self.is_or_monday(month, day) || (self.weekday == FRIDAY && self.is(month, day - 1))
    }

    /// The day itself, or the Monday after if it is on a weekend.
    fn is_or_next_monday(&self, month: i32, day: i32) -> bool {
        self.is_or_monday(month, day) || (self.weekday == MONDAY && self.is(month, day + 2))
    }

    /// Two days running, each made up on the next free weekday.
    fn is_pair_from(&self, month: i32, day: i32) -> bool {
        let after = self.day - day;
        self.month == month
            && (matches!(after, 0 | 1) || (matches!(after, 2 | 3) && self.weekday <= TUESDAY))
    }

    /// The first such weekday on or after a day.
    fn is_first_from(&self, weekday: i32, month: i32, day: i32) -> bool {
        self.weekday == weekday
            && (0..7).contains(&self.date.days_since(Date::civil(self.year, month, day)))
    }

    fn is_nth(&self, nth: i32, weekday: i32, month: i32) -> bool {
        self.month == month && self.weekday == weekday && (self.day + 6) / 7 == nth
    }

    /// For months of 31 days.
    fn is_last_monday(&self, month: i32) -> bool {
        self.month == month && self.weekday == MONDAY && self.day >= 25
    }

    fn is_from_easter(&self, offsets: &[i32]) -> bool {
        (3..=6).contains(&self.month) && offsets.contains(&self.date.days_since(easter(self.year)))
    }
}

/// Easter Sunday: the first after the ecclesiastical full moon of spring.
fn easter(year: i32) -> Date {
    let (golden, century) = (year % 19, year / 100);
    let epact = (19 * golden + 15 + century - century / 4 - (8 * century + 13) / 25) % 30;
    let early = epact == 29 || (epact == 28 && golden > 10);
    let full_moon = Date::civil(year, 3, 21).plus_days(epact - i32::from(early));
    full_moon.plus_days(7 - (full_moon.weekday() + 1) % 7)
}

fn target(d: &Day) -> bool {
    d.is(1, 1)
        || d.is(12, 25)
        || (d.year >= 2000 && (d.is_from_easter(&[-2, 1]) || d.is(5, 1) || d.is(12, 26)))
        || d.is_one_of(&[(1998, 12, 31), (1999, 12, 31), (2001, 12, 31)])
}

fn london(d: &Day) -> bool {
    const PROCLAIMED: [(i32, i32, i32); 12] = [
        (1995, 5, 8),
        (1999, 12, 31),
        (2002, 6, 3),
        (2002, 6, 4),
        (2011, 4, 29),
        (2012, 6, 4),
        (2012, 6, 5),
        (2020, 5, 8),
        (2022, 6, 2),
        (2022, 6, 3),
        (2022, 9, 19),
        (2023, 5, 8),
    ];
    d.is_or_next_monday(1, 1)
        || d.is_pair_from(12, 25)
        || d.is_from_easter(&[-2, 1])
        || (d.is_nth(1, MONDAY, 5) && !matches!(d.year, 1995 | 2020))
        || (d.is_last_monday(5) && !matches!(d.year, 2002 | 2012 | 2022))
        || d.is_last_monday(8)
        || d.is_one_of(&PROCLAIMED)
}

/// The Federal Reserve's holidays: one on a Saturday is not made up.
fn new_york(d: &Day) -> bool {
    d.is_or_monday(1, 1)
        || (d.is_nth(3, MONDAY, 1) && d.year >= 1983)
        || d.is_nth(3, MONDAY, 2)
        || d.is_last_monday(5)
        || (d.is_or_monday(6, 19) && d.year >= 2022)
        || d.is_or_monday(7, 4)
        || d.is_nth(1, MONDAY, 9)
        || d.is_nth(2, MONDAY, 10)
        || d.is_or_monday(11, 11)
        || d.is_nth(4, THURSDAY, 11)
        || d.is_or_monday(12, 25)
}

/// Saturday holidays that both the bond market and the government take on the Friday.
fn us_fridays(d: &Day) -> bool {
    (d.is_nearest(6, 19) && d.year >= 2022) || d.is_nearest(7, 4) || d.is_nearest(12, 25)
}

fn us_settlement(d: &Day) -> bool {
    new_york(d) || us_fridays(d) || d.is_nearest(11, 11) || (d.is(12, 31) && d.weekday == FRIDAY)
}

fn us_sofr(d: &Day) -> bool {
    new_york(d)
        || us_fridays(d)
        || d.is_from_easter(&[-2])
        || d.is_one_of(&[(2004, 6, 11), (2012, 10, 30), (2018, 12, 5)])
}

fn tokyo(d: &Day) -> bool {
    const PROCLAIMED: [(i32, i32, i32); 10] = [
        (2019, 4, 30),
        (2019, 5, 1),
        (2019, 5, 2),
        (2019, 10, 22),
        (2020, 7, 23),
        (2020, 7, 24),
        (2020, 8, 10),
        (2021, 7, 22),
        (2021, 7, 23),
        (2021, 8, 9),
    ];
    // The equinoxes drift by the tropical year's excess over 365 days, less the leap days.
    let years = d.year - 2000;
    let drift = 0.242_194 * f64::from(years) - f64::from(years / 4 + years / 100 - years / 400);
    let (spring, autumn) = ((20.691_15 + drift) as i32, (23.09 + drift) as i32);
    // The Olympic Games moved three holidays, to dates listed above.
    let regular = !matches!(d.year, 2020 | 2021);
    let monday_from = |year, nth, month, old_day| {
        if d.year >= year { d.is_nth(nth, MONDAY, month) } else { d.is_or_monday(month, old_day) }
    };
    // A lone day between two holidays is one too.
    let bridge = d.year >= 2003 && d.weekday == TUESDAY && d.is(9, autumn - 1) && d.day <= 22;
    (d.month == 1 && d.day <= 3)
        || monday_from(2000, 2, 1, 15)
        || d.is_or_monday(2, 11)
        || (d.is_or_monday(2, 23) && d.year >= 2020)
        || d.is_or_monday(3, spring)
        || d.is_or_monday(4, 29)
        || (d.month == 5 && (matches!(d.day, 3..=5) || (d.day == 6 && d.weekday <= WEDNESDAY)))
        || (regular && d.year >= 1996 && monday_from(2003, 3, 7, 20))
        || (regular && d.year >= 2016 && d.is_or_monday(8, 11))
        || monday_from(2003, 3, 9, 15)
        || bridge
        || d.is_or_monday(9, autumn)
        || (regular && monday_from(2000, 2, 10, 10))
        || d.is_or_monday(11, 3)
        || d.is_or_monday(11, 23)
        || (d.is_or_monday(12, 23) && (1989..2019).contains(&d.year))
        || d.is(12, 31)
        || d.is_one_of(&PROCLAIMED)
}

fn zurich(d: &Day) -> bool {
    matches!((d.month, d.day), (1, 1 | 2) | (5 | 8, 1) | (12, 25 | 26))
        || d.is_from_easter(&[-2, 1, 39, 50])
}

fn sydney(d: &Day) -> bool {
    d.is_or_next_monday(1, 1)
        || d.is_or_next_monday(1, 26)
        || d.is_from_easter(&[-2, 1])
        || d.is(4, 25)
        || d.is_nth(2, MONDAY, 6)
        || d.is_nth(1, MONDAY, 8)
        || d.is_nth(1, MONDAY, 10)
        || d.is_pair_from(12, 25)
        || d.is_one_of(&[(2022, 9, 22)])
}

fn new_zealand(d: &Day) -> bool {
    /// Days of June, counted on into July, as the law lists them from 2022.
    const MATARIKI: [i32; 31] = [
        24, 44, 28, 20, 40, 25, 44, 36, 21, 41, 32, 24, 37, 29, 48, 40, 25, 45, 36, 49, 41, 33, 24,
        37, 29, 49, 33, 25, 45, 30, 21,
    ];
    let is_matariki = |day: &i32| d.date == Date::civil(d.year, 6, 1).plus_days(day - 1);
    let made_up =
        |month, day| if d.year > 2013 { d.is_or_next_monday(month, day) } else { d.is(month, day) };
    d.is_pair_from(1, 1)
        || made_up(2, 6)
        || d.is_from_easter(&[-2, 1])
        || made_up(4, 25)
        || d.is_nth(1, MONDAY, 6)
        || MATARIKI.get((d.year - 2022) as usize).is_some_and(is_matariki)
        || d.is_nth(4, MONDAY, 10)
        || d.is_pair_from(12, 25)
        || d.is_one_of(&[(2022, 9, 26)])
}

fn auckland(d: &Day) -> bool {
    new_zealand(d) || d.is_first_from(MONDAY, 1, 26)
}

fn wellington(d: &Day) -> bool {
    new_zealand(d) || d.is_first_from(MONDAY, 1, 19)
}

fn toronto(d: &Day) -> bool {
    let reconciliation = d.is(9, 30) || (d.weekday == MONDAY && d.month == 10 && d.day <= 2);
    d.is_or_next_monday(1, 1)
        || (d.is_nth(3, MONDAY, 2) && d.year >= 2008)
        || d.is_from_easter(&[-2])
        || d.is_first_from(MONDAY, 5, 18)
        || d.is_or_next_monday(7, 1)
        || d.is_nth(1, MONDAY, 8)
        || d.is_nth(1, MONDAY, 9)
        || (reconciliation && d.year >= 2021)
        || d.is_nth(2, MONDAY, 10)
        || d.is_or_next_monday(11, 11)
        || d.is_pair_from(12, 25)
}

fn stockholm(d: &Day) -> bool {
    matches!((d.month, d.day), (1, 1 | 6) | (5, 1) | (12, 24..=26 | 31))
        || d.is_from_easter(&[-2, 1, 39])
        || d.is_first_from(FRIDAY, 6, 19)
        || if d.year < 2005 { d.is_from_easter(&[50]) } else { d.is(6, 6) }
}

fn oslo(d: &Day) -> bool {
    matches!((d.month, d.day), (1, 1) | (5, 1 | 17) | (12, 25 | 26))
        || d.is_from_easter(&[-3, -2, 1, 39, 50])
        || (d.is(12, 24) && d.year >= 2002)
}

fn copenhagen(d: &Day) -> bool {
    matches!((d.month, d.day), (1, 1) | (6, 5) | (12, 24..=26 | 31))
        || d.is_from_easter(&[-3, -2, 1, 39, 50])
        || (d.year <= 2023 && d.is_from_easter(&[26]))
        || (d.year >= 2009 && d.is_from_easter(&[40]))
}

fn warsaw(d: &Day) -> bool {
    matches!((d.month, d.day), (1, 1) | (5, 1 | 3) | (8, 15) | (11, 1 | 11) | (12, 25 | 26))
        || d.is_from_easter(&[1, 60])
        || (d.is(1, 6) && d.year >= 2011)
        || (d.is(12, 24) && d.year >= 2025)
}

fn prague(d: &Day) -> bool {
    matches!(
        (d.month, d.day),
        (1, 1) | (5, 1 | 8) | (7, 5 | 6) | (9 | 10, 28) | (11, 17) | (12, 24..=26)
    ) || d.is_from_easter(&[1])
        || (d.year >= 2016 && d.is_from_easter(&[-2]))
        || d.is_one_of(&[(2004, 1, 2), (2004, 12, 31)])
}

fn johannesburg(d: &Day) -> bool {
    const YEARLY: [(i32, i32); 10] =
        [(1, 1), (3, 21), (4, 27), (5, 1), (6, 16), (8, 9), (9, 24), (12, 16), (12, 25), (12, 26)];
    const PROCLAIMED: [(i32, i32, i32); 8] = [
        (2004, 4, 14),
        (2009, 4, 22),
        (2016, 8, 3),
        (2021, 11, 1),
        (2022, 12, 27),
        (2023, 12, 15),
        (2024, 5, 29),
        (2026, 11, 4),
    ];
    YEARLY.iter().any(|&(month, day)| d.is_or_monday(month, day))
        || d.is_from_easter(&[-2, 1])
        || d.is_one_of(&PROCLAIMED)
}
