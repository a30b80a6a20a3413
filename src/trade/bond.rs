//! Callable and puttable bonds: fixed, floating or accreting.

use std::sync::Arc;

use super::exercise::{Exercise, Exercises};
use super::fixings::Fixings;
use super::floating::FloatingLeg;
use super::flows::{FLOWS, Fixed, Kind, Legs, Span};
use super::rights::{Host, Right, Trade};
use super::swap::FixedLeg;
use super::underlying::Underlying;
use crate::base::error::{Figure, Result, all_finite, refuse, refuse_argument, refuse_element};
use crate::base::limits;
use crate::base::memory;
use crate::dates::{Date, FloatRate, Schedule, ascending};
use crate::product::{BondTerms, Calls, ExerciseTerms, LegTerms, Style};

/// A price from here up is per 100.
const PER_HUNDRED: f64 = 10.0;

/// What a bond's quotes and yields need, beside its flows.
#[derive(Debug)]
pub struct Bond {
    /// The flows of each period of the underlying's schedule.
    pub periods: Vec<Span>,
    /// For each right.
    pub redemptions: Vec<Redemption>,
    pub accreting: bool,
    pub settlement_days: i32,
    pub ex_coupon_days: i32,
    pub doubts: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Redemption {
    pub unadjusted: Date,
    /// Clean, as a fraction of the notional.
    pub price: f64,
    pub is_call: bool,
}

impl Trade {
    pub(super) fn bond(terms: &BondTerms) -> Result<Self> {
        let BondTerms {
            accreting,
            option_sign,
            credit_spread,
            quoted_price,
            settlement_days,
            ex_coupon_days,
            ..
        } = *terms;
        let (convention, sign) = (&terms.leg.convention, -option_sign);
        let ((mut leg, floating), mut legs) = (both_legs(terms)?, Legs::default());
        let (periods, scale) = add_periods(&mut legs, (&mut leg, floating.as_ref()), terms)?;
        let tail = |first: usize| periods[first].through(&periods[periods.len() - 1]);

        let (schedule, all) = (&leg.schedule, redemptions(terms, &leg.schedule)?);
        let mut rights = memory::vec(all.len(), &FLOWS)?;
        for &(exercise, Redemption { price, is_call, .. }) in &all {
            let Exercise { entry, unadjusted, .. } = exercise;
            let (i, payment) = (schedule.period_of(entry), convention.payment_date(entry));
            if entry > schedule.rolled[i] && !periods[i].floating.is_empty() {
                refuse!(
                    Unsupported,
                    "a redemption on {entry} is inside the floating period from {} to {}, where its value depends \
                     on the rates before it; list only coupon dates from float_from on, or set last_exercise",
                    schedule.rolled[i],
                    schedule.rolled[i + 1]
                );
            }
            let Fixed { start, notional, rate, .. } = leg.coupon(i, -sign, convention);
            let end = if convention.adjusted_accrual { entry } else { unadjusted }.max(start);
            let end = if entry == schedule.rolled[i] { start } else { end };
            let accrual = convention.accrual(schedule, i, [start, end]);
            let accrued = Fixed::coupon([start, end, payment], notional, rate, accrual);
            let own = legs.append(|legs| {
                let principal = notional + if accreting { accrued.amount } else { 0.0 };
                legs.fixed.push(Fixed::lump(Kind::Redemption, payment, price * principal));
                if !accreting && accrual > 0.0 {
                    legs.fixed.push(Fixed { kind: Kind::Accrued, ..accrued });
                }
            })?;
            let (term, owner) =
                ((terms.leg.start, terms.leg.end), if is_call { sign } else { -sign });
            rights.push(Right { owner, ..Right::new(&legs, exercise, term, own, tail(i)) });
        }

        let (flows, redemptions) = (tail(0), all.into_iter().map(|own| own.1).collect());
        let bond = Bond {
            periods,
            redemptions,
            accreting,
            settlement_days,
            ex_coupon_days,
            doubts: doubts(terms),
        };
        let host = Some(Host { flows, option_sign, bond: Some(Arc::new(bond)) });
        let convention = convention.clone();
        legs.fixings = floating
            .as_ref()
            .map(|_| Fixings { convention: convention.clone(), known: Vec::new() });
        let underlying = Some(Underlying {
            floating_dates: (floating.is_some() || !terms.leg.is_generated())
                .then(|| leg.schedule.rolled.clone()),
            leg,
            convention,
            receives: sign,
            strike: None,
            daily: terms.exercise.style == Style::American,
            near_misses: Vec::new(),
        });
        Ok(Self { host, underlying, credit_spread, quoted_price, ..Self::new(legs, rights, scale) })
    }
}

/// The fixed leg spans the floating periods too, at a rate of zero.
fn both_legs(terms: &BondTerms) -> Result<(FixedLeg, Option<FloatingLeg>)> {
    let Some((from, floating)) = &terms.floating else {
        return Ok((FixedLeg::new(&terms.leg)?, None));
    };
    let (&LegTerms { start, end, regular, ref convention, ref rates, .. }, from) =
        (&terms.leg, *from);
    if !(start..end).contains(&from) {
        refuse_argument!(
            "float_from",
            "float_from is {from}, but the bond runs from {start} to {end}; check it"
        );
    }
    if from == start && terms.leg.dates.is_some() {
        refuse_argument!(
            "fixed_dates",
            "the bond floats from its start, so it has no fixed_dates; list float_dates"
        );
    }
    let frequency = convention.float_frequency();
    let schedule = match &floating.dates {
        Some(dates) => {
            Schedule::listed([from, end], ("float_dates", dates), frequency, convention)?
        }
        None if from > start || regular == [None; 2] => {
            Schedule::new(from, end, frequency, convention)?
        }
        None => Schedule::with_regular([from, end], regular, frequency, convention)?,
    };
    let (mut all, mut whole) = (Vec::new(), schedule.clone());
    if from > start {
        let fixed = terms.leg.schedule_to(from)?;
        all = FixedLeg::on(
            fixed.clone(),
            &LegTerms { end: from, notionals: vec![1.0], ..terms.leg.clone() },
            rates,
        )?
        .rates;
        whole = fixed.followed_by(&schedule);
    }
    all.resize(whole.periods(), 0.0);
    Ok((FixedLeg::on(whole, &terms.leg, &all)?, Some(FloatingLeg::new(schedule, floating)?)))
}

/// Adds the coupons and principal. Returns the flows of each period, and the largest notional.
fn add_periods(
    legs: &mut Legs,
    (leg, floating): (&mut FixedLeg, Option<&FloatingLeg>),
    terms: &BondTerms,
) -> Result<(Vec<Span>, f64)> {
    let (count, sign, convention) =
        (leg.schedule.periods(), -terms.option_sign, &terms.leg.convention);
    let (mut periods, mut largest) = (Vec::with_capacity(count), leg.largest_notional());
    let fixed_count = count - floating.map_or(0, |own| own.schedule.periods());
    // Accrued interest needs an overnight rate's days.
    let has_days = floating.is_some() && convention.float_rate != FloatRate::Term;
    let overnight = has_days.then(|| legs.overnight_for(convention));
    for i in 0..count {
        let coupon = leg.coupon(i, sign, convention);
        let mut owed = leg.notionals[i];
        if terms.accreting {
            owed += sign * coupon.amount;
            if !(owed > 0.0 && owed <= limits::AMOUNT) {
                let (owed, date) = (Figure(owed), coupon.end);
                refuse!(
                    "the notional accretes to {owed} by {date}, outside 0 to 1e18; check the rates"
                );
            }
            largest = largest.max(owed);
            if let Some(next) = leg.notionals.get_mut(i + 1) {
                *next = owed;
            }
        }
        let repaid = owed - leg.notionals.get(i + 1).unwrap_or(&0.0);
        periods.push(legs.append(|legs| {
            match floating.zip(i.checked_sub(fixed_count)) {
                Some((own, period)) => legs.floating.push(own.coupon(
                    (period, None),
                    coupon.notional,
                    convention,
                    overnight,
                )),
                None => legs.fixed.extend((!terms.accreting).then_some(coupon)),
            }
            let principal = Fixed::lump(Kind::Principal, coupon.payment, sign * repaid);
            legs.fixed.extend((repaid != 0.0).then_some(principal));
        })?);
    }
    Ok((periods, largest))
}

/// By notice date. On one date the holder decides first.
fn redemptions(terms: &BondTerms, schedule: &Schedule) -> Result<Vec<(Exercise, Redemption)>> {
    let (convention, last_entry) = (&terms.leg.convention, schedule.end().plus_days(-1));
    let rules = |terms| Exercises { terms, convention, schedule, last_entry };
    let as_listed = ExerciseTerms {
        style: Style::Bermudan,
        frequency: None,
        first: None,
        last: None,
        ..terms.exercise.clone()
    };
    let mut all = Vec::new();
    if let Some(puts) = &terms.puts {
        all = puts.redemptions(&rules(&as_listed), ["put_dates", "put_prices"], false)?;
    }
    if let Some(calls) = &terms.calls {
        all.extend(calls.redemptions(
            &rules(&terms.exercise),
            ["call_dates", "call_prices"],
            terms.option_sign < 0.0,
        )?);
    }
    all.sort_by_key(|own| own.0.notice);
    Ok(all)
}

fn doubts(terms: &BondTerms) -> Vec<String> {
    let is_floater = terms.floating.as_ref().is_some_and(|own| own.0 == terms.leg.start);
    let market = terms.leg.convention.market.filter(|own| !own.is_for_bonds() && !is_floater);
    let of_swaps = market.map(|market| {
        let instead = match market.currency() {
            "usd" => "use us-corporate, us-agency or us-muni",
            "eur" => "use eur-corporate",
            "gbp" => "use gbp-corporate",
            _ => "give its own frequency, day count and calendar",
        };
        format!("convention={market} is a swap's, whose day count, rolled coupons and lags are seldom a bond's; {instead}")
    });
    let unused = terms.leg.rates.iter().find(|&&rate| is_floater && rate != 0.0).map(|rate| {
        format!("the bond floats from its start, so its rate of {rate} is not used; a margin goes in spread")
    });
    of_swaps.into_iter().chain(unused).collect()
}

impl Calls {
    fn redemptions(
        &self,
        rules: &Exercises,
        names: [&str; 2],
        is_call: bool,
    ) -> Result<Vec<(Exercise, Redemption)>> {
        let (exercises, dates) =
            (self.exercises(rules, names)?, self.dates.as_deref().unwrap_or_default());
        let steps = dates.iter().skip(1).take(self.prices.len() - 1);
        let steps: Vec<Date> = steps.map(|&date| rules.on(date).entry).collect();
        let priced = |exercise: Exercise| {
            let price =
                fraction(self.prices[steps.partition_point(|&step| step <= exercise.entry)]);
            (exercise, Redemption { unadjusted: exercise.unadjusted, price, is_call })
        };
        Ok(exercises.into_iter().map(priced).collect())
    }

    fn exercises(
        &self,
        rules: &Exercises,
        [of_dates, of_prices]: [&str; 2],
    ) -> Result<Vec<Exercise>> {
        let (count, prices) = (self.dates.as_ref().map_or(1, Vec::len), &self.prices);
        let right = of_dates.trim_end_matches("_dates");
        limits::at_most("call dates", count, limits::EXERCISES)?;
        if count == 0 {
            refuse_argument!(
                of_dates,
                "{of_dates} is empty; list dates, or pass none for every coupon date"
            );
        }
        if prices.len() != 1 && prices.len() != count {
            refuse_argument!(
                of_prices,
                "{of_prices} has {} values for {} {right} dates; pass one, or one for each date",
                prices.len(),
                self.dates.as_ref().map_or(0, Vec::len)
            );
        }
        all_finite(of_prices, prices)?;
        if let Some(i) = prices.iter().position(|&price| !(0.1..=5.0).contains(&fraction(price))) {
            refuse_element!(
                of_prices,
                i,
                "is {}; pass a fraction of the notional from 0.1 to 5, or a price per 100 from 10 to 500",
                Figure(prices[i])
            );
        }
        let Some(dates) = &self.dates else {
            return rules.regular(rules.terms.first_cancellation(rules.schedule));
        };
        ascending(of_dates, dates)?;
        let mut listed: Vec<Exercise> = dates.iter().map(|&date| rules.on(date)).collect();
        let (start, end) = (rules.schedule.start(), rules.schedule.end());
        if let Some(i) = listed.iter().position(|call| !(start..=end).contains(&call.entry)) {
            refuse_element!(
                of_dates,
                i,
                "is {}, outside the bond's {start} to {end}; remove it",
                dates[i]
            );
        }
        if let Some(i) = (1..count).find(|&i| listed[i].entry == listed[i - 1].entry) {
            let (earlier, later, rolled) = (dates[i - 1], dates[i], listed[i].entry);
            refuse!("{right} dates {earlier} and {later} both roll to {rolled}; remove one");
        }
        // Schedules often end with the maturity, where a call changes nothing.
        listed.retain(|call| call.entry < end);
        match (rules.terms.style, rules.terms.frequency) {
            (Style::European, None) if count > 1 => {
                refuse_argument!(
                    "exercise",
                    "exercise=european has one date, but {count} are listed; remove it"
                )
            }
            (Style::Bermudan | Style::European, None) => rules.bounded(listed),
            _ => rules.regular(dates[0]),
        }
    }
}

fn fraction(price: f64) -> f64 {
    if price >= PER_HUNDRED { price / 100.0 } else { price }
}
