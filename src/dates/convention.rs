//! The date rules of a swap, and those of the main markets.

use super::{Calendar, Date, DayCount, Roll, Schedule, Stub, Tenor};

/// How a floating coupon is set. Both are projected alike; they differ in their fixings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatRate {
    Term,
    Compounded,
}

/// A market whose standard swaps have a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Market(pub &'static str);

#[derive(Clone, Debug, PartialEq)]
pub struct Convention {
    /// The one that the user named. Any of the rest may override its rules.
    pub market: Option<Market>,
    pub fixed_frequency: Tenor,
    /// `None` is the fixed leg's.
    pub float_frequency: Option<Tenor>,
    pub fixed_day_count: DayCount,
    pub float_day_count: DayCount,
    pub float_rate: FloatRate,
    pub calendar: Calendar,
    pub roll: Roll,
    /// Whether fixed coupons accrue between rolled dates.
    pub adjusted_accrual: bool,
    pub stub: Stub,
    pub end_of_month: bool,
    /// These four are in business days.
    pub notice: i32,
    pub pay_lag: i32,
    pub fixing_lag: i32,
    pub spot_lag: i32,
}

impl Default for Convention {
    fn default() -> Self {
        Self {
            market: None,
            fixed_frequency: Tenor::Months(12),
            float_frequency: None,
            fixed_day_count: DayCount::Thirty360,
            float_day_count: DayCount::Act360,
            float_rate: FloatRate::Term,
            calendar: Calendar::default(),
            roll: Roll::ModifiedFollowing,
            adjusted_accrual: true,
            stub: Stub::Front,
            end_of_month: false,
            notice: 0,
            pay_lag: 0,
            fixing_lag: 0,
            spot_lag: 0,
        }
    }
}

impl Market {
    pub fn convention(self) -> Convention {
        use DayCount::{Act360, Act365Fixed};
        let rules = match self.0 {
            "eur-euribor-6m" => Convention::euribor(6),
            "eur-euribor-3m" => Convention::euribor(3),
            "eur-estr" => Convention::overnight("target", Act360, 2, 1),
            "usd-sofr" => Convention::overnight("us-sofr", Act360, 2, 2),
            "gbp-sonia" => Convention::overnight("london", Act365Fixed, 0, 0),
            "jpy-tona" => Convention::overnight("tokyo", Act365Fixed, 2, 2),
            "chf-saron" => Convention::overnight("zurich", Act360, 2, 2),
            _ => unreachable!("the vocabulary lists a convention that is not defined"),
        };
        Convention { market: Some(self), ..rules }
    }

    pub fn currency(self) -> &'static str {
        &self.0[..3]
    }
}

impl std::fmt::Display for Market {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

impl Convention {
    fn euribor(months: i32) -> Self {
        Self {
            float_frequency: Some(Tenor::Months(months)),
            calendar: centre("target"),
            notice: 2,
            fixing_lag: 2,
            spot_lag: 2,
            ..Self::default()
        }
    }

    /// Annual legs against a compounded overnight rate, with notice as long as the spot lag.
    fn overnight(calendar: &str, day_count: DayCount, spot_lag: i32, pay_lag: i32) -> Self {
        Self {
            fixed_day_count: day_count,
            float_day_count: day_count,
            float_rate: FloatRate::Compounded,
            calendar: centre(calendar),
            notice: spot_lag,
            pay_lag,
            spot_lag,
            ..Self::default()
        }
    }

    pub fn float_frequency(&self) -> Tenor {
        self.float_frequency.unwrap_or(self.fixed_frequency)
    }

    pub fn payment_date(&self, period_end: Date) -> Date {
        self.calendar.advance(period_end, self.pay_lag)
    }

    /// The dates between which the fixed coupons of `schedule` accrue.
    pub fn accrual_dates<'a>(&self, schedule: &'a Schedule) -> &'a [Date] {
        if self.adjusted_accrual { &schedule.rolled } else { &schedule.unadjusted }
    }

    /// Whether swaps between the same dates have the same cash flows under both.
    pub fn has_swaps_of(&self, other: &Self) -> bool {
        let Self { market, float_rate, notice, fixing_lag, spot_lag, float_frequency, .. } = *other;
        self.float_frequency() == other.float_frequency()
            && *other
                == Self {
                    market,
                    float_rate,
                    notice,
                    fixing_lag,
                    spot_lag,
                    float_frequency,
                    ..self.clone()
                }
    }

    /// Whether dates that are counted from `anchor` in steps of `tenor` are the ends of months.
    pub fn keeps_month_end(&self, anchor: Date, tenor: Tenor) -> bool {
        self.end_of_month && matches!(tenor, Tenor::Months(_)) && self.calendar.ends_month(anchor)
    }

    /// The business day on which `times` periods of `tenor` end.
    pub fn rolled_end(&self, start: Date, tenor: Tenor, times: i32) -> Date {
        match tenor.step(start, times) {
            end if self.keeps_month_end(start, tenor) => {
                self.calendar.roll(end.month_end(), Roll::Preceding)
            }
            end => self.calendar.roll(end, self.roll),
        }
    }

    /// The start of a swap that is dealt on `date`.
    pub fn spot(&self, date: Date) -> Date {
        self.calendar.advance(self.calendar.roll(date, Roll::Following), self.spot_lag)
    }
}

fn centre(name: &str) -> Calendar {
    name.parse().expect("the conventions name known calendars")
}
