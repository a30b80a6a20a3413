//! Floating coupons: their dates, and the rate that they make of an index.

use super::flows::Legs;
use crate::base::error::{Figure, Result, refuse_argument};
use crate::dates::{Convention, Date, FloatRate, Roll, Schedule};
use crate::product::{FloatingTerms, LegTerms};

/// In a collar narrower than this, a floor and a cap fitted to caplets one by one might cross.
const NARROW_COLLAR: f64 = 0.01;

/// A coupon's rate is min(cap, max(floor, gearing × index + spread)).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Formula {
    pub gearing: f64,
    pub spread: f64,
    pub floor: f64,
    pub cap: f64,
}

/// An option on a coupon's index.
#[derive(Clone, Copy, Debug)]
pub struct Optionlet {
    /// 1 for a call, and -1 for a put.
    pub side: f64,
    pub strike: f64,
    /// How many of it the rate has.
    pub weight: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Floating {
    /// The only fixing, or the first.
    pub fixing: Date,
    /// These two are rolled.
    pub start: Date,
    pub end: Date,
    pub payment: Date,
    /// The dates between which it accrues.
    pub accrues: [Date; 2],
    pub notional: f64,
    pub formula: Formula,
    pub accrual: f64,
    /// The accrual over that of a term rate's own dates.
    pub stretch: f64,
    /// Its place in [`Legs::overnight`], if its days are needed one by one.
    pub overnight: Option<u32>,
    /// The places of the start, end and payment in [`Legs::dates`].
    pub slots: [usize; 3],
}

/// The floating schedule, with a formula for each period or one for all.
#[derive(Clone, Debug)]
pub struct FloatingLeg {
    pub schedule: Schedule,
    formulas: Vec<Formula>,
}

impl Formula {
    pub const PLAIN: Self =
        Self { gearing: 1.0, spread: 0.0, floor: f64::NEG_INFINITY, cap: f64::INFINITY };

    pub fn rate(&self, index: f64) -> f64 {
        (self.gearing * index + self.spread).clamp(self.floor, self.cap)
    }

    #[inline]
    pub fn is_bounded(&self) -> bool {
        self.floor > f64::NEG_INFINITY || self.cap < f64::INFINITY
    }

    /// Whether the rate is the same whatever the index.
    pub fn is_constant(&self) -> bool {
        self.gearing == 0.0 || self.floor == self.cap
    }

    pub fn has_options(&self) -> bool {
        self.is_bounded() && !self.is_constant()
    }

    /// The share of the rate that is written as its floor and two calls, or its cap and two puts.
    fn narrowness(&self) -> f64 {
        (1.0 - (self.cap - self.floor) / NARROW_COLLAR).max(0.0)
    }

    /// The gearing and the spread of the rate less its [`Self::optionlets`].
    pub fn linear_part(&self) -> (f64, f64) {
        match self.narrowness() {
            _ if self.gearing == 0.0 => (0.0, self.rate(0.0)),
            0.0 => (self.gearing, self.spread),
            share => (
                (1.0 - share) * self.gearing,
                (1.0 - share) * self.spread + share * 0.5 * (self.floor + self.cap),
            ),
        }
    }

    pub fn optionlets(&self) -> impl Iterator<Item = Optionlet> + use<> {
        let (Self { gearing, spread, floor, cap }, half) = (*self, 0.5 * self.narrowness());
        let on_rate = [
            (-1.0, floor, 1.0 - half),
            (1.0, cap, half - 1.0),
            (1.0, floor, half),
            (-1.0, cap, -half),
        ];
        let on_index = move |(side, strike, weight): (f64, f64, f64)| Optionlet {
            side: side * gearing.signum(),
            strike: (strike - spread) / gearing,
            weight: weight * gearing.abs(),
        };
        let counts = move |own: &(f64, f64, f64)| {
            own.1.is_finite() && own.2 != 0.0 && gearing != 0.0 && floor < cap
        };
        on_rate.into_iter().filter(counts).map(on_index)
    }
}

impl Floating {
    /// From two rolled dates, and the same two unadjusted.
    #[inline]
    pub fn new(
        [[start, end], unadjusted]: [[Date; 2]; 2],
        (notional, formula): (f64, Formula),
        convention: &Convention,
        overnight: Option<u32>,
    ) -> Self {
        let accrues = if convention.adjusted_float_accrual { [start, end] } else { unadjusted };
        let (accrual, calendar) = (
            convention.float_day_count.years(accrues[0], accrues[1]),
            convention.fixing_calendar(),
        );
        let mut stretch = 1.0;
        let fixing = match convention.float_rate {
            FloatRate::Term
                if convention.fixing_lag == 0 && convention.fixing_calendar.is_some() =>
            {
                calendar.roll(start, Roll::Preceding)
            }
            FloatRate::Term => calendar.advance(start, -convention.fixing_lag),
            _ if convention.is_projected_daily() => calendar
                .advance(calendar.roll(accrues[0], Roll::Preceding), -convention.daily.lookback),
            _ => start,
        };
        if convention.float_rate == FloatRate::Term && accrues != [start, end] {
            stretch = accrual / convention.float_day_count.years(start, end).max(1e-3);
        }
        let payment = convention.payment_date(end);
        Self {
            fixing,
            start,
            end,
            payment,
            accrues,
            notional,
            formula,
            accrual,
            stretch,
            overnight,
            slots: [0; 3],
        }
    }

    /// The index's rate, if one unit grows to so much at it.
    pub fn index_rate(&self, growth: f64) -> f64 {
        if self.accrual > 0.0 { (growth - 1.0) * self.stretch / self.accrual } else { 0.0 }
    }
}

impl FloatingLeg {
    /// Beside a fixed leg that has no dates but its convention's.
    pub fn plain(fixed: &Schedule, convention: &Convention) -> Result<Self> {
        Self::beside(fixed, [None; 2], convention)
            .map(|schedule| Self { schedule, formulas: Vec::new() })
    }

    fn beside(
        fixed: &Schedule,
        regular: [Option<Date>; 2],
        convention: &Convention,
    ) -> Result<Schedule> {
        match convention.float_frequency() {
            own if own == convention.fixed_frequency => Ok(fixed.clone()),
            own => fixed.in_step(own, regular, convention),
        }
    }

    /// A swap's, whose fixed leg has the schedule `fixed`.
    pub fn of_swap(leg: &LegTerms, fixed: &Schedule, terms: &FloatingTerms) -> Result<Self> {
        let (convention, frequency) = (&leg.convention, leg.convention.float_frequency());
        let schedule = match &terms.dates {
            Some(dates) => Schedule::listed(
                [leg.start, leg.end],
                ("float_dates", dates),
                frequency,
                convention,
            )?,
            None => Self::beside(fixed, leg.regular, convention)?,
        };
        Self::new(schedule, terms)
    }

    pub fn new(schedule: Schedule, terms: &FloatingTerms) -> Result<Self> {
        let FloatingTerms { gearings, spreads, floors, caps, .. } = terms;
        let (periods, mut count) = (schedule.periods(), 0);
        for (name, values) in
            [("gearing", gearings), ("spread", spreads), ("floor", floors), ("cap", caps)]
        {
            if values.len() > 1 && values.len() != periods {
                refuse_argument!(
                    name,
                    "{name} has {} values, but there are {periods} floating periods from {} to {}; pass one \
                     value, or one for each period",
                    values.len(),
                    schedule.start(),
                    schedule.end()
                );
            }
            count = values.len().max(count);
        }
        let formula = |i: usize| {
            let own = |values: &[f64], usual: f64| {
                values.get(i).or(values.first()).copied().unwrap_or(usual)
            };
            let (floor, cap) = (own(floors, Formula::PLAIN.floor), own(caps, Formula::PLAIN.cap));
            if floor > cap {
                refuse_argument!(
                    "floor",
                    "the floor of {} is above the cap of {}; check both",
                    Figure(floor),
                    Figure(cap)
                );
            }
            Ok(Formula { gearing: own(gearings, 1.0), spread: own(spreads, 0.0), floor, cap })
        };
        Ok(Self { formulas: (0..count).map(formula).collect::<Result<_>>()?, schedule })
    }

    /// Beside another fixed schedule, with this leg's formula at the middle of each period.
    pub fn over(&self, fixed: &Schedule, convention: &Convention) -> Result<Self> {
        let schedule = Self::beside(fixed, [None; 2], convention)?;
        let formulas =
            schedule.middles().map(|date| self.formula(self.schedule.period_of(date))).collect();
        Ok(Self { schedule, formulas })
    }

    #[inline]
    fn formula(&self, period: usize) -> Formula {
        self.formulas.get(period).or(self.formulas.first()).copied().unwrap_or(Formula::PLAIN)
    }

    /// Whether each coupon is the index itself.
    pub fn is_plain(&self) -> bool {
        self.formulas.iter().all(|formula| *formula == Formula::PLAIN)
    }

    /// Its coupons' place in [`Legs::overnight`], if they need one.
    pub fn overnight(&self, legs: &mut Legs, convention: &Convention) -> Option<u32> {
        let has_options = || {
            convention.float_rate != FloatRate::Term
                && self.formulas.iter().any(Formula::has_options)
        };
        (convention.is_projected_daily() || has_options()).then(|| legs.overnight_for(convention))
    }

    /// The coupon of a period, or with `from` of the rest of it.
    #[inline]
    pub fn coupon(
        &self,
        (period, from): (usize, Option<Date>),
        notional: f64,
        convention: &Convention,
        overnight: Option<u32>,
    ) -> Floating {
        let dates = [&self.schedule.rolled, &self.schedule.unadjusted].map(|dates| {
            let end = dates[period + 1];
            [from.map_or(dates[period], |from| from.min(end)), end]
        });
        Floating::new(dates, (notional, self.formula(period)), convention, overnight)
    }
}
