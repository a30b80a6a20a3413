//! Overnight coupons, day by day.

use super::fixings::Fixings;
use super::floating::Floating;
use crate::dates::{Calendar, Convention, DailyRules, Date, DayCount, FloatRate, Roll};
use crate::market::Curve;

/// The rules of some coupons, and the business days that they span.
#[derive(Clone, Debug, PartialEq)]
pub struct Overnight {
    calendar: Calendar,
    day_count: DayCount,
    rules: DailyRules,
    pub is_averaged: bool,
    /// Whether a coupon's value needs its days. Otherwise only its options do.
    pub is_projected_daily: bool,
    pub days: Vec<Date>,
    /// From each of those to the next.
    years: Vec<f64>,
}

/// The rate of each of those days.
#[derive(Clone, Debug)]
pub struct DailyRates {
    rates: Vec<f64>,
    /// For each day that has passed, whether its fixing is given. If not, it has the next day's to come.
    given: Vec<bool>,
}

impl Overnight {
    pub fn new(convention: &Convention) -> Self {
        Self {
            calendar: convention.fixing_calendar().clone(),
            day_count: convention.float_day_count,
            rules: convention.daily,
            is_averaged: convention.float_rate == FloatRate::Averaged,
            is_projected_daily: convention.is_projected_daily(),
            days: Vec::new(),
            years: Vec::new(),
        }
    }

    /// Lists the days for coupons that accrue between two dates.
    pub fn span(&mut self, [start, end]: [Date; 2]) {
        let start =
            self.calendar.advance(self.calendar.roll(start, Roll::Preceding), -self.rules.lookback);
        if self.days.first().is_some_and(|&first| first <= start) && self.days.last() > Some(&end) {
            return;
        }
        let last = self.calendar.advance(end, 1);
        let all = (0..=last.days_since(start)).map(|day| start.plus_days(day));
        self.days = all.filter(|&day| self.calendar.is_business_day(day)).collect();
        self.years =
            self.days.windows(2).map(|pair| self.day_count.years(pair[0], pair[1])).collect();
    }

    /// For each business day of a coupon before `until`: the day whose rate it takes, and its weight in years.
    pub fn days_of(
        &self,
        coupon: &Floating,
        until: Date,
    ) -> impl Iterator<Item = (usize, f64)> + Clone {
        let ([start, end], DailyRules { lookback, lockout, shifts_weights }) =
            (coupon.accrues, self.rules);
        let first = self.days.partition_point(|&day| day <= start) - 1;
        let before = |date: Date| self.days.partition_point(|&day| day < date);
        let (last_set, until) =
            (before(end).saturating_sub(1 + lockout as usize).max(first), until.min(end));
        (first..if until > start { before(until) } else { first }).map(move |i| {
            let weight = match (self.days[i], self.days[i + 1]) {
                _ if shifts_weights => self.years[i - lookback as usize],
                (from, to) if from >= start && to <= until => self.years[i],
                (from, to) => self.day_count.years(from.max(start), to.min(until)),
            };
            (i.min(last_set) - lookback as usize, weight)
        })
    }

    /// The years of a day's own rate.
    pub fn years(&self, day: usize) -> f64 {
        self.years[day]
    }

    /// The accrual up to `until`, over the weights of its days. Only shifted weights make it differ from 1.
    pub fn stretch(&self, coupon: &Floating, until: Date) -> f64 {
        if !self.rules.shifts_weights {
            return 1.0;
        }
        let weights: f64 = self.days_of(coupon, until).map(|day| day.1).sum();
        let accrual = self.day_count.years(coupon.accrues[0], until.min(coupon.accrues[1]));
        if weights > 0.0 { accrual / weights } else { 1.0 }
    }

    pub fn rates(&self, curve: &Curve, fixings: Option<&Fixings>) -> DailyRates {
        let logs = curve.log_discounts(&self.days);
        let rate = |(pair, years): (&[f64], &f64)| libm::expm1(pair[0] - pair[1]) / years.max(1e-9);
        let mut rates: Vec<f64> = logs.windows(2).zip(&self.years).map(rate).collect();
        let passed = self.days[..rates.len()].partition_point(|&day| day < curve.origin());
        let (next, mut given) =
            (rates.get(passed).copied().unwrap_or(0.0), Vec::with_capacity(passed));
        for (rate, &day) in rates[..passed].iter_mut().zip(&self.days) {
            let fixing = fixings.and_then(|fixings| fixings.on(day));
            given.push(fixing.is_some());
            *rate = fixing.unwrap_or(next);
        }
        DailyRates { rates, given }
    }

    /// What one unit grows to by `until`, before any gearing or spread.
    pub fn growth(&self, rates: &DailyRates, coupon: &Floating, until: Date) -> f64 {
        1.0 + self.stretch(coupon, until) * self.interest(rates, coupon, until)
    }

    fn interest(&self, rates: &DailyRates, coupon: &Floating, until: Date) -> f64 {
        let (days, compounds) = (self.days_of(coupon, until), f64::from(!self.is_averaged));
        days.fold(0.0, |sum, (day, weight)| {
            sum + rates.rates[day] * weight * (1.0 + compounds * sum)
        })
    }

    /// Carries a derivative for a coupon's growth to those for the logarithm of each day's discount factor.
    pub fn add_gradient(
        &self,
        rates: &DailyRates,
        coupon: &Floating,
        by_growth: f64,
        by_days: &mut [f64],
    ) {
        let end = coupon.accrues[1];
        let (by_interest, whole) =
            (by_growth * self.stretch(coupon, end), 1.0 + self.interest(rates, coupon, end));
        for (day, weight) in self.days_of(coupon, end) {
            let others =
                if self.is_averaged { 1.0 } else { whole / (1.0 + rates.rates[day] * weight) };
            let source = day.max(rates.given.len());
            if rates.given.get(day) != Some(&true) && source < rates.rates.len() {
                let slope = by_interest
                    * weight
                    * others
                    * (self.years[source].max(1e-9).recip() + rates.rates[source]);
                by_days[source] += slope;
                by_days[source + 1] -= slope;
            }
        }
    }
}
