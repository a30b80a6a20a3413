//! Cash flows as a contract states them. Amounts are signed, for whoever may exercise.

use std::ops::Range;
use std::sync::Arc;

use super::fixings::Fixings;
use super::floating::Floating;
use super::overnight::Overnight;
use crate::base::error::Result;
use crate::base::limits;
use crate::base::memory::{self, Need};
use crate::dates::{Convention, Date};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Coupon,
    Principal,
    Redemption,
    Accrued,
    Fee,
    Payment,
    Premium,
    /// It has no amount, and marks the date on which cash at the par yield is paid.
    Settlement,
}

/// A known amount. One that does not accrue starts and ends on its payment date.
#[derive(Clone, Copy, Debug)]
pub struct Fixed {
    pub kind: Kind,
    pub start: Date,
    pub end: Date,
    pub payment: Date,
    pub notional: f64,
    pub rate: f64,
    pub accrual: f64,
    pub amount: f64,
    /// The payment's place in [`Legs::dates`].
    pub slot: usize,
}

/// Some consecutive flows of each kind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub fixed: Range<usize>,
    pub floating: Range<usize>,
}

/// All the flows of a trade. Its rights refer to them by spans, and so can share them.
#[derive(Clone, Debug, Default)]
pub struct Legs {
    pub fixed: Vec<Fixed>,
    pub floating: Vec<Floating>,
    /// Each date once, ascending, so that a curve is read once for each.
    pub dates: Vec<Date>,
    pub fixings: Option<Fixings>,
    pub overnight: Vec<Overnight>,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Coupon => "coupon",
            Self::Principal => "principal",
            Self::Redemption => "redemption",
            Self::Accrued => "accrued",
            Self::Fee => "fee",
            Self::Payment => "payment",
            Self::Premium => "premium",
            Self::Settlement => "settlement",
        }
    }
}

impl Fixed {
    pub fn coupon(
        [start, end, payment]: [Date; 3],
        notional: f64,
        rate: f64,
        accrual: f64,
    ) -> Self {
        let amount = notional * rate * accrual;
        Self { kind: Kind::Coupon, start, end, payment, notional, rate, accrual, amount, slot: 0 }
    }

    pub fn lump(kind: Kind, payment: Date, amount: f64) -> Self {
        Self { kind, amount, ..Self::coupon([payment; 3], 0.0, 0.0, 0.0) }
    }
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn through(&self, last: &Self) -> Self {
        Self {
            fixed: self.fixed.start..last.fixed.end,
            floating: self.floating.start..last.floating.end,
        }
    }

    /// The flows that are not in `other`: those before it, and those after it.
    pub fn without(&self, other: &Self) -> [Self; 2] {
        let split = |own: &Range<usize>, other: &Range<usize>| {
            let within = |i: usize| i.clamp(own.start, own.end);
            (own.start..within(other.start), within(other.end)..own.end)
        };
        let (fixed, floating) =
            (split(&self.fixed, &other.fixed), split(&self.floating, &other.floating));
        [
            Self { fixed: fixed.0, floating: floating.0 },
            Self { fixed: fixed.1, floating: floating.1 },
        ]
    }
}

pub const FLOWS: Need = Need {
    what: "the cash flows and exercise dates",
    fix: "set a longer exercise_frequency, or list fewer",
};
/// Dates that are sorted at once. A million flows have far fewer that differ.
const SORTED_DATES: usize = 1 << 14;
const LONG_LIST: usize = 500;

impl Legs {
    /// Runs `add`, and returns the span of the flows that it pushed.
    pub fn append(&mut self, add: impl FnOnce(&mut Self)) -> Result<Span> {
        let (fixed, floating) = (self.fixed.len(), self.floating.len());
        // A long list must not have to grow inside `add`, which pushes at most a leg, and mostly a period.
        let room = |count: usize| if count > limits::PERIODS { limits::PERIODS } else { 64 };
        if fixed > LONG_LIST {
            memory::grow(&mut self.fixed, room(fixed), &FLOWS)?;
        }
        if floating > LONG_LIST {
            memory::grow(&mut self.floating, room(floating), &FLOWS)?;
        }
        add(self);
        limits::at_most("cash flows", self.fixed.len() + self.floating.len(), limits::CASH_FLOWS)?;
        Ok(Span { fixed: fixed..self.fixed.len(), floating: floating..self.floating.len() })
    }

    /// The place in [`Self::overnight`] of a convention's rules.
    pub fn overnight_for(&mut self, convention: &Convention) -> u32 {
        let rules = Overnight::new(convention);
        let place =
            self.overnight.iter().position(|own| *own == rules).unwrap_or(self.overnight.len());
        self.overnight.extend((place == self.overnight.len()).then_some(rules));
        place as u32
    }

    #[inline]
    pub fn overnight_of(&self, coupon: &Floating) -> Option<&Overnight> {
        coupon.overnight.map(|place| &self.overnight[place as usize])
    }

    /// Fills in the table of dates, and each flow's places in it.
    pub fn indexed(mut self) -> Arc<Self> {
        let floating = self.floating.iter().flat_map(|flow| [flow.start, flow.end, flow.payment]);
        let (mut all, mut dates) =
            (self.fixed.iter().map(|f| f.payment).chain(floating), Vec::new());
        for _ in 0..(self.fixed.len() + 3 * self.floating.len()).div_ceil(SORTED_DATES) {
            dates.extend(all.by_ref().take(SORTED_DATES));
            dates.sort();
            dates.dedup();
        }
        let slot = |date: Date| dates.partition_point(|&listed| listed < date);
        for flow in &mut self.fixed {
            flow.slot = slot(flow.payment);
        }
        for flow in &mut self.floating {
            flow.slots = [flow.start, flow.end, flow.payment].map(slot);
        }
        for (place, overnight) in (0..).zip(&mut self.overnight) {
            let spans = self
                .floating
                .iter()
                .filter(|own| own.overnight == Some(place))
                .map(|own| own.accrues);
            spans
                .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
                .inspect(|&span| overnight.span(span));
        }
        Arc::new(Self { dates, ..self })
    }

    /// The last payment of a span, whose flows are in order of payment.
    pub fn last_payment(&self, span: &Span) -> Option<Date> {
        let fixed = self.fixed[span.fixed.clone()].last().map(|flow| flow.payment);
        fixed.max(self.floating[span.floating.clone()].last().map(|flow| flow.payment))
    }
}
