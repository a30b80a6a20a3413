//! Plain swaps: those that the market quotes, and those that stand for a trade's rights.

use std::ops::Range;
use std::sync::Arc;

use super::exercise::NearMiss;
use super::floating::{Floating, FloatingLeg, Formula};
use super::flows::{FLOWS, Fixed, Legs, Span};
use super::projection::{Flow, Projection};
use super::rights::Right;
use super::swap::{FixedLeg, Swap};
use crate::base::error::Result;
use crate::base::memory;
use crate::dates::{Convention, Date, Schedule, Tenor};
use crate::market::Curves;

/// What a trade's rights are options on, for calibration and for the exercise boundary.
#[derive(Clone, Debug)]
pub struct Underlying {
    pub leg: FixedLeg,
    pub convention: Convention,
    /// The rolled dates of the floating periods, unless the convention alone gives those of both legs.
    pub floating_dates: Option<Vec<Date>>,
    /// 1 if whoever exercises gains when rates fall, and -1 if when they rise.
    pub receives: f64,
    /// The fixed rate, if each right is exactly a swaption at that rate.
    pub strike: Option<f64>,
    /// Whether there is a right on every business day.
    pub daily: bool,
    /// By notice date.
    pub near_misses: Vec<NearMiss>,
}

/// A fixed period. Its flows receive a rate of 1 and pay the floating rate, on a notional of 1.
#[derive(Clone, Debug)]
pub struct Period {
    pub flows: Span,
    pub notional: f64,
    pub end: Date,
}

#[derive(Clone, Debug)]
pub struct PlainSwap {
    pub notice: Date,
    pub start: Date,
    pub end: Date,
    short: Option<usize>,
    whole: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Swaps {
    pub legs: Arc<Legs>,
    pub periods: Vec<Period>,
    pub swaps: Vec<PlainSwap>,
}

#[derive(Default)]
pub struct SwapsBuilder {
    legs: Legs,
    periods: Vec<Period>,
    swaps: Vec<PlainSwap>,
}

impl PlainSwap {
    /// Indices of [`Swaps::periods`], in order of time.
    #[inline]
    pub fn periods(&self) -> impl DoubleEndedIterator<Item = usize> + Clone + use<> {
        self.short.into_iter().chain(self.whole.clone())
    }

    /// The periods that only one of the two has, if this swap is the rest of an `earlier` one.
    pub fn unshared_periods(&self, earlier: &Self) -> Option<impl Iterator<Item = usize> + use<>> {
        let passed = earlier.whole.start..self.whole.start;
        (self.whole.end == earlier.whole.end && passed.start <= passed.end)
            .then(|| passed.chain(earlier.short).chain(self.short))
    }

    /// Years as swaption quotes count them.
    #[inline]
    pub fn tenor_to(&self, end: Date) -> f64 {
        f64::from(end.days_since(self.start)) / 365.25
    }
}

impl SwapsBuilder {
    /// Adds, for each of `rights`, the swap with its dates and notionals under `convention`.
    pub fn add_rights(
        &mut self,
        underlying: &Underlying,
        rights: &[&Right],
        convention: &Convention,
    ) -> Result<()> {
        let convention = &convention.clone().plain();
        for group in rights.chunk_by(|a, b| a.term == b.term) {
            let (start, end) = group[0].term;
            let schedule = Schedule::new(start, end, convention.fixed_frequency, convention)?;
            let entries = group.iter().map(|right| (right.notice, right.entry));
            self.add_entries(underlying.leg.over(schedule), convention, entries)?;
        }
        Ok(())
    }

    /// Adds one swap for each notice date and entry into `leg`.
    fn add_entries(
        &mut self,
        mut leg: FixedLeg,
        convention: &Convention,
        entries: impl Iterator<Item = (Date, Date)>,
    ) -> Result<()> {
        let ones = vec![1.0; leg.notionals.len()];
        leg.rates.clone_from(&ones);
        let notionals = std::mem::replace(&mut leg.notionals, ones);
        let floating = FloatingLeg::plain(&leg.schedule, convention)?;
        let swap = Swap::add(&mut self.legs, (&leg, &floating), 1.0, convention)?;
        let period = |i: usize, flows: Span| Period {
            flows,
            notional: notionals[i],
            end: leg.schedule.rolled[i + 1],
        };
        let (first, end) = (self.periods.len(), leg.schedule.end());
        memory::grow(&mut self.periods, swap.periods.len(), &FLOWS)?;
        self.periods.extend(swap.periods.iter().enumerate().map(|(i, f)| period(i, f.clone())));
        for (notice, entry) in entries {
            // Another convention may roll the ends to other days than the trade's own.
            let start = entry.min(end.plus_days(-1));
            let entered = swap.enter(&mut self.legs, start)?;
            self.make_room()?;
            let short = entered.short.map(|flows| {
                self.periods.push(period(entered.first_whole - 1, flows));
                self.periods.len() - 1
            });
            let whole = first + entered.first_whole..first + notionals.len();
            self.swaps.push(PlainSwap { notice, start, end, short, whole });
        }
        Ok(())
    }

    /// Adds, for each notice date and entry, the rest of a swap between two unadjusted dates.
    pub fn add_level(
        &mut self,
        term: (Date, Date),
        notional: f64,
        rules: &Convention,
        entries: impl Iterator<Item = (Date, Date)>,
    ) -> Result<()> {
        let schedule = Schedule::new(term.0, term.1, rules.fixed_frequency, rules)?;
        let notionals = vec![notional; schedule.periods()];
        self.add_entries(FixedLeg { schedule, notionals, rates: Vec::new() }, rules, entries)
    }

    /// Adds the swap that the market quotes for a tenor, from a business day.
    pub fn add_quoted(
        &mut self,
        notice: Date,
        (start, tenor): (Date, Tenor),
        rules: &Convention,
    ) -> Result<()> {
        // It is the start that decides whether the dates are the ends of months.
        let rules =
            Convention { end_of_month: rules.keeps_month_end(start, tenor), ..rules.clone() };
        let end = tenor.step(start, 1);
        let term = (start, if rules.end_of_month { end.month_end() } else { end });
        self.add_level(term, 1.0, &rules, [(notice, start)].into_iter())
    }

    /// Adds one floating period between two rolled dates, against a fixed rate on its day count.
    pub fn add_period(
        &mut self,
        notice: Date,
        term: (Date, Date),
        rules: &Convention,
    ) -> Result<()> {
        let ((start, end), first) = (term, self.periods.len());
        let overnight = rules.is_projected_daily().then(|| self.legs.overnight_for(rules));
        let floating = Floating::new([[start, end]; 2], (-1.0, Formula::PLAIN), rules, overnight);
        let flows = self.legs.append(|legs| {
            legs.fixed.push(Fixed::coupon(
                [start, end, floating.payment],
                1.0,
                1.0,
                floating.accrual,
            ));
            legs.floating.push(floating);
        })?;
        self.make_room()?;
        self.periods.push(Period { flows, notional: 1.0, end });
        self.swaps.push(PlainSwap { notice, start, end, short: None, whole: first..first + 1 });
        Ok(())
    }

    /// For one more swap and period.
    fn make_room(&mut self) -> Result<()> {
        if self.periods.len().max(self.swaps.len()) < 1000 {
            return Ok(());
        }
        memory::grow(&mut self.periods, 1, &FLOWS)?;
        memory::grow(&mut self.swaps, 1, &FLOWS)
    }

    pub fn swap(&self, index: usize) -> &PlainSwap {
        &self.swaps[index]
    }

    /// How many swaps there are so far.
    pub fn count(&self) -> usize {
        self.swaps.len()
    }

    pub fn finish(self) -> Swaps {
        Swaps { legs: self.legs.indexed(), periods: self.periods, swaps: self.swaps }
    }
}

impl Swaps {
    /// Adds a copy of a swap with other notionals, and returns its index. Its periods go last.
    pub fn add_with_notionals(&mut self, swap: usize, notionals: &[f64]) -> usize {
        let first = self.periods.len();
        for (period, &notional) in self.swaps[swap].periods().zip(notionals) {
            self.periods.push(Period { notional, ..self.periods[period].clone() });
        }
        self.swaps.push(PlainSwap {
            short: None,
            whole: first..self.periods.len(),
            ..self.swaps[swap]
        });
        self.swaps.len() - 1
    }

    /// The latest slot on which a period has a flow.
    pub fn last_slot(&self, period: usize) -> usize {
        let Span { fixed, floating } = self.periods[period].flows.clone();
        let fixed = self.legs.fixed[fixed].iter().map(|flow| flow.slot);
        fixed
            .chain(self.legs.floating[floating].iter().flat_map(|flow| flow.slots))
            .max()
            .unwrap_or(0)
    }

    /// Visits the flows of a period, with its annuity and its floating leg each scaled.
    #[inline]
    pub fn visit(
        &self,
        projection: &Projection,
        period: usize,
        (annuity, floating): (f64, f64),
        visit: &mut impl FnMut(Flow),
    ) {
        let flows = &self.periods[period].flows;
        projection.visit_fixed(flows.fixed.clone(), annuity, visit);
        projection.visit_floating(flows.floating.clone(), -floating, visit);
    }

    /// The annuity and the floating leg of a period, on a notional of 1. Each flow counts by
    /// `weight` of its slot.
    #[inline]
    pub fn period_value(
        &self,
        projection: &Projection,
        period: usize,
        weight: impl Fn(usize) -> f64,
    ) -> (f64, f64) {
        let (flows, mut annuity, mut floating) = (&self.periods[period].flows, 0.0, 0.0);
        projection
            .visit_fixed(flows.fixed.clone(), 1.0, &mut |f| annuity += f.value * weight(f.slot));
        let add = &mut |flow: Flow| floating += flow.value * weight(flow.slot);
        projection.visit_floating(flows.floating.clone(), -1.0, add);
        (annuity, floating)
    }

    /// The annuity and the floating leg of a whole swap.
    pub fn value(
        &self,
        projection: &Projection,
        swap: usize,
        weight: impl Fn(usize) -> f64,
    ) -> (f64, f64) {
        self.swaps[swap].periods().fold((0.0, 0.0), |sum, period| {
            let (annuity, floating) = self.period_value(projection, period, &weight);
            let notional = self.periods[period].notional;
            (sum.0 + notional * annuity, sum.1 + notional * floating)
        })
    }

    /// Reads the curves for every swap. `user` is as in "the trade pays on".
    pub fn project(&self, curves: &Curves, user: &str) -> Result<Projection> {
        let last = self.legs.dates.last().copied().unwrap_or(curves.valuation());
        Projection::new(&self.legs, curves, (user, last), 0.0)
    }
}
