//! Swaptions, cancellable swaps and plain swaps.

use super::exercise::{Exercise, Exercises};
use super::fixings::Fixings;
use super::flows::FLOWS;
use super::flows::Legs;
use super::rights::{Host, Right, Trade};
use super::swap::{FixedLeg, Swap};
use super::underlying::Underlying;
use crate::base::error::{Result, refuse, refuse_argument};
use crate::base::memory;
use crate::dates::{Date, Schedule, Tenor};
use crate::product::{LegTerms, Style, SwapTerms};

impl Trade {
    /// With a `tenor`, each exercise starts a swap of that length.
    pub(super) fn swaption(terms: &SwapTerms, tenor: Option<Tenor>) -> Result<Self> {
        let leg = FixedLeg::new(&terms.leg)?;
        let Some(tenor) = tenor else {
            let exercises = exercises(terms, &leg.schedule, terms.leg.start, None)?;
            return Ok(Self::coterminal(terms, leg, &exercises)?.0);
        };
        let LegTerms { start, end, ref convention, .. } = terms.leg;
        let last_start = tenor.step(end, -1);
        if last_start < start {
            refuse_argument!(
                "tenor",
                "tenor={tenor} does not fit from {start} to {end}; pass the end of the last swap"
            );
        }
        // A month's end may step back to a day that is just short of the schedule's own.
        let scheduled = leg.schedule.unadjusted.iter().filter(|&&date| tenor.step(date, 1) <= end);
        let last_start = scheduled.fold(last_start, |last, &date| last.max(date));
        let last_entry = convention.calendar.roll(last_start, convention.roll);
        let (mut legs, mut rights) = (Legs::default(), Vec::new());
        for exercise in exercises(terms, &leg.schedule, start, Some(last_entry))? {
            let term = (exercise.unadjusted, tenor.step(exercise.unadjusted, 1));
            let schedule = Schedule::new(term.0, term.1, convention.fixed_frequency, convention)?;
            let sides = (terms.receives, terms.spread);
            let own = Swap::add(&mut legs, &leg.over(schedule), sides, convention)?.tail(0);
            memory::grow(&mut rights, 1, &FLOWS)?;
            rights.push(Right::new(&legs, exercise, term, own, Default::default()));
        }
        Ok(Self::on_swaps(terms, leg, legs, rights))
    }

    /// `option_sign` is 1 if the holder may cancel, and -1 if the other party may.
    pub(super) fn cancellable_swap(terms: &SwapTerms, option_sign: f64) -> Result<Self> {
        // To cancel a swap is to enter its opposite.
        let terms = &SwapTerms { receives: -option_sign * terms.receives, ..terms.clone() };
        let leg = FixedLeg::new(&terms.leg)?;
        let from = terms.exercise.first_cancellation(&leg.schedule);
        let exercises = exercises(terms, &leg.schedule, from, None)?;
        let (trade, flows) = Self::coterminal(terms, leg, &exercises)?;
        Ok(Self { host: Some(Host { flows, option_sign, day_count: None }), ..trade })
    }

    /// A swap that nobody may cancel.
    pub(super) fn swap(terms: &SwapTerms) -> Result<Self> {
        let terms = &SwapTerms { receives: -terms.receives, ..terms.clone() };
        let (trade, flows) = Self::coterminal(terms, FixedLeg::new(&terms.leg)?, &[])?;
        Ok(Self { host: Some(Host { flows, option_sign: 1.0, day_count: None }), ..trade })
    }

    /// The trade, and the flows of its whole swap.
    fn coterminal(
        terms: &SwapTerms,
        leg: FixedLeg,
        exercises: &[Exercise],
    ) -> Result<(Self, super::Span)> {
        let mut legs = Legs::default();
        let swap =
            Swap::add(&mut legs, &leg, (terms.receives, terms.spread), &terms.leg.convention)?;
        let mut rights = memory::vec(exercises.len(), &FLOWS)?;
        for &exercise in exercises {
            let Exercise { notice, entry, .. } = exercise;
            if let Some((start, end)) = swap.splits_floating(entry)
                && !terms.exercise.short_first_coupon
            {
                refuse!(
                    "notice on {notice} enters on {entry}, in the middle of the floating period \
                     from {start} to {end}; set short_first_coupon=true, or leave that date out"
                );
            }
            let entered = swap.enter(&mut legs, entry)?;
            let (own, tail) = (entered.short.unwrap_or_default(), swap.tail(entered.first_whole));
            rights.push(Right::new(&legs, exercise, (terms.leg.start, terms.leg.end), own, tail));
        }
        Ok((Self::on_swaps(terms, leg, legs, rights), swap.tail(0)))
    }

    fn on_swaps(terms: &SwapTerms, leg: FixedLeg, mut legs: Legs, rights: Vec<Right>) -> Self {
        let convention = terms.leg.convention.clone();
        legs.fixings = Some(Fixings { convention: convention.clone(), known: Vec::new() });
        let trade = Self::new(legs, rights, leg.largest_notional());
        let (schedule, last_entry) = (&leg.schedule, leg.schedule.end().plus_days(-1));
        let rules =
            Exercises { terms: &terms.exercise, convention: &convention, schedule, last_entry };
        let underlying = Underlying {
            near_misses: rules.near_misses(terms.notices.as_deref()),
            strike: leg.level_rate().filter(|_| terms.spread == 0.0),
            leg,
            convention,
            receives: terms.receives,
            daily: terms.exercise.style == Style::American,
        };
        Self { underlying: Some(underlying), ..trade }
    }
}

fn exercises(
    terms: &SwapTerms,
    schedule: &Schedule,
    from: Date,
    last_entry: Option<Date>,
) -> Result<Vec<Exercise>> {
    let last_entry = last_entry.unwrap_or(schedule.end().plus_days(-1));
    let convention = &terms.leg.convention;
    let rules = Exercises { terms: &terms.exercise, convention, schedule, last_entry };
    terms.notices.as_deref().map_or_else(|| rules.regular(from), |notices| rules.listed(notices))
}
