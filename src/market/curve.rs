//! Discount factors by date.

use std::sync::Arc;

use super::Interpolation;
use crate::base::error::{Figure, Result, all_finite, refuse, refuse_argument, refuse_element};
use crate::base::limits;
use crate::base::memory::{self, Claim, Need};
use crate::dates::{Date, DayCount, ascending};

/// What a curve's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    Discount,
    Zero,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurveRules {
    pub clock: DayCount,
    pub interpolation: Interpolation,
    pub extrapolate: bool,
}

/// Larger zero rates are taken for percentages, or for discount factors under the wrong label.
const LARGEST_RATE: f64 = 0.75;
const LARGEST_LIKELY_RATE: f64 = 0.25;

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    rules: CurveRules,
    /// The date of the market data. Only theta moves `valuation` past it.
    origin: Date,
    valuation: Date,
    pillars: Vec<Date>,
    /// These two start with the origin's zero, and then follow the pillars.
    times: Vec<f64>,
    nodes: Vec<f64>,
}

/// For a curve that is about to be built.
pub fn claim_pillars(count: usize) -> Result<Claim> {
    const PILLARS: Need = Need { what: "the curve's pillars", fix: "pass fewer" };
    memory::claim(160 * count as u64, &PILLARS)
}

impl Curve {
    pub fn new(
        valuation: Date,
        (dates, values): (&[Date], &[f64]),
        kind: Values,
        rules: CurveRules,
    ) -> Result<Self> {
        limits::at_most("pillars", dates.len(), limits::PILLARS)?;
        let _claim = claim_pillars(dates.len())?;
        if dates.len() != values.len() {
            refuse!("there are {} dates but {} values; pass one each", dates.len(), values.len());
        }
        all_finite("values", values)?;
        ascending("dates", dates)?;
        let listed = usize::from(dates.first() == Some(&valuation));
        if listed == 1 && kind == Values::Discount && (values[0] - 1.0).abs() > 1e-9 {
            refuse!(
                "values[0] is {}, but the discount factor of the valuation date {valuation} is 1; \
                 pass 1, or set values=zero for zero rates",
                Figure(values[0])
            );
        }
        let mut curve = Self::flat(valuation, dates[listed..].to_vec(), rules)?;
        for (i, &value) in values.iter().enumerate().skip(listed) {
            let (date, time) = (dates[i], curve.times[i + 1 - listed]);
            let (node, fix) = match kind {
                Values::Zero => (value * time, "pass 4% as 0.04, or set values=discount"),
                Values::Discount if value > 0.0 => {
                    (-libm::log(value), "pass discount factors, or set values=zero")
                }
                Values::Discount => refuse_element!(
                    "values",
                    i,
                    "is {} for {date}, but a discount factor is positive; \
                     set values=zero for zero rates",
                    Figure(value)
                ),
            };
            if node.abs() > LARGEST_RATE * time {
                let percent = Figure(100.0 * node / time);
                refuse_element!(
                    "values",
                    i,
                    "is {} for {date}, a rate of {percent}%; {fix}",
                    Figure(value)
                );
            }
            curve.nodes[i + 1 - listed] = node;
        }
        Ok(curve)
    }

    /// Zero rates at ascending `pillars`.
    pub fn flat(valuation: Date, pillars: Vec<Date>, rules: CurveRules) -> Result<Self> {
        if pillars.is_empty() {
            refuse!(
                "the curve has no date after its valuation date {valuation}; pass at least one"
            );
        }
        let mut times = Vec::with_capacity(pillars.len() + 1);
        times.push(0.0);
        for (i, &date) in pillars.iter().enumerate() {
            let time = rules.clock.years(valuation, date);
            if date < valuation {
                refuse!("the curve has {date}, before its valuation date {valuation}; remove it");
            }
            if time <= times[i] {
                refuse!("{date} is no later than the date before it on a 30/360 clock; remove one");
            }
            times.push(time);
        }
        let nodes = vec![0.0; times.len()];
        Ok(Self { rules, origin: valuation, valuation, pillars, times, nodes })
    }

    pub fn origin(&self) -> Date {
        self.origin
    }

    pub fn valuation(&self) -> Date {
        self.valuation
    }

    pub fn pillars(&self) -> &[Date] {
        &self.pillars
    }

    /// Years to each pillar.
    pub fn pillar_times(&self) -> &[f64] {
        &self.times[1..]
    }

    /// -ln(discount) at each pillar.
    pub fn pillar_logs(&self) -> &[f64] {
        &self.nodes[1..]
    }

    /// Model years from the valuation date.
    #[inline]
    pub fn time(&self, date: Date) -> f64 {
        self.rules.clock.years(self.valuation, date)
    }

    /// Refuses a date that the curve does not reach. `user` is as in "the trade pays on".
    pub fn covers(&self, name: &str, user: &str, date: Date) -> Result<()> {
        let end = self.pillars[self.pillars.len() - 1];
        if date > end && !self.rules.extrapolate {
            refuse_argument!(
                "extrapolate",
                "{name} ends {end} but {user} {date}; extend it or set extrapolate=true"
            );
        }
        Ok(())
    }

    /// ln(discount) for each of the ascending `dates`. Those before the origin count as on it.
    pub fn log_discounts(&self, dates: &[Date]) -> Vec<f64> {
        let integral = |(cell, time)| {
            self.rules.interpolation.value(&self.times, |i| self.nodes[i], cell, time)
        };
        let elapsed = if self.valuation > self.origin {
            self.places(&[self.valuation]).map(integral).sum()
        } else {
            0.0
        };
        self.places(dates).map(|place| elapsed - integral(place)).collect()
    }

    /// ln(discount) for `time` years after the valuation date.
    pub fn log_discount_at(&self, time: f64) -> f64 {
        let integral = |(cell, time)| {
            self.rules.interpolation.value(&self.times, |i| self.nodes[i], cell, time)
        };
        integral(self.place_at(0.0)) - integral(self.place_at(time))
    }

    /// Carries a derivative for [`Self::log_discount_at`] to those for the nodes.
    pub fn add_gradient_at(&self, time: f64, weight: f64, gradient: &mut [f64]) {
        let curve = (&self.times[..], &self.nodes[..]);
        self.rules.interpolation.add_gradient(curve, self.place_at(time), -weight, gradient);
    }

    /// The cell and the time from the origin, `time` years after the valuation date.
    fn place_at(&self, time: f64) -> (usize, f64) {
        let time = self.rules.clock.years(self.origin, self.valuation) + time;
        (self.times[..self.times.len() - 1].partition_point(|&end| end < time).max(1), time)
    }

    pub fn clock(&self) -> DayCount {
        self.rules.clock
    }

    /// Carries derivatives for ln(discount) at `dates` to derivatives for the nodes.
    pub fn add_gradient(&self, dates: &[Date], weights: &[f64], gradient: &mut [f64]) {
        for (place, &weight) in self.places(dates).zip(weights) {
            if weight != 0.0 {
                let curve = (&self.times[..], &self.nodes[..]);
                self.rules.interpolation.add_gradient(curve, place, -weight, gradient);
            }
        }
    }

    /// The cell and time of each date.
    fn places(&self, dates: &[Date]) -> impl Iterator<Item = (usize, f64)> {
        let inner = &self.times[..self.times.len() - 1];
        dates.iter().scan(1, move |cell, &date| {
            let time = self.rules.clock.years(self.origin, date.max(self.origin));
            if inner.get(*cell).is_some_and(|&end| end < time) {
                *cell += inner[*cell..].partition_point(|&end| end < time);
            }
            Some((*cell, time))
        })
    }

    /// Whether the curve between its pillars is linear in their zero rates.
    pub fn is_linear(&self) -> bool {
        self.rules.interpolation != Interpolation::MonotoneConvex
    }

    /// With `shift(i)` added to the zero rate of pillar `i`.
    pub fn shifted(&self, shift: impl Fn(usize) -> f64) -> Self {
        let mut curve = self.clone();
        for (i, (node, time)) in curve.nodes[1..].iter_mut().zip(&self.times[1..]).enumerate() {
            *node += shift(i) * time;
        }
        curve
    }

    /// The same curve with more pillars inside it, if its interpolation allows that.
    pub fn with_pillars(&self, dates: &[Date]) -> Self {
        if !self.is_linear() {
            return self.clone();
        }
        let time = |date: Date| self.rules.clock.years(self.origin, date);
        let inside = dates
            .iter()
            .filter(|&&date| time(date) > 0.0 && time(date) < self.times[self.pillars.len()]);
        // The last cell stays as it is where it also gives the rates beyond it.
        let last_cell = self.times[self.pillars.len() - 1];
        let is_kept = |date: &&Date| {
            self.rules.interpolation == Interpolation::LogLinear
                || !self.rules.extrapolate
                || time(**date) < last_cell
        };
        let mut pillars: Vec<Date> =
            self.pillars.iter().chain(inside.filter(is_kept)).copied().collect();
        pillars.sort();
        pillars.dedup_by_key(|date| time(*date));
        let node = |(cell, time)| {
            self.rules.interpolation.value(&self.times, |i| self.nodes[i], cell, time)
        };
        let nodes = [0.0].into_iter().chain(self.places(&pillars).map(node)).collect();
        let times = [0.0].into_iter().chain(pillars.iter().map(|&date| time(date))).collect();
        Self { pillars, times, nodes, ..*self }
    }

    /// Refuses a zero rate that [`Self::new`] would, as shift upon shift may reach one.
    pub fn within_range(self) -> Result<Self> {
        let zero = |i: usize| self.nodes[i] / self.times[i];
        if let Some(i) = (1..self.times.len()).find(|&i| zero(i).abs() > LARGEST_RATE) {
            let (date, percent) = (self.pillars[i - 1], Figure(100.0 * zero(i)));
            refuse!("the zero rate for {date} would be {percent}%; pass a smaller shift");
        }
        Ok(self)
    }

    /// One calendar day later, with the same forward rates.
    pub fn a_day_later(&self) -> Self {
        Self { valuation: self.valuation.plus_days(1), ..self.clone() }
    }

    /// A rate so large that it is more often a slip than a market.
    pub fn warning(&self) -> Option<String> {
        (1..self.times.len()).find_map(|i| {
            let zero = self.nodes[i] / self.times[i];
            let forward = (self.nodes[i] - self.nodes[i - 1]) / (self.times[i] - self.times[i - 1]);
            let (name, rate) = match zero.abs() > LARGEST_LIKELY_RATE {
                true => ("zero", zero),
                false if forward.abs() > 2.0 * LARGEST_LIKELY_RATE => ("forward", forward),
                false => return None,
            };
            let (date, percent) = (self.pillars[i - 1], 100.0 * rate);
            Some(format!("the curve's {name} rate up to {date} is {percent:.1}%; check that value"))
        })
    }
}

/// A discount curve, and the curve that projects floating rates if that is another.
#[derive(Clone, Debug)]
pub struct Curves {
    pub discount: Arc<Curve>,
    pub forward: Option<Arc<Curve>>,
}

/// Derivatives for each curve's nodes. `forward` is empty for a single curve.
#[derive(Clone, Debug)]
pub struct CurveGradient {
    pub discount: Vec<f64>,
    pub forward: Vec<f64>,
}

impl Curves {
    pub fn new(discount: Arc<Curve>, forward: Option<Arc<Curve>>) -> Result<Self> {
        if let Some(forward) = forward.as_ref().filter(|f| f.valuation != discount.valuation) {
            refuse!(
                "the discount curve's valuation date is {} but the forward curve's is {}; \
                 build both on one date",
                discount.valuation,
                forward.valuation
            );
        }
        Ok(Self { discount, forward })
    }

    pub fn valuation(&self) -> Date {
        self.discount.valuation
    }

    /// Model years, on the discount curve's clock.
    #[inline]
    pub fn time(&self, date: Date) -> f64 {
        self.discount.time(date)
    }

    /// The curve that projects floating rates.
    pub fn projecting(&self) -> &Curve {
        self.forward.as_ref().unwrap_or(&self.discount)
    }

    /// Both curves, changed alike.
    pub fn map(&self, change: impl Fn(&Curve) -> Curve) -> Self {
        let forward = self.forward.as_deref().map(|curve| change(curve).into());
        Self { discount: change(&self.discount).into(), forward }
    }

    pub fn zero_gradient(&self) -> CurveGradient {
        let forward = self.forward.as_ref().map_or(0, |curve| curve.nodes.len());
        CurveGradient {
            discount: vec![0.0; self.discount.nodes.len()],
            forward: vec![0.0; forward],
        }
    }
}

impl CurveGradient {
    /// The derivatives for the curve that projects rates.
    pub fn projecting(&mut self, curves: &Curves) -> &mut [f64] {
        if curves.forward.is_some() { &mut self.forward } else { &mut self.discount }
    }
}
