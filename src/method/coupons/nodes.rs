//! Coupons on the nodes of a grid or a tree, in any model with one source of noise.
//!
//! A coupon is valued on one date, its anchor, and carried back from there. A term rate is set on that date.
//! What an overnight rate still has to run is taken as lognormal, with the volatility of each node.

use super::gaussian::{Factors, OneState, form};
use super::line::Gain;
use super::{Coupon, Coupons};
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::base::progress::Meter;
use crate::market::{Payoff, VolType};
use crate::math::grid::Grid;
use crate::math::vector::LANES;
use crate::model::{Gaussian, GridBonds, LocalVol, OneFactor, ShortRate};
use crate::trade::{FLOWS, Optionlet};

/// The ratio of a coupon's two bonds is held within this factor of its forward, where a far node has no bond left.
const WIDEST_RATIO: f64 = 1e6;

/// Where the volatility of a node comes from.
#[derive(Clone, Copy)]
pub enum LocalVariance<'a> {
    OneFactor(OneFactor<'a>),
    LocalVol(&'a LocalVol),
}

#[derive(Clone, Copy)]
pub struct Anchor {
    pub time: f64,
    /// The variance of the logarithm of the growth from then on, if a unit of the model's volatility were normal.
    /// For bonds on a grid it is that of the state.
    pub variance: f64,
    /// Below 1 if the rate is set before the anchor, so that it keeps its own variance.
    damping: f64,
}

/// A coupon on its anchor.
pub struct Nodes {
    /// The value of one unit on the payment date.
    paid: Vec<f64>,
    /// The ratio of its two bonds, over its forward.
    ratios: Vec<f64>,
    /// Of the logarithm of the growth. Empty if that is known.
    variances: Vec<f64>,
    damping: f64,
}

/// For each coupon: the level of its anchor, its values there, and its value today.
#[derive(Default)]
pub struct OnLevels {
    values: Vec<(usize, Vec<f64>)>,
    pub today: Vec<f64>,
    claim: Claim,
}

/// How a method sums values on some nodes, and takes their positive part.
pub type Measure<'a> = (&'a dyn Fn(&[f64]) -> f64, &'a dyn Fn(&[f64]) -> Vec<f64>);

impl Coupons<'_> {
    pub fn anchor(&self, coupon: &Coupon, model: LocalVariance) -> Anchor {
        let (mut time, unit) = (coupon.observed, std::cell::OnceCell::new());
        let terms = match model {
            LocalVariance::LocalVol(model) => &model.terms,
            LocalVariance::OneFactor(OneFactor::Gaussian(model)) => model,
            LocalVariance::OneFactor(OneFactor::ShortRate(model)) => model.terms(),
            LocalVariance::OneFactor(OneFactor::Grid(model)) => {
                time = time.min(model.set_time(coupon.times[0]));
                unit.get_or_init(|| Gaussian::starting(model.reversion().clone(), 1.0))
            }
        };
        let (time, factors) = (
            time.max(coupon.last_notice),
            OneState { model: terms, horizon: coupon.times[1], by_slots: &[] },
        );
        let (total, exposure) =
            (self.law(coupon, (coupon.growth, false), &factors).variance, factors.exposure(coupon));
        let reached = form(factors.covariance(time), exposure, exposure);
        let left = if total - reached > 1e-9 * total { total - reached } else { 0.0 };
        Anchor {
            time,
            variance: if unit.get().is_some() && left > 0.0 {
                left / exposure[0].powi(2)
            } else {
                left
            },
            damping: if reached > total { (total / reached).sqrt() } else { 1.0 },
        }
    }

    /// From the values of a coupon's two bonds, each worth one today. `grid` has the states and their variance,
    /// which a model with its bonds on a grid needs.
    pub fn nodes(
        &self,
        (coupon, anchor): (&Coupon, Anchor),
        model: LocalVariance,
        [start, end]: [Vec<f64>; 2],
        grid: (Grid, f64),
    ) -> Result<Nodes> {
        let ratios: Vec<f64> =
            start.iter().zip(&end).map(|(&start, &end)| ratio(start, end)).collect();
        let (years, span) = (coupon.years(), (coupon.times[1] - coupon.times[0]).max(1e-9));
        let scaled = |units: &dyn Fn(f64) -> f64| {
            ratios.iter().map(|&own| (anchor.variance * units(own).powi(2)).min(1.0)).collect()
        };
        let lognormal = |model: &dyn ShortRate, ratio: f64| {
            (libm::log(coupon.growth) / years + libm::log(ratio) / span + model.shift()).max(0.0)
        };
        let variances = match model {
            _ if anchor.variance == 0.0 => Vec::new(),
            LocalVariance::OneFactor(OneFactor::Gaussian(_)) => scaled(&|_| 1.0),
            LocalVariance::OneFactor(OneFactor::ShortRate(model)) => {
                scaled(&|ratio| lognormal(model, ratio))
            }
            LocalVariance::OneFactor(OneFactor::Grid(model)) => {
                let slopes =
                    slopes(model, coupon, grid, anchor.variance).into_iter().take(ratios.len());
                slopes.map(|slope| (anchor.variance * slope * slope).min(1.0)).collect()
            }
            LocalVariance::LocalVol(model) => {
                let log_discount = |time| self.curves.discount.log_discount_at(time);
                let forward =
                    (log_discount(coupon.times[0]) - log_discount(coupon.times[1])) / span;
                let level = model.level(coupon.times[0] + span / 3.0, forward)?;
                scaled(&|ratio| model.normal_units(level, libm::log(ratio) / span))
            }
        };
        Ok(Nodes {
            paid: end.into_iter().map(|own| coupon.paid * own).collect(),
            ratios,
            variances,
            damping: anchor.damping,
        })
    }

    /// The strike of each of a coupon's options, as interest on one unit. One that is left out has none.
    pub fn strikes(
        &self,
        coupon: &Coupon,
        nodes: &Nodes,
        (price, positive_part): Measure,
    ) -> Result<Vec<Option<f64>>> {
        let (means, mut gain) = (nodes.means(coupon, nodes.damping), Gain::default());
        let days = coupon.days.unwrap_or(1.0);
        let interest = match coupon.days {
            Some(_) => {
                price(
                    &means
                        .iter()
                        .zip(&nodes.paid)
                        .map(|(mean, paid)| paid * (mean - days))
                        .collect::<Vec<_>>(),
                ) / coupon.paid
            }
            None => coupon.growth - 1.0,
        };
        let strike = |optionlet: Optionlet| {
            self.adjusted_strike((coupon, optionlet), interest, |strike| {
                gain.start(means.len());
                nodes.add_option((&means, days), (optionlet.side, strike), 1.0, &mut gain);
                price(&gain.values(positive_part))
            })
        };
        coupon.terms.formula.optionlets().map(strike).collect()
    }

    /// Values the coupon at a place, on the nodes of a level.
    pub fn value_on_level(
        &self,
        (place, level): (usize, usize),
        nodes: &Nodes,
        measure: Measure,
        all: &mut OnLevels,
    ) -> Result<()> {
        let (coupon, mut gain) = (&self.all[place], Gain::default());
        all.claim.keep(memory::size::<f64>(&[3, nodes.paid.len() + 8]), &FLOWS)?;
        gain.start(nodes.paid.len());
        nodes.add(coupon, &self.strikes(coupon, nodes, measure)?, 1.0, &mut gain);
        let values = gain.values(measure.1);
        all.today.resize(self.all.len(), 0.0);
        all.values.resize(self.all.len(), Default::default());
        (all.today[place], all.values[place]) = (measure.0(&values), (level, values));
        Ok(())
    }
}

fn ratio(start: f64, end: f64) -> f64 {
    if end > 1e-200 { (start / end).clamp(WIDEST_RATIO.recip(), WIDEST_RATIO) } else { 1.0 }
}

/// The values on a grid of the bonds of a coupon's start and end.
pub(super) fn bonds(
    model: &dyn GridBonds,
    coupon: &Coupon,
    (grid, variance): (Grid, f64),
) -> [Vec<f64>; 2] {
    coupon.times.map(|time| {
        let mut bond = vec![0.0; grid.count];
        model.add_flows(&mut [(time, 1.0)].into_iter(), variance, grid, &mut bond);
        bond
    })
}

/// The slope in the state of the logarithm of their ratio. `ahead` is the variance that the state has still to run.
fn slopes(
    model: &dyn GridBonds,
    coupon: &Coupon,
    (grid, variance): (Grid, f64),
    ahead: f64,
) -> Vec<f64> {
    let around = match variance > 0.0 {
        true => {
            Grid { first: grid.first - 2, count: (grid.count + 4).next_multiple_of(LANES), ..grid }
        }
        false => Grid { first: -2, count: LANES, spacing: 0.1 * ahead.sqrt() },
    };
    let [start, end] = bonds(model, coupon, (around, variance));
    let logs: Vec<f64> =
        start.into_iter().zip(end).map(|(start, end)| libm::log(ratio(start, end))).collect();
    let slope =
        |five: &[f64]| (8.0 * (five[3] - five[1]) - (five[4] - five[0])) / (12.0 * around.spacing);
    if variance > 0.0 {
        logs.windows(5).map(slope).collect()
    } else {
        vec![slope(&logs); grid.count]
    }
}

impl Nodes {
    /// The mean of Y on each node, where the interest is Y less the days.
    ///
    /// An average over n days is n times the nth root of the compounded growth, less n.
    fn means(&self, coupon: &Coupon, damping: f64) -> Vec<f64> {
        let ratios = self.ratios.iter().map(|ratio| 1.0 + damping * (ratio - 1.0));
        let Some(days) = coupon.days else {
            return ratios.map(|ratio| coupon.growth * ratio).collect();
        };
        let mean = |(node, ratio): (usize, f64)| {
            let variance = self.variances.get(node).copied().unwrap_or(0.0);
            (days + coupon.growth - 1.0)
                * libm::exp((libm::log(ratio) + 0.5 * (days.recip() - 1.0) * variance) / days)
        };
        ratios.enumerate().map(mean).collect()
    }

    fn add_option(
        &self,
        (means, days): (&[f64], f64),
        (side, strike): (f64, f64),
        weight: f64,
        gain: &mut Gain,
    ) {
        let nodes = means.iter().zip(&self.paid);
        if self.variances.is_empty() {
            let margins = nodes.map(|(mean, paid)| side * paid * (mean - days - strike));
            return gain
                .add_kink(weight)
                .iter_mut()
                .zip(margins)
                .for_each(|(own, margin)| *own = margin);
        }
        for (sum, ((&forward, paid), variance)) in
            gain.smooth.iter_mut().zip(nodes.zip(&self.variances))
        {
            let payoff = Payoff { forward, strike: days + strike, receives: -side };
            *sum += weight
                * paid
                * VolType::Black { shift: 0.0 }.premium(payoff, variance.sqrt() / days).value;
        }
    }

    /// Adds what the coupon has beside its plain flows.
    pub fn add(&self, coupon: &Coupon, strikes: &[Option<f64>], notional: f64, gain: &mut Gain) {
        if let Some(days) = coupon.days {
            let (weight, nodes) =
                (notional * coupon.linear_weight(), self.paid.iter().zip(&self.ratios));
            for ((sum, mean), (paid, ratio)) in
                gain.smooth.iter_mut().zip(self.means(coupon, 1.0)).zip(nodes)
            {
                *sum += weight * paid * (mean - days - (coupon.growth * ratio - 1.0));
            }
        }
        let (means, days) = (self.means(coupon, self.damping), coupon.days.unwrap_or(1.0));
        for (optionlet, strike) in coupon.terms.formula.optionlets().zip(strikes) {
            let weight = notional * optionlet.weight * coupon.terms.stretch;
            strike.inspect(|&strike| {
                self.add_option((&means, days), (optionlet.side, strike), weight, gain)
            });
        }
    }
}

impl OnLevels {
    /// For each live right, on the level of its notice date: the values of the coupons that it forgoes, or
    /// of all that it delivers. They are empty if it has none. `back` takes values from the next level to one.
    pub fn by_right(
        &mut self,
        coupons: &Coupons,
        (levels, are_forgone): (&[usize], bool),
        back: &mut dyn FnMut(usize, &mut Vec<f64>),
    ) -> Result<Vec<Vec<f64>>> {
        let (mut all, mut meter) = (vec![Vec::new(); levels.len()], Meter::default());
        for right in (0..levels.len()).rev() {
            let forgone = coupons.forgone(right);
            let mut parts: Vec<(usize, f64, &[f64])> = forgone
                .iter()
                .map(|&(place, notional)| {
                    (self.values[place].0, notional, &self.values[place].1[..])
                })
                .collect();
            let next = all.get(right + 1).filter(|own| !(are_forgone || own.is_empty()));
            parts.extend(next.map(|own| (levels[right + 1], 1.0, &own[..])));
            parts.sort_by_key(|part| part.0);
            let mut sum: Vec<f64> = Vec::new();
            for level in (levels[right]..=parts.last().map_or(0, |part| part.0)).rev() {
                while let Some((_, notional, values)) = parts.pop_if(|part| part.0 == level) {
                    sum.resize(values.len(), 0.0);
                    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += notional * value);
                }
                if level > levels[right] {
                    back(level - 1, &mut sum);
                    meter.add(50 * sum.len(), || 0.0)?;
                }
            }
            self.claim.keep(memory::size::<f64>(&[sum.capacity() + 4]), &FLOWS)?;
            all[right] = sum;
        }
        Ok(all)
    }
}
