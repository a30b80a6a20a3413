//! The date rules of a swap or bond.

use super::{Calendar, Date, DayCount, Market, Roll, RollDay, Schedule, Stub, Tenor};

/// How a floating coupon is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatRate {
    Term,
    Compounded,
    Averaged,
}

/// Which fixing each day of an overnight coupon takes. The counts are of business days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DailyRules {
    pub lookback: i32,
    pub lockout: i32,
    /// Whether the days' weights are looked back too.
    pub shifts_weights: bool,
}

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
    pub daily: DailyRules,
    pub calendar: Calendar,
    /// `None` is that of payments.
    pub fixing_calendar: Option<Calendar>,
    pub roll: Roll,
    /// Whether fixed coupons accrue between rolled dates, and whether floating ones do.
    pub adjusted_accrual: bool,
    pub adjusted_float_accrual: bool,
    /// Whether each regular fixed period is the same part of a year, whatever its days.
    pub equal_coupons: bool,
    pub stub: Stub,
    pub end_of_month: bool,
    pub roll_day: Option<RollDay>,
    /// These four are in business days. In a bond's market the spot lag is the settlement days.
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
            daily: DailyRules::default(),
            calendar: Calendar::default(),
            fixing_calendar: None,
            roll: Roll::ModifiedFollowing,
            adjusted_accrual: true,
            adjusted_float_accrual: true,
            equal_coupons: false,
            stub: Stub::Front,
            end_of_month: false,
            roll_day: None,
            notice: 0,
            pay_lag: 0,
            fixing_lag: 0,
            spot_lag: 0,
        }
    }
}

impl Convention {
    pub fn fixing_calendar(&self) -> &Calendar {
        self.fixing_calendar.as_ref().unwrap_or(&self.calendar)
    }

    /// Whether an overnight coupon is more than the curve's growth between its rolled dates.
    pub fn is_projected_daily(&self) -> bool {
        self.float_rate == FloatRate::Averaged
            || (self.float_rate == FloatRate::Compounded
                && (self.daily != DailyRules::default() || !self.adjusted_float_accrual))
    }

    /// With the floating coupons that quoted swaps have.
    pub fn plain(mut self) -> Self {
        if self.float_rate == FloatRate::Averaged {
            self.float_rate = FloatRate::Compounded;
        }
        Self { daily: DailyRules::default(), adjusted_float_accrual: true, ..self }
    }

    /// The years from `from` to `to`, for the fixed coupon of a period.
    #[inline]
    pub fn accrual(&self, schedule: &Schedule, period: usize, [from, to]: [Date; 2]) -> f64 {
        let is_icma = self.fixed_day_count == DayCount::ActActIcma;
        if !(is_icma || self.equal_coupons) {
            return self.fixed_day_count.years(from, to);
        }
        let (dates, per_year) = (self.accrual_dates(schedule), schedule.frequency().per_year());
        let (start, end) = (dates[period], dates[period + 1]);
        match (schedule.is_regular(period), is_icma) {
            (true, _) if [from, to] == [start, end] => per_year.recip(),
            (true, true) if from >= start => {
                f64::from(to.days_since(from)) / f64::from(end.days_since(start)) / per_year
            }
            (_, true) => schedule.regular_periods(from, to) / per_year,
            _ => self.fixed_day_count.years(from, to),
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
            && self.is_projected_daily() == other.is_projected_daily()
            && *other
                == Self {
                    market,
                    float_rate,
                    notice,
                    fixing_lag,
                    spot_lag,
                    float_frequency,
                    fixing_calendar: other.fixing_calendar.clone(),
                    ..self.clone()
                }
    }

    /// Whether dates that are counted from `anchor` in steps of `tenor` are the ends of months.
    pub fn keeps_month_end(&self, anchor: Date, tenor: Tenor) -> bool {
        // A bond that matures on Friday the 29th pays on the 29th.
        let ends_month = || match self.equal_coupons {
            true => anchor == anchor.month_end(),
            false => self.calendar.ends_month(anchor),
        };
        self.end_of_month && matches!(tenor, Tenor::Months(_)) && ends_month()
    }

    /// The end of a swap from `start`: on the IMM date of its month, if that is how it started.
    pub fn on_roll_day(&self, end: Date, start: Date) -> Date {
        if self.roll_day == Some(RollDay::Imm) && start == start.imm_date() {
            end.imm_date()
        } else {
            end
        }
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
