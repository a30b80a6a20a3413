//! A trade as a list of exercise rights.

use std::sync::Arc;

use super::bond::Bond;
use super::exercise::{Exercise, NearMiss};
use super::flows::{FLOWS, Fixed, Kind, Legs, Span};
use super::stand_ins::KeptStandIns;
use super::underlying::Underlying;
use crate::base::error::{Figure, Result, all_finite, refuse, refuse_argument, refuse_element};
use crate::base::limits;
use crate::base::memory;
use crate::dates::{Date, ascending};
use crate::product::Payment;

/// A notice date, and what exercising on it delivers.
#[derive(Clone, Debug)]
pub struct Right {
    pub notice: Date,
    /// When the exercise takes effect.
    pub entry: Date,
    /// The unadjusted start and end of the swap or bond that it enters or cancels.
    pub term: (Date, Date),
    /// Flows that are this right's alone: a short coupon, a redemption, a fee.
    pub own: Span,
    /// Flows that it shares with other rights.
    pub tail: Span,
    pub last_payment: Date,
    /// 1, or -1 if it belongs to the party against whom the other rights are held. Its flows are
    /// signed as theirs are.
    pub owner: f64,
}

/// Cash settlement at the swap's own par rate.
#[derive(Clone, Copy, Debug)]
pub struct ParYield {
    pub rate: f64,
    pub periods_a_year: f64,
}

/// A swap or bond that runs until one of the rights cancels it.
#[derive(Clone, Debug)]
pub struct Host {
    /// These flows are signed for whoever may exercise, and so offset the host's.
    pub flows: Span,
    /// 1 if a long position has the rights, and -1 if the other party has.
    pub option_sign: f64,
    pub bond: Option<Arc<Bond>>,
}

#[derive(Clone, Debug)]
pub struct Trade {
    pub legs: Arc<Legs>,
    /// By notice date.
    pub rights: Vec<Right>,
    pub host: Option<Host>,
    /// 1 if it is long, and -1 if it is short.
    pub position: f64,
    /// Raw cash flows have none.
    pub underlying: Option<Underlying>,
    /// Added to the discount curve's zero rates.
    pub credit_spread: f64,
    /// A bond's clean price per 100, if its spread is still to be found from that.
    pub quoted_price: Option<f64>,
    /// Whether it has been found so.
    pub has_implied_spread: bool,
    /// Its place among the fixed flows. It is signed as a host's are.
    pub premium: Option<usize>,
    pub par_yield: Option<ParYield>,
    /// Whether each notice date has a right to pay the fixed rate, and then one to receive it.
    pub is_straddle: bool,
    /// Whether some rights have each owner.
    pub has_two_parties: bool,
    /// Whether a coupon has a floor or a cap, and whether one is an average. Either needs a model.
    pub has_optionlets: bool,
    pub has_averages: bool,
    /// The unit of accuracy: the largest notional, or raw cash flow.
    pub scale: f64,
    /// A bound on the sum of one right's flows, without their signs.
    pub gross: f64,
    pub stand_ins: KeptStandIns,
}

impl Right {
    pub fn new(legs: &Legs, exercise: Exercise, term: (Date, Date), own: Span, tail: Span) -> Self {
        let Exercise { notice, entry, .. } = exercise;
        let last_payment = legs.last_payment(&own).max(legs.last_payment(&tail)).unwrap_or(entry);
        Self { notice, entry, term, own, tail, last_payment, owner: 1.0 }
    }
}

impl Trade {
    /// A trade of rights alone.
    pub(super) fn new(legs: Legs, rights: Vec<Right>, scale: f64) -> Self {
        let mut sums = vec![0.0];
        for (i, flow) in legs.fixed.iter().enumerate() {
            sums.push(sums[i] + flow.amount.abs());
        }
        let size = |span: &Span| sums[span.fixed.end] - sums[span.fixed.start];
        let fixed = rights.iter().map(|right| size(&right.own) + size(&right.tail));
        let (mut gearing, mut has_optionlets) = (0.0, false);
        for coupon in &legs.floating {
            gearing = coupon.formula.gearing.abs().max(1.0).max(gearing);
            has_optionlets |= coupon.formula.has_options();
        }
        let floating = 2.0 * scale * gearing;
        let gross = fixed.fold(0.0, f64::max) + floating;
        let legs = legs.indexed();
        let (host, underlying, stand_ins) = Default::default();
        Self {
            has_two_parties: rights.iter().any(|right| right.owner < 0.0),
            has_optionlets,
            has_averages: legs.overnight.iter().any(|own| own.is_averaged),
            quoted_price: None,
            has_implied_spread: false,
            premium: None,
            par_yield: None,
            is_straddle: false,
            legs,
            rights,
            host,
            position: 1.0,
            underlying,
            credit_spread: 0.0,
            scale,
            gross,
            stand_ins,
        }
    }

    pub(super) fn with_premium(self, date: Date, amount: f64) -> Self {
        let mut legs = Legs::clone(&self.legs);
        legs.fixed.push(Fixed::lump(Kind::Premium, date, amount));
        Self { premium: Some(legs.fixed.len() - 1), legs: legs.indexed(), ..self }
    }

    /// How many rights each exercise date has.
    pub fn sides(&self) -> usize {
        1 + usize::from(self.is_straddle)
    }

    /// With one more flow among each right's own. `amount` is given its exercise date's place.
    pub(super) fn with_payments(
        &self,
        kind: Kind,
        payment: &Payment,
        amount: impl Fn(usize) -> f64,
    ) -> Result<Self> {
        let (mut legs, mut trade, count) =
            (Legs::clone(&self.legs), self.clone(), self.rights.len() / self.sides());
        let calendar =
            self.underlying.as_ref().map(|own| own.convention.calendar.clone()).unwrap_or_default();
        for (i, right) in trade.rights.iter_mut().enumerate() {
            let i = i / self.sides();
            let date = match *payment {
                Payment::OnEntry => right.entry,
                Payment::Lag(days) => calendar.advance(right.notice, days),
                Payment::Dates(name, ref dates) if dates.len() != count => refuse_argument!(
                    name,
                    "{name} has {} dates, but the trade has {count} exercise dates, past ones included; pass one for each",
                    dates.len()
                ),
                Payment::Dates(name, ref dates) if dates[i] < right.notice => {
                    refuse_element!(
                        name,
                        i,
                        "is {}, before its notice date {}; check it",
                        dates[i],
                        right.notice
                    )
                }
                Payment::Dates(_, ref dates) => dates[i],
            };
            memory::grow(&mut legs.fixed, 1 + right.own.fixed.len(), &FLOWS)?;
            let own = legs.append(|legs| {
                legs.fixed.push(Fixed::lump(kind, date, amount(i)));
                legs.fixed.extend_from_within(right.own.fixed.clone());
            });
            (right.own.fixed, right.last_payment) = (own?.fixed, right.last_payment.max(date));
        }
        Ok(Self { legs: legs.indexed(), ..trade })
    }

    /// With a fee that whoever exercises pays: one amount, or one for each exercise date.
    pub fn with_fees(&self, fees: &[f64], payment: &Payment) -> Result<Self> {
        let count = self.rights.len() / self.sides();
        if fees.len() != 1 && fees.len() != count {
            refuse_argument!(
                "fees",
                "fees has {} values, but the trade has {count} exercise dates, past ones included; \
                 pass one value, or one for each date",
                fees.len()
            );
        }
        check_amounts("fees", fees)?;
        let fee = |i: usize| -fees[i % fees.len()] * self.rights[i * self.sides()].owner;
        let mut trade = self.with_payments(Kind::Fee, payment, fee)?;
        if let Some(underlying) = &mut trade.underlying {
            underlying.strike = None;
        }
        let gross = self.gross + fees.iter().fold(0.0, |most, fee| fee.abs().max(most));
        Ok(Self { gross, ..trade })
    }

    /// With these past values of the floating rate, in place of any that it had.
    pub fn with_fixings(&self, dates: &[Date], rates: &[f64]) -> Result<Self> {
        limits::at_most("fixings", dates.len(), limits::CASH_FLOWS)?;
        if dates.len() != rates.len() {
            refuse!("there are {} dates but {} rates; pass one each", dates.len(), rates.len());
        }
        ascending("dates", dates)?;
        all_finite("rates", rates)?;
        if let Some(i) = rates.iter().position(|rate| rate.abs() >= 1.0) {
            refuse!("the fixing of {} is {}; pass 4% as 0.04", dates[i], Figure(rates[i]));
        }
        let mut legs = Legs::clone(&self.legs);
        let Some(fixings) = &mut legs.fixings else {
            refuse!("the trade has no floating leg, so fixings would be ignored; leave them out");
        };
        fixings.known = dates.iter().copied().zip(rates.iter().copied()).collect();
        Ok(Self { legs: Arc::new(legs), ..self.clone() })
    }

    /// The rights that have not lapsed by `valuation`.
    pub fn live(&self, valuation: Date) -> &[Right] {
        &self.rights[self.rights.partition_point(|right| right.notice < valuation)..]
    }

    /// Of the first date that just misses a period, among those that matter after `from`.
    pub fn near_miss(&self, from: Date) -> Option<String> {
        let near_misses = &self.underlying.as_ref()?.near_misses;
        near_misses.iter().find(|miss| miss.given >= from).map(NearMiss::warning)
    }

    /// 1 if the holder has the rights, and -1 if the other party has.
    pub fn option_sign(&self) -> f64 {
        self.position * self.host.as_ref().map_or(1.0, |host| host.option_sign)
    }

    /// The long position, with its price. That of a short one may be given with either sign.
    pub fn as_long(&self, price: f64) -> (Self, f64) {
        let price = if self.position < 0.0 { price.abs() } else { price };
        (Self { position: 1.0, ..self.clone() }, price)
    }

    pub fn bond_terms(&self) -> Option<&Bond> {
        self.host.as_ref()?.bond.as_deref()
    }

    /// Whether each right is worth the sum of its flows, so that its value needs no model.
    #[inline]
    pub fn is_linear(&self) -> bool {
        !(self.has_optionlets || self.has_averages || self.par_yield.is_some())
    }

    pub fn is_bond(&self) -> bool {
        self.bond_terms().is_some()
    }

    /// 1 if whoever has a live right gains when rates fall, and -1 if when they rise.
    pub fn receives(&self, live: &[Right], right: usize) -> f64 {
        let side = if self.is_straddle && right % 2 == 1 { -1.0 } else { 1.0 };
        side * live[right].owner * self.underlying.as_ref().map_or(1.0, |own| own.receives)
    }
}

pub fn check_amounts(name: &str, amounts: &[f64]) -> Result<()> {
    all_finite(name, amounts)?;
    match amounts.iter().position(|amount| amount.abs() > limits::AMOUNT) {
        Some(i) => refuse_element!(name, i, "is {}; pass at most 1e18 in size", Figure(amounts[i])),
        None => Ok(()),
    }
}
