//! A bond as its buyer gets it: the flows after settlement, and the interest that has accrued.

use super::bond::Bond;
use super::flows::{Kind, Span};
use super::live::LiveRights;
use super::underlying::Underlying;
use crate::base::error::{Result, refuse};
use crate::dates::{Convention, Date};
use crate::market::{CurveGradient, Curves};

/// Amounts and values are those of a long position.
pub struct Settlement<'a> {
    live: &'a LiveRights<'a>,
    bond: &'a Bond,
    underlying: &'a Underlying,
    pub date: Date,
    /// The years to it, and its discount factor with the credit spread.
    pub time: f64,
    pub discount: f64,
    pub accrued: f64,
    /// What prices are per 100 of: the notional that is outstanding, or an accreter's first.
    pub face: f64,
    /// The flows that stay with the seller, each with today's value.
    kept: Vec<(Date, f64)>,
    pub flows: Vec<BondFlow>,
}

pub struct BondFlow {
    /// It is paid at the end of this period.
    pub period: usize,
    pub amount: f64,
    pub value: f64,
    pub time: f64,
}

/// Its date, how many of the bond's flows come before it, and what it pays with its years from settlement.
pub type Call = (Date, usize, [f64; 2]);

impl<'a> Settlement<'a> {
    /// `added` is what a floor, a cap or an average adds to each floating coupon, if anything.
    pub fn new(live: &'a LiveRights<'a>, curves: &Curves, added: &[f64]) -> Result<Self> {
        let (Some(bond), Some(underlying)) = (live.trade.bond_terms(), &live.trade.underlying)
        else {
            refuse!(Unsupported, "only a bond or an accreter settles; pass one");
        };
        let (leg, today) = (&underlying.leg, curves.valuation());
        let date = match bond.settlement_days {
            0 => today,
            days => underlying.convention.calendar.advance(today, days),
        };
        let time = curves.time(date);
        let discount =
            libm::exp(curves.discount.log_discounts(&[date])[0] - live.trade.credit_spread * time);
        let face = leg.notionals[if bond.accreting { 0 } else { leg.schedule.period_of(date) }];
        let mut own = Self {
            live,
            bond,
            underlying,
            date,
            time,
            discount,
            accrued: 0.0,
            face,
            kept: Vec::new(),
            flows: Vec::new(),
        };
        bond.periods
            .iter()
            .enumerate()
            .for_each(|(period, span)| own.add_period(period, span, added));
        Ok(own)
    }

    /// What turns the host's flows into a long holder's.
    fn sign(&self) -> f64 {
        -self.live.trade.option_sign() * self.live.trade.position
    }

    fn add_period(&mut self, period: usize, span: &Span, added: &[f64]) {
        let (live, sign, date) = (self.live, self.sign(), self.date);
        let (Underlying { convention, leg, .. }, legs, projection) =
            (self.underlying, &live.trade.legs, &live.projection);
        for flow in &legs.fixed
            [span.fixed.start.max(live.host.fixed.start).min(span.fixed.end)..span.fixed.end]
        {
            let interest = (flow.kind == Kind::Coupon).then(|| match date > flow.start {
                true => {
                    sign * flow.notional
                        * flow.rate
                        * convention.accrual(
                            &leg.schedule,
                            period,
                            [flow.start, flow.end.min(date)],
                        )
                }
                false => 0.0,
            });
            self.add(
                (period, flow.payment, flow.slot),
                sign * flow.amount * projection.discount[flow.slot],
                interest,
            );
        }
        for i in span.floating.clone().filter(|&i| i >= live.host.floating.start) {
            let (flow, mut value) = (&legs.floating[i], sign * added.get(i).unwrap_or(&0.0));
            projection.visit_floating(i..i + 1, sign, &mut |part| value += part.value);
            let interest = match flow.accrues {
                [start, end] if start < date => {
                    let rate = flow.formula.rate(projection.index_rate(i, Some(date)));
                    sign * flow.notional
                        * rate
                        * convention.float_day_count.years(start, end.min(date))
                }
                _ => 0.0,
            };
            self.add((period, flow.payment, flow.slots[2]), value, Some(interest));
        }
    }

    /// A coupon has the `interest` that has accrued by settlement.
    fn add(
        &mut self,
        (period, payment, slot): (usize, Date, usize),
        value: f64,
        interest: Option<f64>,
    ) {
        let (projection, days) = (&self.live.projection, self.bond.ex_coupon_days);
        let amount = value / projection.discount[slot];
        let is_ex_coupon =
            || days > 0 && self.underlying.convention.calendar.advance(payment, -days) <= self.date;
        match interest {
            _ if payment <= self.date => self.kept.push((payment, value)),
            Some(interest) if is_ex_coupon() => {
                self.kept.push((payment, value));
                self.accrued += interest - amount;
            }
            _ => {
                self.accrued += interest.unwrap_or(0.0);
                self.flows.push(BondFlow { period, amount, value, time: projection.times[slot] });
            }
        }
    }

    /// What the buyer pays, if the position is worth `price` today.
    pub fn dirty(&self, price: f64) -> f64 {
        (self.live.trade.position * price - self.kept.iter().map(|own| own.1).sum::<f64>())
            / self.discount
    }

    /// Whether a flow that stays with the seller may move with the curves.
    pub fn keeps_floating_flow(&self) -> bool {
        !(self.kept.is_empty() || self.live.host.floating.is_empty())
    }

    /// From the derivatives of today's price, to those of the `dirty` one. No floating flow is kept.
    pub fn turn_into_dirty(&self, dirty: f64, curves: &Curves, slopes: &mut CurveGradient) {
        let all = slopes.discount.iter_mut().chain(&mut slopes.forward);
        all.for_each(|slope| *slope *= self.live.trade.position / self.discount);
        for (date, value) in
            self.kept.iter().map(|own| (own.0, own.1 / self.discount)).chain([(self.date, dirty)])
        {
            curves.discount.add_gradient(&[date], &[-value], &mut slopes.discount);
        }
    }

    /// Refuses a bond that has nothing left to buy.
    pub fn check_outstanding(&self) -> Result<()> {
        if self.flows.is_empty() || self.face <= 0.0 {
            refuse!(
                "the bond is repaid by its settlement on {}, so it has no quote; ask for price",
                self.date
            );
        }
        Ok(())
    }

    /// How often its yields compound in a year.
    pub fn frequency(&self) -> f64 {
        self.underlying.leg.schedule.frequency().per_year()
    }

    /// The years of a period that have passed by a date, as a yield counts them.
    fn years_into(&self, period: usize, date: Date, unadjusted: &Convention) -> f64 {
        let schedule = &self.underlying.leg.schedule;
        let start = schedule.unadjusted[period];
        match self.bond.periods[period].floating.is_empty() {
            true if date < start => -unadjusted.accrual(schedule, period, [date, start]),
            true => unadjusted.accrual(schedule, period, [start, date]),
            false => unadjusted.float_day_count.years(start, date),
        }
    }

    /// The buyer's amounts, each with its years from settlement, up to maturity; and the calls.
    pub fn redemptions(&self) -> (Vec<[f64; 2]>, Vec<Call>) {
        let (trade, schedule) = (self.live.trade, &self.underlying.leg.schedule);
        let unadjusted =
            Convention { adjusted_accrual: false, ..self.underlying.convention.clone() };
        let mut starts = vec![0.0];
        for (period, &end) in schedule.unadjusted[1..].iter().enumerate() {
            starts.push(starts[period] + self.years_into(period, end, &unadjusted));
        }
        let years_to = |date: Date| {
            let period =
                schedule.unadjusted[1..schedule.periods()].partition_point(|&start| start <= date);
            starts[period] + self.years_into(period, date, &unadjusted)
        };
        let settled = years_to(self.date);
        let flows = self
            .flows
            .iter()
            .map(|flow| [flow.amount, starts[flow.period + 1] - settled])
            .collect();

        let live = &self.bond.redemptions[trade.rights.len() - self.live.rights.len()..];
        let (mut calls, mut last_price) = (Vec::new(), None);
        for (right, call) in self.live.rights.iter().zip(live).filter(|own| own.1.is_call) {
            let period = schedule.period_of(right.entry);
            let ends_period = right.entry == schedule.rolled[period];
            let years =
                if ends_period { starts[period] } else { years_to(call.unadjusted) } - settled;
            // At one price, no later day of an American call yields less than both its first and the next step.
            if years <= 0.0
                || right.entry <= self.date
                || self.underlying.daily && last_price == Some(call.price)
            {
                continue;
            }
            last_price = Some(call.price);
            let paid = trade.legs.fixed[right.own.fixed.clone()]
                .iter()
                .filter(|flow| flow.kind != Kind::Fee);
            let amount = -self.sign() * paid.map(|flow| flow.amount).sum::<f64>();
            let before = self.flows.partition_point(|flow| flow.period < period);
            calls.push((
                if ends_period { schedule.unadjusted[period] } else { call.unadjusted },
                before,
                [amount, years],
            ));
        }
        (flows, calls)
    }
}
