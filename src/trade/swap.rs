//! The two legs of a swap, and what entering it on a date delivers.

use super::floating::FloatingLeg;
use super::flows::{Fixed, Legs, Span};
use crate::base::error::{Figure, Result, all_finite, refuse_argument, refuse_element};
use crate::base::limits;
use crate::dates::{Convention, Date, Schedule};
use crate::product::LegTerms;

/// The fixed schedule, with a notional and a rate for each period.
#[derive(Clone, Debug)]
pub struct FixedLeg {
    pub schedule: Schedule,
    pub notionals: Vec<f64>,
    pub rates: Vec<f64>,
}

impl LegTerms {
    /// The fixed schedule, which a bond that goes on to float ends early.
    pub(super) fn schedule_to(&self, end: Date) -> Result<Schedule> {
        let (Self { start, convention, .. }, frequency) = (self, self.convention.fixed_frequency);
        match &self.dates {
            Some(dates) => {
                Schedule::listed([*start, end], ("fixed_dates", dates), frequency, convention)
            }
            None if self.regular == [None; 2] => Schedule::new(*start, end, frequency, convention),
            None => Schedule::with_regular([*start, end], self.regular, frequency, convention),
        }
    }
}

impl FixedLeg {
    pub fn new(terms: &LegTerms) -> Result<Self> {
        Self::on(terms.schedule_to(terms.end)?, terms, &terms.rates)
    }

    pub fn on(schedule: Schedule, terms: &LegTerms, rates: &[f64]) -> Result<Self> {
        let LegTerms { start, end, .. } = *terms;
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
        let rates = by_period("rates", rates)?;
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
        let periods = schedule.middles().map(|date| self.schedule.period_of(date));
        let (notionals, rates) = periods.map(|i| (self.notionals[i], self.rates[i])).unzip();
        Self { schedule, notionals, rates }
    }

    /// The coupon of period `i`, received if `sign` is 1.
    pub fn coupon(&self, i: usize, sign: f64, convention: &Convention) -> Fixed {
        let dates = convention.accrual_dates(&self.schedule);
        let payment = convention.payment_date(self.schedule.rolled[i + 1]);
        let accrual = convention.accrual(&self.schedule, i, [dates[i], dates[i + 1]]);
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
    fixed: &'a Schedule,
    floating: &'a FloatingLeg,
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
        (leg, floating): (&'a FixedLeg, &'a FloatingLeg),
        receives: f64,
        convention: &'a Convention,
    ) -> Result<Self> {
        let (fixed, overnight) = (&leg.schedule, floating.overnight(legs, convention));
        let (mut coupons, starts) =
            ((0..floating.schedule.periods()).peekable(), &floating.schedule.rolled);
        let mut add_period = |i: usize| {
            legs.append(|legs| {
                legs.fixed.push(leg.coupon(i, receives, convention));
                while let Some(j) = coupons.next_if(|&j| starts[j] < fixed.rolled[i + 1]) {
                    legs.floating.push(floating.coupon(
                        (j, None),
                        -receives * leg.notionals[i],
                        convention,
                        overnight,
                    ));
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
    #[inline]
    pub fn splits_floating(&self, date: Date) -> Option<(Date, Date)> {
        let (i, dates) = (self.floating.schedule.period_of(date), &self.floating.schedule.rolled);
        (date > dates[i]).then(|| (dates[i], dates[i + 1]))
    }

    /// Enters on `date`, which is before the end.
    pub fn enter(&self, legs: &mut Legs, date: Date) -> Result<Entry> {
        let i = self.fixed.period_of(date);
        if date <= self.fixed.rolled[i] && self.splits_floating(date).is_none() {
            return Ok(Entry { short: None, first_whole: i });
        }
        let period = self.floating.schedule.period_of(date);
        let first = self.periods[0].floating.start + period;
        let short = legs.append(|legs| {
            let whole = legs.fixed[self.periods[i].fixed.start];
            let start = if date > self.fixed.rolled[i] { date.min(whole.end) } else { whole.start };
            let accrual = self.convention.accrual(self.fixed, i, [start, whole.end]);
            let dates = [start, whole.end, whole.payment];
            legs.fixed.push(Fixed::coupon(dates, whole.notional, whole.rate, accrual));
            let whole = legs.floating[first];
            let from = (date > whole.start).then_some(date);
            legs.floating.push(self.floating.coupon(
                (period, from),
                whole.notional,
                self.convention,
                whole.overnight,
            ));
            legs.floating.extend_from_within(first + 1..self.periods[i].floating.end);
        })?;
        Ok(Entry { short: Some(short), first_whole: i + 1 })
    }
}
