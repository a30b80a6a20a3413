//! The two legs of a swap, and what entering it on a date delivers.

use super::flows::{Fixed, Floating, Legs, Span};
use crate::base::error::{Figure, Result, all_finite, refuse_argument, refuse_element};
use crate::base::limits;
use crate::dates::{Convention, Date, FloatRate, Schedule};
use crate::product::LegTerms;

/// The fixed schedule, with a notional and a rate for each period.
#[derive(Clone, Debug)]
pub struct FixedLeg {
    pub schedule: Schedule,
    pub notionals: Vec<f64>,
    pub rates: Vec<f64>,
}

impl FixedLeg {
    pub fn new(terms: &LegTerms) -> Result<Self> {
        let LegTerms { start, end, ref convention, .. } = *terms;
        let schedule = Schedule::new(start, end, convention.fixed_frequency, convention)?;
        let by_period = |name: &str, values: &[f64]| {
            all_finite(name, values)?;
            match (values.len(), schedule.periods()) {
                (1, periods) => Ok(vec![values[0]; periods]),
                (count, periods) if count == periods => Ok(values.to_vec()),
                (count, periods) => refuse_argument!(
                    name,
                    "{name} has {count} values, but there are {periods} fixed periods from {start} \
                     to {end}; pass one value, or one for each period"
                ),
            }
        };
        let notionals = by_period("notionals", &terms.notionals)?;
        let rates = by_period("rates", &terms.rates)?;
        if let Some(i) = notionals.iter().position(|n| !(0.0..=limits::AMOUNT).contains(n)) {
            let notional = Figure(notionals[i]);
            refuse_element!(
                "notionals",
                i,
                "is {notional}; pass 0 to 1e18, and let the options give the side"
            );
        }
        if notionals.iter().all(|&notional| notional == 0.0) {
            refuse_argument!("notionals", "notionals are all 0; pass at least one above 0");
        }
        if let Some(i) = rates.iter().position(|rate| rate.abs() >= 1.0) {
            let (rate, meant) = (Figure(rates[i]), Figure(rates[i] / 100.0));
            refuse_element!(
                "rates",
                i,
                "is {rate}, but rates are decimals below 1; for {rate}% pass {meant}"
            );
        }
        Ok(Self { schedule, notionals, rates })
    }

    /// Another schedule, with this leg's notional and rate at the middle of each of its periods.
    pub fn over(&self, schedule: Schedule) -> Self {
        let middle = |pair: &[Date]| pair[0].plus_days(pair[1].days_since(pair[0]) / 2);
        let periods = schedule.rolled.windows(2).map(|pair| self.schedule.period_of(middle(pair)));
        let (notionals, rates) = periods.map(|i| (self.notionals[i], self.rates[i])).unzip();
        Self { schedule, notionals, rates }
    }

    /// The coupon of period `i`, received if `sign` is 1.
    pub fn coupon(&self, i: usize, sign: f64, convention: &Convention) -> Fixed {
        let dates = convention.accrual_dates(&self.schedule);
        let payment = convention.payment_date(self.schedule.rolled[i + 1]);
        let accrual = convention.fixed_day_count.years(dates[i], dates[i + 1]);
        let notional = sign * self.notionals[i];
        Fixed::coupon([dates[i], dates[i + 1], payment], notional, self.rates[i], accrual)
    }

    pub fn largest_notional(&self) -> f64 {
        self.notionals.iter().copied().fold(0.0, f64::max)
    }

    /// The rate, if it is the same throughout.
    pub fn level_rate(&self) -> Option<f64> {
        Some(self.rates[0]).filter(|first| self.rates.iter().all(|rate| rate == first))
    }
}

/// A swap whose flows have been added to some [`Legs`].
pub struct Swap<'a> {
    convention: &'a Convention,
    fixed: Schedule,
    floating: Schedule,
    /// Each fixed coupon, with the floating coupons that start in its period.
    pub periods: Vec<Span>,
}

/// What entering a swap delivers: a first period that is cut short, if any, and whole ones.
pub struct Entry {
    pub short: Option<Span>,
    pub first_whole: usize,
}

impl<'a> Swap<'a> {
    /// `receives` is 1 if the fixed leg is received, and -1 if it is paid.
    pub fn add(
        legs: &mut Legs,
        leg: &FixedLeg,
        (receives, spread): (f64, f64),
        convention: &'a Convention,
    ) -> Result<Self> {
        let fixed = leg.schedule.clone();
        let floating = if convention.float_frequency() == convention.fixed_frequency {
            fixed.clone()
        } else {
            let (start, end) = (fixed.unadjusted[0], fixed.unadjusted[fixed.periods()]);
            Schedule::new(start, end, convention.float_frequency(), convention)?
        };
        let mut coupons = floating.rolled.windows(2).peekable();
        let mut add_period = |i: usize| {
            legs.append(|legs| {
                legs.fixed.push(leg.coupon(i, receives, convention));
                while let Some(dates) = coupons.next_if(|dates| dates[0] < fixed.rolled[i + 1]) {
                    let terms = (-receives * leg.notionals[i], spread);
                    legs.floating.push(floating_coupon(dates[0], dates[1], terms, convention));
                }
            })
        };
        let periods = (0..fixed.periods()).map(&mut add_period).collect::<Result<_>>()?;
        Ok(Self { convention, fixed, floating, periods })
    }

    /// The periods from `first` on.
    pub fn tail(&self, first: usize) -> Span {
        let last = &self.periods[self.periods.len() - 1];
        self.periods.get(first).map_or_else(Span::default, |first| first.through(last))
    }

    /// The start and end of the floating period that `date` falls inside, if it does.
    pub fn splits_floating(&self, date: Date) -> Option<(Date, Date)> {
        let i = self.floating.period_of(date);
        (date > self.floating.rolled[i])
            .then(|| (self.floating.rolled[i], self.floating.rolled[i + 1]))
    }

    /// Enters on `date`, which is before the end.
    pub fn enter(&self, legs: &mut Legs, date: Date) -> Result<Entry> {
        let i = self.fixed.period_of(date);
        if date <= self.fixed.rolled[i] && self.splits_floating(date).is_none() {
            return Ok(Entry { short: None, first_whole: i });
        }
        let first = self.periods[0].floating.start + self.floating.period_of(date);
        let short = legs.append(|legs| {
            let whole = legs.fixed[self.periods[i].fixed.start];
            let start = if date > self.fixed.rolled[i] { date.min(whole.end) } else { whole.start };
            let accrual = self.convention.fixed_day_count.years(start, whole.end);
            let dates = [start, whole.end, whole.payment];
            legs.fixed.push(Fixed::coupon(dates, whole.notional, whole.rate, accrual));
            let Floating { end, notional, spread, .. } = legs.floating[first];
            legs.floating.push(floating_coupon(date, end, (notional, spread), self.convention));
            legs.floating.extend_from_within(first + 1..self.periods[i].floating.end);
        })?;
        Ok(Entry { short: Some(short), first_whole: i + 1 })
    }
}

pub fn floating_coupon(
    start: Date,
    end: Date,
    (notional, spread): (f64, f64),
    convention: &Convention,
) -> Floating {
    let fixing = match convention.float_rate {
        FloatRate::Term => convention.calendar.advance(start, -convention.fixing_lag),
        FloatRate::Compounded => start,
    };
    let (payment, accrual) =
        (convention.payment_date(end), convention.float_day_count.years(start, end));
    Floating { fixing, start, end, payment, notional, spread, accrual, slots: [0; 3] }
}
