//! Past values of a floating rate.

use super::Floating;
use super::overnight::Overnight;
use crate::base::error::{Error, Result, error};
use crate::dates::{Convention, Date, FloatRate};

#[derive(Clone, Debug)]
pub struct Fixings {
    pub convention: Convention,
    /// Ascending by date.
    pub known: Vec<(Date, f64)>,
}

/// How much of a coupon is known.
#[derive(Clone, Copy, Debug)]
pub enum Setting {
    /// What one unit has grown to so far. The curve projects the rest.
    Growth(f64),
    Rate(f64),
}

impl Fixings {
    pub fn on(&self, date: Date) -> Option<f64> {
        self.known.binary_search_by_key(&date, |fixing| fixing.0).ok().map(|i| self.known[i].1)
    }

    /// The state of a coupon whose fixing date has come by `today`.
    pub fn setting(&self, coupon: &Floating, today: Date) -> Result<Setting> {
        let Convention { float_day_count, float_rate, .. } = &self.convention;
        let (calendar, missing) = (self.convention.fixing_calendar(), |date| missing(coupon, date));
        if *float_rate == FloatRate::Term {
            return match self.on(coupon.fixing) {
                Some(rate) => Ok(Setting::Rate(rate)),
                None if coupon.start >= today => Ok(Setting::Growth(1.0)),
                None => Err(missing(coupon.fixing)),
            };
        }
        let (mut day, mut growth, until) = (coupon.start, 1.0, coupon.end.min(today));
        while day < until {
            let next = calendar.advance(day, 1).min(until);
            // An unadjusted start may be a holiday, which takes the rate before it.
            let fixed = if calendar.is_business_day(day) { day } else { calendar.advance(day, -1) };
            let rate = self.on(fixed).ok_or_else(|| missing(fixed))?;
            growth *= 1.0 + rate * float_day_count.years(day, next);
            day = next;
        }
        Ok(Setting::Growth(growth))
    }

    /// Refuses a coupon that has started, and lacks a fixing.
    pub fn check(
        &self,
        coupon: &Floating,
        overnight: Option<&Overnight>,
        today: Date,
    ) -> Result<()> {
        match overnight.filter(|own| own.is_projected_daily) {
            _ if coupon.formula.is_constant() => Ok(()),
            None => self.setting(coupon, today).map(drop),
            Some(own) => {
                let date = self.first_missing(coupon, own, today).filter(|_| coupon.start < today);
                date.map_or(Ok(()), |date| Err(missing(coupon, date)))
            }
        }
    }

    fn first_missing(&self, coupon: &Floating, overnight: &Overnight, today: Date) -> Option<Date> {
        let days = overnight.days_of(coupon, coupon.accrues[1]).map(|(day, _)| overnight.days[day]);
        days.take_while(|&day| day < today).find(|&day| self.on(day).is_none())
    }

    /// Says so if a coupon that has fixed, but not started, has to be projected.
    pub fn warning(
        &self,
        coupon: &Floating,
        overnight: Option<&Overnight>,
        today: Date,
    ) -> Option<String> {
        let Floating { fixing, start, formula, .. } = *coupon;
        if !(fixing < today && today <= start) || formula.is_constant() {
            return None;
        }
        let fixing = match overnight {
            Some(own) => self.first_missing(coupon, own, today)?,
            None => self.on(fixing).is_none().then_some(fixing)?,
        };
        Some(format!(
            "the floating coupon from {start} fixed on {fixing}, but is projected from the \
             curve; add that fixing to the trade"
        ))
    }
}

fn missing(coupon: &Floating, date: Date) -> Error {
    error!(
        InvalidArgument,
        "the floating coupon from {} to {} needs the fixing of {date}; add it to the trade's fixings",
        coupon.start,
        coupon.end
    )
}
