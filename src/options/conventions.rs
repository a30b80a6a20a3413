//! Options into the date rules of a swap.

use super::parsed::Options;
use super::term::Term;
use super::trades::*;
use crate::base::error::{Result, refuse_argument};
use crate::base::limits;
use crate::dates::{
    Calendar, Convention, DailyRules, DayCount, FloatRate, Market, Roll, RollDay, Stub, Tenor,
};

const MOST_HOLIDAYS: usize = 10_000;

/// `name` is a choice of [`FIXED_DAY_COUNT`].
pub fn day_count_named(name: &str) -> DayCount {
    match name {
        "30/360" => DayCount::Thirty360,
        "30e/360" => DayCount::ThirtyE360,
        "act/360" => DayCount::Act360,
        "act/365f" => DayCount::Act365Fixed,
        "30/360-us" => DayCount::Thirty360Us,
        "act/act-icma" => DayCount::ActActIcma,
        _ => DayCount::ActActIsda,
    }
}

impl Options<'_> {
    pub fn day_count(&self, term: &Term) -> Result<Option<DayCount>> {
        Ok(self.choice(term)?.map(day_count_named))
    }

    /// Whether any option of a convention is given.
    pub fn has_convention(&self) -> bool {
        self.has_any(FIXED_LEG) || self.has_any(FLOATING_LEG) || self.has_any(&[&SPOT_LAG])
    }

    /// The named convention, or else `base`, with each option that is given beside it.
    pub fn convention(&self, base: Convention) -> Result<Convention> {
        let base = self.choice(&CONVENTION)?.map_or(base, |name| Market(name).convention());
        let float_rate = self.choice(&FLOAT_RATE)?.map_or(base.float_rate, |name| match name {
            "term" => FloatRate::Term,
            "averaged" => FloatRate::Averaged,
            _ => FloatRate::Compounded,
        });
        if float_rate != FloatRate::Term {
            self.forbid(
                &FIXING_LAG,
                "by an averaged or a compounded rate, which has a lookback instead",
            )?;
        }
        let roll = self.choice(&ROLL)?.map_or(base.roll, |name| match name {
            "modified-following" => Roll::ModifiedFollowing,
            "following" => Roll::Following,
            "modified-preceding" => Roll::ModifiedPreceding,
            "preceding" => Roll::Preceding,
            _ => Roll::Unadjusted,
        });
        let stub = |name| match name {
            "front" => Stub::Front,
            "back" => Stub::Back,
            "long-front" => Stub::LongFront,
            _ => Stub::LongBack,
        };
        let is_adjusted = |term: &Term, usual| {
            self.choice(term).map(|own| own.map_or(usual, |name| name == "adjusted"))
        };
        // A calendar that is given is that of fixings too.
        let fixing_calendar = base.fixing_calendar.filter(|_| self.text(&CALENDAR).is_none());
        let fixing_calendar = self.parsed(&FIXING_CALENDAR)?.or(fixing_calendar);
        let mut convention = Convention {
            market: base.market,
            fixed_frequency: self.parsed(&FIXED_FREQUENCY)?.unwrap_or(base.fixed_frequency),
            float_frequency: self.parsed(&FLOAT_FREQUENCY)?.or(base.float_frequency),
            fixed_day_count: self.day_count(&FIXED_DAY_COUNT)?.unwrap_or(base.fixed_day_count),
            float_day_count: self.day_count(&FLOAT_DAY_COUNT)?.unwrap_or(base.float_day_count),
            float_rate,
            daily: self.daily_rules(float_rate)?,
            calendar: self.with_holidays(self.parsed(&CALENDAR)?.unwrap_or(base.calendar))?,
            fixing_calendar: fixing_calendar.map(|own| self.with_holidays(own)).transpose()?,
            roll,
            adjusted_accrual: is_adjusted(&FIXED_ACCRUAL, base.adjusted_accrual)?,
            adjusted_float_accrual: is_adjusted(&FLOAT_ACCRUAL, base.adjusted_float_accrual)?,
            equal_coupons: base.equal_coupons,
            stub: self.choice(&STUB)?.map_or(base.stub, stub),
            end_of_month: self.flag(&END_OF_MONTH)?.unwrap_or(base.end_of_month),
            roll_day: self.roll_day()?,
            notice: self.whole(&NOTICE, 0..=1000)?.unwrap_or(base.notice),
            pay_lag: self.whole(&PAY_LAG, 0..=100)?.unwrap_or(base.pay_lag),
            fixing_lag: self.whole(&FIXING_LAG, 0..=100)?.unwrap_or(base.fixing_lag),
            spot_lag: self.whole(&SPOT_LAG, 0..=100)?.unwrap_or(base.spot_lag),
        };
        // Whoever counts actual days over a fixed year means each of them to be paid.
        let counts_days =
            matches!(convention.fixed_day_count, DayCount::Act360 | DayCount::Act365Fixed);
        convention.equal_coupons =
            self.flag(&EQUAL_COUPONS)?.unwrap_or(base.equal_coupons && !counts_days);
        if matches!(convention.fixed_frequency, Tenor::Days(_)) {
            self.forbid(&ROLL_DAY, "by periods that are not whole months")?;
        }
        Ok(convention)
    }

    fn roll_day(&self) -> Result<Option<RollDay>> {
        Ok(match self.text(&ROLL_DAY).map(str::to_lowercase).as_deref() {
            Some("imm") => Some(RollDay::Imm),
            Some("eom") => Some(RollDay::Day(31)),
            _ => {
                let day = self.whole(&ROLL_DAY, 1..=31);
                day.map_err(|error| error.clone().reworded(format!("{error}, or imm")))?
                    .map(RollDay::Day)
            }
        })
    }

    fn daily_rules(&self, float_rate: FloatRate) -> Result<DailyRules> {
        let rules = DailyRules {
            lookback: self.whole(&LOOKBACK, 0..=30)?.unwrap_or(0),
            lockout: self.whole(&LOCKOUT, 0..=30)?.unwrap_or(0),
            shifts_weights: self.flag(&OBSERVATION_SHIFT)?.unwrap_or(false),
        };
        if float_rate == FloatRate::Term && rules != DailyRules::default() {
            let name = [(&LOOKBACK, rules.lookback), (&LOCKOUT, rules.lockout)]
                .into_iter()
                .find(|own| own.1 > 0);
            let name = name.map_or(&OBSERVATION_SHIFT, |own| own.0).name();
            refuse_argument!(
                name,
                "{name} is for an overnight rate; set float_rate=compounded or averaged, or use fixing_lag"
            );
        }
        if rules.shifts_weights && rules.lookback == 0 {
            refuse_argument!(
                "observation_shift",
                "observation_shift=true shifts by the lookback, which is 0; set its days"
            );
        }
        Ok(rules)
    }

    pub fn with_holidays(&self, calendar: Calendar) -> Result<Calendar> {
        let Some(holidays) = self.dates(&HOLIDAYS)? else { return Ok(calendar) };
        limits::at_most("holidays", holidays.len(), MOST_HOLIDAYS)?;
        Ok(calendar.with_holidays(holidays))
    }

    /// 1 for a long position, and -1 for a short one.
    pub fn position(&self) -> Result<f64> {
        Ok(if self.choice(&POSITION)? == Some("short") { -1.0 } else { 1.0 })
    }

    /// 1 for a receiver, and -1 for a payer.
    pub fn receives(&self) -> Result<f64> {
        Ok(if self.required(&SIDE)? == "receiver" { 1.0 } else { -1.0 })
    }
}
