//! What is left of a trade on the valuation date.

use super::flows::{FLOWS, Span};
use super::projection::{Flow, Netting, Projection};
use super::rights::{Right, Trade};
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::dates::Date;
use crate::market::Curves;

/// For the lists that any method or measure makes, with an entry for each right or date.
const BYTES_A_RIGHT: u64 = 400;
const BYTES_A_DATE: u64 = 160;

/// The rights that have not lapsed and the host's unpaid flows, against the curves.
pub struct LiveRights<'a> {
    pub trade: &'a Trade,
    pub rights: &'a [Right],
    /// Model years to each notice date.
    pub notice_times: Vec<f64>,
    pub projection: Projection,
    /// Empty if the trade has no host.
    pub host: Span,
    /// Its place among the fixed flows, if it is still to be paid.
    pub premium: Option<usize>,
    _claim: Claim,
}

impl<'a> LiveRights<'a> {
    pub fn new(trade: &'a Trade, curves: &Curves) -> Result<Self> {
        let live = Self::without_fixings(trade, curves)?;
        if let Some(fixings) = &trade.legs.fixings {
            let today = curves.discount.origin();
            let coupons = trade.legs.floating[live.host.floating.clone()].iter();
            for coupon in coupons.take_while(|coupon| coupon.fixing <= today) {
                fixings.check(coupon, trade.legs.overnight_of(coupon), today)?;
            }
        }
        Ok(live)
    }

    /// For work on the rights alone. [`Self::visit_underlying`] must not be called.
    pub fn without_fixings(trade: &'a Trade, curves: &Curves) -> Result<Self> {
        let (legs, valuation) = (&trade.legs, curves.valuation());
        let rights = trade.live(valuation);
        let mut host = trade.host.as_ref().map_or_else(Span::default, |host| host.flows.clone());
        let paid = |payment: Date| payment <= valuation;
        host.fixed.start += legs.fixed[host.fixed.clone()].partition_point(|f| paid(f.payment));
        let floating = &legs.floating[host.floating.clone()];
        host.floating.start += floating.partition_point(|coupon| paid(coupon.payment));

        let last =
            rights.iter().map(|right| right.last_payment).max().max(legs.last_payment(&host));
        let premium = trade.premium.filter(|&i| !paid(legs.fixed[i].payment));
        let last = last.max(premium.map(|i| legs.fixed[i].payment));
        let reach = ("the trade pays on", last.unwrap_or(valuation));
        let bytes = BYTES_A_RIGHT * rights.len() as u64 + BYTES_A_DATE * legs.dates.len() as u64;
        let _claim = memory::claim(bytes, &FLOWS)?;
        let projection = Projection::new(legs, curves, reach, trade.credit_spread)?;
        let notice_times = rights.iter().map(|right| curves.time(right.notice)).collect();
        Ok(Self { trade, rights, notice_times, projection, host, premium, _claim })
    }

    /// Visits what exercising `right` delivers.
    #[inline]
    pub fn visit(&self, right: usize, visit: &mut impl FnMut(Flow)) {
        self.projection.visit(&self.rights[right].own, 1.0, visit);
        self.projection.visit(&self.rights[right].tail, 1.0, visit);
    }

    /// Visits what is lost by exercising the next right instead of this one. Flows that the two
    /// share are left out, so over all the rights each flow comes up about once.
    #[inline]
    pub fn visit_forgone(&self, right: usize, visit: &mut impl FnMut(Flow)) {
        self.visit_forgone_spans(right, |span, sign| self.projection.visit(span, sign, visit));
    }

    /// The same as spans, each with its sign.
    #[inline(always)]
    pub fn visit_forgone_spans(&self, right: usize, mut visit: impl FnMut(&Span, f64)) {
        let (this, Some(next)) = (&self.rights[right], self.rights.get(right + 1)) else {
            let Right { own, tail, .. } = &self.rights[right];
            return [own, tail].into_iter().for_each(|span| visit(span, 1.0));
        };
        for (one, other, sign) in [(this, next, 1.0), (next, this, -1.0)] {
            let [before, after] = one.tail.without(&other.tail);
            for span in [&one.own, &before, &after] {
                if !(span.fixed.is_empty() && span.floating.is_empty()) {
                    visit(span, sign);
                }
            }
        }
    }

    /// Whether a right counts even if its plain flows are those of the next.
    #[inline]
    pub fn always_counts(&self, right: usize) -> bool {
        self.trade.par_yield.is_some()
            || self.rights.get(right + 1).is_some_and(|next| next.owner != self.rights[right].owner)
    }

    /// The value of the rights, from a method's estimate. It is never below zero if one party has them all.
    #[inline]
    pub fn bounded(&self, value: f64) -> f64 {
        if self.trade.has_two_parties { value } else { value.max(0.0) }
    }

    /// The present value of what exercising `right` delivers.
    pub fn value(&self, right: usize) -> f64 {
        let mut sum = 0.0;
        self.visit(right, &mut |flow| sum += flow.value);
        sum
    }

    /// Each right after today that delivers something, with the slots of its first and last flows.
    pub fn extents(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let (mut netting, mut flows) = (Netting::new(self.projection.slots()), Vec::new());
        (0..self.rights.len()).filter(|&right| self.notice_times[right] > 0.0).filter_map(
            move |right| {
                flows.clear();
                self.visit(right, &mut |flow| netting.add(flow));
                netting.drain_into(&mut flows);
                flows.retain(|flow| flow.1 != 0.0);
                Some((right, flows.first()?.0, flows.last()?.0))
            },
        )
    }

    /// The last right that delivers something, if it is after today.
    pub fn last_uncertain_right(&self) -> Option<&Right> {
        let (mut netting, mut flows) = (Netting::new(self.projection.slots()), Vec::new());
        let right = (0..self.rights.len()).rfind(|&right| {
            self.visit(right, &mut |flow| netting.add(flow));
            netting.drain_into(&mut flows);
            flows.drain(..).any(|flow| flow.1 != 0.0)
        })?;
        (self.notice_times[right] > 0.0).then(|| &self.rights[right])
    }

    /// Visits the host's flows and any premium, signed for the holder.
    pub fn visit_underlying(&self, visit: &mut impl FnMut(Flow)) {
        self.projection.visit(&self.host, -self.trade.option_sign(), visit);
        if let Some(i) = self.premium {
            self.projection.visit_fixed(i..i + 1, -self.trade.option_sign(), visit);
        }
    }

    /// Without what a floor, a cap or an average adds.
    pub fn underlying_value(&self) -> f64 {
        let mut sum = 0.0;
        self.visit_underlying(&mut |flow| sum += flow.value);
        sum
    }

    /// With what those add to each of the trade's floating coupons, if any.
    pub fn underlying_with(&self, coupon_values: &[f64]) -> f64 {
        let added: f64 =
            coupon_values.get(self.host.floating.clone()).unwrap_or_default().iter().sum();
        self.underlying_value() - self.trade.option_sign() * added
    }

    pub fn warning(&self, today: Date) -> Option<String> {
        let (legs, first) = (&self.trade.legs, self.rights.first());
        let fixings = legs.fixings.as_ref()?;
        // A lookback reaches back past a notice date.
        let spans = first
            .iter()
            .flat_map(|right| [&right.own, &right.tail])
            .filter(|_| !legs.overnight.is_empty());
        [&self.host].into_iter().chain(spans).find_map(|span| {
            let coupons = legs.floating[span.floating.clone()].iter();
            coupons
                .take_while(|coupon| coupon.fixing < today)
                .find_map(|c| fixings.warning(c, legs.overnight_of(c), today))
        })
    }
}
