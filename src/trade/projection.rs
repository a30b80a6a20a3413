//! Cash flows against curves: their present values, and the derivatives of those.
//!
//! A floating coupon is one flow at its start and another at its end. With two curves, the ratio of
//! forward growth to discount growth is taken as known; so is the discounting over a payment lag.

use std::ops::Range;
use std::sync::Arc;

use super::fixings::Setting;
use super::flows::{Floating, Legs, Span};
use crate::base::error::{Result, refuse};
use crate::dates::Date;
use crate::market::{CurveGradient, Curves};
use crate::math::vector;

/// A present value that moves with the zero-coupon bond of one date.
#[derive(Clone, Copy, Debug)]
pub struct Flow {
    pub slot: usize,
    pub value: f64,
    /// The slot whose discount factor is in the value.
    discounted: usize,
    /// The slots between which the forward curve's growth is in the value.
    growth: Option<(usize, usize)>,
}

/// The curves at each date of some legs.
#[derive(Clone, Debug)]
pub struct Projection {
    legs: Arc<Legs>,
    origin: Date,
    /// Model years, and none below zero.
    pub times: Vec<f64>,
    pub discount: Vec<f64>,
    /// Empty for a single curve.
    forward: Vec<f64>,
}

/// Derivatives for the logarithm of each slot's discount factor, on each curve.
#[derive(Clone, Debug)]
pub struct SlotGradient {
    discount: Vec<f64>,
    forward: Vec<f64>,
}

impl Projection {
    /// Reads the curves up to `last`. `user` completes "curve ends ... but", as "the trade pays on".
    pub fn new(
        legs: &Arc<Legs>,
        curves: &Curves,
        (user, last): (&str, Date),
        credit_spread: f64,
    ) -> Result<Self> {
        let dates = &legs.dates[..legs.dates.partition_point(|&date| date <= last)];
        let forward = curves.forward.as_ref().filter(|_| !legs.floating.is_empty());
        let name = if curves.forward.is_some() { "the discount curve" } else { "curve" };
        curves.discount.covers(name, user, last)?;
        if let Some(curve) = forward {
            let ends = legs.floating.iter().map(|coupon| coupon.end).filter(|&end| end <= last);
            ends.max().map_or(Ok(()), |end| curve.covers("the forward curve", user, end))?;
        }
        let times: Vec<f64> = dates.iter().map(|&date| curves.time(date).max(0.0)).collect();
        let mut discount = curves.discount.log_discounts(dates);
        let mut forward = forward.map_or_else(Vec::new, |curve| curve.log_discounts(dates));
        for (log, time) in discount.iter_mut().zip(&times) {
            *log -= credit_spread * time;
        }
        for logs in [&mut discount, &mut forward] {
            if let Some(i) = logs.iter().position(|log| !(-250.0..=25.0).contains(log)) {
                refuse!(
                    "a curve's discount factor for {} is exp({:.0}); check its last values",
                    dates[i],
                    logs[i]
                );
            }
            vector::exp_in_place(logs);
        }
        Ok(Self { legs: legs.clone(), origin: curves.discount.origin(), times, discount, forward })
    }

    pub fn slots(&self) -> usize {
        self.times.len()
    }

    #[inline]
    pub fn visit(&self, span: &Span, scale: f64, visit: &mut impl FnMut(Flow)) {
        self.visit_fixed(span.fixed.clone(), scale, visit);
        self.visit_floating(span.floating.clone(), scale, visit);
    }

    #[inline]
    pub fn visit_fixed(&self, flows: Range<usize>, scale: f64, visit: &mut impl FnMut(Flow)) {
        for flow in &self.legs.fixed[flows] {
            visit(self.known(flow.slot, scale * flow.amount));
        }
    }

    #[inline]
    pub fn visit_floating(&self, flows: Range<usize>, scale: f64, visit: &mut impl FnMut(Flow)) {
        for coupon in &self.legs.floating[flows] {
            let ([start, end, payment], notional) = (coupon.slots, scale * coupon.notional);
            if coupon.spread != 0.0 {
                visit(self.known(payment, notional * coupon.spread * coupon.accrual));
            }
            let grown = match self.setting(coupon) {
                Setting::Growth(growth) => notional * growth,
                Setting::Rate(rate) => {
                    visit(self.known(payment, notional * rate * coupon.accrual));
                    continue;
                }
            };
            if self.forward.is_empty() && payment == end {
                visit(self.known(start, grown));
            } else {
                let curve = if self.forward.is_empty() { &self.discount } else { &self.forward };
                let value = grown * self.discount[payment] * (curve[start] / curve[end]);
                visit(Flow { slot: start, value, discounted: payment, growth: Some((start, end)) });
            }
            visit(Flow { slot: end, ..self.known(payment, -notional) });
        }
    }

    #[inline]
    fn known(&self, slot: usize, amount: f64) -> Flow {
        Flow { slot, value: amount * self.discount[slot], discounted: slot, growth: None }
    }

    #[inline]
    fn setting(&self, coupon: &Floating) -> Setting {
        match &self.legs.fixings {
            Some(fixings) if coupon.fixing <= self.origin => fixings
                .setting(coupon, self.origin)
                .expect("only a host has running coupons, and its fixings were checked"),
            _ => Setting::Growth(1.0),
        }
    }

    pub fn zero_gradient(&self) -> SlotGradient {
        SlotGradient { discount: vec![0.0; self.slots()], forward: vec![0.0; self.forward.len()] }
    }

    /// Carries derivatives from the slots to the curves' nodes.
    pub fn add_gradient(&self, slots: &SlotGradient, curves: &Curves, nodes: &mut CurveGradient) {
        let dates = &self.legs.dates;
        curves.discount.add_gradient(dates, &slots.discount, &mut nodes.discount);
        if let Some(forward) = &curves.forward {
            forward.add_gradient(dates, &slots.forward, &mut nodes.forward);
        }
    }
}

impl SlotGradient {
    /// Adds the derivatives of `weight` times the flow's value.
    #[inline]
    pub fn add(&mut self, flow: Flow, weight: f64) {
        let change = weight * flow.value;
        self.discount[flow.discounted] += change;
        if let Some((start, end)) = flow.growth {
            let curve =
                if self.forward.is_empty() { &mut self.discount } else { &mut self.forward };
            curve[start] += change;
            curve[end] -= change;
        }
    }
}

/// Sums flows by slot.
pub struct Netting {
    /// The sum of each slot, and the sum of its sizes: negative until the slot has a flow.
    sums: Vec<(f64, f64)>,
    touched: Vec<usize>,
}

impl Netting {
    const UNTOUCHED: (f64, f64) = (0.0, -1.0);

    pub fn new(slots: usize) -> Self {
        Self { sums: vec![Self::UNTOUCHED; slots], touched: Vec::with_capacity(slots.min(64)) }
    }

    #[inline]
    pub fn add(&mut self, flow: Flow) {
        let (sum, size) = &mut self.sums[flow.slot];
        if *size < 0.0 {
            self.touched.push(flow.slot);
            *size = 0.0;
        }
        *sum += flow.value;
        *size += flow.value.abs();
    }

    /// How many entries the next [`Self::drain_into`] appends.
    #[inline]
    pub fn pending(&self) -> usize {
        self.touched.len()
    }

    /// Appends each slot and its sum to `net`, in order of date, and starts again. A sum that is
    /// only rounding becomes zero.
    #[inline]
    pub fn drain_into(&mut self, net: &mut Vec<(usize, f64)>) {
        self.touched.sort_unstable();
        net.extend(self.touched.drain(..).map(|slot| {
            let (sum, size) = std::mem::replace(&mut self.sums[slot], Self::UNTOUCHED);
            (slot, if sum.abs() > 2.0 * f64::EPSILON * size { sum } else { 0.0 })
        }));
    }
}
