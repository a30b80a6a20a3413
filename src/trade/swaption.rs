//! Swaptions, cancellable swaps and plain swaps.

use super::exercise::{Exercise, Exercises};
use super::fixings::Fixings;
use super::floating::FloatingLeg;
use super::flows::{FLOWS, Kind, Legs, Span};
use super::rights::{Host, ParYield, Right, Trade};
use super::swap::{FixedLeg, Swap};
use super::underlying::Underlying;
use crate::base::error::{Result, error, refuse, refuse_argument};
use crate::base::{limits, memory};
use crate::dates::{Date, FloatRate, Schedule, Tenor};
use crate::product::{LegTerms, Style, SwapTerms, SwaptionTerms};

/// A swap's terms with both its legs.
struct Contract<'a> {
    terms: &'a SwapTerms,
    leg: FixedLeg,
    floating: FloatingLeg,
    /// For each right of an exercise date, whether it receives the fixed leg.
    sides: Vec<f64>,
}

impl Trade {
    pub(super) fn swaption(swap: &SwapTerms, terms: &SwaptionTerms) -> Result<Self> {
        let mut contract = Contract::new(swap, swap.receives)?;
        contract.sides.extend(terms.is_straddle.then_some(-swap.receives));
        let par_yield = terms.par_yield.as_ref().map(|_| contract.par_yield()).transpose()?;
        let trade = match terms.tenor {
            Some(tenor) => contract.of_tenor(tenor)?,
            None => {
                let exercises = contract.exercises(swap.leg.start, None)?;
                contract.coterminal(&exercises)?.0
            }
        };
        let trade = Self { is_straddle: terms.is_straddle, par_yield, ..trade };
        match &terms.par_yield {
            Some(payment) => trade.with_payments(Kind::Settlement, payment, |_| 0.0),
            None => Ok(trade),
        }
    }

    /// `option_sign` is 1 if the holder may cancel, and -1 if the other party may.
    pub(super) fn cancellable_swap(terms: &SwapTerms, option_sign: f64) -> Result<Self> {
        // To cancel a swap is to enter its opposite.
        let contract = Contract::new(terms, -option_sign * terms.receives)?;
        let exercises =
            contract.exercises(terms.exercise.first_cancellation(&contract.leg.schedule), None)?;
        let (trade, flows) = contract.coterminal(&exercises)?;
        Ok(Self { host: Some(Host { flows, option_sign, bond: None }), ..trade })
    }

    /// A swap that nobody may cancel.
    pub(super) fn swap(terms: &SwapTerms) -> Result<Self> {
        let (trade, flows) = Contract::new(terms, -terms.receives)?.coterminal(&[])?;
        Ok(Self { host: Some(Host { flows, option_sign: 1.0, bond: None }), ..trade })
    }
}

impl<'a> Contract<'a> {
    fn new(terms: &'a SwapTerms, receives: f64) -> Result<Self> {
        let leg = FixedLeg::new(&terms.leg)?;
        let floating = FloatingLeg::of_swap(&terms.leg, &leg.schedule, &terms.floating)?;
        Ok(Self { terms, leg, floating, sides: vec![receives] })
    }

    fn par_yield(&self) -> Result<ParYield> {
        let convention = &self.terms.leg.convention;
        let is_plain = self.floating.is_plain() && convention.float_rate != FloatRate::Averaged;
        let Some(rate) = self.leg.level_rate().filter(|_| is_plain) else {
            return Err(error!(
                Unsupported,
                "par-yield cash settlement is defined for one fixed rate against the index itself, but this swap has \
                 a stepped rate, a gearing, a spread, a floor, a cap or an average; check the term sheet"
            )
            .of("settlement"));
        };
        Ok(ParYield { rate, periods_a_year: convention.fixed_frequency.per_year() })
    }

    fn rules(&self, last_entry: Option<Date>) -> Exercises<'_> {
        let (schedule, convention) = (&self.leg.schedule, &self.terms.leg.convention);
        let last_entry = last_entry.unwrap_or(schedule.end().plus_days(-1));
        Exercises { terms: &self.terms.exercise, convention, schedule, last_entry }
    }

    fn exercises(&self, from: Date, last_entry: Option<Date>) -> Result<Vec<Exercise>> {
        let (rules, notices) = (self.rules(last_entry), self.terms.notices.as_deref());
        let exercises =
            notices.map_or_else(|| rules.regular(from), |notices| rules.listed(notices))?;
        limits::at_most("rights", exercises.len() * self.sides.len(), limits::EXERCISES)?;
        Ok(exercises)
    }

    /// Each exercise starts a swap of this length.
    fn of_tenor(self, tenor: Tenor) -> Result<Trade> {
        let LegTerms { start, end, ref convention, .. } = self.terms.leg;
        let last_start = tenor.step(end, -1);
        if last_start < start {
            refuse_argument!(
                "tenor",
                "tenor={tenor} does not fit from {start} to {end}; pass the end of the last swap"
            );
        }
        // A month's end may step back to a day that is just short of the schedule's own.
        let scheduled =
            self.leg.schedule.unadjusted.iter().filter(|&&date| tenor.step(date, 1) <= end);
        let last_start = scheduled.fold(last_start, |last, &date| last.max(date));
        let last_entry = convention.calendar.roll(last_start, convention.roll);
        let (mut legs, mut rights) = (Legs::default(), Vec::new());
        for exercise in self.exercises(start, Some(last_entry))? {
            let term = (
                exercise.unadjusted,
                convention.on_roll_day(tenor.step(exercise.unadjusted, 1), exercise.unadjusted),
            );
            let schedule = Schedule::new(term.0, term.1, convention.fixed_frequency, convention)?;
            let (floating, leg) =
                (self.floating.over(&schedule, convention)?, self.leg.over(schedule));
            for &side in &self.sides {
                let own = Swap::add(&mut legs, (&leg, &floating), side, convention)?.tail(0);
                memory::grow(&mut rights, 1, &FLOWS)?;
                rights.push(Right::new(&legs, exercise, term, own, Default::default()));
            }
        }
        Ok(self.into_trade(legs, rights))
    }

    /// The trade, and the flows of its whole swap.
    fn coterminal(self, exercises: &[Exercise]) -> Result<(Trade, Span)> {
        let (terms, mut legs) = (self.terms, Legs::default());
        let add = |&side: &f64| {
            Swap::add(&mut legs, (&self.leg, &self.floating), side, &terms.leg.convention)
        };
        let swaps = self.sides.iter().map(add).collect::<Result<Vec<_>>>()?;
        let mut rights = memory::vec(exercises.len() * swaps.len(), &FLOWS)?;
        for &exercise in exercises {
            let Exercise { notice, entry, .. } = exercise;
            if let Some((start, end)) = swaps[0].splits_floating(entry)
                && !terms.exercise.short_first_coupon
            {
                refuse!(
                    "notice on {notice} enters on {entry}, in the middle of the floating period \
                     from {start} to {end}; set short_first_coupon=true, or leave that date out"
                );
            }
            for swap in &swaps {
                let entered = swap.enter(&mut legs, entry)?;
                let (own, tail) =
                    (entered.short.unwrap_or_default(), swap.tail(entered.first_whole));
                rights.push(Right::new(
                    &legs,
                    exercise,
                    (terms.leg.start, terms.leg.end),
                    own,
                    tail,
                ));
            }
        }
        let whole = swaps[0].tail(0);
        Ok((self.into_trade(legs, rights), whole))
    }

    fn into_trade(self, mut legs: Legs, rights: Vec<Right>) -> Trade {
        let (terms, convention) = (self.terms, self.terms.leg.convention.clone());
        legs.fixings = Some(Fixings { convention: convention.clone(), known: Vec::new() });
        let trade = Trade::new(legs, rights, self.leg.largest_notional());
        let is_generated = terms.leg.is_generated() && terms.floating.dates.is_none();
        let is_plain =
            is_generated && self.floating.is_plain() && convention == convention.clone().plain();
        let underlying = Underlying {
            near_misses: self.rules(None).near_misses(terms.notices.as_deref()),
            strike: self.leg.level_rate().filter(|_| is_plain),
            floating_dates: (!is_generated).then_some(self.floating.schedule.rolled),
            leg: self.leg,
            convention,
            receives: self.sides[0],
            daily: terms.exercise.style == Style::American,
        };
        Trade { underlying: Some(underlying), ..trade }
    }
}
