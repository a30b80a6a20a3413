//! Callable and puttable bonds, with coupons or accreting.

use super::exercise::{Exercise, Exercises};
use super::flows::{FLOWS, Fixed, Kind, Legs, Span};
use super::rights::{Host, Right, Trade};
use super::swap::FixedLeg;
use super::underlying::Underlying;
use crate::base::error::{Figure, Result, all_finite, refuse, refuse_argument, refuse_element};
use crate::base::limits;
use crate::base::memory;
use crate::dates::{Date, ascending};
use crate::product::{BondTerms, Calls, Style};

impl Trade {
    pub(super) fn bond(terms: &BondTerms) -> Result<Self> {
        let BondTerms { accreting, option_sign, ref calls, .. } = *terms;
        let (convention, sign) = (&terms.leg.convention, -option_sign);
        let mut leg = FixedLeg::new(&terms.leg)?;
        let mut legs = Legs::default();
        let (periods, scale) = add_periods(&mut legs, &mut leg, terms)?;
        let tail = |first: usize| periods[first].through(&periods[periods.len() - 1]);

        let schedule = &leg.schedule;
        let last_entry = schedule.end().plus_days(-1);
        let rules = Exercises { terms: &terms.exercise, convention, schedule, last_entry };
        let exercises = calls.exercises(&rules)?;
        let steps =
            calls.dates.as_deref().unwrap_or_default().iter().skip(1).take(calls.prices.len() - 1);
        let steps: Vec<Date> = steps.map(|&date| rules.on(date).entry).collect();
        let mut rights = memory::vec(exercises.len(), &FLOWS)?;
        for exercise in exercises {
            let Exercise { entry, unadjusted, .. } = exercise;
            let price = calls.prices[steps.partition_point(|&step| step <= entry)];
            let (i, payment) = (schedule.period_of(entry), convention.payment_date(entry));
            let Fixed { start, notional, rate, .. } = leg.coupon(i, -sign, convention);
            let end = if convention.adjusted_accrual { entry } else { unadjusted }.max(start);
            let end = if entry == schedule.rolled[i] { start } else { end };
            let accrual = convention.fixed_day_count.years(start, end);
            let accrued = Fixed::coupon([start, end, payment], notional, rate, accrual);
            let own = legs.append(|legs| {
                let principal = notional + if accreting { accrued.amount } else { 0.0 };
                legs.fixed.push(Fixed::lump(Kind::Redemption, payment, price * principal));
                if !accreting && accrual > 0.0 {
                    legs.fixed.push(Fixed { kind: Kind::Accrued, ..accrued });
                }
            })?;
            let term = (terms.leg.start, terms.leg.end);
            rights.push(Right::new(&legs, exercise, term, own, tail(i)));
        }

        let day_count = Some(convention.fixed_day_count);
        let host = Some(Host { flows: tail(0), option_sign, day_count });
        let daily = terms.exercise.style == Style::American;
        let convention = convention.clone();
        let underlying = Some(Underlying {
            leg,
            convention,
            receives: sign,
            strike: None,
            daily,
            near_misses: Vec::new(),
        });
        let credit_spread = terms.credit_spread;
        Ok(Self { host, underlying, credit_spread, ..Self::new(legs, rights, scale) })
    }
}

/// Adds the coupons and principal. Returns the flows of each period, and the largest notional.
fn add_periods(legs: &mut Legs, leg: &mut FixedLeg, terms: &BondTerms) -> Result<(Vec<Span>, f64)> {
    let (count, sign) = (leg.schedule.periods(), -terms.option_sign);
    let (mut periods, mut largest) = (Vec::with_capacity(count), leg.largest_notional());
    for i in 0..count {
        let coupon = leg.coupon(i, sign, &terms.leg.convention);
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
            legs.fixed.extend((!terms.accreting).then_some(coupon));
            let principal = Fixed::lump(Kind::Principal, coupon.payment, sign * repaid);
            legs.fixed.extend((repaid != 0.0).then_some(principal));
        })?);
    }
    Ok((periods, largest))
}

impl Calls {
    fn exercises(&self, rules: &Exercises) -> Result<Vec<Exercise>> {
        let (count, prices) = (self.dates.as_ref().map_or(1, Vec::len), &self.prices);
        limits::at_most("call dates", count, limits::EXERCISES)?;
        if count == 0 {
            refuse_argument!(
                "call_dates",
                "call_dates is empty; list dates, or pass none for every coupon date"
            );
        }
        if prices.len() != 1 && prices.len() != count {
            refuse_argument!(
                "call_prices",
                "call_prices has {} values for {} call dates; pass one, or one for each date",
                prices.len(),
                self.dates.as_ref().map_or(0, Vec::len)
            );
        }
        all_finite("call_prices", prices)?;
        if let Some(i) = prices.iter().position(|price| !(0.1..=5.0).contains(price)) {
            refuse_element!(
                "call_prices",
                i,
                "is {}, outside 0.1 to 5; pass a fraction of the notional, so \
                 1.02 for 102",
                Figure(prices[i])
            );
        }
        let Some(dates) = &self.dates else {
            return rules.regular(rules.terms.first_cancellation(rules.schedule));
        };
        ascending("call_dates", dates)?;
        let mut listed: Vec<Exercise> = dates.iter().map(|&date| rules.on(date)).collect();
        let (start, end) = (rules.schedule.start(), rules.schedule.end());
        if let Some(i) = listed.iter().position(|call| !(start..=end).contains(&call.entry)) {
            refuse_element!(
                "call_dates",
                i,
                "is {}, outside the bond's {start} to {end}; remove it",
                dates[i]
            );
        }
        if let Some(i) = (1..count).find(|&i| listed[i].entry == listed[i - 1].entry) {
            let (earlier, later, rolled) = (dates[i - 1], dates[i], listed[i].entry);
            refuse!("call dates {earlier} and {later} both roll to {rolled}; remove one");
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
