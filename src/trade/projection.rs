//! Cash flows against curves: their present values, and the derivatives of those.
//!
//! A floating coupon is one flow at its start and another at its end. With two curves, the ratio of
//! forward growth to discount growth is taken as known; so is the discounting over a payment lag,
//! and the ratio of an overnight coupon's own growth to the curve's. What a floor, a cap or an average
//! adds to those flows needs a model, and is not here.

use std::ops::Range;
use std::sync::Arc;

use super::fixings::Setting;
use super::floating::Floating;
use super::flows::{FLOWS, Legs, Span};
use super::overnight::DailyRates;
use crate::base::error::{Result, refuse};
use crate::base::memory;
use crate::dates::{Date, FloatRate};
use crate::market::{CurveGradient, Curves};
use crate::math::vector;

/// A present value that moves with the zero-coupon bond of one date.
#[derive(Clone, Copy, Debug)]
pub struct Flow {
    pub slot: usize,
    pub value: f64,
    /// The slot whose discount factor is in the value.
    discounted: usize,
    growth: Growth,
}

/// The forward curve's growth that is in a value.
#[derive(Clone, Copy, Debug)]
enum Growth {
    None,
    /// Between two slots.
    Between(usize, usize),
    /// Over the days of a floating coupon.
    Daily(usize),
}

/// The curves at each date of some legs.
#[derive(Clone, Debug)]
pub struct Projection {
    legs: Arc<Legs>,
    origin: Date,
    valuation: Date,
    /// Model years, and none below zero.
    pub times: Vec<f64>,
    pub discount: Vec<f64>,
    /// Empty if the discount factors project rates too.
    forward: Vec<f64>,
    /// For each of [`Legs::overnight`].
    daily_rates: Vec<DailyRates>,
    /// If there are any of those: for each floating coupon, its growth if that is found day by day.
    daily_growths: Vec<Option<f64>>,
}

/// Derivatives for the logarithm of each slot's discount factor, on each curve.
#[derive(Clone, Debug)]
pub struct SlotGradient {
    discount: Vec<f64>,
    forward: Vec<f64>,
    /// For the logarithm of each coupon's growth, where that is found day by day.
    daily: Vec<f64>,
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
        // A credit spread discounts a floating coupon, but is not paid by it.
        let riskless = (credit_spread != 0.0).then_some(&curves.discount);
        let forward = curves.forward.as_ref().or(riskless).filter(|_| !legs.floating.is_empty());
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
        let (origin, valuation) = (curves.discount.origin(), curves.valuation());
        let (legs, daily_rates, daily_growths) = (legs.clone(), Vec::new(), Vec::new());
        let mut projection =
            Self { legs, origin, valuation, times, discount, forward, daily_rates, daily_growths };
        if !projection.legs.overnight.is_empty() {
            projection.project_days(curves)?;
        }
        Ok(projection)
    }

    fn project_days(&mut self, curves: &Curves) -> Result<()> {
        let Legs { overnight, floating, fixings, .. } = &*self.legs;
        let days: usize = overnight.iter().map(|own| own.days.len()).sum();
        let _claim = memory::claim(memory::size::<f64>(&[2, days + floating.len()]), &FLOWS)?;
        self.daily_rates =
            overnight.iter().map(|own| own.rates(curves.projecting(), fixings.as_ref())).collect();
        let growth = |coupon: &Floating| {
            let place = coupon.overnight.filter(|_| coupon.payment > self.valuation)? as usize;
            let own = Some(&overnight[place]).filter(|own| own.is_projected_daily)?;
            Some(own.growth(&self.daily_rates[place], coupon, coupon.accrues[1]))
        };
        self.daily_growths = floating.iter().map(growth).collect();
        Ok(())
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
        for i in flows {
            let coupon = &self.legs.floating[i];
            let ([_, end, payment], notional) = (coupon.slots, scale * coupon.notional);
            let (gearing, spread) = match coupon.formula {
                formula if formula.is_bounded() => self.linear_part(i),
                formula => (formula.gearing, formula.spread),
            };
            if spread != 0.0 {
                visit(self.known(payment, notional * spread * coupon.accrual));
            }
            if gearing == 0.0 {
                continue;
            }
            let geared = notional * gearing * coupon.stretch;
            match self.grown(i, geared) {
                Ok(grown) => {
                    visit(grown);
                    visit(Flow { slot: end, ..self.known(payment, -geared) });
                }
                Err(rate) => visit(self.known(payment, notional * gearing * rate * coupon.accrual)),
            }
        }
    }

    /// An amount that grows at a coupon's index until it is paid; or else the rate, if that is given.
    #[inline(always)]
    fn grown(&self, index: usize, amount: f64) -> std::result::Result<Flow, f64> {
        let coupon = &self.legs.floating[index];
        let [start, end, payment] = coupon.slots;
        if let Some(&Some(growth)) = self.daily_growths.get(index) {
            return Ok(Flow {
                slot: start,
                growth: Growth::Daily(index),
                ..self.known(payment, amount * growth)
            });
        }
        let grown = match self.setting(coupon) {
            Setting::Growth(growth) => amount * growth,
            Setting::Rate(rate) => return Err(rate),
        };
        if self.forward.is_empty() && payment == end {
            return Ok(self.known(start, grown));
        }
        let curve = if self.forward.is_empty() { &self.discount } else { &self.forward };
        let value = grown * self.discount[payment] * (curve[start] / curve[end]);
        Ok(Flow { slot: start, value, discounted: payment, growth: Growth::Between(start, end) })
    }

    /// The present values of one unit that grows at a coupon's index, and of one that does not.
    pub fn index_flows(&self, index: usize) -> [Flow; 2] {
        let coupon = &self.legs.floating[index];
        let payment = coupon.slots[2];
        let at_rate = |rate: f64| self.known(payment, 1.0 + rate * coupon.accrual / coupon.stretch);
        [self.grown(index, 1.0).unwrap_or_else(at_rate), self.known(payment, 1.0)]
    }

    /// A coupon's index, over its days before `until` if it is an overnight rate that lists them.
    pub fn index_rate(&self, index: usize, until: Option<Date>) -> f64 {
        let coupon = &self.legs.floating[index];
        if let (Some(until), Some(place), Some(fixings)) =
            (until, coupon.overnight, &self.legs.fixings)
        {
            let growth = self.legs.overnight[place as usize].growth(
                &self.daily_rates[place as usize],
                coupon,
                until,
            );
            let years = fixings
                .convention
                .float_day_count
                .years(coupon.accrues[0], until.min(coupon.accrues[1]));
            return if years > 0.0 { (growth - 1.0) / years } else { 0.0 };
        }
        let [grown, paid] = self.index_flows(index);
        coupon.index_rate(grown.value / paid.value)
    }

    /// Whether a coupon's index can no longer move.
    pub fn is_set(&self, coupon: &Floating) -> bool {
        let is_term = self
            .legs
            .fixings
            .as_ref()
            .is_none_or(|own| own.convention.float_rate == FloatRate::Term);
        self.valuation >= if is_term { coupon.fixing } else { coupon.accrues[1] }
    }

    /// The gearing and the spread of a coupon that has a floor or a cap. Once it is set, they are all of it.
    #[inline(never)]
    fn linear_part(&self, index: usize) -> (f64, f64) {
        let coupon @ Floating { formula, .. } = &self.legs.floating[index];
        if formula.is_constant() || !self.is_set(coupon) {
            return formula.linear_part();
        }
        match formula.rate(self.index_rate(index, None)) {
            rate if rate == formula.floor || rate == formula.cap => (0.0, rate),
            _ => (formula.gearing, formula.spread),
        }
    }

    #[inline]
    pub fn known(&self, slot: usize, amount: f64) -> Flow {
        Flow { slot, value: amount * self.discount[slot], discounted: slot, growth: Growth::None }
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
        let [discount, forward, daily] =
            [self.slots(), self.forward.len(), self.daily_growths.len()]
                .map(|count| vec![0.0; count]);
        SlotGradient { discount, forward, daily }
    }

    /// Carries derivatives from the slots to the curves' nodes.
    pub fn add_gradient(&self, slots: &SlotGradient, curves: &Curves, nodes: &mut CurveGradient) {
        let dates = &self.legs.dates;
        curves.discount.add_gradient(dates, &slots.discount, &mut nodes.discount);
        let by_nodes = nodes.projecting(curves);
        if !slots.forward.is_empty() {
            curves.projecting().add_gradient(dates, &slots.forward, by_nodes);
        }
        for ((place, overnight), rates) in (0..).zip(&self.legs.overnight).zip(&self.daily_rates) {
            let mut by_days = vec![0.0; overnight.days.len()];
            for ((coupon, growth), &slope) in
                self.legs.floating.iter().zip(&self.daily_growths).zip(&slots.daily)
            {
                if let Some(growth) =
                    growth.filter(|_| slope != 0.0 && coupon.overnight == Some(place))
                {
                    overnight.add_gradient(rates, coupon, slope / growth, &mut by_days);
                }
            }
            curves.projecting().add_gradient(&overnight.days, &by_days, by_nodes);
        }
    }
}

impl SlotGradient {
    /// Adds the derivatives of `weight` times the flow's value.
    #[inline]
    pub fn add(&mut self, flow: Flow, weight: f64) {
        let change = weight * flow.value;
        self.discount[flow.discounted] += change;
        match flow.growth {
            Growth::None => {}
            Growth::Between(start, end) => {
                let curve =
                    if self.forward.is_empty() { &mut self.discount } else { &mut self.forward };
                curve[start] += change;
                curve[end] -= change;
            }
            Growth::Daily(coupon) => self.daily[coupon] += change,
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
